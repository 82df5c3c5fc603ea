package simd

import (
	"math"
	"unsafe"
)

// ReadLanes is how many lanes Read's kernel takes at a time.
const ReadLanes = 8

// Read copies the first lanes of a target, times a unit, and makes those beyond the horizon infinite. Their
// number is a multiple of ReadLanes, unless the level is None.
func (b *Block) Read(level Level, number int32, unit float64, into []float64) {
	if level != None {
		beyond := math.Float64frombits(math.Float64bits(b.Horizon) + 1)
		readKernel(level, b.whole, b.row(number), unsafe.Slice((*[ReadLanes]float64)(into), len(into)/ReadLanes), beyond, unit)
		return
	}
	for lane := range into {
		into[lane] = math.Inf(1)
		if distance := b.At(number, lane); distance <= b.Horizon {
			into[lane] = distance * unit
		}
	}
}
