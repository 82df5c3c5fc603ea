package simd

// This file has the kernels by which the lanes engine corrects labels, and then finds the tight arcs for a
// trace. A Row has a float64 for each of SearchLanes lanes, and a mask is a uint32. Each method calls its
// kernel, unless the ISA is None. The plain Go that follows does the same in the widths Float and Hops.

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"
)

// Width is the type of number in which rows hold distances. Narrower rows spare traffic to memory.
type Width int

const (
	// Float holds any distance, as a float64.
	Float Width = iota
	// Whole holds distances as int32. It needs kernels, whole lengths, and no length or distance within the horizon
	// above MaxWholeDistance.
	Whole
	// Hops holds distances as bytes. It needs arcs without lengths, and distances up to MaxHops. Only Labels can
	// use it, and then have no View.
	Hops
)

// MaxWholeDistance bounds the lengths and distances of the width Whole, so that the sum of two still fits an int32.
const MaxWholeDistance = 1<<30 - 1

// MaxHops bounds the distances of the width Hops. The one larger byte stands for a vertex that is not reached.
const MaxHops = math.MaxUint8 - 1

// NarrowestFor is the width for whole lengths and distances up to a bound.
func NarrowestFor(bound float64) Width {
	if bound <= MaxWholeDistance {
		return Whole
	}
	return Float
}

// wholeRow and hopRow are a Row in the widths Whole and Hops.
type (
	wholeRow [SearchLanes]int32
	hopRow   [SearchLanes]uint8
)

// Labels are the labels of a label-correcting search from a batch of sources. Each vertex has a row, with a
// tentative distance in each source's lane. The caller decides in which order the arcs are relaxed.
type Labels struct {
	arcs    Arcs
	isa     ISA
	stretch float64 // A route ties with a distance if it is at most this many times as long.

	// These go by vertex. Only the slice of the width arcs.Width is in use.
	rows      []Row
	wholeRows []wholeRow
	hopRows   []hopRow

	// These are, in each width, the row of a vertex that no lane has reached. Its labels lie just beyond the horizon,
	// so that only a route within the horizon can improve them.
	beyond      Row
	wholeBeyond wholeRow
	hopsBeyond  hopRow
}

// Arcs lists a graph's arcs by tail: those that leave v are numbered Start[v] to Start[v+1]-1. Heads must
// come from Padded.
type Arcs struct {
	Start, Heads []int32
	Lengths      []float64
	WholeLengths []int32 // the same lengths, if the width is Whole
	Width        Width   // that of the distances along these arcs
}

// NewLabels returns labels in which no vertex is reached. A route ties with a distance if it is at most stretch
// times as long, and leads nowhere if it is longer than horizon.
func NewLabels(isa ISA, arcs Arcs, stretch, horizon float64) *Labels {
	d := &Labels{arcs: arcs, isa: isa, stretch: stretch}
	n := len(arcs.Start) - 1
	switch arcs.Width {
	case Whole:
		d.wholeRows = make([]wholeRow, n)
	case Hops:
		d.hopRows = make([]hopRow, n)
	default:
		d.rows = make([]Row, n)
	}
	// In each width, an unreached label is the first number above the horizon, or above the largest
	// distance of that width if the horizon lies beyond it.
	for lane := range SearchLanes {
		d.beyond[lane] = math.Nextafter(horizon, math.Inf(1))
		d.wholeBeyond[lane] = int32(min(horizon, MaxWholeDistance)) + 1
		d.hopsBeyond[lane] = uint8(min(horizon, MaxHops)) + 1
	}
	for v := range int32(n) {
		d.Reset(v)
	}
	return d
}

// operands returns the rows and the lengths of the width in use, as the kernels take them.
func (d *Labels) operands() (rows, lengths unsafe.Pointer) {
	switch d.arcs.Width {
	case Float:
		return raw(d.rows), raw(d.arcs.Lengths)
	case Hops:
		return raw(d.hopRows), nil
	default:
		return raw(d.wholeRows), raw(d.arcs.WholeLengths)
	}
}

// Reset makes v unreached in every lane.
func (d *Labels) Reset(v int32) {
	switch d.arcs.Width {
	case Float:
		d.rows[v] = d.beyond
	case Hops:
		d.hopRows[v] = d.hopsBeyond
	default:
		d.wholeRows[v] = d.wholeBeyond
	}
}

// Start makes v the source of a lane.
func (d *Labels) Start(v int32, lane int) {
	switch d.arcs.Width {
	case Float:
		d.rows[v][lane] = 0
	case Hops:
		d.hopRows[v][lane] = 0
	default:
		d.wholeRows[v][lane] = 0
	}
}

// Bar keeps all lanes out of v until v is Reset, by giving it labels that no route can improve or tie with. The width
// must be Hops.
func (d *Labels) Bar(v int32) { d.hopRows[v] = hopRow{} }

// HopsTo is a lane's label at v. The width must be Hops.
func (d *Labels) HopsTo(v int32, lane int) int { return int(d.hopRows[v][lane]) }

// Saturated reports whether the width is Hops and any of the vertices has the label MaxHops. The search cannot go on
// from such a label, so it may have missed vertices.
func (d *Labels) Saturated(vertices []int32) bool {
	if d.arcs.Width != Hops {
		return false
	}
	if d.isa != None {
		var limit hopRow
		for lane := range limit {
			limit[lane] = MaxHops
		}
		return anyHopsEqualKernel(d.isa, vertices, d.hopRows, &limit) != 0
	}
	return slices.ContainsFunc(vertices, func(v int32) bool { return slices.Contains(d.hopRows[v][:], MaxHops) })
}

