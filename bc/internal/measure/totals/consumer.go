package totals

import (
	"math"
	"math/bits"

	"adaptivebc/bc/internal/engine"
)

// consumer keeps a set of totals. Its sums are those of each vertex, side by side. One batch alone writes
// those of a source, so that adding up tasks and shards also serves for a maximum.
type consumer struct {
	Set
	decay    float64 // for each unit of the lengths in the parts
	reversed bool    // whether the lanes are targets, and the rows sources
}

func (c consumer) Sums(vertices int) int { return vertices * bits.OnesCount(uint(c.Set)) }

// slot is the place in the sums of one total of a vertex.
func (c consumer) slot(v int, total Set) int {
	return c.Sums(v) + bits.OnesCount(uint(c.Set&(total-1)))
}

func (c consumer) record(sums []float64, v int32, t *totals) {
	at := c.Sums(int(v))
	for left := uint(c.Set); left != 0; left, at = left&(left-1), at+1 {
		sums[at] += t[bits.TrailingZeros(left)]
	}
}

func (c consumer) ExtraNanoseconds() float64 {
	const dividing, allWithGravity = 12, 45
	switch {
	case c.Set&Gravity != 0:
		return allWithGravity
	case c.Set&Reciprocals != 0:
		return dividing
	default:
		return 0
	}
}

func (consumer) SinkBytes(int, int) int64 { return 0 }

// Reversed implements engine.Reversible. Each search then adds to the totals of many sources, which
// cannot give a maximum.
func (c consumer) Reversed() engine.Consumer {
	if c.Set&Farthest != 0 {
		return nil
	}
	c.reversed = true
	return c
}

// Folds implements engine.Folder. Reciprocals do not shift with the source, and one stand-in cannot be
// both at the mean and at the largest distance. Gravity could fold, but is seldom wanted alone.
func (c consumer) Folds() bool {
	return c.Set&(Reciprocals|Gravity) == 0 && c.Set&(Sum|Farthest) != Sum|Farthest
}

// Fold implements engine.Folder.
func (c consumer) Fold(distances, weights []float64, whole bool) [2]engine.StandIn {
	var count, sum, largest float64
	for i, distance := range distances {
		if weight := weights[i]; weight > 0 && distance <= math.MaxFloat64 {
			count, sum = count+weight, sum+weight*distance
			largest = math.Float64frombits(max(math.Float64bits(largest), math.Float64bits(distance)))
		}
	}
	switch mean := sum / count; {
	case count == 0 || c.Set&Farthest != 0 || sum > math.MaxFloat64:
		return [2]engine.StandIn{{Distance: largest, Weight: count}}
	case whole: // Two whole distances keep the sum exact.
		below := math.Floor(mean)
		above := min(max(sum-below*count, 0), count) // Weights with fractions are rounded.
		return [2]engine.StandIn{{Distance: below, Weight: count - above}, {Distance: below + 1, Weight: above}}
	default:
		return [2]engine.StandIn{{Distance: mean, Weight: count}}
	}
}
