package matrix

// This file holds the distances of one batch of searches, until they are copied into the matrix. The
// partView has each vertex's number as an end, or graph.None, and the unit, which is the user's length
// that a length of 1 in the part stands for.

import (
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// rowBatch is the heldBatch for an engine that delivers simd.DistanceRows. It has a row for each end, which holds that
// end's distance in each lane.
type rowBatch[T Float] struct {
	*partView
	endCount int
	isa      simd.ISA
	// width is the number of lanes in a row.
	width int
	// distances has the rows one after another. Its last width entries are infinite, and serve as the row of every end
	// that was not reached, so the rows need no clearing between batches.
	distances []float64
	// isReached tells, for each end, whether its row belongs to the current batch.
	isReached []bool
}

// rowWidth is the number of lanes that simd.DistanceRows.Read needs for so many searches.
func rowWidth(searches int, isa simd.ISA) int {
	if isa == simd.None {
		return searches
	}
	return (searches + simd.ReadLanes - 1) / simd.ReadLanes * simd.ReadLanes
}

// add copies the rows of those vertices that are ends, in the user's unit of length. The batch has so many searches.
func (b *rowBatch[T]) add(rows *simd.DistanceRows, searches int) {
	b.width = rowWidth(searches, b.isa)
	// The memory is made on first use, and again if a wider batch comes.
	if size := b.width * (b.endCount + 1); len(b.distances) < size {
		b.distances = make([]float64, size)
		b.isReached = make([]bool, b.endCount)
		copy(b.distances[size-b.width:], graph.Filled(b.width, infinity))
	}
	for _, number := range rows.Numbers {
		if end := b.endNumber[rows.Vertex(number)]; end != graph.None {
			b.isReached[end] = true
			rows.Read(b.isa, number, b.unit, b.distances[int(end)*b.width:][:b.width])
		}
	}
}

func (b *rowBatch[T]) forget() { clear(b.isReached) }

// readTile implements heldBatch. It sets lines[i][k] to the distance of ends[k] in lane i, or to
// infinity if there is no route. There are at most tileEnds ends. A row has no more lanes than a tile,
// so the first lane is always 0.
func (b *rowBatch[T]) readTile(lines [][]T, ends []int32, _ int) {
	var onStack [tileEnds]int
	rowStarts := onStack[:len(ends)]
	infiniteRow := len(b.distances) - b.width
	for k, end := range ends {
		rowStarts[k] = infiniteRow
		if b.isReached[end] {
			rowStarts[k] = int(end) * b.width
		}
	}
	for lane, line := range lines {
		fromLane := b.distances[lane:]
		line = line[:len(rowStarts)] // This spares the loop a bounds check.
		for k, rowStart := range rowStarts {
			line[k] = T(fromLane[rowStart])
		}
	}
}
