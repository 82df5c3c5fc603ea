package expand

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
)

// Digits packs the two costs of an angular route into one whole number, which every engine ranks exactly. The
// turning is the higher digit, and the length along the lines the lower.
type Digits struct {
	base   float64 // a power of two
	unit   float64 // of the lower digit
	radius float64 // in units
}

const (
	unitsPerDegree = 100
	// Sums of a few distances must stay exact.
	largestDistance = 0x1p51
	// Lines are measured to this share of the median length at the finest, so that rounding in their
	// coordinates parts no routes. At the coarsest, it would rank them by their number of lines.
	finest, coarsest = 1e-5, 1e-1
)

// pack replaces the arcs' degrees, and leaves the last arc of each route at 0.
func (x *Graph) pack(ctx context.Context, lineLengths []float64, radius float64) (*Digits, error) {
	for a, degrees := range x.Lengths {
		x.Lengths[a] = math.Round(degrees * unitsPerDegree)
	}
	// A route runs along a line at most twice. One that a radius has forced aside can turn at every arc.
	var turning float64
	along := 2 * graph.Sum(lineLengths)
	if math.IsInf(radius, 1) || radius >= along {
		turning, radius = metric.DistanceBound(ctx, x.Edges), math.Inf(1)
	} else {
		turning, along = x.mostTurningFromEachVertex(), radius+slices.Max(lineLengths)
	}
	if len(x.Lengths) > 0 {
		turning += slices.Max(x.Lengths)
	}
	median := paths.MedianLength(lineLengths, 255)
	_, exponent := math.Frexp(largestDistance / (turning + 1))
	d := &Digits{base: math.Ldexp(1, exponent-1)}
	// Rounding adds less than a unit to each half of a line.
	room := d.base - float64(2*x.N)
	d.unit = math.Pow10(int(math.Ceil(math.Log10(max(finest*median/10, along/max(1, room))))))
	if room < 1 || d.unit > coarsest*median && along > 0 {
		return nil, fault.Input("routes may turn by %.3g degrees and run for %.3g, which is too much to rank them by both; "+
			"ban a turn by an infinite cost rather than a huge one, or give a cutoff", turning/unitsPerDegree, along)
	}
	d.radius = math.Floor(radius / d.unit * (1 + metric.DefaultTolerance))
	half := func(vertex int32) float64 { return max(1, math.Round(lineLengths[x.Node[vertex]]/2/d.unit)) }
	for a, edge := range x.Edge {
		if edge != graph.None {
			x.Lengths[a] = x.Lengths[a]*d.base + half(x.Tails[a]) + half(x.Heads[a])
		}
	}
	return d, nil
}

func (x *Graph) mostTurningFromEachVertex() float64 {
	most := make([]float64, x.N)
	for a, tail := range x.Tails {
		if tail >= x.firstEntry {
			most[tail] = max(most[tail], x.Lengths[a])
		}
	}
	return graph.Sum(most)
}

// Degrees is the higher digit of a packed distance.
func (d *Digits) Degrees(packed float64) float64 { return math.Floor(packed/d.base) / unitsPerDegree }

// Along is the lower digit, in the unit of the lines' lengths.
func (d *Digits) Along(packed float64) float64 {
	return float64(int64(packed)&int64(d.base-1)) * d.unit
}

// TieRule compares packed distances.
func (d *Digits) TieRule() paths.TieRule {
	rule := paths.Exactly()
	rule.Whole = true
	if !math.IsInf(d.radius, 1) {
		rule.Cutoff, rule.Outward, rule.Radius = 2*largestDistance, true, &paths.Radius{Mask: int64(d.base - 1), Limit: int64(d.radius)}
	}
	return rule
}
