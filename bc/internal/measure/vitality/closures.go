package vitality

// This file is the first pass, over the whole graph. It ties the user's nodes or edges to those of the simple
// graph that is searched, in which parallel edges are merged, and each zone or line has several vertices. The
// request's Nodes lead from those back to the user's graph, and are nil without zones and lines.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/simd"
)

// wholeNetwork says what can be closed in the simple graph that is searched, and how losses are measured there. An
// element is one of the user's nodes or edges, whichever are being closed.
type wholeNetwork struct {
	closesEdges bool
	// elementOf is the element that each edge stands for if closesEdges is set, and otherwise that of each vertex.
	// It is graph.None for an edge that joins two vertices of one node.
	elementOf []int32
	// hasLines is set if a node has two vertices that routes can pass, so that one closure can have several sites.
	hasLines bool

	// lengths has the length of each edge. spareLengths has that of the next shortest of the user's edges between
	// the same vertices, which takes over when the shortest is closed. It is infinite if there is no such edge.
	lengths, spareLengths []float64
	// unit is the user's length that counts as 1 in those lengths, in the rule and in the decay.
	unit float64
	rule paths.TieRule
	// digits unpacks the lengths of angular lines, and is otherwise nil.
	digits *expand.Digits

	// weighsBothEndsAlike is set if each vertex sends as much as it receives.
	weighsBothEndsAlike bool

	wantsGravity bool
	decay        float64
	// pending is nil unless pending trees have been cut off.
	pending *pendingTrees
	isa     simd.ISA
}

// newWholeNetwork describes the closures of the problem p, which is made from the request. merged has the edge of p
// that each of the request's edges became. It may cut the pending trees of p off their roots.
func (m *Measure) newWholeNetwork(
	ctx context.Context, request *plan.Request, p *engine.Problem, merged []int32,
) (*wholeNetwork, error) {
	// Chosen fails if the user has set an instruction set that it does not know.
	isa, err := simd.Chosen()
	if err != nil {
		return nil, fault.Input("%v", err)
	}
	w := &wholeNetwork{
		closesEdges:  m.Edges,
		hasLines:     request.Nodes.HasLines(),
		spareLengths: graph.Filled(p.M(), math.Inf(1)),
		wantsGravity: m.Decay > 0,
		isa:          isa,
	}
	w.weighsBothEndsAlike = slices.Equal(p.Send, p.Receive)
	if m.Edges {
		w.listEdges(request, p, merged)
	} else {
		w.listNodes(request)
	}
	if request.Nodes.Angular() {
		w.digits = request.Nodes.Digits
	}
	if err := w.chooseUnit(p); err != nil {
		return nil, err
	}
	// The lengths were divided by the unit, so the rate is multiplied by it. The rate must stay finite,
	// since infinity times a distance of 0 would be NaN.
	w.decay = min(m.Decay*w.unit, math.MaxFloat64)
	// A cutoff or a table of trips treats the vertices of one tree differently, so that they cannot be bundled.
	// A graph with zones or lines keeps its trees too.
	if request.Nodes == nil && m.Trips == nil && !p.TieRule.HasCutoff() {
		w.pending = cutOffPendingTrees(ctx, w, p)
	}
	return w, nil
}

// listNodes lets each vertex stand for the user's node from which it was made.
func (w *wholeNetwork) listNodes(request *plan.Request) {
	if request.Nodes == nil {
		w.elementOf = graph.Ascending(request.Graph.N)
	} else {
		w.elementOf = request.Nodes.Node
	}
}

// listEdges lets each edge of p stand for the first of the shortest edges that were merged into it. The other
// merged edges lose nothing when they are closed.
func (w *wholeNetwork) listEdges(request *plan.Request, p *engine.Problem, merged []int32) {
	w.elementOf = graph.Filled[int32](p.M(), graph.None)
	for given, e := range merged {
		if e == graph.None {
			continue
		}
		length := math.Abs(request.Graph.Length(given)) // The kernels cannot take -0.
		if w.elementOf[e] == graph.None && length == p.Length(int(e)) {
			w.elementOf[e] = int32(given)
		} else {
			w.spareLengths[e] = min(w.spareLengths[e], length)
		}
	}
	// So far these are arcs of the expanded graph. Nodes.Edge has the user's edge of each.
	if request.Nodes != nil {
		w.elementOf = graph.Gather(request.Nodes.Edge, w.elementOf)
	}
}

func (w *wholeNetwork) hasSpare(e int32) bool { return w.spareLengths[e] <= math.MaxFloat64 }

// chooseUnit sets the lengths, the unit and the rule, and divides the spare lengths by the unit.
func (w *wholeNetwork) chooseUnit(p *engine.Problem) (err error) {
	lengths := make([]float64, p.M())
	for e := range lengths {
		lengths[e] = p.Length(e)
	}
	isMissing := func(length float64) bool { return length > math.MaxFloat64 }
	spares := slices.DeleteFunc(slices.Clone(w.spareLengths), isMissing)
	// The unit must suit the spares too, so it is chosen for a problem that has both kinds of length.
	all := engine.Problem{Edges: graph.Edges{N: p.N, Lengths: slices.Concat(lengths, spares)}, TieRule: p.TieRule}
	// ChooseUnit also completes the tie rule of that problem, and states its cutoff in the unit.
	w.unit, err = metric.ChooseUnit(&all)
	if err != nil {
		return err
	}
	for e := range lengths {
		lengths[e] /= w.unit
		w.spareLengths[e] /= w.unit
	}
	w.lengths = lengths
	w.rule = all.TieRule
	return nil
}
