package vitality

// This file ties vitality into the pipeline. The wholeNetwork says what can be closed in the whole graph,
// and in which unit lengths are measured. A network is one part, laid out for finding delays, and reads
// the tight arcs that an engine finds there. An element is one of the user's nodes or edges, whichever are
// being closed.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Measure implements plan.Measure.
type Measure struct {
	// Edges says that the edges are closed in turn, and not the vertices.
	Edges bool
	// Trips, unless nil, takes the place of the vertex weights.
	Trips *betweenness.Trips
	// Decay, unless it is 0, asks for the loss of gravity at that rate.
	Decay float64

	elements int // the number of the user's nodes or edges
	whole    *wholeNetwork
	networks []*network // one for each part
}

// Result has the losses of each of the user's nodes or edges, as package bc describes them.
type Result struct{ Stranded, Detour, Harmonic, Gravity []float64 }

// Needs implements plan.Measure.
func (*Measure) Needs() engine.Needs { return engine.Paths }

// Check implements plan.Measure. It validates the decay, the cutoff and the trips, and returns the memory
// that vitality needs on top of the pipeline's.
func (m *Measure) Check(r *plan.Request) (bytes int64, err error) {
	m.elements = r.Graph.N
	if m.Edges {
		m.elements = r.Graph.M()
	}
	bytes = sharedBytes(r.Size(r.Graph))
	switch {
	case !(m.Decay >= 0 && m.Decay <= math.MaxFloat64):
		return 0, fault.Input("the decay is %v; it must be finite and at least 0", m.Decay)
	case r.LineLengths != nil && !math.IsInf(r.Cutoff, 1):
		// Only angular lines have LineLengths.
		return 0, fault.Input("vitality takes no cutoff on angular lines: only the route of least turning is " +
			"held to the cutoff, so a closure could bring a line into reach, which is no loss; " +
			"leave the cutoff out, or route by length")
	case m.Trips == nil:
		return bytes, nil
	case r.Send != nil || r.Receive != nil:
		return 0, fault.Input("trips have their own amounts, and take no vertex weights")
	}
	return bytes + m.Trips.Bytes(), m.Trips.Validate(r.Graph.N)
}

// Reduce implements plan.Measure. The engine searches lengths that are fitted to the tie rule, as for betweenness.
// The losses are measured in the user's lengths, which the networks keep.
func (m *Measure) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	// merged has the edge of the simple graph that each of the request's edges became.
	given, merged := request.Problem(ctx)
	// Two plans whose Identity differs get different recipes, so that their shards cannot be mixed.
	reduction := &plan.Reduction{Whole: given, OpenEdges: given.M(), Identity: []any{m.Edges, m.Decay}}
	if m.Trips != nil {
		given.SetTrips(m.Trips.Table(ctx, given.N, request.Nodes))
	}
	searched := *given
	searchFromFewerEnd(ctx, &searched)

	var err error
	// This may cut the pending trees of searched off their roots. It must come before Simplify, which
	// drops lengths that are all equal.
	m.whole, err = m.newWholeNetwork(ctx, request, &searched, merged)
	if err != nil {
		return nil, err
	}
	metric.Simplify(ctx, &searched)
	// The parts are whole components and not blocks, since closing a cut vertex concerns several blocks.
	reduction.Split = block.Components(ctx, &searched)
	reduction.Calibrate(ctx, request.WantedThreads())
	if m.Trips != nil {
		reduction.DealTrips(ctx, &searched)
	}
	for _, part := range reduction.Parts {
		net := newNetwork(ctx, m.whole, part)
		m.networks = append(m.networks, net)
		part.Demand = engine.TightArcs{Reader: net}
	}
	return reduction, nil
}

// searchFromFewerEnd turns a problem round if fewer vertices receive than send. The losses stay the same.
func searchFromFewerEnd(ctx context.Context, p *engine.Problem) {
	if graph.Positives(p.Receive) >= graph.Positives(p.Send) {
		return
	}
	p.Reverse()
	// Reverse has turned the arcs round and swapped the weights, but has left the trips alone.
	if trips := p.Trips(); trips != nil {
		p.Demand = trips.Reversed(ctx)
	}
}

// Collect implements plan.Measure. It sums the losses of each element over the parts, adds the pairs that
// closures in the pending trees strand, and refuses totals that have overflowed.
func (m *Measure) Collect(_ context.Context, solution *plan.Solution) (Result, error) {
	total := newLosses(m.elements)
	for i, net := range m.networks {
		for closure, element := range net.elements {
			// A part's answer begins with the loss of each of its closures.
			total.add(element, losses(solution.Answers[i]).at(int32(closure)))
		}
	}
	if m.whole.pending != nil {
		m.whole.pending.addStranded(m.whole, m.networks, solution.Answers, total)
	}
	// A weight that has overflowed to infinity gives NaN where it is multiplied by a loss of 0.
	if slices.ContainsFunc(total, math.IsNaN) {
		return Result{}, errWeightsTooLarge()
	}
	result := m.inUserUnits(total)
	if slices.Contains(result.Stranded, math.Inf(1)) {
		return Result{}, errWeightsTooLarge()
	}
	return result, nil
}

func errWeightsTooLarge() error {
	return fault.Input("the weights of the pairs add up to more than float64 can hold; scale them down")
}

// inUserUnits converts the losses from the unit of length that the searches used. A detour is a length and a harmonic
// loss is the reciprocal of one. The other losses have no unit of length.
func (m *Measure) inUserUnits(total losses) Result {
	result := Result{
		Stranded: make([]float64, m.elements),
		Detour:   make([]float64, m.elements),
		Harmonic: make([]float64, m.elements),
	}
	if m.whole.wantsGravity {
		result.Gravity = make([]float64, m.elements)
	}
	for element := range int32(m.elements) {
		lost := total.at(element)
		result.Stranded[element] = lost.stranded
		result.Detour[element] = lost.detour * m.whole.unit
		result.Harmonic[element] = lost.harmonic / m.whole.unit
		if m.whole.wantsGravity {
			result.Gravity[element] = lost.gravity
		}
	}
	return result
}
