package paths

// This file adds to and compares the labels of routes under Tiers. A label has one sum for each tier,
// the highest first and each in the unit of its tier, and then the number of zeros on the route.
//
// For a tier, nextUnit is the unit of the tier below divided by its own unit. The field inexact is 1
// if the tolerance applies to the tier's sums, and 0 if they are sums of whole numbers, which must be
// equal to tie. A tieredLength is an edge's length as two terms, each with the place in a label to
// which it is added.

import (
	"cmp"
	"math"
)

// labelSize is the number of floats in a label.
func (t *Tiers) labelSize() int { return len(t.tiers) + 1 }

// extend sets label to the label from plus this length.
func (l *tieredLength) extend(label, from []float64) {
	copy(label, from)
	label[l.tier[highTerm]] += l.term[highTerm]
	label[l.tier[lowTerm]] += l.term[lowTerm]
}

// compare ranks two labels, as cmp.Compare does. If their lengths tie, the label with fewer zeros is less.
func (t *Tiers) compare(a, b []float64, tolerance float64) int {
	if order := t.compareLengths(a, b, tolerance); order != 0 {
		return order
	}
	zeros := len(t.tiers)
	return cmp.Compare(a[zeros], b[zeros])
}

// compareLengths ranks two labels by their lengths alone, as cmp.Compare does.
func (t *Tiers) compareLengths(a, b []float64, tolerance float64) int {
	excess, _ := t.excess(a, b, tolerance)
	return cmp.Compare(excess, 0)
}

// excess returns by how much the length of label a exceeds that of b, and the tier in whose unit that is measured. The
// excess is negative if a is shorter, and 0 if the lengths tie.
//
// It passes over the tiers that tie. From the first tier that does not, it weighs all that is left, since lower tiers
// can make up for a higher one: 0.1 and 0.2 may be in one tier, and 0.3 in another.
func (t *Tiers) excess(a, b []float64, tolerance float64) (excess float64, inTier int) {
	for i := 0; i < len(t.tiers); i++ {
		// The two sums of this tier tie by themselves.
		if a[i] == b[i] || math.Abs(a[i]-b[i]) <= min(a[i], b[i])*tolerance*t.tiers[i].inexact {
			continue
		}
		excess, margin := t.weighFrom(i, a, b, tolerance)
		if math.Abs(excess) > margin {
			return excess, i
		}
		// The tiers that made up for each other have had their say. Only those below them can still break the tie.
		i = t.lastToDiffer(i, a, b, margin)
	}
	return 0, 0
}

// weighFrom adds up the sums of two labels from the tier first down, in the unit of that tier. It
// returns the excess of a over b, and the margin within which that is a tie. The margin is the
// tolerance times the shorter total. But exact tiers have no rounding to allow for, so it is at most
// the tolerance times the larger of the two labels' inexact parts.
func (t *Tiers) weighFrom(first int, a, b []float64, tolerance float64) (excess, margin float64) {
	var sumA, sumB, inexactA, inexactB float64
	unit := 1.0
	for i := first; i < len(t.tiers); i++ {
		x, y := a[i]*unit, b[i]*unit
		excess += x - y
		sumA += x
		sumB += y
		inexactA += x * t.tiers[i].inexact
		inexactB += y * t.tiers[i].inexact
		unit *= t.tiers[i].nextUnit
	}
	return excess, min(sumA, sumB, max(inexactA, inexactB)) * tolerance
}

// lastToDiffer returns the lowest tier in which two labels differ by more than a margin, or first if no tier below
// that does. The margin is in the unit of the tier first.
func (t *Tiers) lastToDiffer(first int, a, b []float64, margin float64) int {
	last, unit := first, 1.0
	for i := first; i < len(t.tiers); i++ {
		if math.Abs(a[i]-b[i])*unit > margin {
			last = i
		}
		unit *= t.tiers[i].nextUnit
	}
	return last
}
