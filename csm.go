// Package csm finds stable matchings in markets where institutes set lower and
// upper quotas on classes of applicants, after Chien-Chung Huang's paper
// "Classified Stable Matching".
//
// This package is the short front: [Load] a market, then [Solve] it. It picks
// an engine, runs it and checks the answer. The packages below it have the
// parts: market, format, generate, combinatorial, separation, lp, packing and crossing.
//
// All functions may be called from many goroutines at once. Among their errors, a
// [*format.Error] is a bad file, a [*market.UnsupportedError] is a request that
// a method cannot take, and [ErrCrossCheck] is an answer that failed its check
// and was withheld. That a market has no stable matching is a status for Solve,
// and a [*combinatorial.NoStableError] for the other functions.
package csm

import (
	"context"
	"os"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/market"
)

// Load reads a market file, and breaks its ties as written. [format.ReadMarket] has
// more choices, among them [market.TiesKept].
func Load(ctx context.Context, path string) (*market.Market, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it was only read
	return format.ReadMarket(ctx, format.Source{Name: path, Reader: file}, market.Options{})
}
