package simd

// This file splits the distances of an angular search into degrees and lengths. Such a distance, a cost,
// is a whole number in a float64, with the route's turning in some of its bits and its length in others.

import (
	"math"
	"unsafe"
)

// Unpacker takes apart the packed costs of angular routes, which expand.Digits describes. Costs are whole numbers
// below 2^52. It runs for every pair of lines, so it has the shifts of a packing as ready factors.
type Unpacker struct {
	// These masks select the bits of the turning and of the length.
	TurningMask, LengthMask int64
	// HundredthsPerCost turns the bits of the turning into hundredths of a degree.
	HundredthsPerCost float64
	// LengthPerCost turns the bits of the length into a length. It is positive.
	LengthPerCost float64
}

// HundredthsPerDegree is the precision with which packed costs hold their turning.
const HundredthsPerDegree = 100

// Degrees unpacks the turning of a finite cost.
func (u *Unpacker) Degrees(cost float64) float64 {
	return float64(int64(cost)&u.TurningMask) * u.HundredthsPerCost / HundredthsPerDegree
}

// Along unpacks the length along the lines of a finite cost.
func (u *Unpacker) Along(cost float64) float64 {
	return float64(int64(cost)&u.LengthMask) * u.LengthPerCost
}

// UnpackRow replaces each of the costs by its degrees, and writes its length to along. An infinite cost gives two
// infinities. Unless isa is None, the number of costs must be a multiple of ReadLanes.
func (u *Unpacker) UnpackRow(isa ISA, costs, along []float64) {
	along = along[:len(costs)]
	if isa != None {
		// The kernel takes ReadLanes costs at a time. It gets only the start of along, and moves
		// through it in step with the costs.
		chunks := unsafe.Slice((*[ReadLanes]float64)(costs), len(costs)/ReadLanes)
		unpackRowKernel(isa, u, chunks, (*[ReadLanes]float64)(along))
		return
	}
	for lane, cost := range costs {
		along[lane] = cost
		if cost <= math.MaxFloat64 {
			costs[lane], along[lane] = u.Degrees(cost), u.Along(cost)
		}
	}
}
