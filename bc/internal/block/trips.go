package block

// This file divides a table of trips among the parts of a split. A part's VertexOrigins has the number
// in the whole problem of each of its vertices. In a table, the trips from v are the rows Start[v] to
// Start[v+1]-1, and Rows has the number that each had in the user's table.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// DealTrips gives each part the trips of the whole problem p that lie within the part. The parts must be made of
// whole components, as Components makes them. A trip whose ends are not in one part has no route, so its amount is
// added to the settled lost traffic.
func (s *Split) DealTrips(ctx context.Context, p *engine.Problem) {
	if len(s.Parts) == 1 && s.Parts[0].Trips() != nil { // The only part is the whole, and has its trips already.
		return
	}
	trips := p.Trips()
	lost := &s.Settled.Lost[0]
	partOf := make([]*Part, p.N) // nil for a vertex without edges
	numberInPart := make([]int32, p.N)
	for _, part := range s.Parts {
		for i, v := range part.VertexOrigins {
			partOf[v] = part
			numberInPart[v] = int32(i)
		}
	}

	// Each trip goes to one part at most, so the parts' tables can be consecutive slices of three arrays.
	keptDestinations := make([]int32, 0, len(trips.Amounts))
	keptAmounts := make([]float64, 0, len(trips.Amounts))
	keptRows := make([]int32, 0, len(trips.Amounts))
	for _, part := range s.Parts {
		// This becomes the Start of the part's table. The part's vertices are taken in their order
		// there.
		start := make([]int32, 1, part.N+1)
		for _, origin := range part.VertexOrigins {
			destinations, amounts := trips.From(origin)
			rows := trips.RowsFrom(origin)
			for i, destination := range destinations {
				halt.PollEvery(ctx, len(keptDestinations))
				if partOf[destination] != part {
					*lost += amounts[i]
					continue
				}
				keptDestinations = append(keptDestinations, numberInPart[destination])
				keptAmounts = append(keptAmounts, amounts[i])
				keptRows = append(keptRows, rows[i])
			}
			start = append(start, int32(len(keptDestinations)))
		}
		// This also sets the part's weights, to 1 at the origins and destinations of its trips.
		part.SetTrips(&engine.Trips{Start: start, Destinations: keptDestinations, Amounts: keptAmounts, Rows: keptRows})
		// The next part's table begins where this one ends.
		keptDestinations = keptDestinations[len(keptDestinations):]
		keptAmounts = keptAmounts[len(keptAmounts):]
		keptRows = keptRows[len(keptRows):]
	}

	// All trips from a vertex that is in no part are lost.
	for origin, part := range partOf {
		if part == nil {
			_, amounts := trips.From(int32(origin))
			*lost += graph.Sum(amounts)
		}
	}
}
