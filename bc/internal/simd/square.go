package simd

import (
	"adaptivebc/bc/internal/graph"
	"math"
	"unsafe"
)

// Square holds the distances between all vertices of a small graph, and finds them as Floyd and Warshall do.
type Square struct {
	isa ISA
	// The sources are cut into batches, a lane for each. A batch has a row for each target.
	rows    []Row
	numbers []int32 // of the vertices
	nowhere Row
}

// NewSquare returns one that needs a Reset.
func NewSquare(isa ISA) *Square {
	s := &Square{isa: isa}
	for lane := range s.nowhere {
		s.nowhere[lane] = math.Inf(1)
	}
	return s
}

// Reset makes it that of so many vertices without edges.
func (s *Square) Reset(vertices int) {
	size := vertices * ((vertices + SearchLanes - 1) / SearchLanes)
	s.rows, s.numbers = graph.Resized(s.rows, size), graph.Ascending(vertices)
	for i := range s.rows {
		s.rows[i] = s.nowhere
	}
	for _, v := range s.numbers {
		s.Set(v, v, 0)
	}
}

// Set gives an arc its length.
func (s *Square) Set(tail, head int32, length float64) {
	s.rows[int(uint32(tail)/SearchLanes)*len(s.numbers)+int(head)][uint32(tail)%SearchLanes] = length
}

func (s *Square) batch(source int) []Row {
	return s.rows[source/SearchLanes*len(s.numbers):][:len(s.numbers)]
}

// Pivots is how many vertices Admit takes at a time. A row is stored once for all of them.
const Pivots = 8

// Admit lets routes pass the next vertices, from a multiple of Pivots on. Once it has had all, it holds the distances.
//
// It first finds the distances to those vertices. A route to any other leaves the last of them by a way that is known.
func (s *Square) Admit(first int) {
	end := min(first+Pivots, len(s.numbers))
	for v := first; v < end; v++ {
		s.pivot(v, v+1, first, end)
	}
	s.pivot(first, end, 0, len(s.numbers))
}

// pivot shortens the distances to a range of targets, by way of a range of vertices that lie in one batch.
func (s *Square) pivot(first, end, firstTarget, endTarget int) {
	onward, lane := s.batch(first)[firstTarget:endTarget], first%SearchLanes
	for source := 0; source < len(s.numbers); source += SearchLanes {
		targets, pivots := s.batch(source)[firstTarget:endTarget], s.batch(source)[first:end]
		if s.isa != None {
			pivotKernel(s.isa, targets, pivots, &onward[0][lane])
			continue
		}
		for t := range targets {
			row := targets[t][:min(SearchLanes, len(s.numbers)-source)]
			for p := range pivots {
				toPivot, length := &pivots[p], onward[t][lane+p]
				for i, known := range row {
					row[i] = math.Float64frombits(min(math.Float64bits(known), math.Float64bits(toPivot[i]+length)))
				}
			}
		}
	}
}

// View shows the batch of a source, in which each vertex is at distance 0 from itself.
func (s *Square) View(source int, weights []float64) DistanceRows {
	return DistanceRows{
		Numbers: s.numbers, Targets: Targets{Weights: weights}, Lanes: SearchLanes, Horizon: math.MaxFloat64,
		rows: raw(s.batch(source)), stride: int(unsafe.Sizeof(Row{})),
	}
}
