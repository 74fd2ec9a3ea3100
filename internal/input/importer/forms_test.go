package importer

// These tables follow the exports of survey tools, with invented answers. Each
// test says which facts of its layout were checked, and against what. None was
// exported from the tool itself.

import (
	"slices"
	"strings"
	"testing"
)

// The lists that the exports hold. Some kinds of question make everyone rank everything, and some take one answer.
const (
	fullAnswers    = "Ana Ruiz: Robotics Tides Optics; Ben Okoye: Tides Optics Robotics"
	partialAnswers = "Ana Ruiz: Robotics Tides Optics; Ben Okoye: Tides Optics"
	singleAnswers  = "Ana Ruiz: Robotics; Ben Okoye: Tides"
)

// respondents gives the person behind an address, a login or a part of a name that tells all apart.
// An export may name people by any of those, but not by the serial number of their response.
func respondents() map[string]string {
	return map[string]string{
		"ana@example.org": "Ana Ruiz",
		"ben@example.org": "Ben Okoye",
		"aruiz":           "Ana Ruiz",
		"bokoye":          "Ben Okoye",
		"Ruiz Ana":        "Ana Ruiz",
		"Okoye Ben":       "Ben Okoye",
		"Ruiz":            "Ana Ruiz",
		"Okoye":           "Ben Okoye",
		"Ana":             "Ana Ruiz",
		"Ben":             "Ben Okoye",
	}
}

// expectExport checks, in a subtest, that the rows of an export give exactly the wanted lists.
func expectExport(t *testing.T, name string, opts Options, want string, rows ...string) {
	t.Helper()
	t.Run(name, func(t *testing.T) {
		f := files{prefs: strings.Join(rows, "\n"), seats: "Optics,1 / Robotics,2 / Tides,1", Options: opts}
		spec, _, err := f.run(t)
		if err != nil {
			t.Fatalf("%s\nfailed: %v", f.prefs, err)
		}
		for a, applicant := range spec.Applicants {
			if person, found := respondents()[applicant.Name]; found {
				spec.Applicants[a].Name = person
			}
		}
		applicants, _, _ := strings.Cut(summary(spec), "; |")
		lists := strings.Split(applicants, "; ")
		slices.Sort(lists)
		got := strings.Join(lists, "; ")
		if got != want {
			t.Errorf("%s\n got: %q\nwant: %q", f.prefs, got, want)
		}
	})
}

// Google Forms has no ranking question, so people use a grid or several drop-downs. A grid's heading is
// "question [row]". That, and the columns Timestamp and Email Address, agree with public programs that
// read such exports. The download's Username and its form of time are from memory.
func TestGoogleFormsExports(t *testing.T) {
	expectExport(t, "grid with a row for each topic", Options{Cells: Ranks}, partialAnswers,
		"Timestamp,Email Address,Name,Order the topics [Optics],Order the topics [Robotics],Order the topics [Tides]",
		"3/2/2026 9:14:05,ana@example.org,Ana Ruiz,3,1,2",
		"3/2/2026 9:20:41,ben@example.org,Ben Okoye,2,,1")
	expectExport(t, "grid with ranks in words", Options{Cells: Ranks}, partialAnswers,
		"Timestamp,Name,Topics [Optics],Topics [Robotics],Topics [Tides]",
		"3/2/2026 9:14:05,Ana Ruiz,3rd choice,1st choice,2nd choice",
		"3/2/2026 9:20:41,Ben Okoye,2nd choice,,1st choice")
	expectExport(t, "grid with a row for each rank", Options{}, partialAnswers,
		"Timestamp,Email Address,Topics [First choice],Topics [Second choice],Topics [Third choice]",
		"3/2/2026 9:14:05,ana@example.org,Robotics,Tides,Optics",
		"3/2/2026 9:20:41,ben@example.org,Tides,Optics,")
	expectExport(t, "drop-downs, downloaded", Options{}, partialAnswers,
		`"Timestamp","Username","Your 1st choice","Your 2nd choice","Your 3rd choice","Anything else?"`,
		`"2026/03/02 9:14:05 AM GMT+1","ana@example.org","Robotics","Tides","Optics",""`,
		`"2026/03/02 9:20:41 AM GMT+1","ben@example.org","Tides","Optics","","Mornings, please"`)
}

