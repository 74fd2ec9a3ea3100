package importer

import (
	"testing"

	"github.com/xuri/excelize/v2"
)

// threeApplicants returns tables with attributes, by one of which the institutes rank.
func threeApplicants() files {
	return files{
		prefs:      "ana,A,B / bo,A,B / cy,A",
		seats:      "A,10 / B,1",
		attributes: "Name,Gender,Major,Grade / ana,F,R&D,3.5 / bo,M,ME,3.9 / cy,f,ME,3.5",
		Options:    Options{Priority: "grade"},
	}
}

func TestQuotasPrioritiesAndWeights(t *testing.T) {
	f := threeApplicants()
	f.quotas = "Institute,Class,Min,Max / *,Gender=*,,25% / A,gender = F,10%,0.5e2% / *,Major=R&D & Gender=F,,0%"
	f.weights = "applicant;institute;weight / ana;A;-1.234,5 / cy;B;7"
	f.expect(t,
		"| A 0..10: bo ana=cy; [Gender=M 0..2: bo] [Gender=F 1..5: ana cy] [Gender=F & Major=R&D 0..0: ana]",
		"B 0..1: bo ana; [Gender=M 0..1: bo] [Gender=F 0..1: ana] [Gender=F & Major=R&D 0..0: ana] | ana@A -1234.5\n",
		`read "f" as the Gender "F"`)
}

func TestTheMoreSpecificRuleCountsInEitherOrder(t *testing.T) {
	for _, rules := range []string{
		"*,Gender=*,,25% / A,Gender=F,1,5",
		"A,Gender=F,1,5 / *,Gender=*,,25%",
	} {
		f := threeApplicants()
		f.quotas = "institute,class,min,max / " + rules
		f.expect(t, "[Gender=M 0..2: bo]", "[Gender=F 1..5: ana cy]")
	}
}

func TestAClassWithoutMembersIsKeptOnlyForItsLowerBound(t *testing.T) {
	f := files{prefs: "ana,A / bo,B", seats: "A,2 / B,2", attributes: "id,G / ana,F / bo,M"}
	f.quotas = "institute,class,min,max / *,G=*,,1"
	f.expect(t, "| A 0..2: ana; [G=F 0..1: ana] B 0..2: bo; [G=M 0..1: bo]\n")
	f.quotas = "institute,class,min,max / *,G=*,1,1"
	f.expect(t, "| A 0..2: ana; [G=F 1..1: ana] [G=M 1..1:] B 0..2: bo; [G=F 1..1:] [G=M 1..1: bo]\n")
}

func TestAPercentSignInTheHeadingMakesShares(t *testing.T) {
	f := threeApplicants()
	f.quotas = "institute,class,min,max % / B,Major=*,,50 / A,Major=ME,,30"
	f.expect(t, "[Major=ME 0..3: bo cy] B 0..1: bo ana; [Major=R&D 0..1: ana] [Major=ME 0..1: bo]")
}

func TestAWorkbookCellThatShowsAPercentageIsAnExactShare(t *testing.T) {
	rows := [][]any{{"institute", "class", "max"}, {"A", "Major=ME", 0.29}, {"B", "Major=ME"}}
	merge := func(book *excelize.File) error { return book.MergeCell("Sheet1", "C2", "C3") }
	showAsPercent := func(book *excelize.File) error {
		const percentFormat = 9 // "0%" among a workbook's built-in formats
		style, err := book.NewStyle(&excelize.Style{NumFmt: percentFormat})
		if err != nil {
			return err
		}
		return book.SetCellStyle("Sheet1", "C2", "C2", style)
	}
	f := threeApplicants()
	f.seats = "A,100 / B,10"
	f.quotas = workbook(t, rows, merge, showAsPercent)
	f.expect(t, "[Major=ME 0..29: bo cy]", "[Major=ME 0..2: bo]")
}

func TestFaultsInQuotas(t *testing.T) {
	for _, test := range []struct{ rules, want string }{
		{"*,G=X,,1", `unknown G "X"`},
		{"*,H=F,,1", `unknown attribute "H"`},
		{"*,G>=3,,1", "without comparisons"},
		{"*,G=F,,0.5", "like 25%"},
		{"*,G=F,101%,", "not a share from 0% to 100%"},
		{"*,G=F,2,", "min 2 above max 1"},
		{"*,G=F,1, / *,G=F,,1", "has a rule in row 2 already"},
	} {
		f := files{prefs: "ana,A", attributes: "id,G / ana,F", quotas: "institute,class,min,max / " + test.rules}
		f.expectFault(t, "^quotas: row", test.want)
	}
}
