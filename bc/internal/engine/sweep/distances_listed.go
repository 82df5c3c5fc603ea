package sweep

import (
	"math/bits"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// If a problem lists the pairs that it needs, each batch has targets of its own. Its downward sweep then visits only
// those targets and their ancestors, as in RPHAST, and passes by the other positions of the walk.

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

// nextStretch returns the first stretch of consecutive members among the positions from to end-1, as far as one word
// holds it. If there is no such member, both results are end.
func (s positionSet) nextStretch(from, end int32) (first, stop int32) {
	for from < end {
		placeInWord := from % positionsPerWord
		rest := s[from/positionsPerWord] >> placeInWord
		if rest == 0 {
			from += positionsPerWord - placeInWord
			continue
		}
		gap := bits.TrailingZeros64(rest)
		members := bits.TrailingZeros64(^(rest >> gap))
		first = from + int32(gap)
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

// runNeededTo is runTo for the needed positions alone.
func (w *distancesWorker) runNeededTo(end int32) {
	for stretches := 0; w.cursor < end; stretches++ {
		halt.PollEvery(w.ctx, stretches)
		first, stop := w.needed.nextStretch(w.cursor, end)
		w.cursor = first
		w.advance(w.relaxations[first:stop], w.downwardArcs[w.arcsBefore[first]:])
	}
}
