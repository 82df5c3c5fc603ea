package plan

import (
	"cmp"
	"math"
	"slices"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/metric"
)

// The comparisons in this file are written so that NaN fails them. fault.Item makes an error that names an edge or a
// vertex, and takes -1 for the other of the two.

// validateGraph checks the edges, their lengths and values, and the zones and lines.
func (r *Request) validateGraph() error {
	g := r.Graph
	lengthsMatch := g.Lengths == nil || len(g.Lengths) == len(g.Tails)
	if len(g.Heads) != len(g.Tails) || !lengthsMatch {
		return fault.Input("there are %d tails, %d heads and %d lengths", len(g.Tails), len(g.Heads), len(g.Lengths))
	}
	heads, vertices := g.Heads, uint(g.N)
	for e, u := range g.Tails {
		if v := heads[e]; uint(u) >= vertices || uint(v) >= vertices { // A negative number becomes a huge one.
			return fault.Item(e, -1, "it joins %d and %d, but there are only %d vertices, numbered from 0", u, v, g.N)
		}
	}
	for e, length := range g.Lengths {
		if !(length >= 0) {
			return fault.Item(e, -1, "its length is %v; lengths must not be negative or NaN", length)
		}
	}
	return cmp.Or(r.Rules.Validate(g), r.validateAlong())
}

// validateSettings checks all of the request that validateGraph does not.
func (r *Request) validateSettings() error {
	switch {
	case !slices.Contains(Names, r.Engine):
		return fault.Input("there is no engine %s", r.Engine)
	case r.MemoryLimit < 0:
		return fault.Input("the memory limit is %d; it must not be negative", r.MemoryLimit)
	case r.LineLengths != nil && r.Tolerance != metric.DefaultTolerance: // Only angular lines have LineLengths.
		return fault.Input("angular routes are ranked exactly, in hundredths of a degree, and take no tolerance")
	case !(r.Cutoff >= 0):
		return fault.Input("the cutoff is %v; it must be at least 0", r.Cutoff)
	case !(r.Tolerance >= 0 && r.Tolerance < 1):
		return fault.Input("the tolerance is %v; it must be at least 0 and below 1", r.Tolerance)
	}
	return cmp.Or(
		validateWeights("send", r.Send, r.Graph.N),
		validateWeights("receive", r.Receive, r.Graph.N),
		r.validateThreads(),
	)
}

func (r *Request) validateThreads() error {
	if r.Threads < 0 {
		return fault.Input("threads is %d; it must not be negative", r.Threads)
	}
	return nil
}

// validateWeights checks the vertex weights of one side, which is "send" or "receive".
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
