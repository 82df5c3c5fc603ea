package chain

// This file finds watersheds. The worker's inner has the inner vertices by position, each with its
// distance along the chain to either end. Towards the right, the way by the left end gets longer and
// the way by the right end shorter, so the better end changes only once. One way is clearly better if
// it is still shorter after it has been multiplied by the stretch.

import "math"

// A watershed divides the inner vertices of a chain by the end through which their shortest paths to some vertex
// outside the chain run. The positions before firstTied use the left end, and the positions from endTied on use the
// right end. At most one position lies in between, and has shortest paths through both ends.
type watershed struct{ firstTied, endTied int32 }

func (s watershed) hasTie() bool { return s.firstTied < s.endTied }

// isLeftOf reports whether s lies nearer to the left end than another watershed of the same chain does.
// The sum of the two bounds is twice the watershed's middle, so it also orders a watershed with a tie
// against one without.
func (s watershed) isLeftOf(other watershed) bool {
	return s.firstTied+s.endTied < other.firstTied+other.endTied
}

// findWatershed finds the watershed of the inner vertices at the positions first to end-1, which must be those of one
// chain, for a vertex that is leftDistance from the chain's left end and rightDistance from its right end.
//
// It searches outward from the position hint in steps that double, and bisects once it has passed the watershed. So it
// takes constant time if the hint is close, as the watershed for a neighbouring vertex is.
func (w *worker) findWatershed(first, end int32, leftDistance, rightDistance float64, hint int32) watershed {
	const longestStep = math.MaxInt32 / 4 // Neither doubling such a step nor taking it can overflow.

	// All positions before low use only the left end, and no position from high on does.
	low, high := first, end
	probe := min(hint, high-1)
	for step := int32(1); low < high; step = min(2*step, longestStep) {
		along := &w.inner[probe].distance
		if (leftDistance+along[leftEnd])*w.stretch < rightDistance+along[rightEnd] {
			low = probe + 1
			probe += step
		} else {
			high = probe
			probe -= step
		}
		if probe < low || probe >= high {
			probe = low + (high-low)/2
		}
	}

	// The left end is not clearly better at low. That position ties, unless the right end is clearly better.
	if low < end {
		along := &w.inner[low].distance
		if leftDistance+along[leftEnd] <= (rightDistance+along[rightEnd])*w.stretch {
			return watershed{firstTied: low, endTied: low + 1}
		}
	}
	return watershed{firstTied: low, endTied: low}
}
