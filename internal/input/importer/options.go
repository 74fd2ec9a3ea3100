package importer

import "errors"

// check refuses a table or an option that lacks another which it needs.
func (o Options) check(t Tables) error {
	switch {
	case t.ApplicantPrefs == nil || t.Capacities == nil && o.Capacity == "":
		return errors.New("import needs --applicant-prefs and --capacities, or one FILE; " +
			"--capacity 1 or --capacity even stands in for the table of capacities")
	// With groups the two go together: the priority ranks for a group, and its institutes say whom they accept.
	case o.Priority != "" && t.InstitutePrefs != nil && t.GroupCapacities == nil:
		return errors.New("--priority stands in for --institute-prefs; give one of them")
	case o.Priority == "" && (o.PriorityOrder != "" || o.DateOrder != ""):
		return errors.New("--priority-order and --date-order describe --priority, which is not given")
	}
	return o.checkGroups(t)
}

func (o Options) checkGroups(t Tables) error {
	hasColumn := o.GroupColumn != ""
	hasTable := t.GroupCapacities != nil
	switch {
	case hasColumn && t.Capacities == nil:
		return errors.New("--group-column names a column of --capacities, which is not given")
	case hasColumn && !hasTable:
		return errors.New("the groups have no capacities: --group-column needs --group-capacities, " +
			"a table with each group and its capacity")
	case hasTable && !hasColumn:
		return errors.New("the groups have no institutes: --group-capacities needs --group-column, " +
			"the heading of the column of --capacities that names each institute's group")
	case t.GroupPrefs != nil && !hasTable:
		return errors.New("--group-prefs needs --group-column and --group-capacities")
	case o.ParentColumn != "" && !hasTable:
		return errors.New("--parent-column needs --group-column and --group-capacities")
	case t.GroupPrefs == nil && (o.GroupShape != "" || o.GroupCells != ""):
		return errors.New("--group-shape and --group-cells describe --group-prefs, which is not given")
	}
	return nil
}
