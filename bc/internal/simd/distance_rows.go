package simd

// This file has the form in which engines show distances to measures, without copying them.
//
// A view is only an address and a stride, so it can show the Labels of the lanes, the output of a
// DistanceSweep or a DistanceMatrix. Labels keep their distances in rows or in wholeRows, as their width
// is Float or Whole. Their beyond and wholeBeyond are the row of an unreached vertex.

import (
	"math"
	"unsafe"
)

// Targets describes an engine's targets. An engine may have renumbered the vertices, so both slices are indexed by the
// engine's own numbers.
type Targets struct {
	// Weights tells how many times each target counts.
	Weights []float64
	// Vertices has the problem's vertex for each number. It is nil if the engine has kept the problem's numbers.
	Vertices []int32
}

// Vertex returns the problem's vertex for the target that has the given number.
func (t *Targets) Vertex(number int32) int32 {
	if t.Vertices == nil {
		return number
	}
	return t.Vertices[number]
}

// DistanceRows is a view of the distances from a batch of sources to some targets. It has a row for each target, and
// each row has a lane for each source. The memory belongs to the engine.
type DistanceRows struct {
	// Numbers lists the targets that are shown, by the engine's numbers.
	Numbers []int32
	Targets
	// Lanes is the number of distances in a row.
	Lanes int
	// Horizon is the longest distance that counts. A longer distance stands for no route.
	Horizon float64
	// Decaying, unless nil, shows the same targets at other distances, by which a decay must go. For example, a route
	// may be chosen by its turning and decay by its metres.
	Decaying *DistanceRows

	// rows is the address of the row of number 0, and stride is the number of bytes from one row to the next.
	rows   unsafe.Pointer
	stride int
	// whole is set if the distances are int32. Otherwise they are float64.
	whole bool
}

// NewDistanceRows views a slice as rows of so many lanes, one after another. An infinite distance stands for no route.
func NewDistanceRows(rows []float64, lanes int, targets Targets) *DistanceRows {
	return &DistanceRows{
		Targets: targets,
		Lanes:   lanes,
		Horizon: math.MaxFloat64,
		rows:    raw(rows),
		stride:  lanes * int(unsafe.Sizeof(rows[0])),
	}
}

// View returns a view of the distances, in which each vertex's number is that of its row. The caller sets Numbers.
// The width of the distances must not be Hops.
func (d *Labels) View(targets Targets) *DistanceRows {
	r := &DistanceRows{Targets: targets, Lanes: SearchLanes, whole: d.arcs.Width == Whole}
	// The horizon is the last value before the label of an unreached vertex.
	if r.whole {
		r.rows = unsafe.Pointer(&d.wholeRows[0])
		r.stride = int(unsafe.Sizeof(wholeRow{}))
		r.Horizon = float64(d.wholeBeyond[0] - 1)
	} else {
		r.rows = unsafe.Pointer(&d.rows[0])
		r.stride = int(unsafe.Sizeof(Row{}))
		r.Horizon = math.Nextafter(d.beyond[0], 0)
	}
	return r
}

// row returns the address of a target's row.
func (r *DistanceRows) row(number int32) unsafe.Pointer {
	return unsafe.Add(r.rows, int(number)*r.stride)
}

// At returns the distance from a lane's source to the target that has the given number.
func (r *DistanceRows) At(number int32, lane int) float64 {
	if r.whole {
		return float64(unsafe.Slice((*int32)(r.row(number)), r.Lanes)[lane])
	}
	return unsafe.Slice((*float64)(r.row(number)), r.Lanes)[lane]
}

// Floats returns the row of a target, which the caller may overwrite. The distances must not be whole.
func (r *DistanceRows) Floats(number int32) []float64 {
	return unsafe.Slice((*float64)(r.row(number)), r.Lanes)
}

// Hide overwrites the distance from a lane's source to a target, so that the lane seems to have no route there.
func (r *DistanceRows) Hide(number int32, lane int) {
	if r.whole {
		unsafe.Slice((*int32)(r.row(number)), r.Lanes)[lane] = math.MaxInt32
	} else {
		unsafe.Slice((*float64)(r.row(number)), r.Lanes)[lane] = math.Inf(1)
	}
}

// ReadLanes is the number of lanes that the kernel of Read takes at a time.
const ReadLanes = 8

// Read fills into with the first lanes of a target's row, each multiplied by unit. A distance beyond the horizon
// becomes infinite. Unless isa is None, the length of into must be a multiple of ReadLanes.
func (r *DistanceRows) Read(isa ISA, number int32, unit float64, into []float64) {
	if isa != None {
		// Adding 1 to the bits of a float that is not negative gives the next larger float.
		firstBeyondHorizon := math.Float64frombits(math.Float64bits(r.Horizon) + 1)
		chunks := unsafe.Slice((*[ReadLanes]float64)(into), len(into)/ReadLanes)
		// The kernel makes every distance from firstBeyondHorizon on infinite.
		readKernel(isa, r.whole, r.row(number), chunks, firstBeyondHorizon, unit)
		return
	}
	for lane := range into {
		into[lane] = math.Inf(1)
		if distance := r.At(number, lane); distance <= r.Horizon {
			into[lane] = distance * unit
		}
	}
}
