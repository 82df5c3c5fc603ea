package efficiency

// This file groups the work of local efficiency. A centre is a vertex whose efficiency is wanted. Its
// members are its neighbours, and its neighbourhood is the graph among those. Most neighbourhoods are
// too small to be worth a run of the pipeline, so many are bundled and solved as one graph.
//
// The strength of a member is the sum of the reciprocal lengths of its edges with the centre, and
// serves as its weight. The total of reciprocal distances is divided by the neighbourhood's number of
// pairs.

import (
	"context"

	"adaptivebc/bc/internal/graph"
)

// bundle is the centres whose neighbourhoods are solved in one run.
type bundle struct {
	centres []int32
	// size is at least the number of the neighbourhoods' vertices and edges together. This file calls those items.
	size int
	// nanoseconds is a rough estimate of the time, for the progress.
	nanoseconds float64
}

const (
	// A bundle of this size fits the caches, and hides the cost of planning its run.
	fullBundle = 1 << 15
	// A neighbourhood with more members or more edges than these is a large bundle of its own, which is worth all
	// the threads. That does not hold for a matrix, which only one thread can solve.
	mostMembers = 2048
	mostEdges   = 8 * fullBundle

	// An item takes a fixed time, and a further time for each member that searches it. Both are fitted.
	nanosecondsPerItem          = 100
	nanosecondsPerItemAndMember = 0.25
)

// makeBundles deals out the centres that have two members or more, since the others have the efficiency
// 0. A large neighbourhood gets a bundle of its own, unless suitsMatrix says that it will be solved as
// a matrix, without searches. The others fill one small bundle after another. The bundles do not depend
// on the number of threads, so that cannot change a bit of the result.
func makeBundles(
	ctx context.Context, g *wholeGraph, suitsMatrix func(members, edges int) bool,
) (small, large []*bundle) {
	var filling *bundle
	// edges is only an upper bound, since no neighbourhood has been extracted yet.
	for v, edges := range g.boundNeighbourhoodEdges(ctx) {
		centre := int32(v)
		// This counts the edges at the centre in either direction, so it may count a member twice.
		members := g.all.Degree(centre)
		if members < 2 {
			continue
		}
		isLarge := members > mostMembers || edges > mostEdges
		if isLarge && !suitsMatrix(members, edges) {
			own := new(bundle)
			own.add(centre, members, edges)
			large = append(large, own)
			continue
		}
		if filling == nil || filling.size >= fullBundle {
			filling = new(bundle)
			small = append(small, filling)
		}
		filling.add(centre, members, edges)
	}
	return small, large
}

// add puts a centre into the bundle, and counts the size and the time of its neighbourhood.
func (b *bundle) add(centre int32, members, edges int) {
	items := members + edges
	b.centres = append(b.centres, centre)
	b.size += items
	b.nanoseconds += float64(items) * (nanosecondsPerItem + nanosecondsPerItemAndMember*float64(members))
}

// union is several neighbourhoods side by side, as one graph.
type union struct {
	graph.Edges
	zones []int32
	// For each vertex, these have its strength, and the centre and the number of pairs of its neighbourhood.
	strengths []float64
	centreOf  []int32
	pairsOf   []float64
}

// add appends a copy of the neighbourhood of a centre.
func (u *union) add(n *neighbourhood, centre int32) {
	offset := int32(u.N)
	u.N += n.N
	u.Directed = n.Directed
	for e := range n.Tails {
		u.Tails = append(u.Tails, offset+n.Tails[e])
		u.Heads = append(u.Heads, offset+n.Heads[e])
	}
	u.Lengths = append(u.Lengths, n.Lengths...)
	for _, zone := range n.zones {
		u.zones = append(u.zones, offset+zone)
	}
	u.strengths = append(u.strengths, n.strengths...)
	for range n.N {
		u.centreOf = append(u.centreOf, centre)
		u.pairsOf = append(u.pairsOf, n.pairs)
	}
}
