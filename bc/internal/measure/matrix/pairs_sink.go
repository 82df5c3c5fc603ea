package matrix

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

type pairsConsumer struct {
	*part
	pairs *Pairs
}

// SinkBytes leaves out what grows with the pairs, which the sink takes from the allowance.
func (c pairsConsumer) SinkBytes(int, int) int64 { return 5 * int64(len(c.pairs.to.nodes)) }

func (c pairsConsumer) NewSink(ctx context.Context, _ *engine.Problem, isa simd.ISA) engine.Sink {
	return &pairsSink{pairsConsumer: c, ctx: ctx, isa: isa, latest: graph.Filled[int32](len(c.pairs.to.nodes), graph.None)}
}

// pairsSink notes a batch's pairs as they come. At the end it sorts only the targets, and deals their pairs
// out to the sources in that order.
type pairsSink struct {
	pairsConsumer
	ctx      context.Context
	isa      simd.ISA
	searches []int32

	lanes     []uint16 // of each pair
	distances []float64
	arrivals  []arrival
	reached   []int32 // the numbers of the targets that have an arrival
	latest    []int32 // by that number, its last arrival or graph.None
}

// arrival is some pairs with one target. Its next, unless graph.None, is another arrival at that target.
type arrival struct {
	first       int
	count, next int32
}

func (s *pairsSink) Begin(sources []int32, _ []float64) { s.searches = graph.Gather(s.from, sources) }

// grown makes room for so many more items.
func grown[T any](s *pairsSink, items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	size := 2*len(items) + more
	s.pairs.allowance.Take(int64(size) * int64(unsafe.Sizeof(items[0])))
	return append(make([]T, 0, size), items...)
}

// room returns where the pairs of the next arrival go.
func (s *pairsSink) room() (lanes []uint16, distances []float64) {
	first, most := len(s.lanes), len(s.searches)
	if first+most > cap(s.lanes) {
		s.lanes, s.distances = grown(s, s.lanes, most), grown(s, s.distances, most)
	}
	return s.lanes[first : first+most], s.distances[first : first+most]
}

func (s *pairsSink) arrive(target int32, count int) {
	if count == 0 {
		return
	}
	if s.latest[target] == graph.None {
		s.reached = append(s.reached, target)
	}
	first := len(s.lanes)
	s.arrivals = append(grown(s, s.arrivals, 1), arrival{first, int32(count), s.latest[target]})
	s.latest[target], s.lanes, s.distances = int32(len(s.arrivals)-1), s.lanes[:first+count], s.distances[:first+count]
}

func (s *pairsSink) Rows(b *simd.DistanceRows) {
	var row [simd.SweepLanes]float64
	for _, number := range b.Numbers {
		target := s.to[b.Vertex(number)]
		if target == graph.None {
			continue
		}
		b.Read(s.isa, number, s.unit, row[:widthFor(len(s.searches), s.isa)])
		lanes, distances := s.room()
		count := 0
		for lane, distance := range row[:len(lanes)] {
			lanes[count], distances[count] = uint16(lane), distance
			within := 0 // This form compiles to no branch, which would often be mispredicted.
			if distance <= math.MaxFloat64 {
				within = 1
			}
			count += within
		}
		s.arrive(target, count)
	}
}

func (s *pairsSink) Frontier(l *engine.Frontier) {
	for i, number := range l.Numbers {
		target := s.to[l.Vertex(number)]
		if target == graph.None {
			continue
		}
		lanes, distances := s.room()
		count := 0
		for word, mask := range &l.Masks[i] {
			for ; mask != 0; mask &= mask - 1 {
				lanes[count], distances[count] = uint16(64*word+bits.TrailingZeros64(mask)), l.Depth*s.unit
				count++
			}
		}
		s.arrive(target, count)
	}
}

func (s *pairsSink) End() {
	counts := make([]int, len(s.searches))
	for _, lane := range s.lanes {
		counts[lane]++
	}
	rows := s.pairs.emptyRows(graph.Gather(s.pairs.from.nodes, s.searches), counts)
	slices.Sort(s.reached)
	for i, target := range s.reached {
		if i%1024 == 0 {
			halt.Poll(s.ctx)
		}
		vertex := s.pairs.to.nodes[target]
		for next := s.latest[target]; next != graph.None; next = s.arrivals[next].next {
			a := s.arrivals[next]
			distances := s.distances[a.first:][:a.count]
			for k, lane := range s.lanes[a.first:][:a.count] {
				rows[lane].add(vertex, distances[k])
			}
		}
		s.latest[target] = graph.None
	}
	for lane, search := range s.searches {
		s.pairs.found[search] = rows[lane]
	}
	s.lanes, s.distances, s.arrivals, s.reached = s.lanes[:0], s.distances[:0], s.arrivals[:0], s.reached[:0]
}
