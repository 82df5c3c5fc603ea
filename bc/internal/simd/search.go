package simd

import (
	"math"
	"math/bits"
)

// SearchLanes is the number of sources that are searched together.
const SearchLanes = 32

// Row holds one number for each source of a batch.
type Row [SearchLanes]float64

// Visit is the moment at which Vertex is finished in the lanes of Mask. It owns the next Steps
// steps of the trace.
type Visit struct {
	Vertex int32
	Mask   uint32
	Steps  int32
}

// Step is an arc to Head that lies on shortest paths in the lanes of Mask.
type Step struct {
	Head int32
	Mask uint32
}

// StepPadding is how many steps before and after a trace's own must be readable, as the kernels
// look ahead to prefetch rows.
const StepPadding = 8

// Target is what the search kernels need to know of a vertex.
type Target struct{ Receive, Copies float64 }

// Search is the state of the kernels that replay a trace.
type Search struct {
	Send    Row
	peak    peak
	Rows    []Row
	Targets []Target
	Level   Level
}

// Count runs forward over visits, whose steps are given, and adds each vertex's path counts to
// those of its successors.
func (s *Search) Count(visits []Visit, steps []Step) {
	if s.Level != None {
		s.countVector(visits, steps)
		return
	}
	for _, visit := range visits {
		from, copies := &s.Rows[visit.Vertex], s.Targets[visit.Vertex].Copies
		for _, step := range steps[:visit.Steps] {
			to := &s.Rows[step.Head]
			for mask := step.Mask; mask != 0; mask &= mask - 1 {
				lane := bits.TrailingZeros32(mask) % SearchLanes
				to[lane] += copies * from[lane]
			}
		}
		for mask := visit.Mask; mask != 0; mask &= mask - 1 {
			s.peak.note(from[bits.TrailingZeros32(mask)%SearchLanes])
		}
		steps = steps[visit.Steps:]
	}
}

// LargestCount is the largest path count that Count has met since the last call.
func (s *Search) LargestCount() float64 { return s.peak.take() }

// Spread runs backward over visits, replaces each count by the load on one such path, and adds the
// traffic through each vertex to through. If edges is not nil, it names each step's edge, whose
// traffic is added to along.
func (s *Search) Spread(visits []Visit, steps []Step, edges []int32, through, along []float64) {
	if s.Level != None {
		s.spreadVector(visits, steps, edges, through, along)
		return
	}
	var onward Row
	end := len(steps)
	for i := len(visits) - 1; i >= 0; i-- {
		visit := visits[i]
		row, target := &s.Rows[visit.Vertex], s.Targets[visit.Vertex]
		first := end - int(visit.Steps)
		for at := first; at < end; at++ {
			next, flow := &s.Rows[steps[at].Head], 0.0
			for mask := steps[at].Mask; mask != 0; mask &= mask - 1 {
				lane := bits.TrailingZeros32(mask) % SearchLanes
				onward[lane] += next[lane]
				flow += row[lane] * next[lane]
			}
			if edges != nil {
				along[edges[at]] += target.Copies * flow
			}
		}
		passing := 0.0
		for mask := visit.Mask; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros32(mask) % SearchLanes
			beyond := target.Copies * onward[lane]
			passing += row[lane] * beyond
			row[lane], onward[lane] = s.Send[lane]*target.Receive/row[lane]+beyond, 0
		}
		through[visit.Vertex] += passing
		end = first
	}
}

// Relax shortens the distances of the heads by way of the arcs from a vertex with distances from.
// It adds the lanes that it improved to changed[head].
func (s *Search) Relax(from *Row, heads []int32, lengths []float64, changed []uint32, lanes uint32) {
	if s.Level != None {
		s.relaxVector(from, heads, lengths, changed)
		return
	}
	for a, head := range heads {
		to, improved := &s.Rows[head], uint32(0)
		for mask := lanes; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros32(mask) % SearchLanes
			route, known := math.Float64bits(from[lane]+lengths[a]), math.Float64bits(to[lane])
			to[lane] = math.Float64frombits(min(route, known))
			improved |= uint32((route-known)>>63) << lane
		}
		changed[head] |= improved
	}
}

// Tight sets masks[a] to the lanes in which arc a, from a vertex with distances from, ties with
// its head's distance times stretch.
func (s *Search) Tight(from *Row, heads []int32, lengths []float64, stretch float64, masks []uint32) {
	if s.Level != None {
		s.tightVector(from, heads, lengths, stretch, masks)
		return
	}
	for a, head := range heads {
		masks[a] = uint32(tightLanes(from[:], s.Rows[head][:], lengths[a], stretch))
	}
}

func tightLanes(from, to []float64, length, stretch float64) (mask uint64) {
	to = to[:len(from)]
	for lane := len(from) - 1; lane >= 0; lane-- {
		excess := math.Float64bits(from[lane]+length) - math.Float64bits(to[lane]*stretch)
		mask = mask<<1 | (excess-1)>>63
	}
	return mask
}
