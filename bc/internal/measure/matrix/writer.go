package matrix

// This file copies finished batches into the matrix Out, which is laid out row after row. The starts
// and the ends each number their different nodes: nodes has the node of each number, numberOfNode is
// its inverse, and listed has the number at each position of the caller's list, which may repeat a
// node. A search has the number of its start. The searches are reversed if the starts are the user's
// targets.

import (
	"context"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// A batch holds its distances end by end, and the matrix needs them search by search. So they are turned over in tiles
// that are small enough to stay in the cache.
const (
	// tileLanes is the number of lanes in one word of a mask, and also the most that a row of distances has.
	tileLanes = 64
	tileEnds  = 256
)

// writer copies batches into the matrix for one thread. A line of the matrix is what one search fills: a row, or a
// column if the searches are reversed.
type writer[T Float] struct {
	*Dense[T]
	ctx context.Context
	// tile has, for each lane of the current tile, the memory that its stretch of a line is read into.
	tile [tileLanes][]T
	// buffer is that memory if the lines are columns, whose entries do not lie together in the matrix.
	buffer []T
}

// write copies a batch into the matrix. searches has the number of the search in each of its lanes. It
// goes tile by tile: the batch's readTile fills in the distances from some searches to some ends, and
// those are then copied to each line of their search that does not have them yet.
func (w *writer[T]) write(searches []int32, batch heldBatch[T]) {
	defer explainFault()
	allEnds := w.ends.listed
	for firstEnd := 0; firstEnd < len(allEnds); firstEnd += tileEnds {
		halt.Poll(w.ctx)
		ends := allEnds[firstEnd:min(firstEnd+tileEnds, len(allEnds))]
		for firstLane := 0; firstLane < len(searches); firstLane += tileLanes {
			tileSearches := searches[firstLane:min(firstLane+tileLanes, len(searches))]
			tile := w.placeTile(tileSearches, firstEnd, len(ends))
			batch.readTile(tile, ends, firstLane)
			for lane, search := range tileSearches {
				lines := w.linesOf(search)
				if !w.reversed { // The tile was read straight into the search's first line.
					lines = lines[1:]
				}
				for _, line := range lines {
					w.writeToLine(int(line), firstEnd, tile[lane])
				}
			}
		}
	}
}

// placeTile returns the memory that a tile is to be read into, for the endCount ends from position firstEnd on. That is
// each search's first row of the matrix itself, or the buffer if the searches fill columns.
func (w *writer[T]) placeTile(searches []int32, firstEnd, endCount int) [][]T {
	if w.reversed && len(w.buffer) < len(searches)*endCount {
		w.buffer = make([]T, len(searches)*endCount)
	}
	for lane, search := range searches {
		if w.reversed {
			w.tile[lane] = w.buffer[lane*endCount:][:endCount]
		} else {
			firstRow := int(w.linesOf(search)[0])
			w.tile[lane] = w.Out[firstRow*len(w.ends.listed)+firstEnd:][:endCount]
		}
	}
	return w.tile[:len(searches)]
}

// linesOf lists the lines that a search fills, one for each time that its start is listed.
func (m *Dense[T]) linesOf(search int32) []int32 {
	return m.lineNumbers[m.lineStart[search]:m.lineStart[search+1]]
}

// writeToLine writes distances into a line of the matrix, from the position firstEnd on.
func (m *Dense[T]) writeToLine(line, firstEnd int, distances []T) {
	if !m.reversed {
		copy(m.Out[line*len(m.ends.listed)+firstEnd:], distances)
		return
	}
	rowLength := len(m.starts.listed)
	column := m.Out[firstEnd*rowLength+line:]
	for i, distance := range distances {
		column[i*rowLength] = distance
	}
}

// writeZeros fills in the distance from itself of each node that is both a source and a target. Engines leave it out.
func (m *Dense[T]) writeZeros(ctx context.Context) {
	defer explainFault()
	zero := []T{0}
	for position, end := range m.ends.listed {
		node := m.ends.nodes[end]
		if search := m.starts.numberOfNode[node]; search != graph.None {
			halt.Poll(ctx)
			for _, line := range m.linesOf(search) {
				m.writeToLine(int(line), position, zero)
			}
		}
	}
}

// explainFault is deferred by code that writes to the caller's matrix. Under halt.Guard, a bad access to memory panics
// with a value that has the method Addr. The likely cause is a mapped file, so this turns that panic into an error
// that says so. Any other panic goes on.
func explainFault() {
	switch cause := recover().(type) {
	case nil:
	case interface{ Addr() uintptr }:
		halt.Unwind(fault.Input(
			"the matrix cannot be written; if it is mapped from a file, the disk may be full or the file cut short"))
	default:
		panic(cause)
	}
}
