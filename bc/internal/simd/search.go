package simd

// This file has the kernels of Brandes' algorithm for a batch of sources, each of which has a lane. The caller first
// lists the batch's steps, which are its tight arcs, in an order that is topological in every lane. Without lengths,
// a Scanner does that level by level. CountPaths replays the steps forward, and Accumulate replays them backward.
//
// A Step has an arc's number, its tail and its head, and the mask of the lanes in which it is tight. Each
// method calls its kernel, unless the ISA is None; the plain Go that follows does the same. The loop "mask
// &= mask - 1" clears the lowest bit, and so goes over the lanes of a mask.

import (
	"math"
	"math/bits"
	"unsafe"

	"adaptivebc/bc/internal/graph"
)

// SearchLanes is the number of sources that are searched together. A uint32 has a bit for each.
const SearchLanes = 32

// Row holds one number for each source of a batch.
type Row [SearchLanes]float64

// LowestLane returns the lowest lane of a mask that is not zero.
func LowestLane(mask uint32) int {
	// The remainder changes nothing, but spares the bounds check when the lane indexes a row.
	return bits.TrailingZeros32(mask) % SearchLanes
}

// MaxNarrowCount is the bound below which a float32 counts paths exactly.
const MaxNarrowCount = 1 << 24

// Search holds the path counts and the dependencies of a batch of sources. For each batch, the caller sets Send and
// calls SetSource, CountPaths, InitDependencies, Accumulate and ClearCounts, in that order.
//
// A vertex may stand for several twins. Its path count is then that of one twin, and each path that goes on from the
// vertex counts once for each twin.
type Search struct {
	// Send is the weight of each lane's source.
	Send Row
	// Rows has each vertex's dependency per path: the traffic that ends at the vertex or passes through it, divided by
	// the vertex's path count. Until InitDependencies the rows are free, and can be lent to Distances.
	Rows []Row

	isa ISA
	// receive is the weight of each vertex as a target, and copies is the number of twins that the vertex stands for.
	receive, copies []float64
	// maximum is the largest path count that InitDependencies has met.
	maximum maximum

	// The path counts are in wide or in narrow, and the other is nil. Narrow rows halve the traffic to memory.
	wide   []Row
	narrow [][SearchLanes]float32
	// narrowCopies is copies, for multiplying narrow counts.
	narrowCopies []float32

	// factors has the factor of each arc. For each vertex, products has the sum over its shortest paths of the product
	// of the factors on the path. Both are nil without SetFactors.
	factors  []float64
	products []Row
}

// NewSearch returns a search whose path counts are all zero. It keeps both slices, which have for each vertex its
// weight as a target and the number of twins that it stands for. The caller may change the weights between batches.
func NewSearch(isa ISA, receive, copies []float64) *Search {
	n := len(receive)
	s := &Search{Rows: make([]Row, n), isa: isa, receive: receive, copies: copies}
	if isa == None {
		// Only the vector kernels have a form for narrow counts.
		s.WidenCounts()
	}
	return s
}

// makeNarrowCounts allocates the narrow counts, on first use. A search that only serves a LevelSearch never has any.
func (s *Search) makeNarrowCounts() {
	s.narrow = graph.Zeroed[[SearchLanes]float32](len(s.Rows))
	s.narrowCopies = make([]float32, len(s.Rows))
	for v, twins := range s.copies {
		s.narrowCopies[v] = float32(twins)
	}
}

// HasNarrowCounts reports whether paths are counted in float32, and so are right only below MaxNarrowCount.
func (s *Search) HasNarrowCounts() bool { return s.wide == nil }

// WidenCounts switches to counts in float64 for good. All counts are zero afterwards.
func (s *Search) WidenCounts() {
	s.wide = make([]Row, len(s.Rows))
	s.narrow = nil
}

// counts returns the rows of path counts that are in use, for a kernel.
func (s *Search) counts() unsafe.Pointer {
	if s.HasNarrowCounts() {
		return raw(s.narrow)
	}
	return raw(s.wide)
}

// SetSource makes a vertex the source of a lane, by giving it one path of no arcs.
func (s *Search) SetSource(source int32, lane int) {
	// The path of no arcs has no factors, so their product is 1.
	if s.products != nil {
		s.products[source][lane] = 1
	}
	if !s.HasNarrowCounts() {
		s.wide[source][lane] = 1
		return
	}
	if s.narrow == nil {
		s.makeNarrowCounts()
	}
	s.narrow[source][lane] = 1
}

// PathCount is the number of shortest paths from all twins of a lane's source to one twin of v.
func (s *Search) PathCount(v int32, lane int) float64 {
	if s.HasNarrowCounts() {
		return float64(s.narrow[v][lane])
	}
	return s.wide[v][lane]
}

// ClearCounts readies the search for the next batch. The vertices must include all that have a path in any lane.
func (s *Search) ClearCounts(vertices []int32) {
	if s.products != nil {
		clearRows(s.products, vertices)
	}
	if s.HasNarrowCounts() {
		clearRows(s.narrow, vertices)
	} else {
		clearRows(s.wide, vertices)
	}
}

