package block

// This file serves the weighing of blocks (weights.go) in a directed graph. A weight is a pair, of what
// some vertices send and what they receive. The weight of a set as a vertex v sees it counts only the
// traffic that can pass v: what is sent by those of the set that reach v, and what is received by those
// that v reaches. In the lists of weights here, entry 0 belongs to a block's top, and the others to its
// members in order. fullReach gives the answers for a block in which every vertex reaches all others.

import (
	"context"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

const (
	// batchSize is how many components have their reachability found at once: one for each bit of a mask.
	batchSize = 64
	// stepsPerComponent is what a component costs in one batch, where an arc costs one step. It is an estimate.
	stepsPerComponent = 8
)

// directedReach is the reachability of directed graphs, in which a vertex may reach only some of its block. A block
// hangs from one vertex, its top, and its other vertices are its members; see forest.
//
// In this file a component is a strongly connected component. The vertices of one component reach, and are reached
// by, the same vertices. So the work is done on each block's condensation, the acyclic graph of its components. A
// batch of components gets one bit each, and two passes over the arcs tell which components reach each of the batch,
// and which are reached by it.
type directedReach struct {
	ctx         context.Context
	forest      *forest
	componentOf []int32 // by vertex
	isTop       []bool  // by vertex: whether any block hangs from the vertex
	// The condensation of block b has the arcs arcs[arcStart[b]:arcStart[b+1]]. They are sorted by their tails, in
	// reverse topological order.
	arcStart []int32
	arcs     []componentArc

	// The remaining fields describe the current block, which selectBlock chooses.

	state []componentState // by component
	// vertexComponents has the component of the top, and then the component of each member.
	vertexComponents []int32
	// components lists each component of the block once.
	components []int32
	// queried lists the components that hold a member from which another block hangs. Only these need to know what
	// they see.
	queried []int32
}

// componentArc is an edge of the graph between two different components.
type componentArc struct{ tail, head int32 }

// componentState is what is known of a component within the current block.
type componentState struct {
	// reaches has a bit for each component of the batch that this component reaches, and reachedBy has a bit for
	// each that reaches this component.
	reaches, reachedBy uint64
	// own is the total weight of the component's vertices in the block.
	own weight
	// seen is the weight of the block's other components, as this component sees it.
	seen weight
	// selectBlock uses these marks to list no component twice.
	isListed, isQueried bool
}

// newDirectedReach builds the condensations of the blocks in f, which must be the forest of g's underlying graph.
func newDirectedReach(ctx context.Context, g graph.Edges, f *forest) *directedReach {
	componentOf, componentCount := g.Adjacency(ctx).StrongComponents(ctx)

	// Sort the edges between components by their tails. Components are numbered in reverse topological order.
	// GroupBy leaves out the edges whose key is None, which are those inside a component.
	tailComponent := graph.Gather(componentOf, g.Tails)
	for e, v := range g.Heads {
		if componentOf[v] == tailComponent[e] {
			tailComponent[e] = graph.None
		}
	}
	_, crossingEdges := graph.GroupBy(ctx, tailComponent, componentCount)

	// Sort them again by block. The sort is stable, so each block keeps them in the order of their tails.
	blockOfCrossing := make([]int32, len(crossingEdges))
	for i, e := range crossingEdges {
		blockOfCrossing[i] = f.blockOfEdge(g.Tails[e], g.Heads[e])
	}
	arcStart, byBlock := graph.GroupBy(ctx, blockOfCrossing, f.blockCount())
	arcs := make([]componentArc, len(crossingEdges))
	for arc, i := range byBlock {
		e := crossingEdges[i]
		arcs[arc] = componentArc{tail: componentOf[g.Tails[e]], head: componentOf[g.Heads[e]]}
	}
	return &directedReach{
		ctx:         ctx,
		forest:      f,
		componentOf: componentOf,
		isTop:       graph.Marked(g.N, f.top),
		arcStart:    arcStart,
		arcs:        arcs,
		state:       make([]componentState, componentCount),
	}
}

func (r *directedReach) arcsOf(block int) []componentArc {
	return r.arcs[r.arcStart[block]:r.arcStart[block+1]]
}

// estimateSteps estimates the work of calling seenFromEach on every block, which can be quadratic. It
// leaves out the blocks with few arcs, since those need about one batch and so take linear time. Each
// batch of a block's queried components takes a pass over all the block's arcs and components.
func (r *directedReach) estimateSteps() (steps float64) {
	for block := range r.forest.blockCount() {
		if arcs := len(r.arcsOf(block)); arcs > batchSize {
			r.selectBlock(block)
			batches := float64(len(r.queried)) / batchSize
			steps += batches * float64(arcs+stepsPerComponent*len(r.components))
		}
	}
	return steps
}

// selectBlock makes a block the current one. It lists the block's components, and clears their state.
func (r *directedReach) selectBlock(block int) {
	r.vertexComponents = append(r.vertexComponents[:0], r.componentOf[r.forest.top[block]])
	r.queried = r.queried[:0]
	for _, v := range r.forest.membersOf(block) {
		component := r.componentOf[v]
		r.vertexComponents = append(r.vertexComponents, component)
		if r.isTop[v] && !r.state[component].isQueried {
			r.state[component].isQueried = true
			r.queried = append(r.queried, component)
		}
	}
	r.components = r.components[:0]
	for _, component := range r.vertexComponents {
		if !r.state[component].isListed {
			r.state[component].isListed = true
			r.components = append(r.components, component)
		}
	}
	// This also clears the two marks, for the next block that has one of these components.
	for _, component := range r.components {
		r.state[component] = componentState{}
	}
}

// findReach gives bit i to the component batch[i], and fills in reaches and reachedBy for all components of the
// block, which must be the current one. A component counts as reaching itself.
func (r *directedReach) findReach(block int, batch []int32) {
	for _, component := range r.components {
		r.state[component].reaches = 0
		r.state[component].reachedBy = 0
	}
	for i, component := range batch {
		r.state[component].reaches = 1 << i
		r.state[component].reachedBy = 1 << i
	}
	// The arcs are in reverse topological order, so each mask is complete before it is passed on.
	for _, arc := range r.arcsOf(block) {
		r.state[arc.tail].reaches |= r.state[arc.head].reaches
	}
	for _, arc := range slices.Backward(r.arcsOf(block)) {
		r.state[arc.head].reachedBy |= r.state[arc.tail].reachedBy
	}
}

// seenFromTop implements reachability. It returns the total weight of a block's members as the top sees
// it: what those send that reach the top, and what those receive that the top reaches.
func (r *directedReach) seenFromTop(block int, weights []weight) (total weight) {
	if len(r.arcsOf(block)) == 0 { // The block is strongly connected.
		return fullReach{}.seenFromTop(block, weights)
	}
	r.selectBlock(block)
	// The batch is the top's component alone, so each mask is 1 or 0.
	r.findReach(block, r.vertexComponents[:1])
	for i, component := range r.vertexComponents[1:] {
		total.send += weights[i+1].send * float64(r.state[component].reaches)
		total.receive += weights[i+1].receive * float64(r.state[component].reachedBy)
	}
	return total
}

// seenFromEach implements reachability. It sets seen[i] to the total weight of the block's other
// vertices as vertex i sees it, at least for the members from which another block hangs.
//
// A vertex sees the vertices before it in its own component, the vertices after it there, and some
// other components. The three are summed apart, so that nothing has to be subtracted.
func (r *directedReach) seenFromEach(block int, weights, seen []weight) {
	if len(r.arcsOf(block)) == 0 { // The block is strongly connected.
		fullReach{}.seenFromEach(block, weights, seen)
		return
	}
	r.selectBlock(block)
	// While the weight of each component is summed up, a vertex takes the total of the vertices before it.
	for i, component := range r.vertexComponents {
		state := &r.state[component]
		seen[i] = state.own
		state.own = state.own.plus(weights[i])
	}
	for batch := range slices.Chunk(r.queried, batchSize) {
		halt.Poll(r.ctx)
		r.findReach(block, batch)
		r.sumOtherComponents(batch)
	}
	// Going backward, state.seen grows from the weight of the other components by the vertices after vertex i.
	for i, component := range slices.Backward(r.vertexComponents) {
		state := &r.state[component]
		seen[i] = seen[i].plus(state.seen)
		state.seen = state.seen.plus(weights[i])
	}
}

// sumOtherComponents sets the seen weight of each component of the batch, from the masks that findReach
// left. Each component of the block adds what it sends to those of the batch that it reaches, and what
// it receives to those that reach it.
func (r *directedReach) sumOtherComponents(batch []int32) {
	for i, component := range batch { // A component's own weight is not to be counted.
		r.state[component].reaches &^= 1 << i
		r.state[component].reachedBy &^= 1 << i
	}
	// Taking the indices modulo batchSize changes none of them, but spares the bounds checks.
	var sent, received [batchSize]float64
	for _, component := range r.components {
		state := r.state[component]
		for mask := state.reaches; mask != 0; mask &= mask - 1 {
			sent[bits.TrailingZeros64(mask)%batchSize] += state.own.send
		}
		for mask := state.reachedBy; mask != 0; mask &= mask - 1 {
			received[bits.TrailingZeros64(mask)%batchSize] += state.own.receive
		}
	}
	for i, component := range batch {
		r.state[component].seen = weight{sent[i], received[i]}
	}
}
