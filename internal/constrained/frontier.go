package constrained

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/maths/priority"
	"github.com/csm-toolkit/csm/market"
)

// Lotteries reach every point on a line between two stable matchings, so the
// trade-off between two objectives is a concave chain of lines. Its corners are
// stable matchings. Its ends are the best for each objective, with ties broken by
// the other. Between two known corners, weigh the objectives so that both are
// worth the same, and cut. Either nothing is worth more, and the two are
// neighbours, or the cut finds a corner between them (Aneja and Nair, 1979).
// That takes two minimum cuts for each corner.

// A corner is a closed set with its units in the two objectives.
type corner struct {
	set           []bool
	first, second *big.Int
}

type frontier struct {
	l             *combinatorial.Lattice
	first, second *form
}

// Frontier calls visit for each corner of the trade-off between two objectives,
// from the best for the first to the best for the second. It stops at visit's first error.
func Frontier(
	ctx context.Context, l *combinatorial.Lattice, first, second priority.Weights, visit func(market.Matching) error,
) error {
	f := frontier{l: l, first: formOfWeights(l, first), second: formOfWeights(l, second)}
	one := big.NewInt(1)
	zero := new(big.Int)
	last, err := f.best(ctx, zero, one)
	if err != nil {
		return err
	}
	current, err := f.best(ctx, one, zero)
	if err != nil {
		return err
	}
	// These are the known corners after the current one, the nearest last.
	var ahead []corner
	if last.second.Cmp(current.second) > 0 {
		ahead = append(ahead, last)
	}
	if err := visit(l.Apply(current.set)); err != nil {
		return err
	}
	for len(ahead) > 0 {
		next := ahead[len(ahead)-1]
		gained := new(big.Int).Sub(next.second, current.second)
		lost := new(big.Int).Sub(current.first, next.first)
		between, err := f.best(ctx, gained, lost)
		if err != nil {
			return err
		}
		// If the two are neighbours, the tie goes to the better for the first objective, which is the current one.
		if between.first.Cmp(current.first) != 0 {
			ahead = append(ahead, between)
			continue
		}
		current = next
		ahead = ahead[:len(ahead)-1]
		if err := visit(l.Apply(current.set)); err != nil {
			return err
		}
	}
	return nil
}

// best maximises a weighted sum of the objectives. Ties go to the first
// objective, and then to the second, so that the result is a corner.
func (f frontier) best(ctx context.Context, onFirst, onSecond *big.Int) (corner, error) {
	gains := newBlend(f.l)
	if onSecond.Sign() == 0 {
		gains.add(f.second, big.NewInt(1))
	} else {
		gains.add(f.first, big.NewInt(1))
	}
	factor := gains.outweighing()
	gains.add(f.first, new(big.Int).Mul(factor, onFirst))
	gains.add(f.second, new(big.Int).Mul(factor, onSecond))
	set, err := f.l.MaxGain(ctx, gains)
	if err != nil {
		return corner{}, err
	}
	return corner{set: set, first: f.first.at(set), second: f.second.at(set)}, nil
}
