package simd

// This file has the forward pass of a Search, which counts shortest paths along a Trace. Counts are whole numbers, and
// mostly small, so they are kept in the narrowest type that holds them exactly. That spares traffic to memory, and
// cannot change a result.
//
// A Run of the trace has a tail and some steps. A Step has a head, and the mask of the lanes in which the arc to that
// head is tight. Each method calls its kernel, unless the ISA is None; the plain Go that follows does the same.

import (
	"math"
	"slices"
	"unsafe"

	"adaptivebc/bc/internal/graph"
)

// countKind is the type of number in which paths are counted.
type countKind int

const (
	// shortCounts are uint16, so that a row is one cache line. A sum stops at the largest uint16.
	shortCounts countKind = iota
	// narrowCounts are float32.
	narrowCounts
	// wideCounts are float64. They are the only kind for plain Go.
	wideCounts
)

// MaxShortCount and MaxNarrowCount are the largest counts of their kinds that are certain to be exact.
const (
	MaxShortCount  = 1<<16 - 2
	MaxNarrowCount = 1<<24 - 1
)

// kindFor returns the narrowest kind that holds a count.
func kindFor(count float64) countKind {
	switch {
	case count <= MaxShortCount:
		return shortCounts
	case count <= MaxNarrowCount:
		return narrowCounts
	default:
		return wideCounts
	}
}

type (
	shortRow  [SearchLanes]uint16
	narrowRow [SearchLanes]float32
)

// pathCounts has a row of counts for each vertex. The rows of all kinds lie in the same memory, which is zero between
// batches. Only those of the current kind may be used.
type pathCounts struct {
	kind   countKind
	short  []shortRow
	narrow []narrowRow
	wide   []Row
	twins  []twinCount
}

// twinCount has the number of twins that a vertex stands for, as the kernels multiply short and narrow counts by it.
// Each uint16 is there twice, as kernels broadcast 32 bits.
type twinCount struct {
	short [2]uint16
	// shortLimit is the largest count whose product with the twins is a short count.
	shortLimit [2]uint16
	narrow     float32
	// others is the number of twins less one, and so is 0 for most vertices.
	others int32
}

func describeTwins(copies []float64) []twinCount {
	twins := make([]twinCount, len(copies))
	for v, count := range copies {
		// A vertex with too many twins has the limit 0, so any path that goes on from the vertex is an overflow.
		short := uint16(min(count, math.MaxUint16))
		limit := uint16(MaxShortCount / count)
		twins[v] = twinCount{
			short:      [2]uint16{short, short},
			shortLimit: [2]uint16{limit, limit},
			narrow:     float32(count),
			others:     int32(count) - 1,
		}
	}
	return twins
}

// use changes the kind. It allocates memory only for a kind that is wider than all before.
func (c *pathCounts) use(kind countKind) {
	c.kind = kind
	n := len(c.twins)
	switch {
	case kind == shortCounts && c.short == nil:
		c.short = graph.Zeroed[shortRow](n)
	case kind == narrowCounts && c.narrow == nil:
		c.narrow = graph.Zeroed[narrowRow](n)
		c.short = unsafe.Slice((*shortRow)(raw(c.narrow)), n)
	case kind == wideCounts && c.wide == nil:
		c.wide = graph.Zeroed[Row](n)
		c.narrow = unsafe.Slice((*narrowRow)(raw(c.wide)), n)
		c.short = unsafe.Slice((*shortRow)(raw(c.wide)), n)
	}
}

// fromLane returns the address of a lane in the first row, for a kernel.
func (c *pathCounts) fromLane(lane int) unsafe.Pointer {
	switch c.kind {
	case shortCounts:
		return raw(c.short[0][lane:])
	case narrowCounts:
		return raw(c.narrow[0][lane:])
	default:
		return raw(c.wide[0][lane:])
	}
}

// ExpectCountsUpTo chooses the type of number in which the next paths are counted. All counts must be zero.
func (s *Search) ExpectCountsUpTo(largest float64) {
	if s.isa == None {
		s.counts.use(wideCounts)
	} else {
		s.counts.use(kindFor(largest))
	}
}

// HoldsExactly reports whether counts whose largest is the given one have come out right. If not, the caller must
// clear them, expect that count, and count again.
func (s *Search) HoldsExactly(largest float64) bool { return kindFor(largest) <= s.counts.kind }

// SetSource makes a vertex the source of a lane, by giving it one path of no arcs.
func (s *Search) SetSource(source int32, lane int) {
	// The path of no arcs has no factors, so their product is 1.
	if s.products != nil {
		s.products[source][lane] = 1
	}
	switch c := &s.counts; c.kind {
	case shortCounts:
		c.short[source][lane] = 1
	case narrowCounts:
		c.narrow[source][lane] = 1
	default:
		c.wide[source][lane] = 1
	}
}

// PathCount is the number of shortest paths from all twins of a lane's source to one twin of v.
func (s *Search) PathCount(v int32, lane int) float64 {
	switch c := &s.counts; c.kind {
	case shortCounts:
		return float64(c.short[v][lane])
	case narrowCounts:
		return float64(c.narrow[v][lane])
	default:
		return c.wide[v][lane]
	}
}

// CountPaths is Brandes' forward pass over some runs of a trace, which it takes from the last to the first. In its
// lanes, each step adds the path count of its tail, once for each twin, to that of its head.
func (s *Search) CountPaths(t *Trace, runs []Run) {
	c := &s.counts
	if s.isa != None {
		countPathsKernel(s.isa, c.kind, runs, t.Steps, c.fromLane(0), c.twins, s.copies)
		return
	}
	for _, run := range slices.Backward(runs) {
		tailCounts := &c.wide[run.Tail]
		twins := s.copies[run.Tail]
		for _, step := range t.Steps[run.First:run.End] {
			headCounts := &c.wide[step.Head]
			for mask := step.Mask; mask != 0; mask &= mask - 1 {
				lane := LowestLane(mask)
				headCounts[lane] += twins * tailCounts[lane]
			}
		}
	}
}

// LargestCount returns the largest path count of the vertices, in any lane.
func (s *Search) LargestCount(vertices []int32) float64 {
	var largest Row
	if s.isa != None {
		largestCountsKernel(s.isa, s.counts.kind, vertices, s.counts.fromLane(0), &largest)
		return slices.Max(largest[:])
	}
	largestBits := uint64(0) // The bits of floats that are not negative have the same order as the floats.
	for _, v := range vertices {
		for _, count := range &s.counts.wide[v] {
			largestBits = max(largestBits, math.Float64bits(count))
		}
	}
	return math.Float64frombits(largestBits)
}

// ClearCounts sets all counts back to zero. The vertices must include all that have a path in any lane.
func (s *Search) ClearCounts(vertices []int32) {
	if s.products != nil {
		clearRows(s.products, vertices)
	}
	switch c := &s.counts; c.kind {
	case shortCounts:
		clearRows(c.short, vertices)
	case narrowCounts:
		clearRows(c.narrow, vertices)
	default:
		clearRows(c.wide, vertices)
	}
}

func clearRows[T any](rows []T, vertices []int32) {
	var zeros T
	for _, v := range vertices {
		rows[v] = zeros
	}
}