// The first five columns, and "anonymous" for a missing address, agree with public exports and with the ACL
// Anthology's add_attachments.py. The README of RankedChoiceVotingTabulator says that a ranking is one cell,
// best first, between semicolons. The last semicolon, and the headings of a Likert grid, are from memory.
func TestMicrosoftFormsExports(t *testing.T) {
	const (
		own = "ID,Start time,Completion time,Email,Name,"
		ana = "1,3/2/26 9:12:40,3/2/26 9:14:05,ana@example.org,Ana Ruiz,"
		ben = "2,3/2/26 9:18:02,3/2/26 9:20:41,ben@example.org,Ben Okoye,"
	)
	expectExport(t, "ranking", Options{}, fullAnswers,
		own+"Last modified time,Put the topics in order",
		ana+",Robotics;Tides;Optics;",
		ben+",Tides;Optics;Robotics;")
	expectExport(t, "ranking without signing in", Options{}, fullAnswers,
		own+"Your name,Put the topics in order",
		"1,3/2/26 9:12:40,3/2/26 9:14:05,anonymous,,Ana Ruiz,Robotics;Tides;Optics;",
		"2,3/2/26 9:18:02,3/2/26 9:20:41,anonymous,,Ben Okoye,Tides;Optics;Robotics;")
	expectExport(t, "Likert grid", Options{Cells: Ranks}, partialAnswers,
		own+"Optics,Robotics,Tides",
		ana+"3,1,2",
		ben+"2,,1")
	expectExport(t, "Likert grid that keeps its question", Options{Cells: Ranks}, partialAnswers,
		own+"Topics.Optics,Topics.Robotics,Topics.Tides",
		ana+"3,1,2",
		ben+"2,,1")
	expectExport(t, "drop-downs", Options{}, partialAnswers,
		own+"First choice,Second choice,Third choice",
		ana+"Robotics,Tides,Optics",
		ben+"Tides,Optics,")
}

// Qualtrics writes three header rows: codes, texts, and an ImportId in JSON. Those, its 17 own columns and
// the " - " between question and item agree with the documentation of surveyir and with the fixtures of
// other public readers. That a rank order question has a column of ranks for each item is from memory.
func TestQualtricsExports(t *testing.T) {
	const (
		codes = "StartDate,EndDate,Status,IPAddress,Progress,Duration (in seconds),Finished,RecordedDate," +
			"ResponseId,RecipientLastName,RecipientFirstName,RecipientEmail,ExternalReference," +
			"LocationLatitude,LocationLongitude,DistributionChannel,UserLanguage,"
		texts = "Start Date,End Date,Response Type,IP Address,Progress,Duration (in seconds),Finished," +
			"Recorded Date,Response ID,Recipient Last Name,Recipient First Name,Recipient Email," +
			"External Data Reference,Location Latitude,Location Longitude,Distribution Channel,User Language,"
		ids = "startDate endDate status ipAddress progress duration finished recordedDate _recordId " +
			"recipientLastName recipientFirstName recipientEmail externalDataReference " +
			"locationLatitude locationLongitude distributionChannel userLanguage "
		ana = "2026-03-02 09:12:40,2026-03-02 09:14:05,0,192.0.2.7,100,85,1,2026-03-02 09:14:06,R_2kQx7,"
		ben = "2026-03-02 09:18:02,2026-03-02 09:20:41,0,192.0.2.9,100,159,1,2026-03-02 09:20:42,R_9mTb4,"

		anaInvited = ana + "Ruiz,Ana,ana@example.org,,48.1,11.6,email,EN,"
		benInvited = ben + "Okoye,Ben,ben@example.org,,48.2,11.5,email,EN,"
	)
	expectExport(t, "rank order", Options{Cells: Ranks}, fullAnswers,
		codes+"Q1_1,Q1_2,Q1_3",
		texts+"Order the topics - Optics,Order the topics - Robotics,Order the topics - Tides",
		importIDRow(ids+"QID1_1 QID1_2 QID1_3"),
		anaInvited+"3,1,2",
		benInvited+"2,3,1")
	expectExport(t, "matrix through an anonymous link", Options{Cells: Scores}, partialAnswers,
		codes+"Q1,Q2_1,Q2_2,Q2_3",
		texts+"Your name,Rate each topic - Optics,Rate each topic - Robotics,Rate each topic - Tides",
		importIDRow(ids+"QID1_TEXT QID2_1 QID2_2 QID2_3"),
		ana+",,,,48.1,11.6,anonymous,EN,Ana Ruiz,1,5,4",
		ben+",,,,48.2,11.5,anonymous,EN,Ben Okoye,2,,5")
	expectExport(t, "drop-downs", Options{}, partialAnswers,
		codes+"Q3,Q1,Q2",
		texts+"First choice,Second choice,Third choice",
		importIDRow(ids+"QID3 QID1 QID2"),
		anaInvited+"Robotics,Tides,Optics",
		benInvited+"Tides,Optics,")
}

// importIDRow writes the third header row of Qualtrics, for ids with spaces between them.
func importIDRow(ids string) string {
	var cells []string
	for id := range strings.FieldsSeq(ids) {
		cells = append(cells, `"{""ImportId"":""`+id+`""}"`)
	}
	return strings.Join(cells, ",")
}

