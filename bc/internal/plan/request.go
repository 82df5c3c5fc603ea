package plan

import (
	"context"
	"math"
	"runtime"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
)

// Request is a graph as the caller gave it, and the settings that all measures share. The options of package bc
// describe each setting.
type Request struct {
	Graph graph.Edges
	// Rules are the zones and the lines.
	expand.Rules
	// Send and Receive are the weights of the vertices as sources and as targets. Nil means all 1.
	Send, Receive []float64
	// Along, unless nil, has a second value for each of the user's edges, which a measure sums along routes.
	Along       []float64
	Cutoff      float64
	Tolerance   float64
	Engine      string // the name of the engine to force, or Auto
	Threads     int
	MemoryLimit int64
	Progress    func(fraction float64)
	Recipe      string

	// Nodes is nil, except in the result of Expanded for a request that had Rules. Graph, Send and Receive are
	// then the expanded ones, and Nodes leads a result back to the user's nodes and edges.
	Nodes *expand.Graph

	// reservedBySeries is the memory that the enclosing Series holds, if this request is one of its runs.
	reservedBySeries int64
}

// needs returns those traits of the request, by which an engine may refuse it, that can be told before
// any reduction.
func (r *Request) needs() engine.Needs {
	// Under a very small or a very wide tolerance, regrouping a sum could change a tie. Each route
	// must then be summed from its source outward.
	mustSumOutward := r.Graph.Lengths != nil && !metric.MayRegroup(r.Tolerance)
	return engine.Expanded.If(r.Rules.Any()) |
		engine.SumsAlong.If(r.Along != nil) |
		engine.Directed.If(r.Graph.Directed) |
		engine.Cutoff.If(!math.IsInf(r.Cutoff, 1)) |
		engine.Outward.If(mustSumOutward)
}

// WantedThreads is the number of threads that the caller asks for, or else the number of cores.
func (r *Request) WantedThreads() int {
	const mostThreadsPerCore = 4 // Threads far beyond the cores only take memory.
	cores := runtime.GOMAXPROCS(0)
	if r.Threads == 0 {
		return cores
	}
	return min(r.Threads, mostThreadsPerCore*cores)
}

// Expanded returns a valid request with its zones and lines put into its graph. A request that has neither is
// returned as it is.
func (r *Request) Expanded(ctx context.Context) (*Request, error) {
	if !r.Rules.Any() {
		return r, nil
	}
	nodes, err := expand.New(ctx, r.Graph, r.Rules, r.Cutoff, r.Tolerance)
	if err != nil {
		return nil, err
	}
	expanded := *r
	expanded.Nodes = nodes
	expanded.Graph = nodes.Edges
	// The rules are now part of the graph, and must not be applied a second time.
	expanded.Rules = expand.Rules{}
	expanded.Send, expanded.Receive = nodes.Weights(r.Send, r.Receive)
	return &expanded, nil
}

// Problem is where every measure starts. It turns a valid request into a demand for all pairs on a simple graph, with
// the caller's tie rule. The problem shares no slice with the request.
//
// merged has, for each of the request's edges, the edge of the simple graph that stands for it, or graph.None for a
// loop or a closed edge.
func (r *Request) Problem(ctx context.Context) (p *engine.Problem, merged []int32) {
	p = r.problemWithoutEdges()
	p.Edges, merged = r.Graph.Simple(ctx)
	// Simple has copied the lengths, so this can turn -0 into 0 in place.
	copyWithoutSigns(p.Lengths, p.Lengths)
	return p, merged
}

// ProblemOfDistances is Problem for a demand for Distances that takes so many searches. The graph becomes undirected if
// it is symmetric.
//
// For very few breadth-first searches, the problem is instead a multigraph with the edges as they were given. Loops
// and parallel edges change no distance, and merging them would take longer than the searches do.
func (r *Request) ProblemOfDistances(ctx context.Context, searches int) (p *engine.Problem, openEdges int) {
	const fewSearches = 4 // Merging takes about as long as so many searches.
	engines, _ := serving(r.Engine, engine.DistanceRows|engine.Multigraph)
	// The multigraph also needs an engine that takes it, which a forced one may not.
	if searches > fewSearches || r.Graph.Lengths != nil || engines == nil {
		p, _ = r.Problem(ctx)
		openEdges = p.M()
		p.Edges = p.UndirectedIfSymmetric(ctx)
		return p, openEdges
	}
	p = r.problemWithoutEdges()
	p.IsMultigraph = true
	p.Edges = r.Graph
	p.Tails, p.Heads = slices.Clone(p.Tails), slices.Clone(p.Heads) // A plan may outlive the caller's slices.
	return p, p.M()
}

// problemWithoutEdges returns all of Problem but its graph. That is a demand for all pairs, in one
// piece, with copies of the request's weights.
func (r *Request) problemWithoutEdges() *engine.Problem {
	n := r.Graph.N
	p := &engine.Problem{
		Demand:  engine.AllPairs{},
		Send:    graph.Filled(n, 1.0),
		Receive: graph.Filled(n, 1.0),
		Pieces:  []int32{0, int32(n)},
		TieRule: r.TieRule(),
	}
	// Weights that are nil copy nothing, and so stay 1.
	copyWithoutSigns(p.Send, r.Send)
	copyWithoutSigns(p.Receive, r.Receive)
	return p
}

// TieRule is the rule for ties as the caller states it, before any lengths are fitted to it.
func (r *Request) TieRule() paths.TieRule {
	if r.Nodes.Angular() {
		// Angular costs are packed into whole numbers, and the packing has the rule that compares
		// those.
		return r.Nodes.Digits.TieRule()
	}
	rule := paths.Exactly()
	// Both numbers are at least 0, and Abs only turns -0 into 0.
	rule.Cutoff = math.Abs(r.Cutoff)
	rule.Tolerance = math.Abs(r.Tolerance)
	return rule
}

// copyWithoutSigns copies numbers that are at least 0, and turns -0 into 0. Kernels compare numbers by their bits,
// where -0 would be huge.
func copyWithoutSigns(to, from []float64) {
	for i, number := range from {
		to[i] = math.Abs(number)
	}
}
