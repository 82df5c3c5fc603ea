package block

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// Joints puts sums of distances together from those within blocks.
//
// A path crosses each block from where its source enters to where its target leaves. So if a
// vertex of a block counts as all that lies behind it, the sum from v is that of each block's sum
// from the vertex by which v enters it.
type Joints struct {
	forest *forest
	// Within its block, the sum from each top and from each member.
	fromTop, fromMember []float64
}

// ReduceForSums splits an undirected problem in which every vertex sends and receives 1. The
// Joints have the bridges settled; the parts' sums are for Joints.Sums.
func ReduceForSums(ctx context.Context, p *engine.Problem) (*Split, *Joints) {
	f := newForest(ctx, links(ctx, p.Edges))
	s := new(Split)
	tops, members := f.weigh(ctx, allReach{}, p.Send, p.Receive, graph.Zeroed[float64](p.N))
	s.dealBlocks(ctx, p, f, tops, members)
	j := &Joints{forest: f, fromTop: make([]float64, len(f.top)), fromMember: make([]float64, p.N)}
	for e, u := range p.Tails {
		b := f.blockOfEdge(u, p.Heads[e])
		if ends := f.membersOf(int(b)); len(ends) == 1 {
			j.fromTop[b], j.fromMember[ends[0]] = members[ends[0]].receive*p.Length(e), tops[b].receive*p.Length(e)
		}
	}
	return s, j
}

// Sums returns, for each vertex of the whole, how many others it reaches and the sum of the
// distances. within gives the sum from vertex v of part number i.
//
// Like weigh, it only ever adds.
func (j *Joints) Sums(ctx context.Context, parts []*Part, within func(i, v int) float64) (reached, sums []float64) {
	f, fromTop, fromMember := j.forest, slices.Clone(j.fromTop), slices.Clone(j.fromMember)
	for i, part := range parts {
		for piece, end := range part.Pieces[1:] {
			top := int(part.Pieces[piece])
			fromTop[f.blockOf[part.VertexOrigins[top+1]]] = within(i, top)
			for v := top + 1; v < int(end); v++ {
				fromMember[part.VertexOrigins[v]] = within(i, v)
			}
		}
	}

	n := len(fromMember)
	reached, sums = graph.Zeroed[float64](n), graph.Zeroed[float64](n)
	below, earlier := graph.Zeroed[float64](n), make([]float64, len(f.top)) // in the blocks that hang from a vertex
	hanging := fromTop
	for b, top := range f.top {
		halt.PollEvery(ctx, b)
		for _, v := range f.membersOf(b) {
			hanging[b], reached[top] = hanging[b]+below[v], reached[top]+reached[v]+1
		}
		earlier[b], below[top] = below[top], below[top]+hanging[b]
	}
	for b := len(f.top) - 1; b >= 0; b-- {
		halt.PollEvery(ctx, b)
		top, members := f.top[b], f.membersOf(b)
		before, after := earlier[b]+sums[top], 0.0
		sums[top] += hanging[b]
		for _, v := range members {
			sums[v], reached[v], before = fromMember[v]+before, reached[top], before+below[v]
		}
		for i := len(members) - 1; i >= 0; i-- {
			sums[members[i]], after = sums[members[i]]+after, after+below[members[i]]
		}
	}
	return reached, sums
}
