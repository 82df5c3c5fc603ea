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

// MaxShortDistance bounds the lengths and distances of short rows, whose sums saturate.
const MaxShortDistance = math.MaxUint16 - 1

type shortRow [SearchLanes]uint16

// Width is the kind of rows that hold distances. Each halves the traffic to memory of the one before.
type Width int

// Whole and Short rows need a vector level, and whole lengths. Short ones rule out a Tally.
const (
	Float Width = iota
	Whole       // for lengths, and distances within the horizon, up to MaxWholeDistance
	Short       // up to MaxShortDistance
)

// NarrowestFor is the width for whole lengths and distances up to a bound.
func NarrowestFor(bound float64) Width {
	switch {
	case bound <= MaxShortDistance:
		return Short
	case bound <= MaxWholeDistance:
		return Whole
	}
	return Float
}

// Distances are those from a batch of sources.
type Distances struct {
	level        Level
	stretch      float64
	start        []int32
	heads        []int32
	width        Width // says which of these rows are in use
	lengths      []float64
	rows         []Row
	beyond       Row
	wholeLengths []int32
	wholeRows    []wholeRow
	wholeBeyond  wholeRow
	shortRows    []shortRow
	shortBeyond  shortRow
}

// Arcs lists arcs by tail: those of v are numbered Start[v] to Start[v+1]-1.
type Arcs struct {
	Start, Heads []int32
	Lengths      []float64
	WholeLengths []int32 // the same, unless the width is Float
	Width        Width
}

// NewDistances keeps its distances in rows. A route ties with a distance if it is at most stretch
// times as long, and leads nowhere if it is longer than horizon.
func NewDistances(level Level, arcs Arcs, rows []Row, stretch, horizon float64) *Distances {
	d := &Distances{level: level, stretch: stretch, start: arcs.Start, heads: arcs.Heads, width: arcs.Width, wholeLengths: arcs.WholeLengths}
	switch d.width {
	case Float:
		d.lengths, d.rows = arcs.Lengths, rows
	case Short:
		d.shortRows = unsafe.Slice((*shortRow)(unsafe.Pointer(unsafe.SliceData(rows))), len(rows))
	default:
		d.wholeRows = unsafe.Slice((*wholeRow)(unsafe.Pointer(unsafe.SliceData(rows))), len(rows))
	}
	for lane := range SearchLanes {
		d.beyond[lane], d.wholeBeyond[lane] = math.Nextafter(horizon, math.Inf(1)), int32(min(horizon, MaxWholeDistance))+1
		d.shortBeyond[lane] = uint16(min(horizon, MaxShortDistance)) + 1
	}
	return d
}

// operands are the rows and the lengths that are in use.
func (d *Distances) operands() (rows, lengths unsafe.Pointer) {
	switch d.width {
	case Float:
		return raw(d.rows), raw(d.lengths)
	case Short:
		return raw(d.shortRows), raw(d.wholeLengths)
	}
	return raw(d.wholeRows), raw(d.wholeLengths)
}

// Reset puts v just beyond the horizon in every lane.
func (d *Distances) Reset(v int32) {
	switch d.width {
	case Float:
		d.rows[v] = d.beyond
	case Short:
		d.shortRows[v] = d.shortBeyond
	default:
		d.wholeRows[v] = d.wholeBeyond
	}
}

// Start makes v the source of a lane.
func (d *Distances) Start(v int32, lane int) {
	switch d.width {
	case Float:
		d.rows[v][lane] = 0
	case Short:
		d.shortRows[v][lane] = 0
	default:
		d.wholeRows[v][lane] = 0
	}
}

// Relax shortens distances by way of the arcs from v, whose own have changed in the given lanes.
// It adds the lanes that it improves to changed[head].
func (d *Distances) Relax(v int32, changed []uint32, lanes uint32) {
	if d.level != None {
		rows, lengths := d.operands()
		relaxKernel(d.level, d.width, rows, lengths, unsafe.SliceData(d.heads), v, int(d.start[v]), int(d.start[v+1]), unsafe.SliceData(changed))
		return
	}
	from := &d.rows[v]
	for a := d.start[v]; a < d.start[v+1]; a++ {
		to, length, improved := &d.rows[d.heads[a]], d.lengths[a], uint32(0)
		for mask := lanes; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros32(mask) % SearchLanes
			route, known := math.Float64bits(from[lane]+length), math.Float64bits(to[lane])
			to[lane] = math.Float64frombits(min(route, known))
			improved |= uint32((route-known)>>63) << lane
		}
		changed[d.heads[a]] |= improved
	}
}

// Tight sets masks[i] to the lanes in which the i-th arc from v ties with its head's distance.
// Lanes that have not reached both ends get nonsense.
func (d *Distances) Tight(v int32, masks []uint32) {
	if d.level != None {
		rows, lengths := d.operands()
		tightKernel(d.level, d.width, rows, lengths, unsafe.SliceData(d.heads), v, int(d.start[v]), int(d.start[v+1]), unsafe.SliceData(masks), d.stretch)
		return
	}
	for a := d.start[v]; a < d.start[v+1]; a++ {
		masks[a-d.start[v]] = uint32(tightLanes(d.rows[v][:], d.rows[d.heads[a]][:], d.lengths[a], d.stretch))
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
