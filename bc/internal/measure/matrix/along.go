package matrix

// If the request has values to sum along the routes, a Dense matrix holds those sums in place of the distances. Engines
// deliver them as rows of distances, so only the demand differs.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// reduceAlong reduces a request that has Along, which is a second value for each edge. It chooses the
// side at which the searches start, cuts the graph into calibrated components, and keeps those that
// have both a start and an end. Each gets its edges' values and a consumer of its own. It returns an
// error if a sum might be above largest.
func (s *Selection) reduceAlong(
	ctx context.Context, request *plan.Request, largest float64, newConsumer func(*partView) engine.Consumer,
) (*plan.Reduction, error) {
	whole, merged := request.Problem(ctx)
	// Each edge of the simple graph gets the mean value of the tying parallel edges that it stands for.
	values := request.MergedAlong(whole, merged)
	// A route takes no edge twice. Half leaves room for rounding.
	if total := sumOfMagnitudes(values); total > largest/2 {
		return nil, fault.Input(
			"the values along routes add up to %.2g, too much for the result's type; use float64 or a larger unit",
			total,
		)
	}

	// Before each contest, CloseDetours may close edges that lie on no shortest path.
	r := &plan.Reduction{Whole: whole, Refine: metric.CloseDetours, OpenEdges: whole.M()}
	p := *whole
	s.chooseSides(request, &p)
	r.SplitForRoutes(ctx, &p, request.WantedThreads())
	r.Parts = withStartAndEnd(r.Parts)
	for _, part := range r.Parts {
		// The view tells the consumer which of the part's vertices are starts, and which are ends.
		part.Demand = engine.Along{
			Values:   graph.Gather(values, part.EdgeOrigins),
			Consumer: newConsumer(s.viewOf(part)),
		}
	}
	return r, nil
}

func sumOfMagnitudes(values []float64) (sum float64) {
	for _, value := range values {
		sum += math.Abs(value)
	}
	return sum
}
