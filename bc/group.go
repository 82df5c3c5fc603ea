package bc

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// GroupScores are the scores of groups of vertices. A group's is the sum, over the ordered pairs
// outside it, of the share of their shortest paths that meet it. With WithEndpoints, each pair that
// has a path and an end in the group adds 1. Scores are neither halved nor normalised.
type GroupScores struct {
	Scores []float64
	// Members are those that ProminentGroup picked, in that order.
	Members []int32
	// TyingTolerance is as in Scores.
	TyingTolerance float64
}

// GroupBetweenness scores each of the groups, in which a repeated vertex counts once. It refuses
// WithEdgeScores, WithVertexWeights, WithCutoff, WithDecay, WithTrips and WithRecipe. Its errors are
// those of Betweenness.
func GroupBetweenness(ctx context.Context, g Graph, groups [][]int32, options ...Option) (*GroupScores, error) {
	r, err := newGroupRuns(g, options, len(groups), groups...)
	if err != nil {
		return nil, err
	}
	result := &GroupScores{Scores: make([]float64, len(groups))}
	for i, group := range groups {
		if result.Scores[i], err = r.score(ctx, group); err != nil {
			return nil, err
		}
	}
	return r.finish(result), nil
}

// ProminentGroup builds a group of the given size from the vertices that are not excluded, and
// scores it. At each step it adds the vertex that makes the score highest, and of several the last.
// So the group is good, but not always the best. Options are as for GroupBetweenness.
func ProminentGroup(ctx context.Context, g Graph, size int, excluded []int32, options ...Option) (*GroupScores, error) {
	r, err := newGroupRuns(g, options, size+1, excluded)
	if err != nil {
		return nil, err
	}
	taken := marked(g.Vertices, excluded)
	if free := g.Vertices - len(slices.Compact(slices.Sorted(slices.Values(excluded)))); size < 0 || size > free {
		return nil, badInput("the group's size is %d; it must be from 0 to the %d vertices that can be picked", size, free)
	}
	result := &GroupScores{Scores: []float64{0}, Members: make([]int32, 0, size)}
	var pairs *partners
	for range size {
		scores, err := r.run(ctx, engine.Avoiding, result.Members, true)
		if err != nil {
			return nil, err
		}
		// A new member gains the traffic that passes it or ends there, and has met no other. But unless
		// ends count, its pairs drop out of the score.
		var dropped []float64
		if !r.settings.endpoints {
			if pairs == nil {
				pairs = newPartners(scores)
			}
			if dropped, err = pairs.outside(ctx, g, result.Members); err != nil {
				return nil, err
			}
		}
		best := bestGain(scores.Vertices, dropped, taken)
		result.Members, taken[best] = append(result.Members, best), true
	}
	if result.Scores[0], err = r.score(ctx, result.Members); err != nil {
		return nil, err
	}
	return r.finish(result), nil
}

// bestGain takes gains that differ by no more than their rounding as equal.
func bestGain(gained, dropped []float64, taken []bool) (best int32) {
	const rounding = 1e-12
	gain := func(v int, margin float64) float64 {
		if dropped == nil {
			return gained[v] * (1 + margin)
		}
		return gained[v]*(1+margin) - dropped[v]
	}
	sure := math.Inf(-1)
	for v := range gained {
		if !taken[v] {
			sure = max(sure, gain(v, -rounding))
		}
	}
	for v := range gained {
		if !taken[v] && gain(v, rounding) >= sure {
			best = int32(v)
		}
	}
	return best
}

// partners counts, for each vertex, the ordered pairs with a path that it forms with those outside
// a growing group.
type partners struct {
	counts   []float64
	members  int // that have been taken off
	searches []*paths.Search
}

// newPartners takes the scores, with endpoints, that avoid an empty group.
func newPartners(scores *Scores) *partners {
	p := &partners{counts: make([]float64, len(scores.Vertices))}
	for v, through := range scores.through {
		p.counts[v] = math.Round(scores.Vertices[v] - through)
	}
	return p
}

func (p *partners) outside(ctx context.Context, g Graph, group []int32) ([]float64, error) {
	return p.counts, halt.Guard(func() error {
		for ; p.members < len(group); p.members++ {
			for edges := g.edges(); len(p.searches) < 2; edges = edges.Reversed() {
				open := edges.Adjacency(ctx)
				open.Length = nil
				p.searches = append(p.searches, paths.NewSearch(ctx, open, paths.Exactly(), nil))
			}
			for _, search := range p.searches {
				search.From(group[p.members])
				for _, v := range search.Order {
					p.counts[v]--
				}
			}
		}
		return nil
	})
}

// groupRuns are several runs on one graph, which share the progress evenly.
type groupRuns struct {
	graph          Graph
	settings       settings
	planned, done  int
	tyingTolerance float64
}

func newGroupRuns(g Graph, options []Option, runs int, lists ...[]int32) (*groupRuns, error) {
	s := newSettings(options)
	if s.edges || !s.pairsCountAlike() || s.recipe != "" {
		return nil, badInput("groups take no edge scores, vertex weights, cutoff, decay, trips or recipe")
	}
	if err := checkSize(int64(g.Vertices), int64(len(g.Tails)), newBudget(s.memoryLimit)); err != nil {
		return nil, err
	}
	for _, list := range lists {
		for _, v := range list {
			if v < 0 || int(v) >= g.Vertices {
				return nil, badInput("%d is listed, but there are only %d vertices, numbered from 0", v, g.Vertices)
			}
		}
	}
	return &groupRuns{graph: g, settings: s, planned: runs}, nil
}

func (r *groupRuns) score(ctx context.Context, group []int32) (float64, error) {
	scores, err := r.run(ctx, engine.Meeting, group, false)
	if err != nil {
		return 0, err
	}
	return scores.Unrouted, nil
}

func (r *groupRuns) run(ctx context.Context, weighing engine.Weighing, group []int32, endpoints bool) (*Scores, error) {
	s := r.settings
	if weighing == engine.Meeting && !s.endpoints {
		s.send = graph.Filled(r.graph.Vertices, 1.0)
		for _, v := range group {
			s.send[v] = 0
		}
	}
	s.receive, s.endpoints = s.send, endpoints
	if len(group) > 0 || weighing == engine.Meeting {
		s.group, s.weighing = group, weighing
	}
	if s.progress != nil {
		s.progress = func(fraction float64) {
			r.settings.progress(min((float64(r.done)+fraction)/float64(r.planned), 0.999))
		}
	}
	scores, err := betweenness(ctx, r.graph, s)
	if r.done++; err == nil {
		r.tyingTolerance = max(r.tyingTolerance, scores.TyingTolerance)
	}
	return scores, err
}

func (r *groupRuns) finish(result *GroupScores) *GroupScores {
	if result.TyingTolerance = r.tyingTolerance; r.settings.progress != nil {
		r.settings.progress(1)
	}
	return result
}

func marked(n int, vertices []int32) []bool {
	marks := make([]bool, n)
	for _, v := range vertices {
		marks[v] = true
	}
	return marks
}

// avoid gives the edges at the members of a group the factor 0.
func avoid(p *engine.Problem, group []int32, weighing engine.Weighing) {
	isMember := marked(p.N, group)
	p.Weighing, p.Factors = weighing, make([]float64, p.M())
	for e, u := range p.Tails {
		if !isMember[u] && !isMember[p.Heads[e]] {
			p.Factors[e] = 1
		}
	}
}
