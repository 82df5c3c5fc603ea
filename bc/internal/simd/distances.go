package simd

import (
	"math"
	"math/bits"
	"unsafe"
)

// wholeRow holds one whole distance for each source of a batch.
type wholeRow [SearchLanes]int32

// MaxWholeDistance bounds the lengths and distances of whole rows, so that their sum fits too.
const MaxWholeDistance = 1<<30 - 1

// MaxHops bounds the distances of hop rows, whose sums saturate.
const MaxHops = math.MaxUint8 - 1

type hopRow [SearchLanes]uint8

// Width is the kind of rows that hold distances. Narrower ones spare traffic to memory.
type Width int

// Whole rows need kernels, and whole lengths. Hops serve only Distances, and rule out a View.
const (
	Float Width = iota
	Whole       // for lengths, and distances within the horizon, up to MaxWholeDistance
	Hops        // for arcs without lengths, and distances up to MaxHops
)

// NarrowestFor is the width for whole lengths and distances up to a bound.
func NarrowestFor(bound float64) Width {
	if bound <= MaxWholeDistance {
		return Whole
	}
	return Float
}

// Distances are those from a batch of sources.
type Distances struct {
	arcs    Arcs
	isa     ISA
	stretch float64
	// The width says which of these rows are in use.
	rows        []Row
	wholeRows   []wholeRow
	hopRows     []hopRow
	beyond      Row
	wholeBeyond wholeRow
	hopsBeyond  hopRow
}

// Arcs lists arcs by tail: those of v are numbered Start[v] to Start[v+1]-1.
type Arcs struct {
	Start, Heads []int32
	Lengths      []float64
	WholeLengths []int32 // the same, if the width is Whole
	Width        Width
}

// NewDistances has no vertex reached. A route ties with a distance if it is at most stretch times as long, and
// leads nowhere if it is longer than horizon. If spare is not nil, Float distances are kept there.
func NewDistances(isa ISA, arcs Arcs, spare []Row, stretch, horizon float64) *Distances {
	d, n := &Distances{arcs: arcs, isa: isa, stretch: stretch, rows: spare}, len(arcs.Start)-1
	switch {
	case arcs.Width == Whole:
		d.wholeRows = make([]wholeRow, n)
	case arcs.Width == Hops:
		d.hopRows = make([]hopRow, n)
	case spare == nil:
		d.rows = make([]Row, n)
	}
	for lane := range SearchLanes {
		d.beyond[lane], d.wholeBeyond[lane] = math.Nextafter(horizon, math.Inf(1)), int32(min(horizon, MaxWholeDistance))+1
		d.hopsBeyond[lane] = uint8(min(horizon, MaxHops)) + 1
	}
	for v := range int32(n) {
		d.Reset(v)
	}
	return d
}

// operands are the rows and the lengths that are in use.
func (d *Distances) operands() (rows, lengths unsafe.Pointer) {
	switch d.arcs.Width {
	case Float:
		return raw(d.rows), raw(d.arcs.Lengths)
	case Hops:
		return raw(d.hopRows), nil
	}
	return raw(d.wholeRows), raw(d.arcs.WholeLengths)
}

