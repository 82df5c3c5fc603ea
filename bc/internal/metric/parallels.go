package metric

import (
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
)

// DropLongerParallels finds which of the user's edges share the load of the edge that they were
// merged into. p is a simple graph, in which parallel edges have become one edge with the least of
// their lengths, and merged[e] is the edge of p that the given edge e became. The function changes
// merged[e] to graph.None where the given length does not tie with that least length, and returns the
// slice.
func DropLongerParallels(merged []int32, givenLengths []float64, p *engine.Problem) []int32 {
	for e, length := range givenLengths {
		// A loop or a closed edge became no edge of p, and has None already.
		if merged[e] != graph.None && !tiesWith(length, p.Lengths[merged[e]], p.TieRule.Tolerance) {
			merged[e] = graph.None
		}
	}
	return merged
}

// tiesWith reports whether the length of an edge ties with the least length of the edges in parallel. As along routes,
// whole numbers that float64 holds exactly are compared exactly, unless the user has widened the tolerance.
func tiesWith(length, least, tolerance float64) bool {
	const largestExactWhole = 0x1p53
	bothWhole := length < largestExactWhole && length == math.Trunc(length) && least == math.Trunc(least)
	if bothWhole && tolerance <= DefaultTolerance {
		return length == least
	}
	return length <= least*(1+tolerance)
}
