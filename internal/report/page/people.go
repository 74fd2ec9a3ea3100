package page

import "strings"

// maxListed is the most people whose results are also written out for a reader without script.
// That list repeats the data of the search, in several times the room.
const maxListed = 2000

// People are those whose names can be looked up.
type People struct {
	All   []Person
	Notes []string
}

// A Person is an applicant's result.
type Person struct {
	Name    string
	Places  []Place
	Reasons []Reason
	Remark  string // such as that they have no place
}

// A Place is an institute that a person holds.
type Place struct {
	Institute string
	Choice    string // such as "2nd choice"
}

// A Reason says why a person is not at an institute.
type Reason struct {
	Institute string
	Why       string
	Otherwise string // whether another allocation could have put them there
}

// MaxListed returns maxListed to the template.
func (*People) MaxListed() int { return maxListed }

// An index is People for the script. Reasons repeat the same few clauses, so
// each text stands once in Texts, and is named elsewhere by its position there.
// No name is ever a key, as some keys have a meaning of their own in JavaScript.
type index struct {
	Texts  []string `json:"texts"`
	People []entry  `json:"people"`

	positions map[string]int
}

type entry struct {
	Name    string  `json:"name"`
	Places  [][]int `json:"places,omitempty"`  // each is an institute and a choice
	Reasons [][]int `json:"reasons,omitempty"` // each is an institute, an Otherwise, and the clauses of a Why
	Remark  int     `json:"remark"`
}

// Index returns the data for the script, which the template writes as JSON.
func (p *People) Index() any {
	x := &index{positions: map[string]int{}, People: []entry{}}
	for _, person := range p.All {
		e := entry{Name: visible(person.Name), Remark: x.position(person.Remark)}
		for _, place := range person.Places {
			e.Places = append(e.Places, []int{x.position(place.Institute), x.position(place.Choice)})
		}
		for _, reason := range person.Reasons {
			texts := []int{x.position(reason.Institute), x.position(reason.Otherwise)}
			for clause := range strings.SplitAfterSeq(reason.Why, "; ") {
				texts = append(texts, x.position(clause))
			}
			e.Reasons = append(e.Reasons, texts)
		}
		x.People = append(x.People, e)
	}
	return x
}

// position returns where a text stands in Texts, and adds it if it is new.
func (x *index) position(text string) int {
	k, found := x.positions[text]
	if !found {
		k = len(x.Texts)
		x.positions[text] = k
		x.Texts = append(x.Texts, visible(text))
	}
	return k
}
