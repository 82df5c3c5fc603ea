package matrix

import (
	"context"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// A batch holds its distances by target and the matrix by source, so they are turned over in tiles that stay in
// the cache. A tile has the lanes of a word of a mask, which are also all those of any row.
const tileLanes, tileTargets = 64, 256

// writer is one thread's way into the matrix.
type writer[T Float] struct {
	*Dense[T]
	ctx   context.Context
	lines [tileLanes][]T
	aside []T // holds the lines if they are columns of the matrix
}

// write copies out a batch, whose lanes are the searches of these numbers.
func (w *writer[T]) write(searches []int32, batch batch[T]) {
	defer explainFault()
	ends := w.to.listed
	for first := 0; first < len(ends); first += tileTargets {
		halt.Poll(w.ctx)
		targets := ends[first:min(first+tileTargets, len(ends))]
		for firstLane := 0; firstLane < len(searches); firstLane += tileLanes {
			group := searches[firstLane:min(firstLane+tileLanes, len(searches))]
			lines := w.linesFor(group, first, len(targets))
			batch.read(lines, targets, firstLane)
			for lane, search := range group {
				places := w.placesOf(search)
				if !w.reversed {
					places = places[1:]
				}
				for _, place := range places {
					w.put(int(place), first, lines[lane])
				}
			}
		}
	}
}

// linesFor is where a tile is read to: straight into the first row of each search, if searches have rows.
func (w *writer[T]) linesFor(searches []int32, first, count int) [][]T {
	if w.reversed && len(w.aside) < len(searches)*count {
		w.aside = make([]T, len(searches)*count)
	}
	for lane, search := range searches {
		if w.reversed {
			w.lines[lane] = w.aside[lane*count:][:count]
		} else {
			w.lines[lane] = w.Out[int(w.placesOf(search)[0])*len(w.to.listed)+first:][:count]
		}
	}
	return w.lines[:len(searches)]
}

func (m *Dense[T]) placesOf(search int32) []int32 { return m.places[m.start[search]:m.start[search+1]] }

// put writes a stretch of a row, or if reversed of a column.
func (m *Dense[T]) put(place, first int, distances []T) {
	if !m.reversed {
		copy(m.Out[place*len(m.to.listed)+first:], distances)
		return
	}
	width := len(m.from.listed)
	out := m.Out[first*width+place:]
	for i, distance := range distances {
		out[i*width] = distance
	}
}

// writeZeros fills in the distance of each vertex from itself, which engines leave out.
func (m *Dense[T]) writeZeros(ctx context.Context) {
	defer explainFault()
	zero := []T{0}
	for end, number := range m.to.listed {
		if search := m.from.numberOf[m.to.nodes[number]]; search != graph.None {
			halt.Poll(ctx)
			for _, place := range m.placesOf(search) {
				m.put(int(place), end, zero)
			}
		}
	}
}

// explainFault is deferred by code that writes to the caller's memory.
func explainFault() {
	switch cause := recover().(type) {
	case nil:
	case interface{ Addr() uintptr }:
		halt.Unwind(fault.Input("the matrix cannot be written; if it is mapped from a file, the disk may be full or the file cut short"))
	default:
		panic(cause)
	}
}
