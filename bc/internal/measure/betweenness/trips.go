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

// Trips is as in package bc.
type Trips struct {
	Origins, Destinations []int32
	Amounts               []float64
}

// bytes estimates all copies of the table that planning makes.
func (t *Trips) bytes() int64 { return 64 * int64(len(t.Amounts)) }

func (t *Trips) validate(vertices int) error {
	switch {
	case len(t.Origins) != len(t.Amounts) || len(t.Destinations) != len(t.Amounts):
		return fault.Input("there are %d origins, %d destinations and %d amounts", len(t.Origins), len(t.Destinations), len(t.Amounts))
	case len(t.Amounts) >= plan.SizeLimit:
		return fault.Input("there are %d trips; at most %d can be routed at once", len(t.Amounts), plan.SizeLimit-1)
	}
	for row, amount := range t.Amounts {
		if u, v := t.Origins[row], t.Destinations[row]; min(u, v) < 0 || int(max(u, v)) >= vertices {
			return fault.Input("trip %d: it goes from %d to %d, but there are only %d vertices, numbered from 0", row, u, v, vertices)
		}
		if !(amount >= 0 && amount <= math.MaxFloat64) {
			return fault.Input("trip %d: its amount is %v; amounts must be finite and at least 0", row, amount)
		}
	}
	return nil
}

// table keeps the rows that load anything.
func (t *Trips) table(ctx context.Context, vertices int, nodes *expand.Graph) *engine.Trips {
	origins := slices.Clone(t.Origins)
	for row, origin := range origins {
		halt.PollEvery(ctx, row)
		if origin == t.Destinations[row] || t.Amounts[row] == 0 {
			origins[row] = graph.None
		}
	}
	return engine.NewTrips(ctx, vertices, origins, nodes.Targets(t.Destinations), t.Amounts)
}
