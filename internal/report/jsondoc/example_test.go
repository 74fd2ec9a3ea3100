package jsondoc_test

import (
	"log"
	"os"

	"github.com/csm-toolkit/csm/internal/report/jsondoc"
)

// A field can count the elements of a list that comes before it.
func ExampleWrite() {
	count := 0
	squares := func(yield func(any) bool) {
		for n := 1; n <= 3; n++ {
			count++
			var element jsondoc.Object
			element.Add("n", n)
			element.Add("square", n*n)
			if !yield(element) {
				return
			}
		}
	}

	var document jsondoc.Object
	document.Add("squares", jsondoc.List(squares))
	document.Add("count", func() any { return count })
	if err := jsondoc.Write(os.Stdout, document); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {
	//   "squares": [
	//     {"n": 1, "square": 1},
	//     {"n": 2, "square": 4},
	//     {"n": 3, "square": 9}
	//   ],
	//   "count": 3
	// }
}
