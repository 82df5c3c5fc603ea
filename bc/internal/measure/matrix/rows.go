package matrix

import (
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// rows is a batch that came in simd.DistanceRows.
type rows[T Float] struct {
	held
	isa       simd.ISA
	width     int
	distances []float64 // those of a target side by side, and after the last target a row out of reach
	reached   []bool
}

// widthFor is the number of lanes that simd.DistanceRows.Read needs for so many searches.
func widthFor(searches int, isa simd.ISA) int {
	if isa == simd.None {
		return searches
	}
	return searches + -searches&(simd.ReadLanes-1)
}

func (r *rows[T]) add(b *simd.DistanceRows, searches int) {
	r.width = widthFor(searches, r.isa)
	if size := r.width * (r.targets + 1); len(r.distances) < size {
		r.distances, r.reached = make([]float64, size), make([]bool, r.targets)
		copy(r.distances[size-r.width:], graph.Filled(r.width, infinity))
	}
	for _, number := range b.Numbers {
		if target := r.to[b.Vertex(number)]; target != graph.None {
			r.reached[target] = true
			b.Read(r.isa, number, r.unit, r.distances[int(target)*r.width:][:r.width])
		}
	}
}

func (r *rows[T]) forget() { clear(r.reached) }

func (r *rows[T]) read(lines [][]T, targets []int32, _ int) {
	var room [tileTargets]int
	starts := room[:len(targets)]
	for k, target := range targets {
		starts[k] = len(r.distances) - r.width
		if r.reached[target] {
			starts[k] = int(target) * r.width
		}
	}
	for lane, line := range lines {
		distances, line := r.distances[lane:], line[:len(starts)]
		for k, start := range starts {
			line[k] = T(distances[start])
		}
	}
}
