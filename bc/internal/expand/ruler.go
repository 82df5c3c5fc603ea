package expand

// This file chooses the units in which the lengths of angular lines become whole numbers, so that they
// can be packed with the turning. A route runs from the middle of one line to the middle of the next,
// so it is made of half lines.

import (
	"iter"
	"math"

	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
)

// ruler measures the halves of angular lines in whole units.
type ruler struct {
	unit float64
	// slack is the share by which a length may fall short of a whole number of units, and still count as that number.
	slack float64
	// roundsDown is set under a radius. No route then measures more than its length, and so a target exactly at the
	// radius is in reach. Other rulers round to the nearest unit.
	roundsDown bool
}

const (
	// No unit is finer than this share of the median line, so that rounding in the coordinates parts no routes.
	finestUnit = 1e-6
	// A unit coarser than this share of the median line would rank routes by little more than their number of lines.
	coarsestUnit = 1e-1
	// coordinateSlack covers a line of a metre between map coordinates, which are rounded to about 1e-9 m.
	coordinateSlack = 1e-8
	// smallestUnit keeps a unit well within float64, even when it is divided by a packed cost.
	smallestUnit = 1e-280
)

// unitsIn returns a length as a whole number of units. A ruler that rounds down still rounds up a
// length that is within its slack of the next number.
func (r ruler) unitsIn(length float64) float64 {
	units := length / r.unit
	if r.roundsDown {
		return min(math.Round(units), math.Floor(units*(1+r.slack)))
	}
	return math.Round(units)
}

// mostUnitsIn bounds the sum of the units in the half lines of a route of some length, on a map of so many lines.
// The default tolerance is added so that rounding in the division cannot lose a whole unit.
func (r ruler) mostUnitsIn(length float64, lines int) float64 {
	units := math.Floor(length / r.unit * (1 + r.slack + metric.DefaultTolerance))
	if r.roundsDown {
		return units
	}
	return units + float64(2*lines) // A route has up to four halves of each line, and each gains up to half a unit.
}

// rulersFor yields the rulers that may measure some lines, the best first. If the lines have a common unit, that
// measures them exactly, in whichever unit they were given. Powers of ten follow, from the finest to the coarsest.
func rulersFor(lengths []float64, roundsDown bool) iter.Seq[ruler] {
	return func(yield func(ruler) bool) {
		median := medianLength(lengths)
		finest := max(finestUnit*median, smallestUnit)
		// Half lines are measured, so the unit is half of the common divisor.
		// The slack allows for the error of a length, and for that of the divisor.
		if common := commonDivisor(lengths, median, 2*finest); common > 0 {
			if !yield(ruler{unit: common / 2, slack: 2 * multipleTolerance, roundsDown: roundsDown}) {
				return
			}
		}
		coarsest := max(coarsestUnit*median, 10*smallestUnit)
		for exponent := int(math.Ceil(math.Log10(finest))); math.Pow10(exponent) <= coarsest; exponent++ {
			if !yield(ruler{unit: math.Pow10(exponent), slack: coordinateSlack, roundsDown: roundsDown}) {
				return
			}
		}
	}
}

// medianLength is about the median of the positive lengths, and is one of them. It is 1 if there is none.
func medianLength(lengths []float64) float64 {
	const samples = 255
	return paths.MedianLength(lengths, samples)
}

// multipleTolerance is the relative error that a few roundings leave in the ratio of two lengths.
const multipleTolerance = 0x1p-48

// commonDivisor returns the greatest divisor of a reference length of which all lengths are whole multiples, or 0 if
// that is less than least. It passes over the lengths below least.
func commonDivisor(lengths []float64, reference, least float64) float64 {
	mostParts := reference / least
	parts := 1.0 // The divisor so far is the reference cut into so many parts.
	for _, length := range lengths {
		if length >= least {
			// In divisors so far, the length is length/reference*parts. Cutting them finer by its
			// denominator makes that whole.
			parts *= denominator(length/reference*parts, mostParts/parts)
		}
		// denominator has found no factor that leaves the divisor large enough.
		if parts == 0 {
			return 0
		}
	}
	if parts > mostParts {
		return 0
	}
	return reference / parts
}

// denominator returns the least factor that makes a ratio whole, or 0 if no factor up to most does. It tries the
// denominators of the convergents of the ratio's continued fraction.
func denominator(ratio, most float64) float64 {
	previous, current := 0.0, 1.0
	for rest := ratio; current <= most; {
		if multiple := ratio * current; math.Abs(multiple-math.Round(multiple)) <= multiple*multipleTolerance {
			return current
		}
		// The whole part of rest is the next term a of the continued fraction, and q(n) = a*q(n-1) +
		// q(n-2).
		rest = 1 / (rest - math.Floor(rest))
		previous, current = current, math.Floor(rest)*current+previous
	}
	return 0
}