func clearRows[T any](rows []T, vertices []int32) {
	for _, v := range vertices {
		clear(rows[v : v+1])
	}
}

// CountPaths is Brandes' forward pass. For each step in turn, and in the step's lanes, it adds the path count of the
// tail to that of the head. StepPadding steps after the slice must be readable.
func (s *Search) CountPaths(steps []Step) {
	if s.isa != None {
		copies := raw(s.copies)
		if s.HasNarrowCounts() {
			copies = raw(s.narrowCopies)
		}
		countPathsKernel(s.isa, s.HasNarrowCounts(), steps, s.counts(), copies)
		return
	}
	for _, step := range steps {
		tailCounts, headCounts := &s.wide[step.Tail], &s.wide[step.Head]
		twins := s.copies[step.Tail]
		for mask := step.Mask; mask != 0; mask &= mask - 1 {
			lane := LowestLane(mask)
			headCounts[lane] += twins * tailCounts[lane]
		}
	}
}

// InitDependencies starts the dependency per path of each given vertex at the traffic that ends there, divided by the
// vertex's path count. A lane without a path to the vertex gets an infinity or NaN, which no step reads.
func (s *Search) InitDependencies(vertices []int32) {
	if s.isa != None {
		// With each vertex the kernel prefetches the rows of a later one. The last few vertices have no later one,
		// and prefetch their own rows.
		const prefetchDistance = StepPadding / 2
		most := max(0, len(vertices)-prefetchDistance)
		s.initWithPrefetch(vertices[:most], vertices[len(vertices)-most:])
		s.initWithPrefetch(vertices[most:], vertices[most:])
		return
	}
	for _, v := range vertices {
		dependencies := &s.Rows[v]
		receive := s.receive[v]
		largestBits := uint64(0) // The bits of floats that are not negative have the same order as the floats.
		for lane, count := range &s.wide[v] {
			dependencies[lane] = s.Send[lane] * receive / count
			largestBits = max(largestBits, math.Float64bits(count))
		}
		// The largest count is kept for LargestCount, by which the caller learns whether any count was
		// too large.
		s.maximum.note(math.Float64frombits(largestBits))
	}
}

// initWithPrefetch runs the kernel of InitDependencies. While it is at vertices[i], it prefetches the rows of ahead[i].
func (s *Search) initWithPrefetch(vertices, ahead []int32) {
	initDependenciesKernel(
		s.isa, s.HasNarrowCounts(), vertices, ahead, s.counts(), s.Rows, &s.Send, s.receive, &s.maximum)
}

// LargestCount returns the largest path count that InitDependencies has met since the last call of LargestCount.
func (s *Search) LargestCount() float64 { return s.maximum.take() }

// Accumulate is Brandes' backward pass. From the last step to the first, it adds the head's dependency per path to the
// tail's. It adds the traffic on each step, summed over the lanes, to the tail's entry in vertexLoads, and to the arc's
// entry in arcLoads unless that slice is empty. StepPadding steps before the slice must be readable.
func (s *Search) Accumulate(steps []Step, vertexLoads, arcLoads []float64) {
	wantArcs := len(arcLoads) > 0
	switch {
	case s.isa == None:
		s.accumulateInPlainGo(steps, vertexLoads, arcLoads)
	case s.products != nil:
		accumulateWithFactorsKernel(s.isa, wantArcs, steps, s.products, s.Rows, s.factors, vertexLoads, arcLoads)
	default:
		accumulateKernel(
			s.isa, wantArcs, s.HasNarrowCounts(), steps, s.counts(), s.Rows, s.copies, vertexLoads, arcLoads)
	}
}

// accumulateInPlainGo is the reference of Accumulate's kernels, with and without factors. Dependencies are
// per path, so Brandes' recurrence needs no division: a step adds the head's to the tail's, once for each
// twin of the tail. The step's traffic is that amount times the paths to the tail.
func (s *Search) accumulateInPlainGo(steps []Step, vertexLoads, arcLoads []float64) {
	for i := len(steps) - 1; i >= 0; i-- {
		step := steps[i]
		tailDependencies, headDependencies := &s.Rows[step.Tail], &s.Rows[step.Head]
		pathsToTail := &s.wide[step.Tail]
		multiplier := s.copies[step.Tail]
		if s.products != nil {
			// Each path counts as the product of its factors. The arc's factor includes the twins of the tail.
			pathsToTail = &s.products[step.Tail]
			multiplier = s.factors[step.Arc]
		}
		traffic := 0.0
		for mask := step.Mask; mask != 0; mask &= mask - 1 {
			lane := LowestLane(mask)
			perPath := multiplier * headDependencies[lane]
			tailDependencies[lane] += perPath
			traffic += pathsToTail[lane] * perPath
		}
		vertexLoads[step.Tail] += traffic
		if len(arcLoads) > 0 {
			arcLoads[step.Arc] += traffic
		}
	}
}
