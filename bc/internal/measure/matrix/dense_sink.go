package matrix

// This file receives the distances for a Dense matrix. Engines deliver a batch end by end, but the
// matrix needs it search by search. So a sink holds the whole batch: in a rowBatch if it comes as rows,
// and in a depthBatch if it comes as frontiers. A writer then copies it into the matrix in tiles. A
// line is the row or column of the matrix that one search fills, and a search has the number of its
// start. A partView has the numbers of a part's vertices as starts and as ends.

import (
	"context"
	"math"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// denseConsumer implements engine.Consumer for one part of a Dense matrix.
type denseConsumer[T Float] struct {
	*partView
	matrix *Dense[T]
}

// SinkBytes estimates the memory in which a sink holds a batch with so many lanes. Only bit-parallel
// search has simd.MaskLanes lanes. A mark tells whether an end was reached.
func (c denseConsumer[T]) SinkBytes(vertices, lanes int) int64 {
	const bytesPerDistance, bytesPerMask, bytesPerMark = 8, simd.MaskLanes / 8, 1
	// A rowBatch has a distance for each search of the batch, and pads each row.
	bytesPerEnd := bytesPerDistance * min(lanes, len(c.matrix.starts.nodes)+simd.ReadLanes)
	if lanes == simd.MaskLanes { // A depthBatch has a mask for each binary digit of the greatest possible depth.
		bytesPerEnd = bytesPerMask * bits.Len(uint(vertices))
	}
	return int64(bytesPerEnd+bytesPerMark) * int64(len(c.matrix.ends.nodes))
}

// NewSink implements engine.Consumer. The sink can hold a batch in either form, and takes memory only
// for the one that comes.
func (c denseConsumer[T]) NewSink(ctx context.Context, _ *engine.Problem, isa simd.ISA) engine.Sink {
	endCount := len(c.matrix.ends.nodes)
	return &denseSink[T]{
		part:   c.partView,
		writer: writer[T]{Dense: c.matrix, ctx: ctx},
		rows:   rowBatch[T]{partView: c.partView, endCount: endCount, isa: isa},
		depths: depthBatch[T]{partView: c.partView, endCount: endCount},
	}
}

// denseSink implements engine.Sink. It holds a batch in the form in which the engine delivers it, and writes the batch
// into the matrix when it is finished.
type denseSink[T Float] struct {
	part   *partView
	writer writer[T]
	// searches has the number of the search in each lane of the current batch.
	searches []int32
	// batch is an emptyBatch until the first distances come, and then points to rows or to depths.
	batch  heldBatch[T]
	rows   rowBatch[T]
	depths depthBatch[T]
}

func (s *denseSink[T]) Begin(sources []int32, _ []float64) {
	s.searches = graph.Gather(s.part.startNumber, sources)
	s.batch = emptyBatch[T]{}
}

func (s *denseSink[T]) Rows(rows *simd.DistanceRows) {
	s.batch = &s.rows
	s.rows.add(rows, len(s.searches))
}

func (s *denseSink[T]) Frontier(frontier *engine.Frontier) {
	s.batch = &s.depths
	s.depths.add(frontier)
}

func (s *denseSink[T]) End() {
	s.writer.write(s.searches, s.batch)
	s.batch.forget()
}

// heldBatch holds the distances that one batch of searches has found, by the number of the end.
type heldBatch[T Float] interface {
	// readTile sets lines[i][k] to the distance of ends[k] in lane firstLane+i, or to infinity if there is no route.
	// There may be up to tileLanes lines and tileEnds ends, and firstLane must be a multiple of tileLanes.
	readTile(lines [][]T, ends []int32, firstLane int)
	// forget empties the batch, and keeps its memory for the next one.
	forget()
}

var infinity = math.Inf(1)

// emptyBatch is the heldBatch of searches that have reached nothing.
type emptyBatch[T Float] struct{}

func (emptyBatch[T]) forget() {}

func (emptyBatch[T]) readTile(lines [][]T, _ []int32, _ int) {
	for _, line := range lines {
		for k := range line {
			line[k] = T(infinity)
		}
	}
}