// LimeSurvey's application/helpers/admin/export/Writer.php heads a column "question [item]", "code[item]", or
// both, and its map of fields calls the items of a ranking "Rank 1" and so on. The codes of its own columns
// agree with public scripts that read its exports. Their full texts, and the ". " after a code, are from memory.
func TestLimeSurveyExports(t *testing.T) {
	const (
		own = "Response ID,Date submitted,Last page,Start language,Seed,Your name,"
		ana = "1,2026-03-02 09:14:05,1,en,840213577,Ana Ruiz,"
		ben = "2,2026-03-02 09:20:41,1,en,119604382,Ben Okoye,"
	)
	expectExport(t, "ranking", Options{}, partialAnswers,
		own+"Order the topics [Rank 1],Order the topics [Rank 2],Order the topics [Rank 3]",
		ana+"Robotics,Tides,Optics",
		ben+"Tides,Optics,")
	expectExport(t, "ranking headed by codes", Options{}, partialAnswers,
		"id,submitdate,lastpage,startlanguage,seed,name,G01Q02[1],G01Q02[2],G01Q02[3]",
		ana+"Robotics,Tides,Optics",
		ben+"Tides,Optics,")
	expectExport(t, "array", Options{Cells: Scores}, partialAnswers,
		own+"Rate each topic [Optics],Rate each topic [Robotics],Rate each topic [Tides]",
		ana+"1,5,4",
		ben+"2,,5")
	expectExport(t, "array headed by codes and texts", Options{Cells: Scores}, partialAnswers,
		"id. Response ID,submitdate. Date submitted,lastpage. Last page,startlanguage. Start language,seed. Seed,"+
			"Q1. Your name,Q2[SQ001]. Rate [Optics],Q2[SQ002]. Rate [Robotics],Q2[SQ003]. Rate [Tides]",
		ana+"1,5,4",
		ben+"2,,5")
	expectExport(t, "drop-downs", Options{}, partialAnswers,
		own+"First choice,Second choice,Third choice",
		ana+"Robotics,Tides,Optics",
		ben+"Tides,Optics,")
}

// The columns are those of an early version of Moodle's mod/choice/report.php. Their English texts are from memory.
func TestMoodleChoiceExport(t *testing.T) {
	expectExport(t, "one answer", Options{}, singleAnswers,
		"Last name,First name,ID number,Group,Choice",
		"Ruiz,Ana, ,Monday,Robotics",
		"Okoye,Ben, ,Monday,Tides")
}

// The headings "Q01_name" and "Q01_name->item", and the columns from Institution to Username, are those in
// tests/csvexport_test.php of PoetOS/moodle-mod_questionnaire. Response, "Submitted on:" and ID are from memory.
func TestMoodleQuestionnaireExports(t *testing.T) {
	const (
		own = "Response,Submitted on:,Institution,Department,Course,Group,ID,Full name,Username,"
		ana = "311,02/03/2026 09:14:05,,,Physics lab,,57,Ana Ruiz,aruiz,"
		ben = "312,02/03/2026 09:20:41,,,Physics lab,,64,Ben Okoye,bokoye,"
	)
	expectExport(t, "rate", Options{Cells: Ranks}, partialAnswers,
		own+"Q01_Topics->Optics,Q01_Topics->Robotics,Q01_Topics->Tides",
		ana+"3,1,2",
		ben+"2,,1")
	expectExport(t, "drop-downs", Options{}, partialAnswers,
		own+"Q02_First choice,Q03_Second choice,Q04_Third choice",
		ana+"Robotics,Tides,Optics",
		ben+"Tides,Optics,")
}

// Moodle's mod/feedback/classes/responses_table.php writes the full name, the identity fields, the date, and a
// column for each question. Its language files head a question "(label) name". The English texts of the
// first columns, the column Groups and the form of the date are from memory.
func TestMoodleFeedbackExport(t *testing.T) {
	expectExport(t, "drop-downs", Options{}, partialAnswers,
		"User full name,Groups,Email address,Date,(a) First choice,(b) Second choice,(c) Third choice",
		`Ana Ruiz,,ana@example.org,"Monday, 2 March 2026, 9:14 AM",Robotics,Tides,Optics`,
		`Ben Okoye,,ben@example.org,"Monday, 2 March 2026, 9:20 AM",Tides,Optics,`)
}

// In learnweb/moodle-mod_ratingallocate, classes/ratings_and_allocations_table.php gives each choice three
// columns: the rating, its text and whether it was allocated. It keeps the row below the header for the groups
// that may take each choice. The suffixes are from its language files. The texts of the ratings, and that
// a high rating is good, are from memory.
func TestMoodleFairAllocationExport(t *testing.T) {
	expectExport(t, "ratings", Options{Cells: Scores}, partialAnswers,
		"ID,Username,First name,Last name,Optics,Optics - Text,Optics - Allocation,"+
			"Robotics,Robotics - Text,Robotics - Allocation,Tides,Tides - Text,Tides - Allocation",
		",,,,,,,,,,,,",
		"57,aruiz,Ana,Ruiz,1,1 - Disliked,No,4,4 - Highly appreciated,Yes,3,3 - Appreciated,No",
		"64,bokoye,Ben,Okoye,2,2 - Neutral,No,0,0 - Exclude,No,4,4 - Highly appreciated,Yes")
}
