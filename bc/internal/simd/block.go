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

// Block is the distances from a batch of sources to some targets: a row for each target, with a lane for
// each source.
type Block struct {
	Numbers []int32 // of the targets
	Targets
	Lanes   int
	Horizon float64 // Longer distances stand for no route.
	// Decaying, unless nil, has the same targets at the distances that a decay goes by.
	Decaying *Block

	rows   unsafe.Pointer
	stride int  // the bytes from the row of one number to the next
	whole  bool // whether distances are int32, and not float64
}

// NewBlock views rows of so many lanes, one after another. An infinite distance stands for no route.
func NewBlock(rows []float64, lanes int, targets Targets) *Block {
	return &Block{Targets: targets, Lanes: lanes, Horizon: math.MaxFloat64, rows: unsafe.Pointer(unsafe.SliceData(rows)), stride: 8 * lanes}
}

func (b *Block) row(number int32) unsafe.Pointer { return unsafe.Add(b.rows, int(number)*b.stride) }

// At is the distance of a target in a lane.
func (b *Block) At(number int32, lane int) float64 {
	if b.whole {
		return float64(unsafe.Slice((*int32)(b.row(number)), b.Lanes)[lane])
	}
	return unsafe.Slice((*float64)(b.row(number)), b.Lanes)[lane]
}

// Hide puts a target beyond the horizon of a lane.
func (b *Block) Hide(number int32, lane int) {
	if b.whole {
		unsafe.Slice((*int32)(b.row(number)), b.Lanes)[lane] = math.MaxInt32
	} else {
		unsafe.Slice((*float64)(b.row(number)), b.Lanes)[lane] = math.Inf(1)
	}
}

// Block views the rows, which are numbered by vertex. They must not be Hops.
func (d *Distances) Block(targets Targets) *Block {
	b := &Block{Targets: targets, Lanes: SearchLanes, whole: d.arcs.Width == Whole}
	if b.whole {
		b.rows, b.stride, b.Horizon = unsafe.Pointer(&d.wholeRows[0]), int(unsafe.Sizeof(wholeRow{})), float64(d.wholeBeyond[0]-1)
	} else {
		b.rows, b.stride, b.Horizon = unsafe.Pointer(&d.rows[0]), int(unsafe.Sizeof(Row{})), math.Nextafter(d.beyond[0], 0)
	}
	return b
}
