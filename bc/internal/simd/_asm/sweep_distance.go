package main

import "math"

// sweepLanes is the number of sources that a sweep takes together.
var sweepLanes = constantOf("SweepLanes")

// sweepDistance is the number in which the kernels of a sweep hold distances: int32 if their parameter whole is set,
// and float64 otherwise. Whole distances tie only if they are equal, and have simd.MaxWholeDistance for infinity.
type sweepDistance struct{ number }

func newSweepDistance() sweepDistance { return sweepDistance{narrowIf("whole", i32)} }

func (d sweepDistance) isWhole() bool { return d.number != f64 }

// fillInfinity sets all lanes to the distance of a vertex that has not been reached.
func (d sweepDistance) fillInfinity(to vector) {
	if d.isWhole() {
		infinity := uint64(constantOf("MaxWholeDistance"))
		// fill repeats a word of 64 bits, which holds two lanes of int32.
		cpu.fill(to, infinity<<32|infinity)
	} else {
		fillFloat(to, math.Inf(1))
	}
}

// within compares whether route <= limit. For whole distances it tests equality, so the caller must know that the
// route is not less than the limit.
func (d sweepDistance) within(result operand, route vector, limit operand) {
	if d.isWhole() {
		d.equal(result, route, limit)
	} else {
		d.atMost(result, route, limit)
	}
}

// relaxRow relaxes an arc: it lowers so many row vectors to the tail's distances plus the arc's length.
func (d sweepDistance) relaxRow(tailDistances address, length vector, chunks int) {
	const route = temp
	for i := range chunks {
		d.add(route, length, tailDistances.chunk(i))
		d.min(row(i), row(i), route)
	}
}
