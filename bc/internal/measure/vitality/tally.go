package vitality

// This file is the last pass over a batch. The repair has a row of delays, one for each lane, for each affected
// vertex, which is a vertex below one of the batch's sites. A lane stands for its closure, and for those that
// follow it along a chain. They delay the vertices beyond the chain alike, and the vertices within the chain are
// the first below the lane's site.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// tally turns the delays of a batch into the losses of its closures.
type tally struct {
	ctx    context.Context
	net    *network
	tree   *tree
	pairs  *pairs
	repair *repair

	// byLane is what each lane loses at the vertices that lie below all closures of its chain.
	byLane [simd.DelayLanes]loss
	// inChains is what each lane loses at the other vertices, lane after lane and in the order of its chain.
	inChains []loss
}

// addLosses adds the losses of a batch, whose delays the repair has just found. It overwrites those delays.
func (t *tally) addLosses(batch []lane, byClosure losses) {
	t.takeOutChains(batch)
	// Only angular lines have digits, which unpack their distances.
	if t.net.whole.digits != nil {
		t.sumOneByOne()
	} else {
		t.sumInLanes()
	}
	// Going up a chain, each closure has one more vertex below it than the closure before.
	inChains := t.inChains
	for i := range batch {
		chain := batch[i].chain
		lost := t.byLane[i]
		for position, closure := range slices.Backward(chain) {
			byClosure.add(closure, lost)
			lost = lost.plus(inChains[position])
		}
		byClosure.add(batch[i].closure, lost)
		inChains = inChains[len(chain):]
	}
}

// takeOutChains fills in inChains, and sets the delays that it has used to 0, so that they do not count again.
func (t *tally) takeOutChains(batch []lane) {
	t.inChains = t.inChains[:0]
	for i := range batch {
		// A chain has one vertex for each closure that follows the lane's own.
		for _, v := range t.tree.preorder[batch[i].sites[0].first:][:len(batch[i].chain)] {
			delays := t.repair.rowOf(v)
			t.inChains = append(t.inChains, t.pairs.lossAt(v, delays[i]))
			delays[i] = 0
		}
	}
}

// sumOneByOne fills in byLane without the kernels, which cannot unpack angular distances.
func (t *tally) sumOneByOne() {
	clear(t.byLane[:])
	for row, v := range t.repair.affected {
		// No pair ends at this vertex.
		if t.pairs.delayed[v].Weight == 0 {
			continue
		}
		for i, delay := range &t.repair.rows[row] {
			if delay > 0 {
				t.byLane[i] = t.byLane[i].plus(t.pairs.lossAt(v, delay))
			}
		}
	}
}

// sumInLanes fills in byLane. Only the reciprocals need a pass for each source of a bundle.
func (t *tally) sumInLanes() {
	isa, rows, affected := t.net.whole.isa, t.repair.rows, t.repair.affected
	// A delay that takes a vertex beyond the cutoff counts as stranding. SumDelays also makes that
	// delay infinite, so the passes below take the whole reciprocal and gravity as lost.
	stranded, detour := simd.SumDelays(isa, rows, affected, t.pairs.delayed)
	for i := range t.byLane {
		t.byLane[i] = loss{stranded: stranded[i], detour: detour[i]}
	}
	for _, from := range t.pairs.sources {
		halt.Poll(t.ctx)
		harmonic := simd.SumReciprocalLosses(isa, rows, affected, t.pairs.delayed, t.pairs.targets, from.Offset)
		for i := range t.byLane {
			t.byLane[i].harmonic += from.Weight * harmonic[i]
		}
	}
	if t.net.whole.wantsGravity {
		t.sumGravity()
	}
}

// sumGravity adds to byLane the gravity that each lane loses. A delay costs the pairs at a vertex the
// share 1 - exp(-decay*delay) of their gravity. Each lane keeps its latest share, since whole subtrees
// have the same delay.
func (t *tally) sumGravity() {
	var latestDelay, latestShare simd.DelayRow
	for row, v := range t.repair.affected {
		atStake := t.pairs.atStake[v].gravity
		for i, delay := range &t.repair.rows[row] {
			if delay == 0 {
				continue
			}
			if delay != latestDelay[i] {
				latestDelay[i] = delay
				latestShare[i] = t.pairs.shareOfGravityLost(delay)
			}
			t.byLane[i].gravity += atStake * latestShare[i]
		}
	}
}
