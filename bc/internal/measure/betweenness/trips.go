package betweenness

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/plan"
)

// Trips is a table as the user gives it, which bc.Trips describes.
type Trips struct {
	Origins, Destinations []int32
	Amounts               []float64
}

// Bytes estimates all copies of the table that planning makes.
func (t *Trips) Bytes() int64 {
	const bytesPerTrip = 80
	return bytesPerTrip * int64(len(t.Amounts))
}

// Validate checks the table against a graph of so many vertices.
func (t *Trips) Validate(vertices int) error {
	switch {
	case len(t.Origins) != len(t.Amounts) || len(t.Destinations) != len(t.Amounts):
		return fault.Input("there are %d origins, %d destinations and %d amounts",
			len(t.Origins), len(t.Destinations), len(t.Amounts))
	case len(t.Amounts) >= plan.SizeLimit:
		return fault.Input("there are %d trips; at most %d can be routed at once",
			len(t.Amounts), plan.SizeLimit-1)
	}
	for row, amount := range t.Amounts {
		if u, v := t.Origins[row], t.Destinations[row]; min(u, v) < 0 || int(max(u, v)) >= vertices {
			return fault.Input("trip %d: it goes from %d to %d, but there are only %d vertices, numbered from 0",
				row, u, v, vertices)
		}
		if !(amount >= 0 && amount <= math.MaxFloat64) {
			return fault.Input("trip %d: its amount is %v; amounts must be finite and at least 0", row, amount)
		}
	}
	return nil
}

// Table returns the trips as a demand on the expanded graph, which has so many vertices. It leaves out the rows that
// load nothing.
func (t *Trips) Table(ctx context.Context, vertices int, nodes *expand.Graph) *engine.Trips {
	origins := slices.Clone(t.Origins)
	for row, origin := range origins {
		halt.PollEvery(ctx, row)
		if origin == t.Destinations[row] || t.Amounts[row] == 0 {
			// NewTrips leaves out the rows that have no origin.
			origins[row] = graph.None
		}
	}
	// Routes start at the vertex that has the node's number, but may end at another, which Targets
	// gives.
	return engine.NewTrips(ctx, vertices, origins, nodes.Targets(t.Destinations), t.Amounts)
}
