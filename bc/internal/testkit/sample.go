// Package testkit is what the tests of all packages share: samples, and ways to hold whole calls and single
// Engines to the oracle. Only tests import it.
package testkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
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

// Sample is a problem that is being built for a test.
type Sample struct {
	oracle.Problem
	Name string // for a sample too large to print
	// MayGiveUp allows engines to hand tasks over to scalar search, which otherwise fails a test.
	MayGiveUp bool
}

func (s *Sample) Vertex() int32 {
	s.Vertices++
	return int32(s.Vertices - 1)
}

func (s *Sample) Path(vertices ...int32) {
	for i, v := range vertices[1:] {
		s.Tails, s.Heads = append(s.Tails, vertices[i]), append(s.Heads, v)
		s.Vertices = max(s.Vertices, int(v)+1, int(vertices[i])+1)
	}
}

// Chain joins u to v by way of new vertices.
func (s *Sample) Chain(u, v int32, inner int) {
	vertices := []int32{u}
	for range inner {
		vertices = append(vertices, s.Vertex())
	}
	s.Path(append(vertices, v)...)
}

func (s *Sample) Graph() bc.Graph {
	return bc.Graph{Vertices: s.Vertices, Directed: s.Directed, Tails: s.Tails, Heads: s.Heads, Lengths: s.Lengths}
}

func (s *Sample) Options(more ...bc.Option) []bc.Option {
	more = append(more, bc.WithVertexWeights(s.Send, s.Receive))
	more = append(more, bc.WithDecay(s.Decay), bc.WithZones(s.Zones))
	if s.Trips != nil {
		more = append(more, bc.WithTrips(s.table()))
	}
	if s.Cutoff != nil {
		more = append(more, bc.WithCutoff(*s.Cutoff))
	}
	if s.Endpoints {
		more = append(more, bc.WithEndpoints())
	}
	return more
}

// Engines are those that a call can force: the ones that refuse nothing that the sample needs.
func (s *Sample) Engines() (forcible []bc.Engine) {
	needs := s.Measure(false).Needs() | engine.Directed.If(s.Directed) | engine.Cutoff.If(s.Cutoff != nil) | engine.Expanded.If(s.Zones != nil)
	for number, name := range plan.Names {
		if slices.ContainsFunc(plan.Engines, func(e *engine.Engine) bool { return (name == plan.Auto || name == e.Name) && e.Refuses(needs) == "" }) {
			forcible = append(forcible, bc.Engine(number))
		}
	}
	return forcible
}

// Request is the sample as the pipeline takes it.
func (s *Sample) Request() *plan.Request {
	r := &plan.Request{
		Graph: graph.Edges{N: s.Vertices, Directed: s.Directed, Tails: s.Tails, Heads: s.Heads, Lengths: s.Lengths},
		Send:  s.Send, Receive: s.Receive, Cutoff: math.Inf(1), Tolerance: metric.DefaultTolerance, Engine: plan.Auto,
		Rules: expand.Rules{Zones: s.Zones},
	}
	if s.Cutoff != nil {
		r.Cutoff = *s.Cutoff
	}
	return r
}

// Measure is the sample's betweenness.
func (s *Sample) Measure(wantEdges bool) *betweenness.Measure {
	m := &betweenness.Measure{Edges: wantEdges, Endpoints: s.Endpoints, Decay: s.Decay}
	if s.Trips != nil {
		m.Trips = new(betweenness.Trips(s.table()))
	}
	return m
}

func (s *Sample) String() string {
	if s.Name != "" {
		return s.Name
	}
	return fmt.Sprintf("%#v", s.Problem)
}

func Grid(rows, columns int32) *Sample {
	s := new(Sample)
	for v := range rows * columns {
		if v%columns > 0 {
			s.Path(v-1, v)
		}
		if v >= columns {
			s.Path(v-columns, v)
		}
	}
	return s
}

func Drawn(rng *rand.Rand, count int, values ...float64) []float64 {
	picks := make([]float64, count)
	for i := range picks {
		picks[i] = values[rng.IntN(len(values))]
	}
	return picks
}

// OrdinaryLengths are rich in ties, and leave every engine its own arithmetic.
var OrdinaryLengths = [][]float64{
	nil, nil, {1, 2}, {1, 2, 3, 7}, {0.1, 0.2, 0.3}, {1e9, 2e9, 3e9 + 1}, {7e15, 14e15, 21e15},
	{0.1234567890123, 0.2469135780246, 0.3703703670369}, {1e-30, 2e-30, 3e-30},
}

// AwkwardLengths have zeros, closed edges, or a range that float64 cannot add up.
var AwkwardLengths = [][]float64{
	{0}, {0, 1, 2}, {0, 0.1, 0.2, 0.3}, {0, 0.1234567890123, 0.2469135780246}, {1, 2, math.Inf(1)},
	{1, 2, 3, 1e18}, {0.1, 0.2, 0.3, 1e18}, {0, 0.1, 0.2, 1e17, 1e18}, {1e-20, 0.1, 0.2, 0.3},
	{5e-324, 1, 1e308}, {1, 1 << 49, 1<<49 + 1, 1 << 50}, {1e15, 1e15 + 1, 2e15, 9e15},
	{1e308, 5e307}, {1e-310, 2e-310},
}

// RandomSample draws a few hubs and joins them by edges, chains, loops, twins and pending trees.
func RandomSample(rng *rand.Rand, size int, lengths [][]float64) *Sample {
	s := new(Sample)
	s.Vertices, s.Directed = 1+rng.IntN(1+size/3), rng.IntN(3) == 0
	hubs, longest := int32(s.Vertices), 1+rng.IntN(1+size/4)
	for n := 1 + rng.IntN(size); s.Vertices < n || len(s.Tails) < int(hubs); {
		u, v, other := rng.Int32N(hubs), rng.Int32N(hubs), rng.Int32N(int32(s.Vertices))
		switch rng.IntN(9) {
		case 0, 1, 2:
			s.Path(u, v)
		case 3:
			s.Path(u, other, u)
		case 4, 5:
			inner := rng.IntN(longest + 1)
			for range 1 + rng.IntN(2) {
				s.Chain(u, v, inner)
			}
		case 6:
			s.Path(other, s.Vertex())
		case 7:
			s.Path(s.Vertex(), other)
		case 8:
			a, b := s.Vertex(), s.Vertex()
			s.Path(u, a, v, b, u)
			if rng.IntN(2) == 0 {
				s.Path(a, b)
			}
		}
	}
	label := rng.Perm(s.Vertices)
	for e := range s.Tails {
		s.Tails[e], s.Heads[e] = int32(label[s.Tails[e]]), int32(label[s.Heads[e]])
	}
	if values := lengths[rng.IntN(len(lengths))]; values != nil {
		s.Lengths = Drawn(rng, len(s.Tails), values...)
	}
	switch rng.IntN(5) {
	case 0:
		s.Send = Drawn(rng, s.Vertices, 0, 1, 2.5)
		s.Receive = s.Send
	case 1:
		s.Send, s.Receive = Drawn(rng, s.Vertices, 0, 1, 1, 3), Drawn(rng, s.Vertices, 0, 1, 0.7)
	case 2:
		s.Send, s.Receive = Drawn(rng, s.Vertices, 1e-9, 1e9, 0), Drawn(rng, s.Vertices, 1e-9, 1e9, 1)
	}
	return s
}

func (s *Sample) With(u, v int32, length float64) *Sample {
	s.Path(u, v)
	s.Lengths = append(s.Lengths, length)
	return s
}

func init() { debug.SetGCPercent(600) } // The references make much garbage beside a tiny heap.
