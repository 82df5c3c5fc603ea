package simd

import (
	"math"
	"unsafe"
)

// Targets say what the numbers stand for by which an engine knows its targets.
type Targets struct {
	Weights  []float64 // how many times each counts
	Vertices []int32   // in the problem; nil if those are the numbers
}

// Vertex is that of a target.
func (t *Targets) Vertex(number int32) int32 {
	if t.Vertices == nil {
		return number
	}
	return t.Vertices[number]
}

// DistanceRows are the distances from a batch of sources to some targets: a row for each target, with a lane for
// each source.
type DistanceRows struct {
	Numbers []int32 // of the targets
	Targets
	Lanes   int
	Horizon float64 // Longer distances stand for no route.
	// Decaying, unless nil, has the same targets at the distances that a decay goes by.
	Decaying *DistanceRows

	rows   unsafe.Pointer
	stride int  // the bytes from the row of one number to the next
	whole  bool // whether distances are int32, and not float64
}

// NewDistanceRows views rows of so many lanes, one after another. An infinite distance stands for no route.
func NewDistanceRows(rows []float64, lanes int, targets Targets) *DistanceRows {
	return &DistanceRows{Targets: targets, Lanes: lanes, Horizon: math.MaxFloat64, rows: unsafe.Pointer(unsafe.SliceData(rows)), stride: 8 * lanes}
}

func (r *DistanceRows) row(number int32) unsafe.Pointer {
	return unsafe.Add(r.rows, int(number)*r.stride)
}

// At is the distance of a target in a lane.
func (r *DistanceRows) At(number int32, lane int) float64 {
	if r.whole {
		return float64(unsafe.Slice((*int32)(r.row(number)), r.Lanes)[lane])
	}
	return unsafe.Slice((*float64)(r.row(number)), r.Lanes)[lane]
}

// Hide puts a target beyond the horizon of a lane.
func (r *DistanceRows) Hide(number int32, lane int) {
	if r.whole {
		unsafe.Slice((*int32)(r.row(number)), r.Lanes)[lane] = math.MaxInt32
	} else {
		unsafe.Slice((*float64)(r.row(number)), r.Lanes)[lane] = math.Inf(1)
	}
}

// View shows a sink the rows, which are numbered by vertex. They must not be Hops.
func (d *Distances) View(targets Targets) *DistanceRows {
	r := &DistanceRows{Targets: targets, Lanes: SearchLanes, whole: d.arcs.Width == Whole}
	if r.whole {
		r.rows, r.stride, r.Horizon = unsafe.Pointer(&d.wholeRows[0]), int(unsafe.Sizeof(wholeRow{})), float64(d.wholeBeyond[0]-1)
	} else {
		r.rows, r.stride, r.Horizon = unsafe.Pointer(&d.rows[0]), int(unsafe.Sizeof(Row{})), math.Nextafter(d.beyond[0], 0)
	}
	return r
}

// ReadLanes is how many lanes Read's kernel takes at a time.
const ReadLanes = 8

// Read copies the first lanes of a target, times a unit, and makes those beyond the horizon infinite. Their
// number is a multiple of ReadLanes, unless isa is None.
func (r *DistanceRows) Read(isa ISA, number int32, unit float64, into []float64) {
	if isa != None {
		beyond := math.Float64frombits(math.Float64bits(r.Horizon) + 1)
		readKernel(isa, r.whole, r.row(number), unsafe.Slice((*[ReadLanes]float64)(into), len(into)/ReadLanes), beyond, unit)
		return
	}
	for lane := range into {
		into[lane] = math.Inf(1)
		if distance := r.At(number, lane); distance <= r.Horizon {
			into[lane] = distance * unit
		}
	}
}
