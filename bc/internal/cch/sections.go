package cch

// This file lets threads share a pass over the hierarchy, by giving them different subtrees of the
// elimination tree. Vertices go by rank, so the subtree of v is the range from Lowest[v] to v. Parent
// is the tree, and UpDegree is the number of links from each vertex to higher ones.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/pool"
)

// section is the range of ranks first to end-1, which one thread takes through a pass over the hierarchy.
//
// Sections are arranged in rounds. The descendants of a vertex are in its own section or in earlier rounds, so the
// sections of one round can be worked on at the same time.
type section struct{ first, end int32 }

// The work of a pass is counted in triangles.
const (
	// workPerLink is the number of triangles that take about as long as a link.
	workPerLink = 10
	// A subtree is large, and worth a thread, if it has 1/mostLargeSubtrees of all work, and at least leastWork.
	mostLargeSubtrees = 64
	leastWork         = 50e3
)

// planRounds cuts the ranks into sections, and puts each section into the earliest round that it can be
// in. That is the round after the last that holds a child of any of its vertices. Children rank below
// their parents, so the round of a section is final when the loop comes to it.
func (h *Shortcuts) planRounds() {
	bounds := h.sectionBounds()
	roundOf := make([]int, len(bounds)-1) // by section
	for i, end := range bounds[1:] {
		for _, parent := range h.Parent[bounds[i]:end] {
			if parent >= end {
				boundAfterParent, _ := slices.BinarySearch(bounds, parent+1)
				parentSection := boundAfterParent - 1
				roundOf[parentSection] = max(roundOf[parentSection], roundOf[i]+1)
			}
		}
		round := roundOf[i]
		if round == len(h.rounds) {
			h.rounds = append(h.rounds, nil)
		}
		h.rounds[round] = append(h.rounds[round], section{first: bounds[i], end: end})
	}
}

// sectionBounds returns the ranks at which sections begin, in ascending order, and then the number of
// vertices. The ranks are cut on both sides of each large subtree that is a whole tree, or that has a
// large sibling. Only there can threads work side by side.
func (h *Shortcuts) sectionBounds() []int32 {
	n := int32(len(h.Parent))
	largeWork := float32(max(leastWork, (workPerLink*h.Links+h.Triangles)/mostLargeSubtrees))
	work := make([]float32, n) // by vertex, that of its subtree
	largeChildren := make([]int32, n)
	for v, parent := range h.Parent {
		links := float32(h.UpDegree[v])
		// The vertex is the bottom of one triangle for each pair of its links, so of about links²/2.
		work[v] += links * (workPerLink + links/2)
		if parent != graph.None {
			work[parent] += work[v]
			if work[v] >= largeWork {
				largeChildren[parent]++
			}
		}
	}
	bounds := []int32{0, n}
	for v, parent := range h.Parent {
		if work[v] >= largeWork && (parent == graph.None || largeChildren[parent] > 1) {
			bounds = append(bounds, h.Lowest[v], int32(v)+1)
		}
	}
	slices.Sort(bounds)
	return slices.Compact(bounds)
}

// A pass is called once for each thread of a round. It allocates the thread's scratch, and returns the function that
// works on a section. The work on a vertex may write only to what belongs to the vertex's subtree, so that results
// do not depend on the number of threads.
type pass func(ctx context.Context) func(section)

// bottomUp runs a pass that needs the descendants of a vertex to be done before the vertex.
func (h *Shortcuts) bottomUp(ctx context.Context, p pass) {
	for _, round := range h.rounds {
		p.runRound(ctx, round)
	}
}

// topDown runs a pass that needs the ancestors of a vertex to be done before the vertex.
func (h *Shortcuts) topDown(ctx context.Context, p pass) {
	for _, round := range slices.Backward(h.rounds) {
		p.runRound(ctx, round)
	}
}

// runRound shares the sections of one round among the idle threads.
func (p pass) runRound(ctx context.Context, round []section) {
	pool.Distribute(ctx, len(round), func(ctx context.Context) func(int) {
		workOn := p(ctx)
		return func(i int) { workOn(round[i]) }
	})
}
