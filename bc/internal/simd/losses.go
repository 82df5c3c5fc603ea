package simd

// This file has the kernels that turn the delays of a batch of closures into what vitality reports. A
// DelayRow has one vertex's delay in each lane, and each lane holds one closure. A pair is stranded if the
// closure leaves it no route within the cutoff. A vertex stands for its pending trees too, so it may have
// several targets, each at an offset behind it.

import "math"

// DelayedVertex says what is lost if one vertex is delayed.
type DelayedVertex struct {
	// Weight is that of all pairs whose routes end at the vertex, or pass it to reach one of its targets.
	Weight float64
	// Allowance is the longest delay that keeps the vertex within the cutoff. It is finite.
	Allowance float64
	// Distance is that from the source.
	Distance float64
	// The vertex stands for the targets numbered FirstTarget to EndTarget-1.
	FirstTarget, EndTarget int32
}

// Endpoint is a source or a target that lies at some distance, its offset, behind a vertex.
type Endpoint struct{ Offset, Weight float64 }

// SumDelays returns, for each lane, the weight of the vertices that are delayed beyond their allowance, and the
// weighted delay of the others. It makes the former delays infinite. rows[i] is the row of vertices[i], and
// delayed is indexed by vertex.
func SumDelays(isa ISA, rows []DelayRow, vertices []int32, delayed []DelayedVertex) (stranded, detour DelayRow) {
	if isa != None {
		sumDelaysKernel(isa, rows[:len(vertices)], vertices, delayed, &stranded, &detour)
		return stranded, detour
	}
	for i, v := range vertices {
		for lane, delay := range &rows[i] {
			if delay <= delayed[v].Allowance {
				detour[lane] += delayed[v].Weight * delay
			} else {
				stranded[lane] += delayed[v].Weight
				rows[i][lane] = math.Inf(1)
			}
		}
	}
	return stranded, detour
}

// SumReciprocalLosses returns, for each lane, the weighted sum of ReciprocalLoss over the targets of some
// vertices, for a source that lies sourceOffset behind the source of the distances. The other arguments are those
// of SumDelays.
func SumReciprocalLosses(
	isa ISA, rows []DelayRow, vertices []int32, delayed []DelayedVertex, targets []Endpoint, sourceOffset float64,
) (losses DelayRow) {
	if isa != None {
		sumReciprocalLossesKernel(isa, rows[:len(vertices)], vertices, delayed, targets, &losses, sourceOffset)
		return losses
	}
	for i, v := range vertices {
		for _, target := range targets[delayed[v].FirstTarget:delayed[v].EndTarget] {
			distance := sourceOffset + delayed[v].Distance + target.Offset
			for lane, delay := range &rows[i] {
				losses[lane] += target.Weight * ReciprocalLoss(distance, delay)
			}
		}
	}
	return losses
}

// ReciprocalLoss is 1/distance - 1/(distance+delay), in a form that loses no digits to a subtraction. A pair at
// the distance 0 has no reciprocal, and so loses none.
func ReciprocalLoss(distance, delay float64) float64 {
	switch {
	case distance == 0 || delay == 0:
		return 0
	case delay > math.MaxFloat64:
		return 1 / distance
	}
	return delay / (distance + delay) / distance
}
