package matrix

import (
	"context"
	"math"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

type denseConsumer[T Float] struct {
	*part
	matrix *Dense[T]
}

func (c denseConsumer[T]) SinkBytes(vertices, lanes int) int64 {
	perTarget := 8 * min(lanes, len(c.matrix.from.nodes)+simd.ReadLanes)
	if lanes == simd.MaskLanes {
		perTarget = simd.MaskLanes / 8 * bits.Len(uint(vertices))
	}
	return int64(perTarget+1) * int64(len(c.matrix.to.nodes))
}

func (c denseConsumer[T]) NewSink(ctx context.Context, _ *engine.Problem, isa simd.ISA) engine.Sink {
	held := held{part: c.part, targets: len(c.matrix.to.nodes)}
	return &denseSink[T]{writer: writer[T]{Dense: c.matrix, ctx: ctx}, rows: rows[T]{held: held, isa: isa}, depths: depths[T]{held: held}}
}

// denseSink keeps a batch in the form in which it comes, and writes it out at its end.
type denseSink[T Float] struct {
	writer   writer[T]
	searches []int32
	batch    batch[T] // one of the next two, or nowhere
	rows     rows[T]
	depths   depths[T]
}

func (s *denseSink[T]) Begin(sources []int32, _ []float64) {
	s.searches, s.batch = graph.Gather(s.rows.from, sources), nowhere[T]{}
}

func (s *denseSink[T]) Rows(b *simd.DistanceRows) {
	s.batch = &s.rows
	s.rows.add(b, len(s.searches))
}

func (s *denseSink[T]) Frontier(l *engine.Frontier) {
	s.batch = &s.depths
	s.depths.add(l)
}

func (s *denseSink[T]) End() {
	s.writer.write(s.searches, s.batch)
	s.batch.forget()
}

// batch holds the distances of one batch of searches, by the number of the target.
type batch[T Float] interface {
	// read sets lines[i][k] to the distance of targets[k] in lane firstLane+i, for one tile.
	read(lines [][]T, targets []int32, firstLane int)
	forget()
}

type held struct {
	*part
	targets int // how many have a number
}

var infinity = math.Inf(1)

// nowhere is a batch that has reached nothing.
type nowhere[T Float] struct{}

func (nowhere[T]) forget() {}

func (nowhere[T]) read(lines [][]T, _ []int32, _ int) {
	for _, line := range lines {
		for k := range line {
			line[k] = T(infinity)
		}
	}
}