// Reset puts v just beyond the horizon in every lane.
func (d *Distances) Reset(v int32) {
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
func (d *Distances) Start(v int32, lane int) {
	switch d.arcs.Width {
	case Float:
		d.rows[v][lane] = 0
	case Hops:
		d.hopRows[v][lane] = 0
	default:
		d.wholeRows[v][lane] = 0
	}
}

// Bar keeps all lanes out of v until it is Reset. The width must be Hops.
func (d *Distances) Bar(v int32) { d.hopRows[v] = hopRow{} }

// HopsTo is a lane's distance to v. The width must be Hops.
func (d *Distances) HopsTo(v int32, lane int) int { return int(d.hopRows[v][lane]) }

// Saturated reports whether a lane has come so far to one of the vertices that it could not go on.
func (d *Distances) Saturated(vertices []int32) bool {
	if d.arcs.Width != Hops {
		return false
	}
	const ones = 0x0101010101010101
	borrows := uint64(0) // Subtracting from each byte sets a clear top bit only if one of them was 0.
	for _, v := range vertices {
		for _, word := range (*[SearchLanes / 8]uint64)(unsafe.Pointer(&d.hopRows[v])) {
			word ^= MaxHops * ones
			borrows |= (word - ones) &^ word
		}
	}
	return borrows&(ones<<7) != 0
}

// Relax shortens distances by way of the arcs from each tail in turn. pending has the lanes in which a vertex has
// changed since it was last a tail, and from there they move to seen. stirred is set to 1 for the Strip of
// each head.
func (d *Distances) Relax(tails []int32, pending, seen, stirred []uint32) {
	if d.isa != None {
		rows, lengths := d.operands()
		relaxKernel(d.isa, d.arcs.Width, rows, lengths, d.arcs.Start, d.arcs.Heads, tails, pending, seen, stirred)
		return
	}
	for _, v := range tails {
		lanes := pending[v]
		pending[v], seen[v] = 0, seen[v]|lanes
		for a := d.arcs.Start[v]; a < d.arcs.Start[v+1]; a++ {
			head := d.arcs.Heads[a]
			if d.arcs.Width == Hops {
				pending[head] |= d.hopRows[head].improve(&d.hopRows[v], lanes)
			} else {
				pending[head] |= d.rows[head].improve(&d.rows[v], d.arcs.Lengths[a], lanes)
			}
			stirred[head/Strip] = 1
		}
	}
}

func (r *Row) improve(from *Row, length float64, lanes uint32) (improved uint32) {
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros32(lanes) % SearchLanes
		route, known := math.Float64bits(from[lane]+length), math.Float64bits(r[lane])
		r[lane] = math.Float64frombits(min(route, known))
		improved |= uint32((route-known)>>63) << lane
	}
	return improved
}

func (r *hopRow) improve(from *hopRow, lanes uint32) (improved uint32) {
	for ; lanes != 0; lanes &= lanes - 1 {
		if lane := bits.TrailingZeros32(lanes) % SearchLanes; from[lane]+1 < r[lane] {
			r[lane], improved = from[lane]+1, improved|1<<lane
		}
	}
	return improved
}

// Tight writes a step for each arc from a visit that ties with its head's distance in some of the visit's
// lanes, and returns how many. It sets leaving, at each visit, to all lanes of its steps. There must be room
// for all arcs of the visits. A route that ends just beyond the horizon can seem to tie.
func (d *Distances) Tight(visits []Visit, steps []Step, leaving []uint32) (found int) {
	if d.isa != None {
		rows, lengths := d.operands()
		return tightKernel(d.isa, d.arcs.Width, rows, lengths, d.arcs.Start, d.arcs.Heads, visits, steps, leaving, d.stretch) / stepBytes
	}
	for _, visit := range visits {
		v, lanes := visit.Vertex, uint32(0)
		for a := d.arcs.Start[v]; a < d.arcs.Start[v+1]; a++ {
			mask := visit.Mask & d.ties(v, a)
			steps[found] = Step{a, v, d.arcs.Heads[a], mask}
			found, lanes = found+NonZero(mask), lanes|mask
		}
		leaving[v] = lanes
	}
	return found
}

func (d *Distances) ties(tail, arc int32) (lanes uint32) {
	if d.arcs.Width != Hops {
		return uint32(tightLanes(d.rows[tail][:], d.rows[d.arcs.Heads[arc]][:], d.arcs.Lengths[arc], d.stretch))
	}
	for lane, hops := range &d.hopRows[tail] {
		if hops+1 == d.hopRows[d.arcs.Heads[arc]][lane] {
			lanes |= 1 << lane
		}
	}
	return lanes
}

func tightLanes(from, to []float64, length, stretch float64) (mask uint64) {
	to = to[:len(from)]
	for lane := len(from) - 1; lane >= 0; lane-- {
		excess := math.Float64bits(from[lane]+length) - math.Float64bits(to[lane]*stretch)
		mask = mask<<1 | (excess-1)>>63
	}
	return mask
}
