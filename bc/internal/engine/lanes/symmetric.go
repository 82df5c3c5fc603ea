package lanes

// In a symmetric problem the pairs (s, t) and (t, s) cause the same loads, so only one of the two needs routing.
// A batch then sends its usual traffic to its own sources, twice as much to the sources of earlier batches, and
// nothing to the other vertices. The earlier sources lie nearer to the hub of the graph. So the searches can stop
// early, and the steps that lead only to the fringe can be dropped before any row is touched.

import (
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// routesHalfOfPairs reports whether the job makes use of symmetry. It is valid after Prepare.
func (j *Job) routesHalfOfPairs() bool { return j.batchOf != nil }

// batchOfEach returns the index of the batch in which each of n vertices is a source. A vertex that is no source
// gets an index beyond those of all batches.
func batchOfEach(n int, sources []int32) []int32 {
	batchOf := graph.Filled(n, int32(len(sources)))
	for i, source := range sources {
		batchOf[source] = int32(i / simd.SearchLanes)
	}
	return batchOf
}

// symmetricTargets is the targetSet of a job that routes half of the pairs.
type symmetricTargets struct {
	// batchOf is the result of batchOfEach.
	batchOf []int32
	// receive has the problem's weights of the targets, and batchReceive has those for the current batch.
	receive      []float64
	batchReceive []float64
	// vertexRoom is the memory for the result of prune.
	vertexRoom []int32
}

func (j *Job) newSymmetricTargets() *symmetricTargets {
	return &symmetricTargets{
		batchOf:      j.batchOf,
		receive:      j.receive,
		batchReceive: make([]float64, j.problem.N),
		vertexRoom:   make([]int32, j.problem.N),
	}
}

func (t *symmetricTargets) weights() []float64 { return t.batchReceive }

// prune sets what each reached vertex receives from the batch, and keeps the steps that lead to the sources of this
// batch and of earlier batches.
func (t *symmetricTargets) prune(b *batch) []int32 {
	needed := b.pending
	index := int32(b.index)
	for _, v := range b.reached {
		isTarget := oneIfLess(t.batchOf[v], index+1)
		isEarlier := oneIfLess(t.batchOf[v], index)
		needed[v] = isTarget * allLanes
		t.batchReceive[v] = float64(isTarget+isEarlier) * t.receive[v]
	}
	return pruneToNeeded(b, needed, t.vertexRoom)
}

// oneIfLess returns 1 if a < b, and otherwise 0. It reads the sign of the difference, because the processor could
// not predict a branch.
func oneIfLess(a, b int32) uint32 { return uint32(a-b) >> 31 }
