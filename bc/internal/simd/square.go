package simd

import (
	"math"
	"slices"
	"unsafe"
)

// Square holds the distances between all vertices of a small graph, and finds them as Floyd and Warshall do.
type Square struct {
	level Level
	// The sources are cut into strips, a lane for each. A strip has a row for each target.
	rows    []Row
	numbers []int32 // of the vertices
	nowhere Row
}

// NewSquare returns one that needs a Reset.
func NewSquare(level Level) *Square {
	s := &Square{level: level}
	for lane := range s.nowhere {
		s.nowhere[lane] = math.Inf(1)
	}
	return s
}

// Reset makes it that of so many vertices without edges.
func (s *Square) Reset(vertices int) {
	size := vertices * ((vertices + SearchLanes - 1) / SearchLanes)
	s.rows, s.numbers = slices.Grow(s.rows[:0], size)[:size], s.numbers[:0]
	for i := range s.rows {
		s.rows[i] = s.nowhere
	}
	for v := range int32(vertices) {
		s.numbers = append(s.numbers, v)
	}
	for _, v := range s.numbers {
		s.Set(v, v, 0)
	}
}

// Set gives an arc its length.
func (s *Square) Set(tail, head int32, length float64) {
	s.rows[int(uint32(tail)/SearchLanes)*len(s.numbers)+int(head)][uint32(tail)%SearchLanes] = length
}

func (s *Square) strip(source int) []Row {
	return s.rows[source/SearchLanes*len(s.numbers):][:len(s.numbers)]
}

// Pivot lets routes pass a vertex. Once all have been pivots, it holds the distances.
func (s *Square) Pivot(v int) {
	onward := s.strip(v)
	for source := 0; source < len(s.numbers); source += SearchLanes {
		rows := s.strip(source)
		if s.level != None {
			pivotKernel(s.level, rows, &rows[v], &onward[0][v%SearchLanes])
			continue
		}
		toPivot := rows[v][:min(SearchLanes, len(s.numbers)-source)]
		for target := range rows {
			row, length := &rows[target], onward[target][v%SearchLanes]
			for lane, distance := range toPivot {
				row[lane] = math.Float64frombits(min(math.Float64bits(row[lane]), math.Float64bits(distance+length)))
			}
		}
	}
}

// Block views the strip of a source, in which each vertex is at distance 0 from itself.
func (s *Square) Block(source int, weights []float64) Block {
	return Block{
		Numbers: s.numbers, Targets: Targets{Weights: weights}, Lanes: SearchLanes, Horizon: math.MaxFloat64,
		rows: raw(s.strip(source)), stride: int(unsafe.Sizeof(Row{})),
	}
}
