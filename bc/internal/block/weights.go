package block

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// weight is what lies behind a vertex, seen from one side: the total that is sent from where the
// vertex can be reached, and the total that is received where it can reach.
type weight struct{ send, receive float64 }

func (w weight) plus(other weight) weight {
	return weight{w.send + other.send, w.receive + other.receive}
}

func (w weight) times(other weight) weight {
	return weight{w.send * other.send, w.receive * other.receive}
}

// reacher sums weights within one block. weights holds the top's and then the members'.
type reacher interface {
	// fromTop is the members' weight as the top sees it.
	fromTop(block int, weights []weight) weight
	// fromEach sets seen[i] to the weight of the other vertices as vertex i sees it, at least for
	// the members that are cut vertices.
	fromEach(block int, weights, seen []weight)
}

// allReach is the reacher of undirected graphs, where every vertex of a block sees all others.
type allReach struct{}

func (allReach) fromTop(_ int, weights []weight) (total weight) {
	for _, w := range weights[1:] {
		total = total.plus(w)
	}
	return total
}

func (allReach) fromEach(_ int, weights, seen []weight) {
	var before, after weight
	for i, w := range weights {
		seen[i], before = before, before.plus(w)
	}
	for i := len(weights) - 1; i >= 0; i-- {
		seen[i], after = seen[i].plus(after), after.plus(weights[i])
	}
}

// weigh gives each copy of a cut vertex the weight behind it (the paper's Pen, Lemma 1), and adds
// to through the traffic that passes from one block to another at each vertex. It returns the
// weight of each block's top, and of each vertex in the block that it is a member of.
//
// It only ever adds, so a small weight beside a huge one keeps its digits and a zero stays exact.
func (f *forest) weigh(ctx context.Context, reach reacher, send, receive, through []float64) (tops, members []weight) {
	tops = make([]weight, len(f.top))
	below := graph.Zeroed[weight](len(send)) // in the blocks that hang from a vertex
	above := graph.Zeroed[weight](len(send)) // in its own block, and in hanging ones already handled
	hanging := make([]weight, len(f.top))
	own := func(v int32) weight { return weight{send[v], receive[v]} }
	var weights, seen []weight
	collect := func(b int, top weight) []weight {
		halt.PollEvery(ctx, b)
		weights = append(weights[:0], top)
		for _, v := range f.membersOf(b) {
			weights = append(weights, own(v).plus(below[v]))
		}
		return weights
	}

	for b, top := range f.top {
		hanging[b] = reach.fromTop(b, collect(b, weight{}))
		tops[b], below[top] = below[top], below[top].plus(hanging[b])
	}
	for b := len(f.top) - 1; b >= 0; b-- {
		top := f.top[b]
		elsewhere := tops[b].plus(above[top])
		through[top] += hanging[b].send * elsewhere.receive
		tops[b], above[top] = own(top).plus(elsewhere), above[top].plus(hanging[b])

		seen = append(seen[:0], collect(b, tops[b])...)
		reach.fromEach(b, weights, seen)
		for i, v := range f.membersOf(b) {
			above[v] = seen[i+1]
			through[v] += above[v].send * below[v].receive
			below[v] = weights[i+1]
		}
	}
	return tops, below
}
