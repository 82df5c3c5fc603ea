package cch

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/pool"
)

// section is a range of ranks that one thread takes through a pass over the hierarchy.
type section struct{ first, end int32 }

// divide cuts the ranks into sections, wherever the tree branches into large subtrees. It groups
// them in rounds: the descendants of a vertex are in its own section or in earlier rounds.
func (h *Shortcuts) divide() {
	const most, smallest = 64, 50e3
	n := int32(len(h.Parent))
	large := float32(max(smallest, (10*h.Links+h.Triangles)/most))
	work, branches := make([]float32, n), make([]int32, n)
	for v, parent := range h.Parent {
		d := float32(h.UpDegree[v])
		work[v] += d * (10 + d/2)
		if parent != graph.None {
			work[parent] += work[v]
			if work[v] >= large {
				branches[parent]++
			}
		}
	}
	bounds := []int32{0, n}
	for v, parent := range h.Parent {
		if work[v] >= large && (parent == graph.None || branches[parent] > 1) {
			bounds = append(bounds, h.Lowest[v], int32(v)+1)
		}
	}
	slices.Sort(bounds)
	bounds = slices.Compact(bounds)

	round := make([]int, len(bounds)-1)
	for i, end := range bounds[1:] {
		for _, parent := range h.Parent[bounds[i]:end] {
			if parent >= end {
				above, _ := slices.BinarySearch(bounds, parent+1)
				round[above-1] = max(round[above-1], round[i]+1)
			}
		}
		if round[i] == len(h.rounds) {
			h.rounds = append(h.rounds, nil)
		}
		h.rounds[round[i]] = append(h.rounds[round[i]], section{bounds[i], end})
	}
}

// A pass makes one thread's function for working on sections. Work on a vertex may write only to
// what belongs to its subtree, so results do not depend on the number of threads.
type pass func(ctx context.Context) func(section)

// upward runs a pass that needs the descendants of a vertex to be done before it.
func (h *Shortcuts) upward(ctx context.Context, p pass) {
	for _, round := range h.rounds {
		p.over(ctx, round)
	}
}

// downward runs a pass that needs the ancestors of a vertex to be done before it.
func (h *Shortcuts) downward(ctx context.Context, p pass) {
	for _, round := range slices.Backward(h.rounds) {
		p.over(ctx, round)
	}
}

func (p pass) over(ctx context.Context, round []section) {
	pool.Distribute(ctx, len(round), func(ctx context.Context) func(int) {
		work := p(ctx)
		return func(i int) { work(round[i]) }
	})
}
