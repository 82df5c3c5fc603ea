// Package paths searches from one source at a time and routes demand along the shortest paths it
// finds (Brandes 2001). It is the only code that copes with every numeric case, so the engines
// build on it and fall back to it.
package paths

import "math"

// Ruler says how the lengths of routes are compared.
type Ruler struct {
	// A route ties with the shortest, of length d, if it exceeds it by at most
	// min(d*Tolerance, MaxSlack). MaxSlack is below every positive length.
	Tolerance, MaxSlack float64
	// Targets further than Cutoff are out of reach.
	Cutoff float64
	// Zeros is set if there are edges of length 0: of tied routes, those with the fewest win.
	Zeros bool
	// Wide is set where float64 cannot hold the sums of the lengths.
	Wide *WideLengths
	// Whole is set if all lengths are whole numbers and Tolerance is 0.
	Whole bool
}

// Exactly compares sums of lengths as they come.
func Exactly() Ruler {
	return Ruler{MaxSlack: math.Inf(1), Cutoff: math.Inf(1)}
}

// Plain reports whether a relative tolerance is all there is to ties. Engines that regroup
// sums or run in vector lanes need that.
func (r Ruler) Plain() bool {
	return r.Wide == nil && !r.Zeros && math.IsInf(r.MaxSlack, 1)
}

// HasCutoff reports whether Cutoff is finite.
func (r Ruler) HasCutoff() bool { return !math.IsInf(r.Cutoff, 1) }

// Stretch is the factor by which a route may exceed the shortest under a plain ruler.
func (r Ruler) Stretch() float64 { return 1 + r.Tolerance }

// Horizon is the longest length that a plain ruler lets count. It is finite.
func (r Ruler) Horizon() float64 { return min(r.Cutoff*r.Stretch(), math.MaxFloat64) }

// limit is the longest length that ties with d.
func (r *Ruler) limit(d float64) float64 {
	slack := d * r.Tolerance
	if slack > r.MaxSlack {
		slack = r.MaxSlack
	}
	return d + slack
}
