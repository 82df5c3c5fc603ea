package simd

import (
	"adaptivebc/bc/internal/graph"
	"math"
	"unsafe"
)

// Hop is an arc between a row of a Fall and the row at hand.
type Hop struct {
	Row    int32
	Length Length
}

// Landing fills a row with the least distances that the next so many hops give.
type Landing struct{ Row, Hops int32 }

// fallRow holds a distance for each lane. Whole rows are packed into the first half of a slice of these.
type fallRow [SweepLanes]float64

// FallRowBytes is the size of a row of a Fall.
const FallRowBytes = int(unsafe.Sizeof(fallRow{}))

// logRows is how many rows are handed on at a time. They must stay in the first-level cache.
const logRows = 32

// Fall is the forward half of a Sweep, without counts of paths: it finds distances, and hands on some rows at a time.
type Fall struct {
	format  Format
	whole   bool
	rows    []fallRow
	log     *[logRows]fallRow // copies of the latest rows, which their depths' next vertices overwrite
	logged  int
	view    DistanceRows // of the log
	consume func(*DistanceRows)
	nowhere fallRow
}

// NewFall returns a Fall with so many rows.
func NewFall(format Format, rows int, consume func(*DistanceRows)) *Fall {
	f := &Fall{format: format, whole: format.Width == Whole, rows: make([]fallRow, rows), log: new([logRows]fallRow), consume: consume, nowhere: NewSweep(format).nowhere}
	f.view = DistanceRows{
		Numbers: graph.Ascending(logRows), Targets: Targets{Weights: make([]float64, logRows), Vertices: make([]int32, logRows)},
		Lanes: SweepLanes, Horizon: format.Horizon, rows: unsafe.Pointer(f.log), stride: f.rowBytes(), whole: f.whole,
	}
	if f.whole {
		f.view.Horizon = float64(format.horizon())
	}
	return f
}

func wholeFallRow(rows []fallRow, row int32) *[SweepLanes]int32 {
	return (*[SweepLanes]int32)(unsafe.Pointer(&rows[row/2][row%2*SweepLanes/2]))
}

// Empty makes a row unreachable in every lane.
func (f *Fall) Empty(row int32) {
	if f.whole {
		*wholeFallRow(f.rows, row) = *(*[SweepLanes]int32)(unsafe.Pointer(&f.nowhere))
	} else {
		f.rows[row] = f.nowhere
	}
}

// Start makes a row the source of a lane.
func (f *Fall) Start(row int32, lane int) {
	if f.whole {
		wholeFallRow(f.rows, row)[lane] = 0
	} else {
		f.rows[row][lane] = 0
	}
}

// Lift shortens distances by way of the hops from a row. A hop leads to the row rowOf[hop.Row].
func (f *Fall) Lift(from int32, hops []Hop, rowOf []int32) {
	if f.format.ISA != None {
		liftKernel(f.format.ISA, f.whole, f.rows, from, hops, rowOf)
		return
	}
	for _, hop := range hops {
		f.rows[rowOf[hop.Row]].shorten(&f.rows[from], hop.Length.float())
	}
}

func (r *fallRow) shorten(from *fallRow, length float64) {
	for lane := range r {
		r[lane] = math.Float64frombits(min(math.Float64bits(r[lane]), math.Float64bits(from[lane]+length)))
	}
}

// Reaches reports whether any lane is within the horizon after one of the hops.
func (f *Fall) Reaches(hops []Hop) bool {
	if f.format.ISA != None {
		return reachesKernel(f.format.ISA, f.whole, f.rows, hops, f.format.horizon()) != 0
	}
	for _, hop := range hops {
		for _, distance := range &f.rows[hop.Row] {
			if distance+hop.Length.float() <= f.format.Horizon {
				return true
			}
		}
	}
	return false
}

// Land runs landings. The row of the i-th is that of vertices[i], which counts weights[i] times.
func (f *Fall) Land(landings []Landing, hops []Hop, vertices []int32, weights []float64) {
	for len(landings) > 0 {
		if f.logged == logRows {
			f.Flush()
		}
		count := copy(f.view.Weights[f.logged:], weights[:len(landings)])
		copy(f.view.Vertices[f.logged:], vertices[:count])
		if f.format.ISA != None {
			log := unsafe.Add(unsafe.Pointer(f.log), f.logged*f.rowBytes())
			taken := landKernel(f.format.ISA, f.whole, f.rows, landings[:count], hops, log)
			hops = hops[taken/int(unsafe.Sizeof(Hop{})):]
		} else {
			for i, landing := range landings[:count] {
				row := &f.log[f.logged+i]
				*row = f.nowhere
				for _, hop := range hops[:landing.Hops] {
					row.shorten(&f.rows[hop.Row], hop.Length.float())
				}
				f.rows[landing.Row], hops = *row, hops[landing.Hops:]
			}
		}
		landings, vertices, weights = landings[count:], vertices[count:], weights[count:]
		f.logged += count
	}
}

// HideLast keeps a lane of the last landing from the consumer.
func (f *Fall) HideLast(lane int) { f.view.Hide(int32(f.logged-1), lane) }

func (f *Fall) rowBytes() int {
	if f.whole {
		return FallRowBytes / 2
	}
	return FallRowBytes
}

// Flush hands on the rows that have landed.
func (f *Fall) Flush() {
	f.view.Numbers, f.logged = f.view.Numbers[:f.logged], 0
	f.consume(&f.view)
}

// Float is the inverse of Length.
func (f *Format) Float(l Length) float64 {
	switch {
	case f.Width == Float:
		return l.float()
	case l == MaxWholeDistance:
		return math.Inf(1)
	default:
		return float64(int32(l))
	}
}

// Offsets say how much further than the row Nearest each row of a boundary is.
type Offsets struct {
	Nearest  int32
	Boundary []Hop
}

// offsetStretch covers the rounding of sums that have their last few terms in common.
const offsetStretch = 1 + 0x1p-47

// ReadOffsets makes p, whose boundary has its rows, those of the first lane. It returns false if that lane
// reaches none of them.
func (f *Fall) ReadOffsets(p *Offsets) bool {
	least := math.Inf(1)
	for _, hop := range p.Boundary {
		if distance := f.first(hop.Row); distance < least {
			p.Nearest, least = hop.Row, distance
		}
	}
	if math.IsInf(least, 1) {
		return false
	}
	for i, hop := range p.Boundary {
		p.Boundary[i].Length = f.format.Length(f.first(hop.Row) - least)
	}
	return true
}

func (f *Fall) first(row int32) float64 {
	if f.whole {
		return f.format.Float(Length(wholeFallRow(f.rows, row)[0]))
	}
	return f.rows[row][0]
}

// Follows reports whether every lane has the offsets, up to rounding, or reaches no row of the boundary.
func (f *Fall) Follows(p Offsets) bool {
	if f.format.ISA != None {
		return followsKernel(f.format.ISA, f.whole, f.rows, p.Nearest, p.Boundary, offsetStretch) == 0
	}
	for _, hop := range p.Boundary {
		for lane, distance := range &f.rows[hop.Row] {
			if expected := f.rows[p.Nearest][lane] + hop.Length.float(); expected > distance*offsetStretch || distance > expected*offsetStretch {
				return false
			}
		}
	}
	return true
}
