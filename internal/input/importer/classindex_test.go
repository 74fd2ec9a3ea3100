package importer

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/market"
)

// majorsMarket returns tables without quotas, in which each applicant lists five institutes and has one of some majors.
func majorsMarket(applicants, institutes, majors int) files {
	random := rand.New(rand.NewPCG(1, 2))
	var prefs, seats, attributes strings.Builder
	attributes.WriteString("applicant,Major,Grade\n")
	for a := range applicants {
		fmt.Fprintf(&prefs, "a%d", a)
		for _, i := range random.Perm(institutes)[:5] {
			fmt.Fprintf(&prefs, ",i%d", i)
		}
		prefs.WriteString("\n")
		fmt.Fprintf(&attributes, "a%d,m%d,%d\n", a, a%majors, a)
	}
	for i := range institutes {
		fmt.Fprintf(&seats, "i%d,100\n", i)
	}
	return files{
		prefs:      prefs.String(),
		seats:      seats.String(),
		attributes: attributes.String(),
		Options:    Options{Priority: "Grade"},
	}
}

// rowForEachMajor spells out the rule "*,Major=*,,10" in a row for each institute and major.
func rowForEachMajor(institutes, majors int) string {
	var quotas strings.Builder
	quotas.WriteString("institute,class,min,max\n")
	for i := range institutes {
		for major := range majors {
			fmt.Fprintf(&quotas, "i%d,Major=m%d,,10\n", i, major)
		}
	}
	return quotas.String()
}

func TestARowForEachClassMakesWhatOneRowForAllDoes(t *testing.T) {
	classesOf := func(quotas string) map[[2]string]market.ClassSpec {
		f := majorsMarket(60, 12, 20)
		f.quotas = quotas
		classes := map[[2]string]market.ClassSpec{}
		for _, institute := range f.mustImport(t).Institutes {
			for _, class := range institute.Classes {
				classes[[2]string{institute.Name, class.Name}] = class
			}
		}
		return classes
	}
	got := classesOf(rowForEachMajor(12, 20))
	want := classesOf("institute,class,min,max / *,Major=*,,10")
	if len(want) == 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRulesOfOnePatternSelectTheirOwnClasses(t *testing.T) {
	f := threeApplicants()
	f.quotas = "institute,class,min,max / *,Gender=* & Major=ME,,3 / *,Gender=* & Major=R&D,,4 / A,Gender=M & Major=*,1,2"
	f.expect(t, "[Gender=M & Major=ME 1..2: bo] [Gender=F & Major=ME 0..3: cy] [Gender=F & Major=R&D 0..4: ana] B",
		"[Gender=M & Major=ME 0..3: bo] [Gender=F & Major=R&D 0..4: ana]\n")
}

func BenchmarkQuotas(b *testing.B) {
	for _, c := range []struct{ name, quotas string }{
		{"rows=1", "institute,class,min,max / *,Major=*,,10"},
		{"rows=4800", rowForEachMajor(200, 24)},
	} {
		b.Run(c.name, func(b *testing.B) {
			f := majorsMarket(20_000, 200, 24)
			f.quotas = c.quotas
			b.ReportAllocs()
			for b.Loop() {
				f.mustImport(b)
			}
		})
	}
}
