package matrix

// This file receives the distances for Pairs. The starts and the ends each have numbers of their own,
// which the partView has for each of the part's vertices, or graph.None. Its unit is the user's length
// that a length of 1 in the part stands for. A search has the number of its start, and its result is a
// Row in Pairs.found, which lists the ends that it reaches and their distances.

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

// pairsConsumer implements engine.Consumer for one part of the graph, on behalf of Pairs.
type pairsConsumer struct {
	*partView
	pairs *Pairs
}

// SinkBytes estimates a sink's lists of ends. What grows with the number of pairs is taken from the allowance instead.
func (c pairsConsumer) SinkBytes(int, int) int64 {
	const bytesPerEnd = 5
	return bytesPerEnd * int64(len(c.pairs.ends.nodes))
}

// NewSink implements engine.Consumer.
func (c pairsConsumer) NewSink(ctx context.Context, _ *engine.Problem, isa simd.ISA) engine.Sink {
	return &pairsSink{
		pairsConsumer: c,
		ctx:           ctx,
		isa:           isa,
		latestRun:     graph.Filled[int32](len(c.pairs.ends.nodes), graph.None),
	}
}

// pairsSink implements engine.Sink. Each lane has one search, and the ends are the vertices whose distances are wanted:
// the user's targets, or the user's sources if the searches run backward. A pair is a search and an end that the search
// reaches.
//
// The sink notes the pairs of a batch in the order in which they come, which is in runs that share one end. When the
// batch is finished, it sorts only the ends, and deals their pairs out to the searches in that order. Every row is then
// sorted, although no pairs were.
type pairsSink struct {
	pairsConsumer
	ctx context.Context
	isa simd.ISA
	// searches has the number of the search in each lane of the current batch.
	searches []int32

	// lanes and distances have an entry for each pair so far.
	lanes     []uint16
	distances []float64
	runs      []pairRun
	// reachedEnds lists the ends that have a run, and latestRun has the last run of each end, or graph.None.
	reachedEnds []int32
	latestRun   []int32
}

// pairRun is some consecutive pairs that have the same end. Bit-parallel search gives an end one run for each depth.
type pairRun struct {
	firstPair int
	count     int32
	previous  int32 // the same end's run before this one, or graph.None
}

// Begin starts a batch.
func (s *pairsSink) Begin(sources []int32, _ []float64) {
	s.searches = graph.Gather(s.startNumber, sources)
}

// withRoom returns the items in a slice that has room for so many more. It takes new memory from the sink's allowance.
func withRoom[T any](s *pairsSink, items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	size := 2*len(items) + more
	s.pairs.allowance.Take(int64(size) * int64(unsafe.Sizeof(items[0])))
	return append(make([]T, 0, size), items...)
}

// openRun returns the memory for the next run, with room for a pair in every lane. The caller writes the pairs at the
// front of that memory, and then calls closeRun.
func (s *pairsSink) openRun() (lanes []uint16, distances []float64) {
	first, most := len(s.lanes), len(s.searches)
	if first+most > cap(s.lanes) {
		s.lanes = withRoom(s, s.lanes, most)
		s.distances = withRoom(s, s.distances, most)
	}
	return s.lanes[first : first+most], s.distances[first : first+most]
}

// closeRun keeps the first count pairs of the open run, as pairs with the given end.
func (s *pairsSink) closeRun(end int32, count int) {
	if count == 0 {
		return
	}
	if s.latestRun[end] == graph.None {
		s.reachedEnds = append(s.reachedEnds, end)
	}
	first := len(s.lanes)
	run := pairRun{firstPair: first, count: int32(count), previous: s.latestRun[end]}
	s.latestRun[end] = int32(len(s.runs))
	s.runs = append(withRoom(s, s.runs, 1), run)
	s.lanes = s.lanes[:first+count]
	s.distances = s.distances[:first+count]
}

// Rows notes a run for each end among the rows, with the lanes in which its distance is finite. The engine shows one
// row for each of some vertices, which it lists by numbers of its own. Not all of those vertices are ends.
func (s *pairsSink) Rows(rows *simd.DistanceRows) {
	var row [simd.SweepLanes]float64
	for _, number := range rows.Numbers {
		end := s.endNumber[rows.Vertex(number)]
		if end == graph.None {
			continue
		}
		// Read converts the distances to the user's unit. It writes whole vectors, so the width is rounded up.
		rows.Read(s.isa, number, s.unit, row[:rowWidth(len(s.searches), s.isa)])
		// Read has made each distance beyond the horizon infinite.
		lanes, distances := s.openRun()
		count := 0
		// Every lane is written, and the next lane overwrites it unless it has a route. In this form the loop compiles
		// without a branch, which would often be mispredicted.
		for lane, distance := range row[:len(lanes)] {
			lanes[count] = uint16(lane)
			distances[count] = distance
			kept := 0
			if distance <= math.MaxFloat64 {
				kept = 1
			}
			count += kept
		}
		s.closeRun(end, count)
	}
}

// Frontier notes a run for each end in the frontier, with the lanes of its mask.
func (s *pairsSink) Frontier(frontier *engine.Frontier) {
	distance := frontier.Depth * s.unit
	for i, number := range frontier.Numbers {
		end := s.endNumber[frontier.Vertex(number)]
		if end == graph.None {
			continue
		}
		lanes, distances := s.openRun()
		count := 0
		for word, mask := range &frontier.Masks[i] {
			for ; mask != 0; mask &= mask - 1 {
				lanes[count] = uint16(lanesPerWord*word + bits.TrailingZeros64(mask))
				distances[count] = distance
				count++
			}
		}
		s.closeRun(end, count)
	}
}

// End makes a row for each search of the batch from the pairs that were noted, and empties the sink.
func (s *pairsSink) End() {
	const endsPerPoll = 1024
	pairsInLane := make([]int, len(s.searches))
	for _, lane := range s.lanes {
		pairsInLane[lane]++
	}
	// Each lane gets an empty row for the node at which it starts, with room for exactly its pairs.
	rows := s.pairs.emptyRows(graph.Gather(s.pairs.starts.nodes, s.searches), pairsInLane)

	slices.Sort(s.reachedEnds)
	for i, end := range s.reachedEnds {
		if i%endsPerPoll == 0 {
			halt.Poll(s.ctx)
		}
		node := s.pairs.ends.nodes[end]
		for next := s.latestRun[end]; next != graph.None; next = s.runs[next].previous {
			run := s.runs[next]
			distances := s.distances[run.firstPair:][:run.count]
			for k, lane := range s.lanes[run.firstPair:][:run.count] {
				rows[lane].add(node, distances[k])
			}
		}
		s.latestRun[end] = graph.None
	}
	for lane, search := range s.searches {
		s.pairs.found[search] = rows[lane]
	}

	s.lanes = s.lanes[:0]
	s.distances = s.distances[:0]
	s.runs = s.runs[:0]
	s.reachedEnds = s.reachedEnds[:0]
}
