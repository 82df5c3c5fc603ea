package simd

// This file finds all distances of a graph that is too small to be worth a search from each source. A Row
// has a float64 for each of SearchLanes lanes.

import (
	"math"
	"unsafe"

	"adaptivebc/bc/internal/graph"
)

// DistanceMatrix is the matrix of distances between all vertices of a small graph, which it finds by the method of
// Floyd and Warshall. A caller calls Reset, then Set for each arc, and then AdmitPivots for each multiple of Pivots in
// ascending order.
//
// A pivot is a vertex that routes are newly allowed to pass. The sources are cut into batches of SearchLanes vertices,
// and each batch has a row for each target, with a lane for each of the batch's sources.
type DistanceMatrix struct {
	isa ISA
	// rows has the rows of the first batch, by target, then those of the second batch, and so on.
	rows []Row
	// vertices lists the vertices from 0 up.
	vertices []int32
	// unreached is infinite in every lane.
	unreached Row
}

// NewDistanceMatrix returns a matrix for no vertices. Reset gives it a size.
func NewDistanceMatrix(isa ISA) *DistanceMatrix {
	s := &DistanceMatrix{isa: isa}
	for lane := range s.unreached {
		s.unreached[lane] = math.Inf(1)
	}
	return s
}

// Reset makes the matrix that of a graph with so many vertices and no arcs. It reuses the memory.
func (s *DistanceMatrix) Reset(vertices int) {
	batches := (vertices + SearchLanes - 1) / SearchLanes
	// Resized leaves the old distances in the memory that it reuses, so every row is overwritten
	// below.
	s.rows = graph.Resized(s.rows, batches*vertices)
	s.vertices = graph.Ascending(vertices)
	for i := range s.rows {
		s.rows[i] = s.unreached
	}
	for _, v := range s.vertices {
		s.Set(v, v, 0)
	}
}

// Set adds an arc of the given length, or replaces the arc's length.
func (s *DistanceMatrix) Set(tail, head int32, length float64) {
	batch := int(uint32(tail) / SearchLanes)
	lane := uint32(tail) % SearchLanes
	s.rows[batch*len(s.vertices)+int(head)][lane] = length
}

// batchOf returns the rows, by target, of the batch that holds a source.
func (s *DistanceMatrix) batchOf(source int) []Row {
	n := len(s.vertices)
	return s.rows[source/SearchLanes*n:][:n]
}

// Pivots is the number of pivots that AdmitPivots takes at a time. Each row is then loaded and stored once for all of
// them. It divides SearchLanes, so the pivots of one call are sources of the same batch.
const Pivots = 8

// AdmitPivots lets routes pass the next Pivots vertices, from first on. The argument must be a multiple of Pivots, and
// all vertices before it must have been admitted. Once all vertices have been admitted, the matrix holds the distances.
func (s *DistanceMatrix) AdmitPivots(first int) {
	end := min(first+Pivots, len(s.vertices))
	// The distances to the new pivots themselves are found first, with one pivot at a time.
	for v := first; v < end; v++ {
		s.relax(v, v+1, first, end)
	}
	// A route to any other target leaves its last new pivot by a way that is known already, so one round is enough.
	s.relax(first, end, 0, len(s.vertices))
}

// relax shortens the distances from all sources to the targets firstTarget to endTarget-1, by routes through one of the
// pivots firstPivot to endPivot-1. Those pivots must be sources of the same batch.
func (s *DistanceMatrix) relax(firstPivot, endPivot, firstTarget, endTarget int) {
	// The distance from the i-th pivot to the t-th target is fromPivots[t][firstLane+i].
	fromPivots := s.batchOf(firstPivot)[firstTarget:endTarget]
	firstLane := firstPivot % SearchLanes
	for source := 0; source < len(s.vertices); source += SearchLanes {
		toTargets := s.batchOf(source)[firstTarget:endTarget]
		toPivots := s.batchOf(source)[firstPivot:endPivot]
		if s.isa != None {
			// The kernel finds the distances from all pivots to all targets by stepping on from the
			// first of them.
			pivotKernel(s.isa, toTargets, toPivots, &fromPivots[0][firstLane])
			continue
		}
		lanesInUse := min(SearchLanes, len(s.vertices)-source)
		for t := range toTargets {
			toTarget := toTargets[t][:lanesInUse]
			for i := range toPivots {
				toPivot := &toPivots[i]
				pivotToTarget := fromPivots[t][firstLane+i]
				for lane, known := range toTarget {
					// The bits of distances have the same order as the distances, and their minimum is quicker.
					byPivot := math.Float64bits(toPivot[lane] + pivotToTarget)
					toTarget[lane] = math.Float64frombits(min(math.Float64bits(known), byPivot))
				}
			}
		}
	}
}

// View shows the distances from the batch that holds a source to all vertices, which count as often as their weights
// say. Unlike an engine's view, it includes each source's distance of 0 to itself.
func (s *DistanceMatrix) View(source int, weights []float64) DistanceRows {
	return DistanceRows{
		Numbers: s.vertices,
		Targets: Targets{Weights: weights},
		Lanes:   SearchLanes,
		Horizon: math.MaxFloat64,
		rows:    raw(s.batchOf(source)),
		stride:  int(unsafe.Sizeof(Row{})),
	}
}
