package format

import (
	"io"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
)

// WriteMatching writes a matching file, with one pair a line, that
// [ReadMatching] reads back as mu. The matching need not be feasible or stable.
//
// It writes nothing and returns an error if mu fails [market.Market.Validate],
// or if a name would pass [MaxNameLength]. The latter matches csm.ErrLimit.
func WriteMatching(w io.Writer, m *market.Market, mu market.Matching) error {
	if err := m.Validate(mu); err != nil {
		return err
	}
	if err := checkNameLengths(m, mu); err != nil {
		return err
	}
	return writeEntries(w, "matching", len(mu), func(line []byte, k int) []byte {
		applicant, institute := m.Names(mu[k])
		line = openPair(line, applicant, institute)
		return append(line, '}')
	})
}

// WritePoint writes a point file, with one pair a line, from which [ReadPoint]
// reads the same values. Pairs at 0 are left out. The point need not lie in the polytope.
//
// An exact point is written in fractions, such as "1/3", and is read back exact.
// Any other is written in numbers and is read back noisy, unless all its values
// are whole: a file of whole numbers always denotes an exact point.
//
// It writes nothing and returns an error if x fails [market.Market.ValidatePoint],
// or if a name or a fraction would pass [MaxNameLength]. The latter matches csm.ErrLimit.
func WritePoint(w io.Writer, m *market.Market, x market.Point) error {
	if err := m.ValidatePoint(x); err != nil {
		return err
	}
	pairs := nonZeroPairs(x)
	if err := checkNameLengths(m, pairs); err != nil {
		return err
	}
	if x.Exact() {
		if err := checkFractionLengths(m, x, pairs); err != nil {
			return err
		}
	}
	return writeEntries(w, "point", len(pairs), func(line []byte, k int) []byte {
		p := pairs[k]
		applicant, institute := m.Names(p)
		line = openPair(line, applicant, institute)
		line = append(line, `, "x": `...)
		if x.Exact() {
			line = textio.AppendQuoted(line, x.Rat(p).RatString())
		} else {
			line = textio.AppendNumber(line, x.Values()[p])
		}
		return append(line, '}')
	})
}

// writeEntries writes a file whose one key holds an array of n entries.
func writeEntries(w io.Writer, arrayKey string, n int, appendEntry func(line []byte, k int) []byte) error {
	out := newWriter(w)
	out.put(`{"` + arrayKey + `": `)
	out.array(n, appendEntry)
	out.put("}\n")
	return out.flush()
}

// nonZeroPairs returns the pairs whose x is not 0. The rounded values of an
// exact point serve for that, as they keep the sign of the smallest fraction.
func nonZeroPairs(x market.Point) []market.Pair {
	var pairs []market.Pair
	for p, v := range x.Values() {
		if v != 0 {
			pairs = append(pairs, market.Pair(p))
		}
	}
	return pairs
}

// checkNameLengths refuses a name that the readers would refuse. A market that
// was built in Go may have one, and escapes can make a name six times as long.
func checkNameLengths(m *market.Market, pairs []market.Pair) error {
	var quoted []byte
	for _, p := range pairs {
		applicant, institute := m.Names(p)
		for _, name := range []string{applicant, institute} {
			quoted = textio.AppendQuoted(quoted[:0], name)
			if len(quoted)-len(`""`) > MaxNameLength {
				return failure.Limitf("the name that starts %.40q exceeds the limit of %d bytes", name, MaxNameLength)
			}
		}
	}
	return nil
}

// checkFractionLengths refuses a fraction that ReadPoint would refuse.
func checkFractionLengths(m *market.Market, x market.Point, pairs []market.Pair) error {
	for _, p := range pairs {
		if len(x.Rat(p).RatString()) > MaxNameLength {
			applicant, institute := m.Names(p)
			return failure.Limitf("x of %q at %q: the fraction exceeds the limit of %d bytes",
				applicant, institute, MaxNameLength)
		}
	}
	return nil
}
