package totals

// This file tells the engines how to total distances. A source has up to five totals over its targets,
// each of which counts by its weight: Reached is their number, Sum and Farthest are the sum and the
// largest of their distances, Reciprocals is the sum of 1/distance, and Gravity is the sum of
// exp(-decay * distance). Each total has a slot in the array sourceTotals, and a Set has the bit of
// that slot.

import (
	"math"
	"math/bits"

	"adaptivebc/bc/internal/engine"
)

// consumer implements engine.Consumer. Its vector of sums has the kept totals of vertex 0 side by side, then those of
// vertex 1, and so on.
//
// The vectors of tasks and shards are added up. That also serves for a maximum, because only one batch writes the
// totals of a source, and all other vectors have 0 there.
type consumer struct {
	kept Set
	// decay is the rate of Gravity, for each unit of the lengths in the parts.
	decay float64
	// reversed is set if the searches start at the targets, and so find the sources.
	reversed bool
}

// Sums implements engine.Consumer.
func (c consumer) Sums(vertices int) int { return vertices * c.totalsPerVertex() }

func (c consumer) totalsPerVertex() int { return bits.OnesCount(uint(c.kept)) }

// indexOf is the position in the vector of sums of one kept total of vertex v.
func (c consumer) indexOf(v int, total Set) int {
	keptBefore := c.kept & (total - 1)
	return v*c.totalsPerVertex() + bits.OnesCount(uint(keptBefore))
}

// record adds the kept totals of vertex v to the vector of sums.
func (c consumer) record(sums []float64, v int32, totals *sourceTotals) {
	index := int(v) * c.totalsPerVertex()
	// The loop takes the bits of the kept totals from the lowest up.
	for remaining := uint(c.kept); remaining != 0; remaining &= remaining - 1 {
		slot := bits.TrailingZeros(remaining)
		sums[index] += totals[slot]
		index++
	}
}

// These are the fitted times, beyond plain adding, to total a row of simd.SweepLanes distances.
const (
	reciprocalsNanoseconds = 12
	gravityNanoseconds     = 45 // The kernel for gravity keeps all the other totals too.
)

// ExtraNanoseconds implements engine.Consumer. It is the time for one row of the costliest total that
// is kept.
func (c consumer) ExtraNanoseconds() float64 {
	switch {
	case c.kept.hasAny(Gravity):
		return gravityNanoseconds
	case c.kept.hasAny(Reciprocals):
		return reciprocalsNanoseconds
	default:
		return 0
	}
}

// SinkBytes implements engine.Consumer. The memory of these sinks does not grow with the graph.
func (consumer) SinkBytes(int, int) int64 { return 0 }

// Reversed implements engine.Reversible. It returns the consumer for searches that start at the targets, or nil if
// Farthest is kept. A search from a target adds to the totals of many sources, so many batches write the totals of
// one source. Adding those up cannot give a maximum.
func (c consumer) Reversed() engine.Consumer {
	if c.kept.hasAny(Farthest) {
		return nil
	}
	c.reversed = true
	return c
}

// Folds implements engine.Folder. It reports whether a stand-in can take the place of many targets.
//
// If all distances grow by the same amount, a sum and a maximum change predictably, but reciprocals do not. A sum needs
// the stand-in at the mean distance and a maximum needs it at the largest, so it cannot serve both. Gravity could be
// folded, but is seldom wanted alone.
func (c consumer) Folds() bool {
	keepsSumAndMaximum := c.kept.hasAny(Sum) && c.kept.hasAny(Farthest)
	return !c.kept.hasAny(Reciprocals|Gravity) && !keepsSumAndMaximum
}

// Fold implements engine.Folder. It returns one or two stand-ins that have the same kept totals as the
// given targets. A target at an infinite distance is out of reach. If whole is set, the stand-ins must
// lie at whole distances too.
func (c consumer) Fold(distances, weights []float64, whole bool) [2]engine.StandIn {
	var reached, sum, farthest float64
	for i, distance := range distances {
		if weight := weights[i]; weight > 0 && distance <= math.MaxFloat64 {
			reached += weight
			sum += weight * distance
			// Floats that are not negative are ordered as their bits are, and the maximum of integers is quicker.
			farthest = math.Float64frombits(max(math.Float64bits(farthest), math.Float64bits(distance)))
		}
	}
	hasNoMean := reached == 0 || sum > math.MaxFloat64
	if hasNoMean || c.kept.hasAny(Farthest) {
		return [2]engine.StandIn{{Distance: farthest, Weight: reached}}
	}
	mean := sum / reached
	if !whole {
		return [2]engine.StandIn{{Distance: mean, Weight: reached}}
	}
	// The weight is divided between the two whole distances around the mean, so that the sum stays exact. The share
	// of the higher one is clamped, since weights with fractions can round it out of its range.
	lower := math.Floor(mean)
	weightOfHigher := min(max(sum-lower*reached, 0), reached)
	return [2]engine.StandIn{
		{Distance: lower, Weight: reached - weightOfHigher},
		{Distance: lower + 1, Weight: weightOfHigher},
	}
}
