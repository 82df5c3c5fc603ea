package efficiency

// A neighbourhood is the graph among the neighbours of one vertex, which are called its members. This
// file finds the weighted total of its reciprocal distances without any search.

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// dense solves one neighbourhood as a matrix, by the algorithm of Floyd and Warshall. That is quicker than searching if
// the neighbourhood is dense, or so small that planning the searches would take longer.
type dense struct {
	matrix *simd.DistanceMatrix
	tally  *simd.Tally
}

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

// newDense returns one thread's memory for solving matrices, with a tally that keeps only reciprocals.
func newDense(isa simd.ISA) *dense {
	return &dense{
		matrix: simd.NewDistanceMatrix(isa),
		tally:  simd.NewTally(isa, simd.Wanted{Reciprocals: true}),
	}
}

// matrixPays reports whether a neighbourhood of this size is estimated to be quicker as a matrix than by searches.
//
// No limit on the size is needed. The matrix of a large neighbourhood pays only if it has an edge for every 16 cells,
// and the searches would then take more memory than the matrix does.
func matrixPays(vertices, edges int, hasLengths bool, isa simd.ISA) bool {
	members := float64(vertices)
	batches := float64((vertices + simd.SearchLanes - 1) / simd.SearchLanes)
	perArc := float64(searchPerArcWithoutLengths)
	if hasLengths {
		perArc = searchPerArcWithLengths + searchPerArcAndBatch*batches
	}
	// Floyd and Warshall update each pair of a pivot and a target once for each batch of sources. The
	// times were fitted under AVX-512, and Slowdown scales them to this instruction set.
	asMatrix := matrixPerPairAndBatch * isa.Slowdown().Sweep * members * members * batches
	bySearches := perArc * (float64(edges) + arcsPerMember*members)
	return asMatrix < bySearches
}

// sum returns the total, over all ordered pairs of vertices, of the reciprocal distance times the
// strengths of the pair's two ends. The strengths are the weights of the vertices.
func (d *dense) sum(ctx context.Context, g graph.Edges, strengths []float64) (sum float64) {
	// The matrix starts without any arc, and Set gives it the length of each.
	d.matrix.Reset(g.N)
	for e, u := range g.Tails {
		v := g.Heads[e]
		d.matrix.Set(u, v, g.Length(e))
		if !g.Directed {
			d.matrix.Set(v, u, g.Length(e))
		}
	}
	// Each call lets the routes pass a few more vertices, the pivots. After the last, the matrix has
	// the distances.
	for firstPivot := 0; firstPivot < g.N; firstPivot += simd.Pivots {
		halt.Poll(ctx)
		d.matrix.AdmitPivots(firstPivot)
	}
	// For each batch of sources, the tally totals strength/distance over the targets at a positive
	// distance.
	for first := 0; first < g.N; first += simd.SearchLanes {
		distances := d.matrix.View(first, strengths)
		d.tally.Add(&distances, 0)
		// Take returns the totals of one lane, and clears them for the next batch.
		for lane, strength := range strengths[first:min(first+simd.SearchLanes, g.N)] {
			sum += strength * d.tally.Take(lane)[simd.TotalReciprocals]
		}
	}
	return sum
}
