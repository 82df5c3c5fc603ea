package simd

// This file has the backward pass of Brandes' algorithm for a batch of sources, each of which has a lane. The caller
// first writes the batch's Trace, and has the paths counted along it (search_counts.go).
//
// A Run of the trace has a tail and some steps. A Step has a head, and the mask of the lanes in which the arc to that
// head is tight. Each method calls its kernel, unless the ISA is None; the plain Go that follows does the same. The
// loop "mask &= mask - 1" clears the lowest bit, and so goes over the lanes of a mask.

import (
	"math/bits"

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

// HalfLanes is the number of lanes that one backward pass serves. Two passes over short rows are quicker than one over
// whole rows, because twice as many rows stay in the caches.
const HalfLanes = SearchLanes / 2

// halfRow holds one number for each lane of a backward pass.
type halfRow [HalfLanes]float64

// Search holds the path counts and the dependencies of a batch of sources. For each batch, the caller sets Send and
// counts the paths. For each half of the lanes, it then calls InitDependencies and Accumulate. It ends with
// ClearCounts.
//
// A vertex may stand for several twins. Its path count is then that of one twin, and each path that goes on from the
// vertex counts once for each twin.
type Search struct {
	// Send is the weight of each lane's source.
	Send Row

	isa ISA
	// receive is the weight of each vertex as a target, and copies is the number of twins that the vertex stands for.
	receive, copies []float64
	counts          pathCounts

	// rows has each vertex's dependency per path: the traffic that ends at the vertex or passes through it, divided by
	// the vertex's path count. The rows belong to the half of the lanes that begins at firstLane.
	rows      []halfRow
	firstLane int

	// factors has the factor of each arc. For each vertex, products has the sum over its shortest paths of the product
	// of the factors on the path. Both are nil without SetFactors.
	factors  []float64
	products []Row
}

// NewSearch returns a search whose path counts are all zero. It keeps both slices, which have for each vertex its
// weight as a target and the number of twins that it stands for. The caller may change the weights between batches.
func NewSearch(isa ISA, receive, copies []float64) *Search {
	n := len(receive)
	s := &Search{
		isa:     isa,
		receive: receive,
		copies:  copies,
		counts:  pathCounts{twins: describeTwins(copies)},
		rows:    graph.Zeroed[halfRow](n),
	}
	s.ExpectCountsUpTo(1)
	return s
}

// InitDependencies begins the backward pass for the half of the lanes from firstLane on. It starts the dependency per
// path of each given vertex at the traffic that ends there, divided by the vertex's path count. A lane without a path
// to the vertex gets an infinity or NaN, which no step reads. VertexPadding more vertices must be readable.
func (s *Search) InitDependencies(firstLane int, vertices []int32) {
	s.firstLane = firstLane
	send := (*halfRow)(s.Send[firstLane:])
	if s.isa != None {
		initDependenciesKernel(
			s.isa, s.counts.kind, vertices, s.counts.fromLane(firstLane), s.rows, send, s.receive)
		return
	}
	for _, v := range vertices {
		dependencies := &s.rows[v]
		receive := s.receive[v]
		for lane, count := range (*halfRow)(s.counts.wide[v][firstLane:]) {
			dependencies[lane] = receive / count * send[lane]
		}
	}
}

// SetEnding replaces the traffic per path that ends at v, in a lane of the current half. It must be called after
// InitDependencies and before Accumulate.
func (s *Search) SetEnding(v int32, lane int, perPath float64) { s.rows[v][lane-s.firstLane] = perPath }

// Accumulate is Brandes' backward pass over some runs of a trace, in the current half of the lanes. Each step adds its
// head's dependency per path to its tail's. The traffic on the step, summed over the lanes, is added to the tail's
// entry in vertexLoads, and to the arc's entry in arcLoads unless that slice is empty.
func (s *Search) Accumulate(t *Trace, runs []Run, vertexLoads, arcLoads []float64) {
	wantArcs := len(arcLoads) > 0
	switch {
	case s.isa == None:
		s.accumulateInPlainGo(t, runs, vertexLoads, arcLoads)
	case s.products != nil:
		accumulateWithFactorsKernel(s.isa, wantArcs, runs, t.Steps, t.Arcs, s.firstLane,
			raw(s.products[0][s.firstLane:]), s.rows, s.factors, vertexLoads, arcLoads)
	default:
		accumulateKernel(s.isa, s.counts.kind, wantArcs, runs, t.Steps, t.Arcs, s.firstLane,
			s.counts.fromLane(s.firstLane), s.rows, s.copies, vertexLoads, arcLoads)
	}
}

// accumulateInPlainGo is the reference of Accumulate's kernels, with and without factors. Dependencies are
// per path, so Brandes' recurrence needs no division: a step adds the head's to the tail's, once for each
// twin of the tail. The step's traffic is that amount times the paths to the tail.
func (s *Search) accumulateInPlainGo(t *Trace, runs []Run, vertexLoads, arcLoads []float64) {
	// With factors, each path counts as the product of its factors.
	counts := s.counts.wide
	if s.products != nil {
		counts = s.products
	}
	rows, firstLane := s.rows, uint(s.firstLane)%SearchLanes
	for _, run := range runs {
		if uint16(run.Mask>>firstLane) == 0 {
			continue
		}
		tailDependencies := &rows[run.Tail]
		pathsToTail := (*halfRow)(counts[run.Tail][firstLane:])
		multiplier := s.copies[run.Tail]
		tailLoad := 0.0
		for i, step := range t.Steps[run.First:run.End] {
			index := int(run.First) + i
			if s.products != nil {
				// The arc's factor includes the twins of the tail.
				multiplier = s.factors[t.Arcs[index]]
			}
			headDependencies := &rows[step.Head]
			traffic := 0.0
			for mask := uint32(uint16(step.Mask >> firstLane)); mask != 0; mask &= mask - 1 {
				lane := LowestLane(mask) % HalfLanes
				perPath := multiplier * headDependencies[lane]
				tailDependencies[lane] += perPath
				traffic += pathsToTail[lane] * perPath
			}
			tailLoad += traffic
			if len(arcLoads) > 0 {
				arcLoads[t.Arcs[index]] += traffic
			}
		}
		vertexLoads[run.Tail] += tailLoad
	}
}
