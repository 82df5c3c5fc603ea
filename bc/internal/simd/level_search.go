package simd

// This file has Brandes' passes for the usual batch of a small world, which has few levels and few shortest paths.
// The passes go level by level over visits that a Scanner has traced, and read nothing of a step but its head.
//
// A step needs no mask, because a row belongs to one visit and is zero outside that visit's lanes. A step adds whole
// rows. That is right in the lanes that its tail and its head have in common, and each visit discards what has
// arrived in lanes that are not its own.
//
// The glossary calls this the quick way. A TracedVisit has a vertex, the mask of its lanes, and
// StepsSoFar, which is where its steps end in StepHeads. They begin where those of the visit before it
// end. From the Search come Send, the weight of each lane's source; receive, the weight of each vertex as
// a target; and copies, the number of twins that each vertex stands for.

import (
	"math"
	"unsafe"

	"adaptivebc/bc/internal/graph"
)

// MaxShortCount is the largest path count that a LevelSearch can hold. The next number stands for an overflow.
const MaxShortCount = 1<<16 - 2

// A LevelSearch prefetches the rows of later visits and steps. So VisitPadding more visits than it is given must be
// readable, and HeadPadding more heads and arcs. Both distances cover the delay of main memory.
const (
	VisitPadding = 12
	HeadPadding  = 64
)

// HalfLanes is the number of lanes that one backward pass serves. Two passes that each read half of every row are
// quicker than one, because twice as many rows stay in the caches.
const HalfLanes = SearchLanes / 2

// halfRow has a visit's dependencies per path in the lanes of one backward pass.
type halfRow [HalfLanes]float64

// ShortRow has a visit's path count in each lane. It fills one cache line.
type ShortRow [SearchLanes]uint16

// Run is some consecutive visits of one level, with what the passes need to know of them.
type Run struct {
	Visits []TracedVisit
	// Counts has a row for each visit, which TakeCounts fills.
	Counts []ShortRow
	// Depth is that of the level.
	Depth int
	// StepsBefore is the number of steps of all visits that were traced before these.
	StepsBefore int
}

// LevelSearch is a quicker way through the passes of a Search, whose weights it reads and whose Rows it overwrites.
// For each batch the caller sets the search's Send, and calls SetSource. For each level from the first, it calls
// TakeCounts on all visits and then PassCounts on all. For each half of the lanes, it then calls Accumulate
// on each level from the last.
type LevelSearch struct {
	// StepHeads and StepArcs are what Scanner.AppendHeads has written.
	StepHeads, StepArcs []int32

	search *Search
	// arriving has, for each vertex, the sum of the counts that the previous level has passed to the vertex.
	arriving []ShortRow
	twins    []shortTwins
	// rows has the dependencies per path of each vertex's latest visit at an even depth, and at an odd depth.
	rows [2][]halfRow
}

// shortTwins describes the twins that a vertex stands for. Each number is there twice, as kernels broadcast 32 bits.
type shortTwins struct {
	copies [2]uint16
	// limit is the largest count whose product with copies is a short count.
	limit [2]uint16
}

// NewLevelSearch returns a search without steps, whose path counts are all zero.
func NewLevelSearch(search *Search) *LevelSearch {
	n := len(search.copies)
	// The n rows of the search are reused as 2n half rows: n for even depths, and n for odd ones.
	halves := unsafe.Slice((*halfRow)(raw(search.Rows)), 2*n)
	s := &LevelSearch{
		search:   search,
		arriving: graph.Zeroed[ShortRow](n),
		twins:    make([]shortTwins, n),
		rows:     [2][]halfRow{halves[:n], halves[n:]},
	}
	for v, twins := range search.copies {
		// A vertex with too many twins has the limit 0, so any path that goes on from the vertex is an overflow.
		copies := uint16(min(twins, MaxShortCount))
		limit := uint16(MaxShortCount / twins)
		s.twins[v] = shortTwins{copies: [2]uint16{copies, copies}, limit: [2]uint16{limit, limit}}
	}
	return s
}

// SetSource makes a vertex the source of a lane, by giving it one path of no arcs.
func (s *LevelSearch) SetSource(source int32, lane int) { s.arriving[source][lane] = 1 }

