package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

func (a *app) rotationsCommand() *cobra.Command {
	var plot string
	command := &cobra.Command{
		Use:     "rotations MARKET",
		Short:   "List the rotations, their order and the stable pairs",
		Example: "  csm rotations hiring.json --plot order.svg",
		Args:    cobra.ExactArgs(1),
	}
	command.Flags().StringVar(&plot, "plot", "", "draw the order to this `file`: .svg, .png, .pdf or .dot")
	return a.do(command, a.onMarket(func(ctx context.Context, m *market.Market, _ []string) (*report, error) {
		dot := strings.EqualFold(filepath.Ext(plot), ".dot")
		format, err := plotFormat(plot)
		if err != nil && !dot {
			return nil, fmt.Errorf("%w, or .dot", err)
		}
		if err := requireLaminar("rotations", m); err != nil {
			return nil, err
		}
		lattice, err := combinatorial.NewLattice(ctx, m)
		if err != nil {
			return orNone(m, err, field{"rotations", []string{}}, field{"stable_pairs", []string{}})
		}
		order, err := lattice.Order(ctx)
		if err != nil {
			return nil, err
		}
		r := rotationsReport(lattice, order)
		if dot {
			r.files = []file{{plot, func(w io.Writer) error { return figure.WriteDOT(w, order) }}}
		} else if plot != "" {
			return r, r.draw(figure.Order(order), plot, format)
		}
		return r, nil
	}))
}

// rotationNumber counts from 1, as people do.
func rotationNumber(r combinatorial.Rotation) int { return int(r) + 1 }

func rotationsReport(l *combinatorial.Lattice, order [][]combinatorial.Rotation) *report {
	m, stable := l.Market(), l.StablePairs()
	rotations := make([]combinatorial.Rotation, len(order))
	for k := range rotations {
		rotations[k] = combinatorial.Rotation(k)
	}
	r := &report{fields: object{{"rotations", listOf(rotations, func(k combinatorial.Rotation) object {
		swaps := listOf(l.Swaps(k), func(s combinatorial.Swap) object {
			return object{{"enter", pair{m, s.Enter}}, {"leave", pair{m, s.Leave}}}
		})
		return object{{"id", rotationNumber(k)}, {"after", listOf(order[k], rotationNumber)}, {"swaps", swaps}}
	})}, {"stable_pairs", pairList(m, stable)}}}

	swaps := table.Table{Name: "rotations", Title: "Rotations", Header: []string{"rotation", "after", "institute", "enters", "leaves"}}
	swaps.Rows = func(yield func([]any) bool) {
		for _, k := range rotations {
			after := slices.Collect(mapped(order[k], func(before combinatorial.Rotation) string { return strconv.Itoa(rotationNumber(before)) }))
			for _, s := range l.Swaps(k) {
				enters, institute := m.Names(s.Enter)
				if !yield([]any{rotationNumber(k), strings.Join(after, " "), institute, enters, m.ApplicantName(m.Applicant(s.Leave))}) {
					return
				}
			}
		}
	}
	pairs := table.Table{Name: "pairs", Title: "Stable pairs", Header: []string{"applicant", "institute", "enters at", "leaves at"}}
	pairs.Rows = mapped(stable, func(p market.Pair) []any {
		applicant, institute := m.Names(p)
		enters, leaves, _ := l.Life(p)
		row := []any{applicant, institute, "the top", "never"}
		for k, at := range []combinatorial.Rotation{enters, leaves} {
			if at != combinatorial.NoRotation {
				row[2+k] = rotationNumber(at)
			}
		}
		return row
	})
	r.show(swaps, pairs)
	r.say("%s; %d of %d pairs are in some stable matching.", count(len(order), "rotation", "rotations"), len(stable), m.NumPairs())
	return r
}
