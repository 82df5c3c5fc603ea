package metric

// This file holds distances to the rule for cutoffs where a few lengths are tiny, and all others are multiples of a
// unit. Very many targets then lie exactly at the cutoff but for the tiny lengths on their routes, and a screen would
// search again from nearly every source. Instead the tiny lengths are magnified until the tolerance notices them.
// Together they stay far below the unit, so the engines find the same routes, and each distance can be taken apart into
// its units and its magnified rest.
//
// A screen is the slower way to the same end, which judges each distance near the cutoff by a search
// of its own. A length is tiny if it is below the share oneMagnitude of the cutoff.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/simd"
)

// magnifyTinyLengths reports whether it could make the plain tie rule of p decide as tiers would. It may then have
// replaced the problem's lengths, and have wrapped its consumer in one that shrinks the distances back.
func magnifyTinyLengths(p *engine.Problem) bool {
	const (
		// A multiple of the unit may be off by this share, which is the error that shrinking adds to a distance.
		multiplesWithin = 0x1p-48
		// The tiny lengths together, and so those of any route, must stay below this share of the unit.
		mostOfUnit = 0.25
	)
	cutoff, tolerance := p.TieRule.Cutoff, p.TieRule.Tolerance
	tinyBelow := oneMagnitude * cutoff
	// This finds the shortest and the longest of the positive, finite lengths.
	all := newRemainder(p.Lengths, p.Lengths, cutoff)
	hasBothKinds := all.shortest < tinyBelow && tinyBelow <= all.longest
	// Magnifying needs an ordinary tolerance, which is far from hiding a difference of 1 at the
	// cutoff.
	if !MayRegroup(tolerance) || !hasBothKinds || cutoff*tolerance > nearLastDigit {
		return false
	}
	// No route that counts is longer than the cutoff. findUnit needs such a bound, since a unit must
	// exceed what the tolerance hides on the longest route.
	all.farthest = cutoff
	// The lengths that are not tiny must have a common unit. That is checked again under a narrower
	// tolerance, where a greatest common count of 0 means that some length is not a multiple.
	large := (&calibration{Problem: p}).findUnit(all, tinyBelow)
	large.tolerance = multiplesWithin
	if !large.exists() || large.greatestCommonCount(p.Lengths, large.unit) == 0 {
		return false
	}
	tinySum := 0.0
	for _, length := range p.Lengths {
		if length < tinyBelow {
			tinySum += length
		}
	}
	// The factor takes the shortest length to at least twice the difference that the tolerance
	// notices at the cutoff. It is a power of two, which magnifies without rounding.
	factor := max(1, math.Exp2(math.Ceil(math.Log2(2*noticedAt(tolerance, cutoff)/all.shortest))))
	mostOnARoute := factor * tinySum
	// What the cutoff has beyond its units is not magnified. So it must be nothing, or take in all tiny lengths.
	_, cutoffRest := large.divideCutoff(cutoff)
	if mostOnARoute > mostOfUnit*large.unit || 0 < cutoffRest && cutoffRest < mostOnARoute {
		return false
	}
	// The tolerance notices the tiny lengths as they are, so nothing needs to change.
	if factor == 1 {
		return true
	}
	p.Lengths = slices.Clone(p.Lengths)
	for e, length := range p.Lengths {
		if length < tinyBelow {
			p.Lengths[e] *= factor
		}
	}
	magnified := magnification{unit: large.unit, factor: factor, leastRest: factor * all.shortest / 2}
	p.Demand = engine.Distances{Consumer: &shrinker{Consumer: p.Consumer(), magnification: magnified}}
	return true
}

// magnification describes what magnifyTinyLengths has done.
type magnification struct {
	unit   float64 // of the lengths that are not tiny
	factor float64 // by which the tiny lengths were multiplied
	// leastRest is less than any magnified length, and more than the rounding of a distance.
	leastRest float64
}

// shrinker is a consumer that undoes a magnification, and hands the distances on to the consumer that it embeds.
type shrinker struct {
	engine.Consumer
	magnification
}

// NewSink implements engine.Consumer.
func (s *shrinker) NewSink(ctx context.Context, p *engine.Problem, isa simd.ISA) engine.Sink {
	return &shrinkingSink{Sink: s.Consumer.NewSink(ctx, p, isa), magnification: s.magnification}
}

// shrinkingSink is one thread's sink of a shrinker.
type shrinkingSink struct {
	engine.Sink
	magnification
}

// Rows implements engine.Sink. It takes each distance apart into the nearest multiple of the unit and
// a rest, divides the rest by the factor, and hands the rows on. It leaves a distance alone if its
// rest is mere rounding, or if it is beyond the horizon and so stands for no route.
//
// rows.Numbers lists the targets, and each has a row with a distance for each source. The lengths
// have fractions, so the rows are floats.
func (s *shrinkingSink) Rows(rows *simd.DistanceRows) {
	perUnit := 1 / s.unit
	for _, number := range rows.Numbers {
		row := rows.Floats(number)
		for lane, distance := range row {
			// The conversion keeps the compiler from fusing operations, which would round otherwise on arm64.
			inUnits := float64(s.unit * math.RoundToEven(distance*perUnit))
			if rest := distance - inUnits; rest > s.leastRest && distance <= rows.Horizon {
				row[lane] = inUnits + rest/s.factor
			}
		}
	}
	s.Sink.Rows(rows)
}