// Relax relaxes the arcs that leave each of the tails in turn, and keeps three kinds of marks up to date:
//
//   - pending[v] is a mask of the lanes in which v's label has improved since v was last a tail.
//   - seen[v] is a mask of the lanes that were ever pending when v was a tail.
//   - touchedStrips[v/StripSize] is set to 1 for each head v, so that the caller knows where to look for pending lanes.
//
// Beyond its length, tails must have VertexPadding more valid vertices.
func (d *Labels) Relax(tails []int32, pending, seen, touchedStrips []uint32) {
	if d.isa != None {
		rows, lengths := d.operands()
		relaxKernel(d.isa, d.arcs.Width, rows, lengths, d.arcs.Start, d.arcs.Heads, tails, pending, seen, touchedStrips)
		return
	}
	for _, v := range tails {
		lanes := pending[v]
		pending[v] = 0
		seen[v] |= lanes
		for arc := d.arcs.Start[v]; arc < d.arcs.Start[v+1]; arc++ {
			head := d.arcs.Heads[arc]
			if d.arcs.Width == Hops {
				pending[head] |= d.hopRows[head].improve(&d.hopRows[v], lanes)
			} else {
				pending[head] |= d.rows[head].improve(&d.rows[v], d.arcs.Lengths[arc], lanes)
			}
			touchedStrips[head/StripSize] = 1
		}
	}
}

// improve relaxes an arc from the row from into r, in the given lanes. It returns the lanes whose labels fell.
func (r *Row) improve(from *Row, length float64, lanes uint32) (improved uint32) {
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros32(lanes) % SearchLanes
		// The bits of distances are ordered as the distances are, and comparing them needs no branch.
		route := math.Float64bits(from[lane] + length)
		label := math.Float64bits(r[lane])
		r[lane] = math.Float64frombits(min(route, label))
		// The difference wraps round, and so has its top bit set, exactly if the route is shorter.
		isShorter := uint32((route - label) >> 63)
		improved |= isShorter << lane
	}
	return improved
}

// improve relaxes an arc from the row from into r, in the given lanes. It returns the lanes whose labels fell.
func (r *hopRow) improve(from *hopRow, lanes uint32) (improved uint32) {
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros32(lanes) % SearchLanes
		// The byte cannot wrap round, because the given lanes have reached the tail within MaxHops.
		if route := from[lane] + 1; route < r[lane] {
			r[lane] = route
			improved |= 1 << lane
		}
	}
	return improved
}

// Tight finds the arcs that leave each visit's vertex and are tight in any of the visit's lanes. It appends each such
// arc to the trace, as a step with those lanes. It sets leaving[v], for each visited v, to the lanes of v's steps.
//
// The labels must be final. The trace needs room for a run for each visit, and for a step for each of their arcs.
// Beyond its length, visits must have VertexPadding more with valid vertices. An arc into an unreached vertex can seem
// tight, if the route along it ends just beyond the horizon.
func (d *Labels) Tight(visits []Visit, t *Trace, leaving []uint32) {
	if d.isa != None {
		rows, lengths := d.operands()
		runs := tightKernel(d.isa, d.arcs.Width, rows, lengths, d.arcs.Start, d.arcs.Heads,
			t.hasArcs(), visits, t.freeRuns(len(visits)), t.Steps, t.Arcs, leaving, d.stretch)
		t.SetLength(len(t.Runs) + runs)
		return
	}
	d.tightInPlainGo(visits, t, leaving, d.tightLanesOf)
}

// tightInPlainGo is Tight, given the function that tells in which lanes an arc is tight.
func (d *Labels) tightInPlainGo(visits []Visit, t *Trace, leaving []uint32, tightLanesOf func(tail, arc int32) uint32) {
	for _, visit := range visits {
		v := visit.Vertex
		union := uint32(0)
		for arc := d.arcs.Start[v]; arc < d.arcs.Start[v+1]; arc++ {
			mask := visit.Mask & tightLanesOf(v, arc)
			t.Put(arc, Step{Head: d.arcs.Heads[arc], Mask: mask})
			union |= mask
		}
		t.EndRun(v, union)
		leaving[v] = union
	}
}

// tightLanesOf returns the mask of the lanes in which an arc, which leaves tail, is tight.
func (d *Labels) tightLanesOf(tail, arc int32) (lanes uint32) {
	head := d.arcs.Heads[arc]
	if d.arcs.Width != Hops {
		return uint32(tightLanes(d.rows[tail][:], d.rows[head][:], d.arcs.Lengths[arc], d.stretch))
	}
	// The label of a lane that has not reached the tail may wrap round to 0 here. That does no harm,
	// as the caller keeps only the lanes of the tail's visit.
	for lane, hops := range &d.hopRows[tail] {
		if hops+1 == d.hopRows[head][lane] {
			lanes |= 1 << lane
		}
	}
	return lanes
}

// tightLanes returns the mask of the lanes in which from[lane]+length is at most to[lane]*stretch.
func tightLanes(from, to []float64, length, stretch float64) (mask uint64) {
	to = to[:len(from)]
	// The bits are shifted in from the last lane down, so that bit i ends up as that of lane i.
	for lane := len(from) - 1; lane >= 0; lane-- {
		// The bits of distances are ordered as the distances are. So excess-1 wraps round, and has its top bit set,
		// exactly if the route is short enough.
		excess := math.Float64bits(from[lane]+length) - math.Float64bits(to[lane]*stretch)
		mask = mask<<1 | (excess-1)>>63
	}
	return mask
}
