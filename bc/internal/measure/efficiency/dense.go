package efficiency

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// dense solves one small neighbourhood as a matrix, by the algorithm of Floyd and Warshall. That takes less time than
// planning its searches would.
type dense struct {
	isa    simd.ISA
	matrix *simd.DistanceMatrix
	tally  *simd.Tally
}

// The matrix of so many members takes 2 MB, which a processor's cache holds.
const mostDenseMembers = 512

// These times are fitted, in nanoseconds. A batch is as many rows or sources as a vector has lanes.
const (
	matrixPerPairAndBatch = 2.5
	// Without lengths the searches run in bit masks, where more sources cost next to nothing.
	searchPerArcWithoutLengths = 80
	searchPerArcWithLengths    = 130
	searchPerArcAndBatch       = 40
	// A member costs the searches as much as so many arcs.
	arcsPerMember = 2
)

func newDense(isa simd.ISA) *dense {
	return &dense{
		isa:    isa,
		matrix: simd.NewDistanceMatrix(isa),
		tally:  simd.NewTally(isa, simd.Wanted{Reciprocals: true}),
	}
}

// pays reports whether a neighbourhood is estimated to be quicker as a matrix than by searches.
func (d *dense) pays(g graph.Edges) bool {
	members := float64(g.N)
	batches := float64((g.N + simd.SearchLanes - 1) / simd.SearchLanes)
	perArc := float64(searchPerArcWithoutLengths)
	if g.Lengths != nil {
		perArc = searchPerArcWithLengths + searchPerArcAndBatch*batches
	}
	asMatrix := matrixPerPairAndBatch * d.isa.Slowdown().Sweep * members * members * batches
	bySearches := perArc * (float64(g.M()) + arcsPerMember*members)
	return g.N <= mostDenseMembers && asMatrix < bySearches
}

// sum returns the total, over all ordered pairs of vertices, of the reciprocal distance times the strengths of the
// pair's two ends.
func (d *dense) sum(ctx context.Context, g graph.Edges, strengths []float64) (sum float64) {
	d.matrix.Reset(g.N)
	for e, u := range g.Tails {
		v := g.Heads[e]
		d.matrix.Set(u, v, g.Length(e))
		if !g.Directed {
			d.matrix.Set(v, u, g.Length(e))
		}
	}
	for firstPivot := 0; firstPivot < g.N; firstPivot += simd.Pivots {
		halt.Poll(ctx)
		d.matrix.AdmitPivots(firstPivot)
	}
	for first := 0; first < g.N; first += simd.SearchLanes {
		distances := d.matrix.View(first, strengths)
		d.tally.Add(&distances, 0)
		for lane, strength := range strengths[first:min(first+simd.SearchLanes, g.N)] {
			sum += strength * d.tally.Take(lane)[simd.TotalReciprocals]
		}
	}
	return sum
}
