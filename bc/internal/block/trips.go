package block

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// DealTrips hands the trips of p out to the parts, which must be made of whole components. A trip
// whose ends are not in one part is lost.
func (s *Split) DealTrips(ctx context.Context, p *engine.Problem) {
	if len(s.Parts) == 1 && s.Parts[0].Trips() != nil { // The part is the whole.
		return
	}
	partOf, local := make([]*Part, p.N), make([]int32, p.N)
	for _, part := range s.Parts {
		for i, v := range part.VertexOrigins {
			partOf[v], local[v] = part, int32(i)
		}
	}
	// Each row is in one part at most, so the parts can share these.
	kept, keptAmounts := make([]int32, 0, len(p.Trips().Amounts)), make([]float64, 0, len(p.Trips().Amounts))
	for _, part := range s.Parts {
		start := make([]int32, 1, part.N+1)
		for _, origin := range part.VertexOrigins {
			destinations, amounts := p.Trips().From(origin)
			for i, v := range destinations {
				halt.PollEvery(ctx, len(kept))
				if partOf[v] == part {
					kept, keptAmounts = append(kept, local[v]), append(keptAmounts, amounts[i])
				} else {
					s.Settled.Lost[0] += amounts[i]
				}
			}
			start = append(start, int32(len(kept)))
		}
		part.SetTrips(&engine.Trips{Start: start, Destinations: kept, Amounts: keptAmounts})
		kept, keptAmounts = kept[len(kept):], keptAmounts[len(kept):]
	}
	for origin, part := range partOf {
		if _, amounts := p.Trips().From(int32(origin)); part == nil {
			s.Settled.Lost[0] += graph.Sum(amounts)
		}
	}
}
