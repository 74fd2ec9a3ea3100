package experiments

// This file estimates means and rates, with 95% confidence intervals.
//
// A mean of n values gets Student's interval: t*s/sqrt(n) to either side, where
// s is the standard deviation and t the quantile for n-1 degrees of freedom. It
// takes O(n) time.
//
// A rate gets Wilson's score interval: all the rates under which the count seen
// lies within 1.96 standard deviations of its mean. The usual interval around
// the count has no width at a count of 0, which is the count that matters most
// here. For 0 in 2,400, Wilson's runs from 0 to 0.16%. See E. B. Wilson,
// "Probable inference, the law of succession, and statistical inference" (1927).

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/csm-toolkit/csm/internal/report/figure"
)

const (
	// upperQuantile leaves 2.5% on either side of an interval.
	upperQuantile = 0.975
	// shownDigits is how many significant digits a summary shows. The intervals are too wide for more.
	shownDigits = 3
)

// An estimate is a value with its 95% confidence interval.
type estimate struct {
	value, low, high float64
}

// estimateMean estimates the mean of a quantity that is never negative.
func estimateMean(values []float64) estimate {
	e := estimateSignedMean(values)
	e.low = max(0, e.low)
	return e
}

// estimateSignedMean estimates the mean of a quantity of either sign. One value
// says nothing about the spread, and gets an interval of no width.
func estimateSignedMean(values []float64) estimate {
	if len(values) == 1 {
		return estimate{value: values[0], low: values[0], high: values[0]}
	}
	n := float64(len(values))
	mean, deviation := stat.MeanStdDev(values, nil)
	t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(upperQuantile)
	halfWidth := t * deviation / math.Sqrt(n)
	return estimate{value: mean, low: mean - halfWidth, high: mean + halfWidth}
}

// estimateGeometricMean estimates the geometric mean of a quantity that is at least 1.
func estimateGeometricMean(values []float64) estimate {
	logs := make([]float64, len(values))
	for k, value := range values {
		logs[k] = math.Log(value)
	}
	e := estimateMean(logs)
	return estimate{value: math.Exp(e.value), low: math.Exp(e.low), high: math.Exp(e.high)}
}

// estimatePercent estimates the rate of something that was seen count times in some trials.
func estimatePercent(count, trials int) estimate {
	z := distuv.UnitNormal.Quantile(upperQuantile)
	n := float64(trials)
	k := float64(count)
	centre := (k + z*z/2) / (n + z*z)
	halfWidth := z * math.Sqrt(k*(n-k)/n+z*z/4) / (n + z*z)

	// At a count of 0 the lower end is 0 in theory, and rounding must not move it to either side.
	percent := 100 * k / n
	low := max(0, rounded(100*(centre-halfWidth), 12))
	high := 100 * (centre + halfWidth)
	return estimate{value: percent, low: min(percent, low), high: min(100, high)}
}

// rounded keeps some significant digits, and turns what is only noise into 0.
func rounded(v float64, digits int) float64 {
	const noise = 1e-9 // above what rounding leaves of a zero, and far below anything measured
	if math.Abs(v) < noise {
		return 0
	}
	text := strconv.FormatFloat(v, 'g', digits, 64)
	v, _ = strconv.ParseFloat(text, 64) // it reads whatever FormatFloat writes
	return v
}

func nearestFloat(exact *big.Rat) float64 {
	nearest, _ := exact.Float64()
	return nearest
}

// cells returns the value and its interval for a table.
func (e estimate) cells() []any {
	interval := fmt.Sprintf("%g to %g", rounded(e.low, shownDigits), rounded(e.high, shownDigits))
	return []any{rounded(e.value, shownDigits), interval}
}

// plot adds the estimate at x to the named curve of a panel, and starts that curve if need be.
func (e estimate) plot(panel *figure.Panel, curve string, x float64) {
	k := slices.IndexFunc(panel.Curves, func(c figure.Curve) bool { return c.Name == curve })
	if k < 0 {
		k = len(panel.Curves)
		panel.Curves = append(panel.Curves, figure.Curve{Name: curve})
	}
	point := figure.Point{X: x, Y: e.value, Low: e.low, High: e.high}
	panel.Curves[k].Points = append(panel.Curves[k].Points, point)
}