// TakeCounts moves the counts that have arrived at the visits, in the visits' own lanes, to the run's Counts. It
// discards what has arrived in other lanes. It returns false if a count is above MaxShortCount.
//
// Every head of a step has a visit in the next level. So after an overflow, the search is ready for another batch as
// soon as TakeCounts has had all visits of the level that PassCounts has last added to.
func (s *LevelSearch) TakeCounts(r Run) bool {
	counts := r.Counts[:len(r.Visits)]
	if isa := s.search.isa; isa != None {
		return takeCountsKernel(isa, r.Visits, counts, s.arriving) == 0
	}
	fits := true
	for i, visit := range r.Visits {
		arriving := &s.arriving[visit.Vertex]
		counts[i] = ShortRow{}
		for mask := visit.Mask; mask != 0; mask &= mask - 1 {
			lane := LowestLane(mask)
			counts[i][lane] = arriving[lane]
			fits = fits && arriving[lane] <= MaxShortCount
		}
		*arriving = ShortRow{}
	}
	return fits
}

// PassCounts is Brandes' forward pass. It adds the counts of each visit, times the twins that its vertex stands for,
// to what arrives at the heads of the visit's steps. A sum stops at the largest uint16. It returns false if a product
// is above MaxShortCount.
func (s *LevelSearch) PassCounts(r Run) bool {
	counts := r.Counts[:len(r.Visits)]
	if isa := s.search.isa; isa != None {
		return passCountsKernel(isa, r.Visits, counts, s.StepHeads, r.StepsBefore, s.arriving, s.twins) == 0
	}
	fits := true
	first := r.StepsBefore
	for i, visit := range r.Visits {
		twins := s.twins[visit.Vertex]
		for _, head := range s.StepHeads[first:visit.StepsSoFar] {
			for lane, count := range &counts[i] {
				// A sum that overflows needs no test here, since TakeCounts finds it at the head.
				fits = fits && count <= twins.limit[0]
				sum := uint32(s.arriving[head][lane]) + uint32(twins.copies[0]*count)
				s.arriving[head][lane] = uint16(min(sum, math.MaxUint16))
			}
		}
		first = visit.StepsSoFar
	}
	return fits
}

// Accumulate is Brandes' backward pass, for the half of the lanes that begins at firstLane. It sets each visit's
// dependencies per path to the sum of those of its steps' heads, plus the traffic that ends at the vertex. It adds the
// traffic on the steps to the vertex's entry in vertexLoads, and to the arcs' entries in arcLoads unless that is empty.
func (s *LevelSearch) Accumulate(r Run, firstLane int, vertexLoads, arcLoads []float64) {
	search := s.search
	counts := r.Counts[:len(r.Visits)]
	// A vertex can have visits at two successive depths, in different lanes. So a level writes one set
	// of rows, and reads the other, which the next deeper level has written.
	rows, headRows := s.rows[r.Depth%2], s.rows[(r.Depth+1)%2]
	send := (*halfRow)(search.Send[firstLane:])
	wantArcs := len(arcLoads) > 0
	if search.isa != None {
		lanesOfPass := (1<<HalfLanes - 1) << firstLane
		accumulateLevelKernel(search.isa, wantArcs, r.Visits, counts, s.StepHeads, s.StepArcs, r.StepsBefore,
			firstLane, lanesOfPass, rows, headRows, send, search.receive, search.copies, vertexLoads, arcLoads)
		return
	}
	step := r.StepsBefore
	for i, visit := range r.Visits {
		v := visit.Vertex
		// A count is positive exactly in the visit's own lanes, so the tests below take the place of a
		// mask.
		pathCounts := counts[i][firstLane:][:HalfLanes]
		rows[v] = halfRow{}
		for lane, count := range pathCounts {
			if count > 0 {
				rows[v][lane] = send[lane] * search.receive[v] / float64(count)
			}
		}
		for ; step < visit.StepsSoFar; step++ {
			traffic := 0.0
			for lane, count := range pathCounts {
				if count > 0 {
					perPath := search.copies[v] * headRows[s.StepHeads[step]][lane]
					rows[v][lane] += perPath
					traffic += float64(count) * perPath
				}
			}
			vertexLoads[v] += traffic
			if wantArcs {
				arcLoads[s.StepArcs[step]] += traffic
			}
		}
	}
}

// ReplaceEnding changes the traffic per path that ends at a visit in one lane. The visit has the vertex v and steps to
// the given heads, and Accumulate must just have had its level, in that lane's half. The dependency is summed afresh,
// since subtracting the former traffic could cancel all its digits.
func (s *LevelSearch) ReplaceEnding(v int32, heads []int32, depth, lane int, endingPerPath float64) {
	rows, headRows := s.rows[depth%2], s.rows[(depth+1)%2]
	onward := 0.0
	for _, head := range heads {
		onward += headRows[head][lane%HalfLanes]
	}
	rows[v][lane%HalfLanes] = endingPerPath + s.search.copies[v]*onward
}
