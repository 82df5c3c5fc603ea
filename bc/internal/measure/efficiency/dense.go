package efficiency

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// dense solves one small neighbourhood as a matrix, in less time than it would take to plan its searches.
type dense struct {
	isa    simd.ISA
	square *simd.Square
	tally  *simd.Tally
}

// The matrix of so many members takes 2 MB.
const mostDenseMembers = 512

func newDense(isa simd.ISA) *dense {
	return &dense{isa: isa, square: simd.NewSquare(isa), tally: simd.NewTally(isa, simd.Wanted{Reciprocals: true})}
}

// pays compares two estimates in nanoseconds. Searches without lengths run in bit masks, where sources are next to free.
func (d *dense) pays(g graph.Edges) bool {
	members, batches := float64(g.N), float64((g.N+simd.SearchLanes-1)/simd.SearchLanes)
	perEdge := 80.0
	if g.Lengths != nil {
		perEdge = 130 + 40*batches
	}
	return g.N <= mostDenseMembers && 2.5*d.isa.Slowdown().Sweep*members*members*batches < perEdge*(float64(g.M())+2*members)
}

// sum is that of the reciprocal distances over all ordered pairs, each times the strengths of its two ends.
func (d *dense) sum(ctx context.Context, g graph.Edges, strengths []float64) (sum float64) {
	d.square.Reset(g.N)
	for e, u := range g.Tails {
		v, length := g.Heads[e], 1.0
		if g.Lengths != nil {
			length = g.Lengths[e]
		}
		d.square.Set(u, v, length)
		if !g.Directed {
			d.square.Set(v, u, length)
		}
	}
	for v := 0; v < g.N; v += simd.Pivots {
		halt.Poll(ctx)
		d.square.Admit(v)
	}
	for first := 0; first < g.N; first += simd.SearchLanes {
		view := d.square.View(first, strengths)
		d.tally.Add(&view, 0)
		for lane, strength := range strengths[first:min(first+simd.SearchLanes, g.N)] {
			sum += strength * d.tally.Take(lane)[2]
		}
	}
	return sum
}
