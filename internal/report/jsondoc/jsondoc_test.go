package jsondoc

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func listOf(elements ...any) List {
	return slices.Values(elements)
}

// verbatim is an Appender whose text is its JSON.
type verbatim string

func (v verbatim) AppendJSON(dst []byte) []byte {
	return append(dst, v...)
}

func written(t *testing.T, document Object) string {
	t.Helper()
	var text strings.Builder
	if err := Write(&text, document); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestEachKindOfValue(t *testing.T) {
	tests := []struct {
		name  string
		value any
		want  string
	}{
		{name: "nil", value: nil, want: `null`},
		{name: "string", value: "a \"b\" <é>", want: `"a \"b\" <é>"`},
		{name: "exact decimal", value: big.NewRat(3, 10), want: `0.3`},
		{name: "endless decimal", value: big.NewRat(1, 3), want: `0.3333333333333333`},
		{name: "nil rational", value: (*big.Rat)(nil), want: `null`},
		{name: "slice", value: []int{1, 2}, want: `[1,2]`},
		{name: "function", value: func() any { return true }, want: `true`},
		{name: "appender", value: verbatim(`[0 ]`), want: `[0 ]`},
		{name: "empty list", value: listOf(), want: `[]`},
		{name: "empty object", value: Object{}, want: `{}`},
	}
	for _, test := range tests {
		got := written(t, Object{{"key", test.value}})
		want := "{\n  \"key\": " + test.want + "\n}\n"
		if got != want {
			t.Errorf("%s: got %q, want %q", test.name, got, want)
		}
	}
}

func TestOnlyTwoLevelsAreBrokenIntoLines(t *testing.T) {
	document := Object{{"z", Object{{"b", listOf(1, 2)}, {"a", Object{{"y", 1}, {"x", 2}}}}}}
	document.Extend(Object{{"list", listOf(listOf(1, listOf()), "two")}})
	document.Add("last", 0)
	const want = `{
  "z": {
    "b": [1, 2],
    "a": {"y": 1, "x": 2}
  },
  "list": [
    [1, []],
    "two"
  ],
  "last": 0
}
`
	if got := written(t, document); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// randomValue returns a value of at most the given depth, and what encoding/json should read back from it.
func randomValue(rng *rand.Rand, depth int) (value, decoded any) {
	if depth == 0 {
		if rng.IntN(2) == 0 {
			number := rng.NormFloat64()
			return number, number
		}
		// These code points include the controls, the quote, the backslash and letters of two bytes.
		text := string([]rune{rng.Int32N(128), rng.Int32N(512)})
		return text, text
	}
	var elements []any
	var object Object
	decodedList := []any{}
	decodedObject := map[string]any{}
	for k := range rng.IntN(5) {
		element, decodedElement := randomValue(rng, rng.IntN(depth))
		key := "\t" + strconv.Itoa(k)
		elements = append(elements, element)
		object.Add(key, element)
		decodedList = append(decodedList, decodedElement)
		decodedObject[key] = decodedElement
	}
	if rng.IntN(2) == 0 {
		return listOf(elements...), decodedList
	}
	return object, decodedObject
}

func TestEncodingJSONReadsRandomDocumentsBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		value, want := randomValue(rng, 5)
		text := written(t, Object{{"key", value}})
		var got map[string]any
		if err := json.Unmarshal([]byte(text), &got); err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		if !reflect.DeepEqual(got["key"], want) {
			t.Fatalf("read %v, want %v, from\n%s", got["key"], want, text)
		}
	}
}

// manyElements is enough to fill the encoder's buffer many times.
const manyElements = 100_000

func TestALongListIsWrittenWhileItIsMade(t *testing.T) {
	const line = "\n    \"element\","
	var out bytes.Buffer
	long := func(yield func(any) bool) {
		for made := range manyElements {
			heldBack := made*len(line) - out.Len()
			if heldBack > flushAt {
				t.Fatalf("%d bytes are held back after %d elements", heldBack, made)
			}
			if !yield("element") {
				return
			}
		}
	}
	if err := Write(&out, Object{{"long", List(long)}}); err != nil {
		t.Fatal(err)
	}
	var got struct{ Long []string }
	if err := json.Unmarshal(out.Bytes(), &got); err != nil {
		t.Fatal(err)
	}
	if len(got.Long) != manyElements {
		t.Errorf("read %d elements, want %d", len(got.Long), manyElements)
	}
}

// A closedWriter refuses every write, and counts them.
type closedWriter struct{ writes int }

func (w *closedWriter) Write([]byte) (int, error) {
	w.writes++
	return 0, io.ErrClosedPipe
}

func TestAFailedWriteStopsTheList(t *testing.T) {
	made := 0
	long := func(yield func(any) bool) {
		for made < manyElements && yield("element") {
			made++
		}
	}
	w := &closedWriter{}
	err := Write(w, Object{{"long", List(long)}, {"after", 1}})
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got error %v, want the writer's", err)
	}
	if made == manyElements || w.writes != 1 {
		t.Errorf("went on after the failure: %d elements and %d writes", made, w.writes)
	}
}

func TestAValueThatJSONLacksIsRefused(t *testing.T) {
	var out bytes.Buffer
	err := Write(&out, Object{{"bad", math.NaN()}, {"good", 1}})
	if !errors.As(err, new(*json.UnsupportedValueError)) {
		t.Errorf("got error %v, want that of encoding/json", err)
	}
	if out.Len() > 0 {
		t.Errorf("wrote a broken document: %q", out.String())
	}
}
