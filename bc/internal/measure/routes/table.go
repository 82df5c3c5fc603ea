package routes

import (
	"context"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/plan"
)

// Table asks, in row i, for the route from Sources[i] to Targets[i]. Rows may repeat.
type Table struct{ Sources, Targets []int32 }

func (t Table) rowCount() int { return len(t.Sources) }

// isTrivial reports whether a row leads from a node to itself. No engine sees such a row.
func (t Table) isTrivial(row int) bool { return t.Sources[row] == t.Targets[row] }

// validate checks the table against a graph of so many vertices.
func (t Table) validate(vertices int) error {
	switch {
	case len(t.Sources) != len(t.Targets):
		return fault.Input("there are %d sources and %d targets; each row needs one of each",
			len(t.Sources), len(t.Targets))
	case t.rowCount() >= plan.SizeLimit:
		return fault.Input("there are %d rows; at most %d can be routed at once", t.rowCount(), plan.SizeLimit-1)
	}
	for row, u := range t.Sources {
		if v := t.Targets[row]; min(u, v) < 0 || int(max(u, v)) >= vertices {
			return fault.Input("row %d: it goes from %d to %d, but there are only %d vertices, numbered from 0",
				row, u, v, vertices)
		}
	}
	return nil
}

// partRows is the rows that have both ends in one part, sorted by the vertex at which their search starts. A place is
// a position in that order.
type partRows struct {
	*block.Part // Its field Listed has the two ends at each place.
	// rowAt has the row of the table at each place.
	rowAt []int32
}

// placesFrom returns the range of the places whose search starts at a vertex of the part.
func (p partRows) placesFrom(start int32) (first, end int32) {
	return p.Listed.Start[start], p.Listed.Start[start+1]
}

// deal lists in each part of a reduction the rows that lie within it, and drops the parts that get none. Row i is
// searched from the vertex starts[i] of the whole problem to the vertex ends[i]. The parts must be made of whole
// components, so a row that goes to no part is trivial or has no route.
func (t Table) deal(ctx context.Context, r *plan.Reduction, starts, ends []int32) (dealt []partRows) {
	// The vertices of all parts are numbered through, one part after another, so that one sort serves all parts.
	partOf := make([]*block.Part, r.Whole.N) // nil for a vertex without edges
	numberOf := make([]int32, r.Whole.N)
	numbered := int32(0)
	for _, part := range r.Parts {
		for _, v := range part.VertexOrigins {
			partOf[v] = part
			numberOf[v] = numbered
			numbered++
		}
	}
	// A row is sorted by the number of its start. The key graph.None leaves it out.
	keys := make([]int32, t.rowCount())
	for row, start := range starts {
		halt.PollEvery(ctx, row)
		keys[row] = graph.None
		if part := partOf[start]; part != nil && part == partOf[ends[row]] && !t.isTrivial(row) {
			keys[row] = numberOf[start]
		}
	}
	// The rows that start at the number k are sortedRows[rowsBefore[k]:rowsBefore[k+1]].
	rowsBefore, sortedRows := graph.GroupBy(ctx, keys, int(numbered))

	// Each part takes its stretch of the sorted rows, and lists them by its own numbers of the
	// vertices.
	parts := r.Parts
	r.Parts = nil
	for _, part := range parts {
		firstNumber := numberOf[part.VertexOrigins[0]]
		bounds := rowsBefore[firstNumber:][:part.N+1]
		rows := sortedRows[bounds[0]:bounds[part.N]]
		if len(rows) == 0 {
			continue
		}
		listed := &engine.Trips{Start: make([]int32, part.N+1), Destinations: make([]int32, len(rows))}
		for v, bound := range bounds {
			listed.Start[v] = bound - bounds[0]
		}
		for place, row := range rows {
			halt.PollEvery(ctx, place)
			listed.Destinations[place] = numberOf[ends[row]] - firstNumber
		}
		// This also makes the rows' starts the part's only sources, and their ends its only targets.
		part.SetListed(listed)
		r.Parts = append(r.Parts, part)
		dealt = append(dealt, partRows{Part: part, rowAt: rows})
	}
	return dealt
}
