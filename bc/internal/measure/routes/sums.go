package routes

// A row is here one pair of the user's table. It is trivial if it leads from a node to itself. The
// method deal gives each part the rows that lie within it, and drops the parts that get none. A place
// is the position of a row among those of its part. The request's Along has a second value for each
// edge.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Sums implements plan.Measure. Its result has one number for each row of a valid table: the distance, or the sum of
// the request's Along. A row without a route has infinity.
type Sums struct {
	Table
	// Along asks for the sums of the request's Along, in place of the distances.
	Along bool

	// consumers has one for each part. Reduce leaves them for Collect.
	consumers []*consumer
}

// Needs implements plan.Measure.
func (m *Sums) Needs() engine.Needs {
	if m.Along {
		return engine.SumsAlong
	}
	return engine.DistanceRows
}

// Check implements plan.Measure.
func (m *Sums) Check(r *plan.Request) (bytes int64, err error) {
	const bytesPerVertex, bytesPerRow = 64, 32
	return bytesPerVertex*int64(r.Graph.N) + bytesPerRow*int64(m.rowCount()), nil
}

// Reduce implements plan.Measure. It cuts the graph into components, and gives each its rows and a
// consumer for them. Sums along routes depend on which routes tie, so their parts are calibrated. For
// distances, the lengths are only divided by a unit.
func (m *Sums) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	whole, merged := request.Problem(ctx)
	// Before each contest, CloseDetours may close edges that lie on no shortest path.
	r := &plan.Reduction{Whole: whole, Refine: metric.CloseDetours, OpenEdges: whole.M()}
	p := *whole
	starts, ends := m.chooseDirection(request, &p)
	if m.Along {
		// Each edge of the simple graph gets the mean value of the tying parallel edges that it stands
		// for. SplitForRoutes then cuts p into components, and calibrates those.
		values := request.MergedAlong(whole, merged)
		r.SplitForRoutes(ctx, &p, request.WantedThreads())
		for _, rows := range m.deal(ctx, r, starts, ends) {
			rows.Demand = engine.Along{Values: graph.Gather(values, rows.EdgeOrigins), Consumer: m.newConsumer(rows)}
		}
		return r, nil
	}

	// Two opposite arcs can be one edge only here, since their second values might differ.
	p.Edges = p.UndirectedIfSymmetric(ctx)
	r.Split = block.Components(ctx, &p)
	for _, rows := range m.deal(ctx, r, starts, ends) {
		c := m.newConsumer(rows)
		rows.Demand = engine.Distances{Consumer: c}
		var err error
		if c.unit, err = metric.ChooseUnit(&rows.Problem); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// chooseDirection returns the vertex at which each row's search starts, and the vertex at which it ends. It gives p a
// weight of 1 at those. Every engine's work grows with its starts, so p is turned round if the targets are fewer.
func (m *Sums) chooseDirection(request *plan.Request, p *engine.Problem) (starts, ends []int32) {
	// Routes to a zone or a line end at another vertex than the one that has the node's number.
	starts, ends = m.Sources, request.Nodes.Targets(m.Targets)
	p.Send = make([]float64, p.N)
	p.Receive = make([]float64, p.N)
	for row, start := range starts {
		p.Send[start] = 1
		p.Receive[ends[row]] = 1
	}
	// What lies within an angular radius depends on the direction of the search.
	if graph.Positives(p.Receive) >= p.Senders() || p.TieRule.HasRadius() {
		return starts, ends
	}
	p.Reverse()
	return ends, starts
}

// newConsumer returns the consumer for one part, and keeps it for Collect.
func (m *Sums) newConsumer(rows partRows) *consumer {
	c := &consumer{partRows: rows, unit: 1, found: graph.Filled(len(rows.rowAt), math.Inf(1))}
	m.consumers = append(m.consumers, c)
	return c
}

// Collect implements plan.Measure. A row that went to no part has 0 if it is trivial, and otherwise has
// no route. The other rows have what their consumers found.
func (m *Sums) Collect(ctx context.Context, _ *plan.Solution) ([]float64, error) {
	sums := make([]float64, m.rowCount())
	for row := range sums {
		if !m.isTrivial(row) {
			sums[row] = math.Inf(1)
		}
	}
	for _, c := range m.consumers {
		for place, row := range c.rowAt {
			halt.PollEvery(ctx, place)
			sums[row] = c.found[place]
		}
	}
	return sums, nil
}
