package totals

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
)

// targets are some vertices as another sees them, in the totals that shift with it.
type targets struct{ reached, sum, farthest float64 }

func (t targets) plus(other targets) targets {
	return targets{t.reached + other.reached, t.sum + other.sum, max(t.farthest, other.farthest)}
}

// peeled is a problem without its pending trees. A root and its trees become one stand-in, at their mean or
// their largest distance from the root. Its way back has no length, and no source counts itself. So its totals
// are those of the root, over all that is outside the trees.
type peeled struct {
	*block.Trees
	core, whole engine.Problem
	// By branch: its subtree, and those of the earlier branches of its parent, as the parent sees them.
	hanging, earlier []targets
}

// peel takes a problem whose consumer folds. It returns nil if too few vertices are in pending trees.
func peel(ctx context.Context, p engine.Problem, wanted Set, tolerance float64) *peeled {
	share := 2.0 / 3
	if p.Lengths == nil { // The stand-ins bring lengths, which rule out bit masks.
		share = 1.0 / 5
	}
	trees := block.PeelTrees(ctx, p.Edges, share)
	if trees == nil {
		return nil
	}
	r := &peeled{Trees: trees, whole: p, hanging: make([]targets, len(trees.Branches)), earlier: make([]targets, len(trees.Branches))}
	below, sends := make([]targets, p.N), slices.Clone(p.Send)
	for b, branch := range r.Branches {
		r.hanging[b] = r.across(branch.Down, r.own(branch.Child).plus(below[branch.Child]))
		r.earlier[b], below[branch.Parent] = below[branch.Parent], below[branch.Parent].plus(r.hanging[b])
		sends[branch.Parent] = max(sends[branch.Parent], sends[branch.Child])
	}

	r.Direct()
	c := &r.core
	*c = engine.Problem{
		Edges: r.Core, Send: graph.Gather(sends, r.Vertices), Receive: graph.Gather(p.Receive, r.Vertices), TieRule: p.TieRule, Demand: p.Demand,
	}
	if c.Lengths == nil && r.Roots != nil {
		c.Lengths = graph.Filled(c.M(), 1.0)
	}
	for _, root := range r.Roots {
		all := r.own(r.Vertices[root]).plus(below[r.Vertices[root]])
		distance := all.farthest
		if wanted&Sum != 0 && all.reached > 0 {
			distance = min(all.sum/all.reached, distance)
		}
		if distance != math.Trunc(distance) {
			c.TieRule = c.TieRule.ForFractions(tolerance)
		}
		c.AddLeaf(root, 0, distance)
		c.Send, c.Receive = append(c.Send, c.Send[root]), append(c.Receive, all.reached)
		c.Send[root], c.Receive[root] = 0, 0
	}
	c.Pieces = []int32{0, int32(c.N)}
	return r
}

func (r *peeled) own(v int32) targets { return targets{reached: r.whole.Receive[v]} }

// across is how targets look from the other end of an edge, which may be missing.
func (r *peeled) across(e int32, t targets) targets {
	if e == graph.None || t.reached == 0 {
		return targets{}
	}
	length := r.whole.Length(int(e))
	return targets{t.reached, t.sum + t.reached*length, t.farthest + length}
}

// totals turns those of the core into those of the whole. It only ever adds.
func (r *peeled) totals(core []targets) (result Result) {
	seen := make([]targets, r.whole.N)
	for local, v := range r.Vertices {
		seen[v] = core[local]
	}
	for i, root := range r.Roots {
		seen[r.Vertices[root]] = core[r.Core.N+i]
	}
	if r.whole.TieRule.IsWhole() && !slices.ContainsFunc(r.whole.Receive, func(w float64) bool { return w != math.Trunc(w) }) {
		for _, v := range r.Vertices { // Sums that should be whole have gone through a mean.
			seen[v].sum = math.Round(seen[v].sum)
		}
	}
	for b, branch := range slices.Backward(r.Branches) {
		seen[branch.Child] = r.across(branch.Up, r.own(branch.Parent).plus(r.earlier[b]).plus(seen[branch.Parent]))
		seen[branch.Parent] = seen[branch.Parent].plus(r.hanging[b])
	}
	reached, sums, farthest := make([]float64, len(seen)), make([]float64, len(seen)), make([]float64, len(seen))
	for v, send := range r.whole.Send {
		if send > 0 {
			reached[v], sums[v], farthest[v] = send*seen[v].reached, send*seen[v].sum, seen[v].farthest
		}
	}
	return Result{0: reached, 1: sums, 3: farthest}
}

// collect takes the answers to the parts of the core.
func (r *peeled) collect(parts []*block.Part, answers [][]float64, kept *consumer) Result {
	core := make([]targets, r.core.N)
	for i, part := range parts {
		for v := range part.N {
			t, own := &core[part.VertexOrigins[v]], answers[i][kept.Sums(v):]
			t.reached = own[0]
			if kept.Set&Sum != 0 {
				t.sum = own[1]
			} else if kept.Set&Farthest != 0 {
				t.farthest = own[1]
			}
		}
	}
	return r.totals(core)
}
