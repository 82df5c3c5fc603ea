package vitality

// This file runs the passes for one source after another. The tree is the source's dominator tree, and the
// pairs weigh what ends at each vertex. The slacks are the arcs on which delays are found. The sites list
// the closures that need a lane, the repair finds the delays of a batch of those, and the tally turns
// delays into losses.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// visitor finds the losses of one source after another. Each of its fields is the scratch memory of one pass.
type visitor struct {
	ctx    context.Context
	net    *network
	tree   *tree
	pairs  *pairs
	slacks *slacks
	sites  *sites
	repair *repair
	tally  *tally
	// shallow is nil unless all edges have the same length.
	shallow *shallowRepair
	// screen is nil unless one float64 cannot tell which routes are within the cutoff.
	screen *cutoffScreen
}

// NewVisitor implements engine.Reader. It makes one thread's scratch memory for every pass that the
// network needs.
func (n *network) NewVisitor(ctx context.Context, _ *engine.Problem, searched *graph.Adjacency) engine.Visitor {
	v := &visitor{ctx: ctx, net: n}
	v.tree = newTree(ctx, n, searched)
	v.pairs = newPairs(ctx, n, v.tree)
	v.slacks = newSlacks(ctx, n, v.tree)
	v.sites = newSites(n, v.tree, v.pairs, v.slacks)
	v.repair = newRepair(ctx, n, v.tree, v.slacks)
	v.tally = &tally{ctx: ctx, net: n, tree: v.tree, pairs: v.pairs, repair: v.repair}
	// commonLength is 0 if the lengths differ. The shallow repair closes one site at a time, whereas a
	// closed line can have several.
	if n.commonLength > 0 && !n.whole.hasLines {
		v.shallow = newShallowRepair(ctx, n, v.tree, v.pairs, searched)
	}
	if n.rule.HasTiers() && n.rule.HasCutoff() {
		v.screen = newCutoffScreen(ctx, n)
	}
	return v
}

// Visit implements engine.Visitor. Given the shortest paths from one source, it adds to sums what the
// pairs from that source lose by each closure. A shallow tree, whose vertices lie below few sites, needs
// no lanes.
func (v *visitor) Visit(dag *paths.DAG, sums []float64) {
	out := v.net.outputIn(sums)
	v.tree.build(dag)
	v.pairs.weigh(&out)
	if v.shallow != nil && v.shallow.suits() {
		v.shallow.addLosses(out.byClosure)
	} else {
		v.addLossesInLanes(out.byClosure)
	}
}

// addLossesInLanes adds the losses of all sites in the current tree, a batch of closures at a time.
func (v *visitor) addLossesInLanes(byClosure losses) {
	v.slacks.measure()
	lanes := v.sites.list(byClosure)
	for len(lanes) > 0 {
		halt.Poll(v.ctx)
		batch := lanes[:min(len(lanes), simd.DelayLanes)]
		lanes = lanes[len(batch):]
		v.repair.findDelays(batch)
		if v.screen != nil {
			// The screen makes a delay infinite if its route only seems to be within the cutoff.
			v.screen.judge(batch, v.tree, v.repair)
		}
		v.tally.addLosses(batch, byClosure)
		v.repair.forgetDelays()
	}
}
