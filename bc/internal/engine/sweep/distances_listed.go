package sweep

import (
	"math/bits"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// If a problem lists the pairs that it needs, each batch has targets of its own. Its downward sweep then visits only
// those targets and their ancestors, as in RPHAST, and passes by the other positions of the walk.
//
// The worker's set needed has those positions, and its cursor is the next position of the walk. Sources
// go by rank, but the listed pairs by the problem's vertices. tree.Vertex and tree.Rank convert the two.

// positionSet has a bit for each position of the walk.
type positionSet []uint64

const positionsPerWord = 64

func newPositionSet(positions int32) positionSet {
	return make(positionSet, divideRoundingUp(int(positions), positionsPerWord))
}

func (s positionSet) has(position int32) bool {
	return s[position/positionsPerWord]&(1<<(position%positionsPerWord)) != 0
}

func (s positionSet) add(position int32) {
	s[position/positionsPerWord] |= 1 << (position % positionsPerWord)
}

// nextRun returns the first run of consecutive members among the positions from to end-1, as the range
// first to stop-1. It cuts a run at the end of a word. If there is no such member, both results are
// end.
func (s positionSet) nextRun(from, end int32) (first, stop int32) {
	for from < end {
		placeInWord := from % positionsPerWord
		rest := s[from/positionsPerWord] >> placeInWord
		if rest == 0 {
			from += positionsPerWord - placeInWord
			continue
		}
		// From its lowest bit up, rest has so many zeros, and then so many ones.
		absent := bits.TrailingZeros64(rest)
		members := bits.TrailingZeros64(^(rest >> absent))
		first = from + int32(absent)
		return min(first, end), min(first+int32(members), end)
	}
	return end, end
}

// markNeeded sets the needed positions to those of the targets that are listed for the sources, and of the ancestors
// of those targets.
func (w *distancesWorker) markNeeded(sources []int32) {
	clear(w.needed)
	for _, source := range sources {
		halt.Poll(w.ctx)
		for _, target := range w.problem.Listed.DestinationsOf(w.tree.Vertex[source]) {
			// A vertex that is marked already has marked ancestors.
			for v := w.tree.Rank[target]; v != graph.None && !w.needed.has(w.positionOf(v)); v = w.tree.Parent[v] {
				w.needed.add(w.positionOf(v))
			}
		}
	}
}

// isNeeded reports whether the current batch must find the distances at a position of the walk.
func (w *distancesWorker) isNeeded(position int32) bool {
	return w.needed == nil || w.needed.has(position)
}

// runNeededTo moves the cursor up to the position end, and finds the distances at the needed positions
// on the way. Each run of consecutive positions takes one call of the kernel, which advance makes.
func (w *distancesWorker) runNeededTo(end int32) {
	for runs := 0; w.cursor < end; runs++ {
		halt.PollEvery(w.ctx, runs)
		first, stop := w.needed.nextRun(w.cursor, end)
		w.cursor = first
		w.advance(w.relaxations[first:stop], w.downwardArcs[w.arcsBefore[first]:])
	}
}
