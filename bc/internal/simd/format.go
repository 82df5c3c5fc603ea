package simd

// This file converts lengths and distances to the form in which the sweep's kernels hold them. In the
// width Float they are float64. In the width Whole they are int32, and MaxWholeDistance stands for
// infinity, so that the sum of two cannot overflow.

import (
	"math"
	"unsafe"
)

// Format is how a Sweep or a DistanceSweep holds and compares distances.
type Format struct {
	ISA ISA
	// Stretch sets the tolerance for ties: a route ties with a distance if it is at most this many times as long.
	Stretch float64
	// Horizon is the longest distance at which a vertex counts as reached. It is finite.
	Horizon float64
	// Width is Float or Whole. Whole needs kernels, and the Horizon or every shortest path below MaxWholeDistance.
	Width Width
	// LeastForwardFactor is a floor under the factors while vertices are entered. It is 0, or else 1 if factors are
	// to apply only while vertices are left.
	LeastForwardFactor float64
	// LeastCount is a lower bound on the path count of a lane that has reached a vertex. Zero stands for 1.
	LeastCount float64
}

// Length is the length of an arc in some Format: the bits of a float64, or a whole number.
type Length uint64

// float returns a length whose format has the width Float.
func (l Length) float() float64 { return math.Float64frombits(uint64(l)) }

// infinities has, for each Width, the distance of a vertex that a lane has not reached.
var infinities = [...]float64{Float: math.Inf(1), Whole: MaxWholeDistance}

// Length converts a length into the format. If the format is Whole, any length that is too large becomes infinity.
func (f *Format) Length(length float64) Length {
	if f.Width == Float {
		return Length(math.Float64bits(length))
	}
	if infinity := infinities[f.Width]; length > infinity {
		length = infinity
	}
	return Length(int64(length))
}

// Float converts a length back from the format.
func (f *Format) Float(length Length) float64 {
	switch {
	case f.Width == Float:
		return length.float()
	case length == MaxWholeDistance:
		return math.Inf(1)
	default:
		return float64(int32(length))
	}
}

// horizon is the Horizon in the format, and always less than the format's infinity.
func (f *Format) horizon() Length {
	// In both widths, the bits of infinity less 1 are the largest finite number.
	largestFinite := f.Length(math.Inf(1)) - 1
	return min(f.Length(f.Horizon), largestFinite)
}

// distance is a type of number in which a Format can hold distances.
type distance interface{ float64 | int32 }

// distances views the memory of a row as distances of the type D. Whole distances take only its first half.
func distances[D distance](row *[SweepLanes]float64) *[SweepLanes]D {
	return (*[SweepLanes]D)(unsafe.Pointer(row))
}

// unreachedRow returns a row that has the format's infinity in every lane.
func (f *Format) unreachedRow() (row [SweepLanes]float64) {
	for lane := range SweepLanes {
		if f.Width == Whole {
			distances[int32](&row)[lane] = MaxWholeDistance
		} else {
			row[lane] = math.Inf(1)
		}
	}
	return row
}

// minDistance is min for numbers that are neither negative nor NaN. Their bits are ordered as they are, and the
// minimum of integers needs neither a branch nor a test for NaN.
func minDistance(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}
