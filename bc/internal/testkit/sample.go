package testkit

// This file builds samples, and converts them to the inputs of package bc and of the pipeline. The
// embedded oracle.Problem has the graph, in which edge e leads from Tails[e] to Heads[e], and all
// that a call asks: the vertex weights Send and Receive, Trips, a Cutoff, a Decay, Zones and
// Endpoints.

import (
	"fmt"
	"math"
	"slices"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/oracle"
	"adaptivebc/bc/internal/plan"
)

// Sample is a problem that is being built for a test. The zero value is an undirected graph without vertices.
type Sample struct {
	oracle.Problem
	// Name stands for the sample in the message of a failure, if the sample is too large to print.
	Name string
	// MayGiveUp allows engines to hand tasks over to scalar search, which otherwise fails a test.
	MayGiveUp bool
}

// Vertex adds a vertex without edges, and returns its number.
func (s *Sample) Vertex() int32 {
	s.Vertices++
	return int32(s.Vertices - 1)
}

// Path adds an edge from each of the vertices to the next, and any vertices that the sample lacks. It adds no lengths.
func (s *Sample) Path(vertices ...int32) {
	for i, v := range vertices[1:] {
		u := vertices[i]
		s.Tails = append(s.Tails, u)
		s.Heads = append(s.Heads, v)
		s.Vertices = max(s.Vertices, int(u)+1, int(v)+1)
	}
}

// With adds an edge with a length, and returns the sample. All earlier edges must have lengths.
func (s *Sample) With(u, v int32, length float64) *Sample {
	s.Path(u, v)
	s.Lengths = append(s.Lengths, length)
	return s
}

// Chain joins u to v by a path through so many new inner vertices.
func (s *Sample) Chain(u, v int32, inner int) {
	vertices := []int32{u}
	for range inner {
		vertices = append(vertices, s.Vertex())
	}
	s.Path(append(vertices, v)...)
}

// Add puts another sample's graph beside this sample's, with its vertices numbered after those that are there.
func (s *Sample) Add(other *Sample) {
	first := int32(s.Vertices)
	for e, u := range other.Tails {
		s.Path(first+u, first+other.Heads[e])
	}
	// Path has not counted any last vertices that have no edges.
	s.Vertices = int(first) + other.Vertices
	s.Lengths = append(s.Lengths, other.Lengths...)
}

// renumbered returns a copy in which vertex v has the number newNumber[v]. The sample must have no vertex weights.
func (s *Sample) renumbered(newNumber []int) *Sample {
	other := *s
	other.Tails = nil
	other.Heads = nil
	for e, u := range s.Tails {
		other.Path(int32(newNumber[u]), int32(newNumber[s.Heads[e]]))
	}
	return &other
}

// Graph returns the sample's graph as package bc takes it.
func (s *Sample) Graph() bc.Graph {
	return bc.Graph{Vertices: s.Vertices, Directed: s.Directed, Tails: s.Tails, Heads: s.Heads, Lengths: s.Lengths}
}

// Options returns the given options, followed by those that tell package bc all of the sample but its graph.
func (s *Sample) Options(options ...bc.Option) []bc.Option {
	options = append(options, bc.WithVertexWeights(s.Send, s.Receive), bc.WithDecay(s.Decay), bc.WithZones(s.Zones))
	if s.Trips != nil {
		options = append(options, bc.WithTrips(s.table()))
	}
	if s.Cutoff != nil {
		options = append(options, bc.WithCutoff(*s.Cutoff))
	}
	if s.Endpoints {
		options = append(options, bc.WithEndpoints())
	}
	return options
}

// Engines returns the values of bc.WithEngine that a call on this sample accepts, including bc.Auto. Several engines
// can share one name, and the name is accepted if any of them serves all that the sample needs.
func (s *Sample) Engines() (accepted []bc.Engine) {
	// Needs are a set of bits, and If gives a bit only if its condition holds. Zones make the
	// pipeline expand the graph.
	needs := s.Measure(false).Needs() |
		engine.Directed.If(s.Directed) |
		engine.Cutoff.If(s.Cutoff != nil) |
		engine.Expanded.If(s.Zones != nil)
	// A name's place in this list is its value as a bc.Engine. Refuses gives "" if an engine accepts.
	for number, name := range plan.Names {
		serves := func(e *engine.Engine) bool {
			hasName := name == plan.Auto || name == e.Name
			return hasName && e.Refuses(needs) == ""
		}
		if slices.ContainsFunc(plan.Engines, serves) {
			accepted = append(accepted, bc.Engine(number))
		}
	}
	return accepted
}

// Request returns the sample as the pipeline in package plan takes it.
func (s *Sample) Request() *plan.Request {
	request := &plan.Request{
		Graph:     graph.Edges{N: s.Vertices, Directed: s.Directed, Tails: s.Tails, Heads: s.Heads, Lengths: s.Lengths},
		Send:      s.Send,
		Receive:   s.Receive,
		Cutoff:    math.Inf(1),
		Tolerance: metric.DefaultTolerance,
		Engine:    plan.Auto,
		Rules:     expand.Rules{Zones: s.Zones},
	}
	if s.Cutoff != nil {
		request.Cutoff = *s.Cutoff
	}
	return request
}

// Measure returns the sample's betweenness as the pipeline takes it.
func (s *Sample) Measure(wantEdges bool) *betweenness.Measure {
	measure := &betweenness.Measure{Edges: wantEdges, Endpoints: s.Endpoints, Decay: s.Decay}
	if s.Trips != nil {
		measure.Trips = new(betweenness.Trips(s.table()))
	}
	return measure
}

// Truth returns the right scores. It asks the oracle's slow method about small samples, and its quicker method about
// the others.
func (s *Sample) Truth() (vertices, edges []float64) {
	const mostVerticesForFractions = 40
	if s.Vertices > mostVerticesForFractions {
		return s.Searched()
	}
	return s.Scores()
}

// String gives the sample's name, or else the whole problem as Go source.
func (s *Sample) String() string {
	if s.Name != "" {
		return s.Name
	}
	return fmt.Sprintf("%#v", s.Problem)
}
