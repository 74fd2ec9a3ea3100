package main

import (
	"iter"

	"github.com/csm-toolkit/csm/internal/report/jsondoc"
	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
)

// These are short names for the parts of a JSON document, which every command builds.
type (
	object = jsondoc.Object
	list   = jsondoc.List
)

func field(key string, value any) jsondoc.Field {
	return jsondoc.Field{Key: key, Value: value}
}

// mapped converts the items one by one as they are asked for, so a long table or list is never held whole.
func mapped[T, U any](items []T, convert func(T) U) iter.Seq[U] {
	return func(yield func(U) bool) {
		for _, item := range items {
			if !yield(convert(item)) {
				return
			}
		}
	}
}

// listOf is mapped for a JSON list.
func listOf[T, U any](items []T, convert func(T) U) list {
	return mapped(items, func(item T) any { return convert(item) })
}

// emptyList is the value of a list that an answer lacks. The field stays, so that a script finds it in every answer.
func emptyList() list {
	return func(func(any) bool) {}
}

// A namedPair is written as {"applicant": ..., "institute": ...}. Pairs are
// nearly all of a large document, so it is a [jsondoc.Appender] and not an object.
type namedPair struct {
	m *market.Market
	p market.Pair
}

func (n namedPair) AppendJSON(dst []byte) []byte {
	applicant, institute := n.m.Names(n.p)
	dst = append(dst, `{"applicant": `...)
	dst = textio.AppendQuoted(dst, applicant)
	dst = append(dst, `, "institute": `...)
	dst = textio.AppendQuoted(dst, institute)
	return append(dst, '}')
}

func pairList(m *market.Market, pairs []market.Pair) list {
	return mapped(pairs, func(p market.Pair) any { return namedPair{m, p} })
}
