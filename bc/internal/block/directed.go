package block

import (
	"context"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// oneWayReach is the reacher of directed graphs. Vertices of one strong component see the same,
// so it works on each block's acyclic graph of components, 64 components at a time.
type oneWayReach struct {
	ctx       context.Context
	forest    *forest
	component []int32
	// arcs[start[b]:start[b+1]] join the components within block b, those nearest the sinks first.
	start []int32
	arcs  []componentArc
	state []componentState
	isTop []bool
	// The components of the current block: of each vertex, each once, and those with a member that
	// is a cut vertex. What the others see is never asked.
	ofVertex, distinct, asked []int32
}

type componentArc struct{ tail, head int32 }

type componentState struct {
	reaches, reachedBy uint64 // bits of the components in hand
	own, seen          weight
	listed, asked      bool
}

func newOneWayReach(ctx context.Context, g graph.Edges, f *forest) *oneWayReach {
	component, count := g.Adjacency(ctx).StrongComponents(ctx)
	tailComponent := graph.Gather(component, g.Tails)
	for e, v := range g.Heads {
		if component[v] == tailComponent[e] {
			tailComponent[e] = graph.None
		}
	}
	_, between := graph.GroupBy(ctx, tailComponent, count)
	blocks := make([]int32, len(between))
	for i, e := range between {
		blocks[i] = f.blockOfEdge(g.Tails[e], g.Heads[e])
	}
	start, byBlock := graph.GroupBy(ctx, blocks, len(f.top))
	arcs := make([]componentArc, len(between))
	for at, i := range byBlock {
		arcs[at] = componentArc{component[g.Tails[between[i]]], component[g.Heads[between[i]]]}
	}
	return &oneWayReach{
		isTop: graph.Marked(g.N, f.top), ctx: ctx, forest: f, component: component, start: start, arcs: arcs,
		state: make([]componentState, count),
	}
}

// work estimates the steps of calling fromEach on every block.
func (r *oneWayReach) work() (steps float64) {
	for b := range r.forest.top {
		if arcs := len(r.arcsOf(b)); arcs > 64 {
			r.list(b)
			steps += float64(len(r.asked)) / 64 * float64(arcs+8*len(r.distinct))
		}
	}
	return steps
}

func (r *oneWayReach) arcsOf(b int) []componentArc { return r.arcs[r.start[b]:r.start[b+1]] }

// list finds the components of block b and clears their state.
func (r *oneWayReach) list(b int) {
	r.ofVertex = append(r.ofVertex[:0], r.component[r.forest.top[b]])
	for _, v := range r.forest.membersOf(b) {
		r.ofVertex = append(r.ofVertex, r.component[v])
	}
	r.distinct, r.asked = r.distinct[:0], r.asked[:0]
	for _, v := range r.forest.membersOf(b) {
		if c := r.component[v]; r.isTop[v] && !r.state[c].asked {
			r.state[c].asked, r.asked = true, append(r.asked, c)
		}
	}
	for _, c := range r.ofVertex {
		if !r.state[c].listed {
			r.state[c].listed = true
			r.distinct = append(r.distinct, c)
		}
	}
	for _, c := range r.distinct {
		r.state[c] = componentState{}
	}
}

// trace gives each of up to 64 components a bit, and finds who reaches and is reached by each.
func (r *oneWayReach) trace(b int, inHand []int32) {
	for _, c := range r.distinct {
		r.state[c].reaches, r.state[c].reachedBy = 0, 0
	}
	for i, c := range inHand {
		r.state[c].reaches, r.state[c].reachedBy = 1<<i, 1<<i
	}
	for _, arc := range r.arcsOf(b) {
		r.state[arc.tail].reaches |= r.state[arc.head].reaches
	}
	for _, arc := range slices.Backward(r.arcsOf(b)) {
		r.state[arc.head].reachedBy |= r.state[arc.tail].reachedBy
	}
}

func (r *oneWayReach) fromTop(b int, weights []weight) (total weight) {
	if len(r.arcsOf(b)) == 0 {
		return allReach{}.fromTop(b, weights)
	}
	r.list(b)
	r.trace(b, r.ofVertex[:1])
	for i, c := range r.ofVertex[1:] {
		total.send += weights[i+1].send * float64(r.state[c].reaches)
		total.receive += weights[i+1].receive * float64(r.state[c].reachedBy)
	}
	return total
}

func (r *oneWayReach) fromEach(b int, weights, seen []weight) {
	if len(r.arcsOf(b)) == 0 {
		allReach{}.fromEach(b, weights, seen)
		return
	}
	r.list(b)
	for i, c := range r.ofVertex {
		seen[i], r.state[c].own = r.state[c].own, r.state[c].own.plus(weights[i])
	}
	for inHand := range slices.Chunk(r.asked, 64) {
		halt.Poll(r.ctx)
		r.trace(b, inHand)
		for i, c := range inHand {
			r.state[c].reaches &^= 1 << i
			r.state[c].reachedBy &^= 1 << i
		}
		r.collect(inHand)
	}
	for i, c := range slices.Backward(r.ofVertex) {
		seen[i], r.state[c].seen = seen[i].plus(r.state[c].seen), r.state[c].seen.plus(weights[i])
	}
}

// collect adds each component's weight to the components in hand that see it.
func (r *oneWayReach) collect(inHand []int32) {
	var sent, received [64]float64
	for _, c := range r.distinct {
		state := r.state[c]
		for set := state.reaches; set != 0; set &= set - 1 {
			sent[bits.TrailingZeros64(set)%64] += state.own.send
		}
		for set := state.reachedBy; set != 0; set &= set - 1 {
			received[bits.TrailingZeros64(set)%64] += state.own.receive
		}
	}
	for i, c := range inHand {
		r.state[c].seen = weight{sent[i], received[i]}
	}
}
