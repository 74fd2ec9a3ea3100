package format_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func version2(t *testing.T) string {
	t.Helper()
	return string(fixture.Must(os.ReadFile("testdata/version-2.json"))(t))
}

func TestVersion2IsWrittenAsItWasRead(t *testing.T) {
	spec := fixture.Must(format.ReadSpec(t.Context(), format.Source{Reader: strings.NewReader(version2(t))}))(t)
	var written strings.Builder
	if err := format.WriteSpec(&written, spec); err != nil || written.String() != version2(t) {
		t.Errorf("got %s, %v", &written, err)
	}
}

func TestInAGroupNoListAcceptsAllAndAnEmptyOneNobody(t *testing.T) {
	m := fixture.Parse(t, version2(t))
	want := fixture.Matching(t, m, "ana:drones", "bo:graphs", "bo:sound")
	if got := slices.Collect(m.Pairs()); !slices.Equal(got, want) {
		t.Errorf("the pairs are %v", got)
	}
	// The rank is counted on the outermost list, and three listings are not returned.
	if m.InstituteRank(want[0]) != 2 || m.Dropped() != 3 || m.TiesBroken() != 1 {
		t.Errorf("rank %d, %d dropped, %d ties", m.InstituteRank(want[0]), m.Dropped(), m.TiesBroken())
	}
	robotics := m.Parent(m.Root(0))
	if m.Describe(robotics) != `group "robotics"` || m.Describe(m.Parent(robotics)) != `group "computing"` {
		t.Errorf("drones is in %s", m.Describe(robotics))
	}
}

func TestBadGroupsSayWhereAndWhy(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{`"version": 2`, `"version": 1`, `f:10:10: groups need "version": 2`},
		{`["drones", "graphs"], "min"`, `["drones", "grahps"], "min"`, `group "robotics": unknown institute "grahps"`},
		{`["drones", "graphs"], "min"`, `["drones", "drones"], "min"`, `institute "drones" is listed twice`},
		{
			`"institutes": ["drones", "graphs", "proofs"]`, `"institutes": ["robotics", "proofs"]`,
			`group "computing": unknown institute "robotics"; that is a group, so list its institutes here`,
		},
		{`"prefs": ["drones"`, `"prefs": ["robotics"`, `that is a group, so name one of its institutes`},
		{`"min": 1, "capacity": 1`, `"min": 1`, `group "robotics": `},
		{`"min": 1`, `"min": 2`, `group "robotics": min 2 is above capacity 1`},
		{`"robotics"`, `"computing"`, `group "computing" is defined twice`},
		{
			`["drones", "graphs"], "min"`, `["drones", "sound"], "min"`,
			`groups "robotics" and "computing" overlap without nesting: both have "drones"`,
		},
		{`, "prefs": [["bo", "ana"]]`, ``, `group "computing": an outermost group needs prefs`},
		{
			"\"capacity\": 1},\n  {\"name\": \"computing\", \"institutes\": [\"drones\", \"graphs\", \"proofs\"], " +
				`"capacity": 2, "prefs": [["bo", "ana"]]`,
			`"capacity": 1, "prefs": ["ana", "bo"]},
			{"name": "computing", "institutes": ["drones", "graphs", "proofs"], "capacity": 2, "prefs": ["bo", "ana"]`,
			`group "robotics": prefs puts "ana" before "bo", but its group "computing" puts "bo" before "ana"; ` +
				`a group needs one ranking`,
		},
	} {
		src := format.Source{Name: "f", Reader: strings.NewReader(strings.Replace(version2(t), c.from, c.to, 1))}
		_, err := format.ReadMarket(t.Context(), src, market.Options{})
		checkError(t, err, c.want)
	}
}
