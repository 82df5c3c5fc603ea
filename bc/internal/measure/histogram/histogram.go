// Package histogram counts the ordered pairs of different vertices by their distance.
//
// Bin k holds the distances from k times the width up to, but not including, k+1 times the width. The engines find the
// distances, and each thread's sink (sink.go) counts them in bins of its own (counts.go). Collect adds those up. The
// number of bins shows only during the run, so the measure has no vector of sums, and no shards.
package histogram

import (
	"context"
	"maps"
	"math"
	"slices"
	"sync"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Measure implements plan.Measure. A pair counts once if its source sends anything and its target receives anything.
type Measure struct {
	// Width is the width of a bin. If it is 0, all lengths must be whole, and each distance has a bin of its own.
	Width float64

	allowance plan.Allowance
	// mutex guards uncollected, which has the counts of every sink that was made since the last call of Collect.
	mutex       sync.Mutex
	uncollected []*counts
}

// Result lists the bins that hold any pair, in rising order, and the number of pairs in each.
type Result struct{ Bins, Pairs []int64 }

const (
	// Without a width, a bin's number is a distance, and float64 has every whole number only below this.
	endOfWholeBins = 1 << 53
	// With a width, the tolerance for rounding would move distances by more than a hundredth of a bin beyond this.
	endOfWideBins = 0.01 / metric.DefaultTolerance
)

// Needs implements plan.Measure.
func (*Measure) Needs() engine.Needs { return engine.DistanceRows }

// Check implements plan.Measure. Without a width, it requires distances that are whole numbers.
func (m *Measure) Check(r *plan.Request) (bytes int64, err error) {
	switch {
	case !(m.Width >= 0 && m.Width <= math.MaxFloat64): // This form also refuses NaN.
		return 0, fault.Input("the width is %v; it must be finite and not negative", m.Width)
	case m.Width > 0:
		return 0, nil
	case r.LineLengths != nil:
		// Only angular lines have LineLengths.
		return 0, fault.Input("angular distances are not whole numbers, so the histogram needs a width, in degrees")
	}
	for e, length := range r.Graph.Lengths {
		isLoop := r.Graph.Tails[e] == r.Graph.Heads[e]
		if length != math.Trunc(length) && !isLoop {
			return 0, fault.Input("the length %v is not a whole number, so the histogram needs a width for its bins",
				length)
		}
	}
	return 0, nil
}

// Reduce implements plan.Measure. It cuts the graph into its components. Each part gets a consumer,
// with the factor that turns the part's distances into positions among the bins.
func (m *Measure) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	whole, _ := request.Problem(ctx)
	// Before each contest, CloseDetours may close edges that lie on no shortest path. The pipeline
	// opens the allowance with the memory that the plan leaves over.
	r := &plan.Reduction{Whole: whole, OpenEdges: whole.M(), Refine: metric.CloseDetours, Allowance: &m.allowance}
	p := *whole
	p.Edges = p.UndirectedIfSymmetric(ctx)
	r.Split = block.Components(ctx, &p)
	for _, part := range r.Parts {
		c := &consumer{measure: m}
		part.Demand = engine.Distances{Consumer: c}
		// The part's lengths are divided by this unit.
		unit, err := metric.ChooseUnit(&part.Problem)
		if err != nil {
			return nil, err
		}
		c.binsPerLength = m.binsPer(unit)
		// No distance is longer than all edges together. Half of the largest float leaves room for rounding.
		// A part without lengths has the sum 0, and its distances are below its number of vertices.
		longest := max(graph.Sum(part.Lengths), float64(part.N))
		// A factor that has underflowed to 0 would turn an infinite distance into NaN.
		c.staysInRange = c.binsPerLength > 0 && longest*c.binsPerLength < math.MaxFloat64/2
	}
	return r, nil
}

// binsPer returns the factor that turns a distance, counted in the given unit, into its position among the bins. The
// whole part of the position is the bin. With a width, the factor is a little too large, so that a distance which
// rounding has left just below the lower end of a bin counts in that bin, as 0.3 must for a width of 0.1.
func (m *Measure) binsPer(unit float64) float64 {
	if m.Width == 0 {
		return unit
	}
	return unit / m.Width * (1 + metric.DefaultTolerance)
}

// binAt returns the bin of a position. It ends the run if float64 cannot tell that bin from its neighbours.
func (m *Measure) binAt(position float64) int64 {
	if m.Width == 0 && position >= endOfWholeBins {
		halt.Unwind(fault.Input("a distance is 2^53 or more, and may be rounded, so the histogram needs a width"))
	}
	if m.Width > 0 && !(position < endOfWideBins) {
		halt.Unwind(
			fault.Input("a distance is over %g times the width of %v; choose wider bins", endOfWideBins, m.Width),
		)
	}
	return int64(position)
}

// newCounts returns empty counts for a sink in a part of so many vertices, and keeps them for Collect.
func (m *Measure) newCounts(vertices int) *counts {
	c := newCounts(vertices, &m.allowance)
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.uncollected = append(m.uncollected, c)
	return c
}

// Collect implements plan.Measure. It takes the sinks' counts away, so the measure is ready for another run.
func (m *Measure) Collect(ctx context.Context, _ *plan.Solution) (*Result, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	// Counts for 0 vertices keep all of their bins in the map far.
	total := newCounts(0, &m.allowance)
	for _, c := range m.uncollected {
		c.addTo(ctx, total)
	}
	m.uncollected = nil

	r := &Result{Bins: slices.Sorted(maps.Keys(total.far))}
	for _, bin := range r.Bins {
		r.Pairs = append(r.Pairs, total.far[bin])
	}
	return r, nil
}
