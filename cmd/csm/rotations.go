package main

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// rotationsCmd is the command rotations, with its flags.
type rotationsCmd struct {
	plot plotFile
}

func (a *app) rotationsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "rotations MARKET",
		Short:   "List the rotations, their order and the stable pairs",
		Example: "  csm rotations hiring.json --plot order.svg",
		Args:    exactArgs(1),
	}
	c := &rotationsCmd{}
	c.register(command)
	return a.do(command, a.onMarket(support.Rotations, c.run, c.settlePlot))
}

func (c *rotationsCmd) register(command *cobra.Command) {
	command.Flags().StringVar(&c.plot.path, "plot", "", "draw the order to this `file`: .svg, .png, .pdf or .dot")
}

// wantsDOT reports whether the plot is to be text for Graphviz, which only this command writes.
func (c *rotationsCmd) wantsDOT() bool {
	return extension(c.plot.path) == ".dot"
}

func (c *rotationsCmd) settlePlot() error {
	if err := checkTarget(c.plot.path); err != nil || c.wantsDOT() {
		return err
	}
	if err := c.plot.settle(); err != nil {
		return fmt.Errorf("%w, or .dot", err)
	}
	return nil
}

func (c *rotationsCmd) run(ctx context.Context, m *market.Market, _ []string) (*report, error) {
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return orNone(m, err, field("rotations", emptyList()), field("stable_pairs", emptyList()))
	}
	order, err := lattice.Order(ctx)
	if err != nil {
		return nil, err
	}
	v := rotationView{m: m, lattice: lattice, order: order}
	stablePairs := lattice.StablePairs()

	r := &report{}
	r.add("rotations", listOf(v.rotations(), v.rotationFields))
	r.add("stable_pairs", pairList(m, stablePairs))
	r.show(v.swapTable(), v.pairTable(stablePairs))
	r.say("%s; %d of %d pairs are in some stable matching.",
		count(len(order), "rotation", "rotations"), len(stablePairs), m.NumPairs())
	r.illustrateOrder(order)
	if err := c.addPlot(r, order); err != nil {
		return nil, err
	}
	return r, nil
}

func (c *rotationsCmd) addPlot(r *report, order [][]combinatorial.Rotation) error {
	switch {
	case c.plot.path == "":
		return nil
	case c.wantsDOT():
		r.addFile(c.plot.path, func(w io.Writer) error { return figure.WriteDOT(w, order) })
		return nil
	}
	return r.addPlot(c.plot, figure.Order(order))
}

// A rotationView puts the rotations of a lattice in the names of its market.
type rotationView struct {
	m       *market.Market
	lattice *combinatorial.Lattice
	order   [][]combinatorial.Rotation // for each rotation, those that come directly before it
}

// rotationNumber counts from 1, as people do.
func rotationNumber(rotation combinatorial.Rotation) int {
	return int(rotation) + 1
}

func (v rotationView) rotations() []combinatorial.Rotation {
	rotations := make([]combinatorial.Rotation, len(v.order))
	for k := range rotations {
		rotations[k] = combinatorial.Rotation(k)
	}
	return rotations
}

func (v rotationView) rotationFields(rotation combinatorial.Rotation) object {
	return object{
		field("id", rotationNumber(rotation)),
		field("after", listOf(v.order[rotation], rotationNumber)),
		field("swaps", listOf(v.lattice.Swaps(rotation), v.swapFields)),
	}
}

func (v rotationView) swapFields(swap combinatorial.Swap) object {
	return object{
		field("enter", namedPair{v.m, swap.Enter}),
		field("leave", namedPair{v.m, swap.Leave}),
	}
}

// swapTable has a row for each swap of each rotation. In a group the leaver may
// be at another institute than the newcomer, so with groups a last column says where.
func (v rotationView) swapTable() table.Table {
	header := []string{"rotation", "after", "institute", "enters", "leaves"}
	if v.m.NumGroups() > 0 {
		header = append(header, "leaves from")
	}
	rows := func(yield func([]any) bool) {
		for _, rotation := range v.rotations() {
			after := describeRotations(v.order[rotation])
			for _, swap := range v.lattice.Swaps(rotation) {
				enters, institute := v.m.Names(swap.Enter)
				row := []any{rotationNumber(rotation), after, institute, enters, applicantName(v.m, swap.Leave)}
				if v.m.NumGroups() > 0 {
					row = append(row, instituteName(v.m, swap.Leave))
				}
				if !yield(row) {
					return
				}
			}
		}
	}
	return table.Table{
		Name:   "rotations",
		Title:  "Rotations",
		Header: header,
		Rows:   rows,
	}
}

// describeRotations writes the numbers of rotations in one cell, as "1 4".
func describeRotations(rotations []combinatorial.Rotation) string {
	numbers := make([]string, len(rotations))
	for k, rotation := range rotations {
		numbers[k] = strconv.Itoa(rotationNumber(rotation))
	}
	return strings.Join(numbers, " ")
}

// pairTable says which rotation brings each stable pair in, and which takes it out.
func (v rotationView) pairTable(stablePairs []market.Pair) table.Table {
	return table.Table{
		Name:   "pairs",
		Title:  "Stable pairs",
		Header: []string{"applicant", "institute", "enters at", "leaves at"},
		Rows: mapped(stablePairs, func(p market.Pair) []any {
			applicant, institute := v.m.Names(p)
			enters, leaves, _ := v.lattice.Life(p)
			return []any{applicant, institute, rotationOr(enters, "the top"), rotationOr(leaves, "never")}
		}),
	}
}

// rotationOr returns the cell for a rotation, or the given one if there is no rotation.
func rotationOr(rotation combinatorial.Rotation, otherwise any) any {
	if rotation == combinatorial.NoRotation {
		return otherwise
	}
	return rotationNumber(rotation)
}
