package simd

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"adaptivebc/bc/internal/graph"
)

// SearchLanes is the number of sources that are searched together.
const SearchLanes = 32

// Row holds one number for each source of a batch.
type Row [SearchLanes]float64

// Visit is a vertex that a breadth-first search has just reached in the lanes of Mask.
type Visit struct {
	Vertex int32
	Mask   uint32
}

// Step is an arc that lies on shortest paths in the lanes of Mask.
type Step struct {
	Arc, Tail, Head int32
	Mask            uint32
}

// StepPadding is how many steps before and after those given to a kernel must be readable, as the
// kernels look ahead to prefetch rows.
const StepPadding = 16

// MaxNarrowCount is the bound below which float32 counts paths exactly.
const MaxNarrowCount = 1 << 24

// Search is the state of a batch of searches.
type Search struct {
	Send Row
	// Rows hold, from Own on, the load on each path. Until then they can be lent to Distances.
	Rows            []Row
	isa             ISA
	receive, copies []float64
	maximum         maximum
	// Paths are counted in one of these. The narrow rows halve the traffic to memory.
	wide         []Row
	narrow       [][SearchLanes]float32
	narrowCopies []float32
	// These are nil without SetFactors.
	factors []float64
	weights []Row
}

// NewSearch makes room for vertices that receive so much, and stand for so many twins.
func NewSearch(isa ISA, receive, copies []float64) *Search {
	s := &Search{Rows: make([]Row, len(receive)), isa: isa, receive: receive, copies: copies}
	if isa == None {
		s.Widen()
		return s
	}
	s.narrow, s.narrowCopies = graph.Zeroed[[SearchLanes]float32](len(receive)), make([]float32, len(receive))
	for v, count := range copies {
		s.narrowCopies[v] = float32(count)
	}
	return s
}

// Narrow reports whether counts are right only below MaxNarrowCount.
func (s *Search) Narrow() bool { return s.wide == nil }

// Widen switches to float64 counts, all zero.
func (s *Search) Widen() { s.wide, s.narrow = make([]Row, len(s.Rows)), nil }

func (s *Search) counts() unsafe.Pointer {
	if s.Narrow() {
		return raw(s.narrow)
	}
	return raw(s.wide)
}

// Start gives a source its one path.
func (s *Search) Start(source int32, lane int) {
	if s.weights != nil {
		s.weights[source][lane] = 1
	}
	if s.Narrow() {
		s.narrow[source][lane] = 1
	} else {
		s.wide[source][lane] = 1
	}
}

// Paths is a lane's count at v. It takes in the copies of the source, and not those of v.
func (s *Search) Paths(v int32, lane int) float64 {
	if s.Narrow() {
		return float64(s.narrow[v][lane])
	}
	return s.wide[v][lane]
}

// Forget zeroes the counts of the vertices, which must be all that have any.
func (s *Search) Forget(vertices []int32) {
	if s.weights != nil {
		clearAt(s.weights, vertices)
	}
	if s.Narrow() {
		clearAt(s.narrow, vertices)
	} else {
		clearAt(s.wide, vertices)
	}
}

func clearAt[T any](rows []T, vertices []int32) {
	for _, v := range vertices {
		clear(rows[v : v+1])
	}
}

// Scan writes a step for each arc from a visit to a vertex that some of its lanes have not seen,
// and returns how many. steps needs room for all arcs of the visits and StepPadding more, and heads
// must come from Padded.
func Scan(isa ISA, visits []Visit, start, heads []int32, seen []uint32, steps []Step) (found int) {
	if isa != None {
		return scanKernel(isa, visits, start, heads, seen, steps)
	}
	for _, visit := range visits {
		first := start[visit.Vertex]
		for a, head := range heads[first:start[visit.Vertex+1]] {
			mask := visit.Mask &^ seen[head]
			steps[found] = Step{first + int32(a), visit.Vertex, head, mask}
			found += NonZero(mask)
		}
	}
	return found
}

// Padded returns heads, followed beyond its length by the vertices that Scan may look at in vain.
func Padded(heads []int32) []int32 {
	return slices.Concat(heads, make([]int32, StepPadding))[:len(heads)]
}

// NonZero is 1 or 0, for counting without a branch.
func NonZero(mask uint32) int { return int(-uint64(mask) >> 63) }

// Count adds each step's tail's path counts to its head's.
func (s *Search) Count(steps []Step) {
	if s.isa != None {
		copies := raw(s.copies)
		if s.Narrow() {
			copies = raw(s.narrowCopies)
		}
		countKernel(s.isa, s.Narrow(), steps, s.counts(), copies)
		return
	}
	for _, step := range steps {
		from, to, copies := &s.wide[step.Tail], &s.wide[step.Head], s.copies[step.Tail]
		for mask := step.Mask; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros32(mask) % SearchLanes
			to[lane] += copies * from[lane]
		}
	}
}

// Own sets the vertices' rows to what ends there, per path. Lanes without paths get nonsense that
// no step reads.
func (s *Search) Own(vertices []int32) {
	if s.isa != None {
		most := max(0, len(vertices)-StepPadding/2)
		ownKernel(s.isa, s.Narrow(), vertices[:most], vertices[len(vertices)-most:], s.counts(), s.Rows, &s.Send, s.receive, &s.maximum)
		ownKernel(s.isa, s.Narrow(), vertices[most:], vertices[most:], s.counts(), s.Rows, &s.Send, s.receive, &s.maximum)
		return
	}
	for _, v := range vertices {
		row, receive, largest := &s.Rows[v], s.receive[v], uint64(0)
		for lane, count := range &s.wide[v] {
			row[lane], largest = s.Send[lane]*receive/count, max(largest, math.Float64bits(count))
		}
		s.maximum.note(math.Float64frombits(largest))
	}
}

// LargestCount is the largest path count that Own has met since the last call.
func (s *Search) LargestCount() float64 { return s.maximum.take() }

// Spread runs backward over steps and adds each head's load per path to its tail's. It adds the
// traffic that leaves each tail to through, and that of each arc to along unless that is empty.
func (s *Search) Spread(steps []Step, through, along []float64) {
	if s.isa != None && s.weights != nil {
		spreadWeighedKernel(s.isa, len(along) > 0, steps, s.weights, s.Rows, s.factors, through, along)
		return
	}
	if s.isa != None {
		spreadKernel(s.isa, len(along) > 0, s.Narrow(), steps, s.counts(), s.Rows, s.copies, through, along)
		return
	}
	for i := len(steps) - 1; i >= 0; i-- {
		step := steps[i]
		count, from, to := &s.wide[step.Tail], &s.Rows[step.Tail], &s.Rows[step.Head]
		copies, flow := s.copies[step.Tail], 0.0
		if s.weights != nil {
			count, copies = &s.weights[step.Tail], s.factors[step.Arc]
		}
		for mask := step.Mask; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros32(mask) % SearchLanes
			perPath := copies * to[lane]
			from[lane] += perPath
			flow += count[lane] * perPath
		}
		through[step.Tail] += flow
		if len(along) > 0 {
			along[step.Arc] += flow
		}
	}
}
