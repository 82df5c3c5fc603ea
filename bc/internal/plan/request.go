package plan

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
)

// Request is a graph as the caller gave it, and the settings that every measure shares. Package bc
// documents them.
type Request struct {
	Graph             graph.Edges
	Send, Receive     []float64
	Cutoff, Tolerance float64
	Engine            string // the name of one to force, or Auto
	Threads           int
	MemoryLimit       int64
	Progress          func(float64)
	Recipe            string
	expand.Rules
	// Nodes is set in the request that a measure reduces, if there were Rules. Graph, Send and Receive are
	// then the expanded ones, and the measure must lead its result back.
	Nodes *expand.Graph
}

// SizeLimit keeps the arcs of an undirected graph within int32.
const SizeLimit = 1 << 30

// CheckSize tells, without allocating, whether a graph of this size would be refused under a memory limit.
func CheckSize(vertices, edges, memoryLimit int64) error {
	return newBudget(memoryLimit).checkSize(vertices, edges)
}

func (b budget) checkSize(vertices, edges int64) error {
	if vertices < 0 || vertices >= SizeLimit || edges < 0 || edges >= SizeLimit {
		return fault.Input("the graph has %d vertices and %d edges; each must be from 0 to %d", vertices, edges, SizeLimit-1)
	}
	return b.require(linearBytes(vertices, edges))
}

func (r *Request) validateGraph() error {
	g := r.Graph
	if len(g.Heads) != len(g.Tails) || g.Lengths != nil && len(g.Lengths) != len(g.Tails) {
		return fault.Input("there are %d tails, %d heads and %d lengths", len(g.Tails), len(g.Heads), len(g.Lengths))
	}
	for e, u := range g.Tails {
		if v := g.Heads[e]; min(u, v) < 0 || int(max(u, v)) >= g.N {
			return fault.Item(e, -1, "it joins %d and %d, but there are only %d vertices, numbered from 0", u, v, g.N)
		}
	}
	for e, length := range g.Lengths {
		if !(length >= 0) {
			return fault.Item(e, -1, "its length is %v; lengths must not be negative or NaN", length)
		}
	}
	return r.Rules.Validate(g)
}

func (r *Request) validateSettings() error {
	switch {
	case !slices.Contains(Names, r.Engine):
		return fault.Input("there is no engine %s", r.Engine)
	case r.MemoryLimit < 0:
		return fault.Input("the memory limit is %d; it must not be negative", r.MemoryLimit)
	case r.LineLengths != nil && r.Tolerance != metric.DefaultTolerance:
		return fault.Input("angular routes are ranked exactly, in hundredths of a degree, and take no tolerance")
	case !(r.Cutoff >= 0):
		return fault.Input("the cutoff is %v; it must be at least 0", r.Cutoff)
	case !(r.Tolerance >= 0 && r.Tolerance < 1):
		return fault.Input("the tolerance is %v; it must be at least 0 and below 1", r.Tolerance)
	}
	return cmp.Or(validateWeights("send", r.Send, r.Graph.N), validateWeights("receive", r.Receive, r.Graph.N), r.validateThreads())
}

func (r *Request) validateThreads() error {
	if r.Threads < 0 {
		return fault.Input("threads is %d; it must not be negative", r.Threads)
	}
	return nil
}

func validateWeights(side string, weights []float64, vertices int) error {
	if weights != nil && len(weights) != vertices {
		return fault.Input("there are %d %s weights for %d vertices", len(weights), side, vertices)
	}
	for v, weight := range weights {
		if !(weight >= 0 && weight <= math.MaxFloat64) {
			return fault.Item(-1, v, "its %s weight is %v; weights must be finite and at least 0", side, weight)
		}
	}
	return nil
}

// needs are those that can be told before any reduction.
func (r *Request) needs() engine.Needs {
	return engine.Expanded.If(r.Any()) | engine.Directed.If(r.Graph.Directed) | engine.Cutoff.If(!math.IsInf(r.Cutoff, 1)) |
		engine.Outward.If(r.Graph.Lengths != nil && !metric.MayRegroup(r.Tolerance))
}

// WantedThreads caps the request, as threads far beyond the cores only take memory.
func (r *Request) WantedThreads() int {
	cores := runtime.GOMAXPROCS(0)
	if r.Threads == 0 {
		return cores
	}
	return min(r.Threads, 4*cores)
}

// Expanded puts the Rules of a valid request into its graph.
func (r *Request) Expanded(ctx context.Context) (_ *Request, err error) {
	if !r.Any() {
		return r, nil
	}
	expanded := *r
	expanded.Nodes, err = expand.New(ctx, r.Graph, r.Rules, r.Cutoff)
	expanded.Graph, expanded.Rules = expanded.Nodes.Edges, expand.Rules{}
	expanded.Send, expanded.Receive = expanded.Nodes.Weights(r.Send, r.Receive)
	return &expanded, err
}

// Problem is where every measure starts: a valid request on a simple graph, in slices of its own, with the
// caller's tie rule. merged is as from graph.Edges.Simple.
func (r *Request) Problem(ctx context.Context) (p *engine.Problem, merged []int32) {
	n := r.Graph.N
	p = &engine.Problem{Demand: engine.AllPairs{}, Send: graph.Filled(n, 1.0), Receive: graph.Filled(n, 1.0), Pieces: []int32{0, int32(n)}, TieRule: paths.Exactly()}
	p.Edges, merged = r.Graph.Simple(ctx)
	p.TieRule.Cutoff, p.TieRule.Tolerance = math.Abs(r.Cutoff), math.Abs(r.Tolerance)
	if r.Nodes.Angular() {
		p.TieRule = r.Nodes.Digits.TieRule()
	}
	// Kernels compare numbers by their bits, where -0 is huge.
	for _, pair := range [][2][]float64{{p.Lengths, p.Lengths}, {p.Send, r.Send}, {p.Receive, r.Receive}} {
		for i, given := range pair[1] {
			pair[0][i] = math.Abs(given)
		}
	}
	return p, merged
}
