package routes

// This file serves tables with far fewer targets than sources, such as the routes from every home to one hospital.
//
// The engine then searches backward from each target. The tight arcs of that search would not do for the paths, since
// routes that differ by about the tolerance can tie in one direction and not in the other. But its distances mark out
// each row's corridor: the arcs of all routes that are nearly shortest. A search from the source through the corridor
// alone finds the same labels and tight arcs on the way to the target as a search of the whole graph.
//
// A row is here one pair of the user's table. A part's rows are sorted by the vertex at which their
// search starts, and a place is a position in that order. Listed.Destinations has the other end at each
// place, which in this file is the row's source. A tracer picks the lowest predecessor of each vertex,
// and follows those from the target to keep the row's path.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
)

// suitsCorridors reports whether corridors are right for all parts, and are likely to save time.
func (m *Paths) suitsCorridors(r *plan.Reduction) bool {
	const (
		leastSourcesPerTarget = 4
		// Where ties abound, as in a grid without lengths, a corridor costs a good part of a whole search.
		mostRowsPerSource = 8
	)
	// Under other rules than the plain ones, one number does not tell which routes are nearly shortest.
	if slices.ContainsFunc(r.Parts, func(part *block.Part) bool { return !part.TieRule.Plain() }) {
		return false
	}
	sources, targets := countDistinct(m.Sources, r.Whole.N), countDistinct(m.Targets, r.Whole.N)
	return sources >= leastSourcesPerTarget*targets && m.rowCount() <= mostRowsPerSource*sources
}

// countDistinct counts the different vertices in a list. All must be below n.
func countDistinct(list []int32, n int) (count int) {
	for _, isListed := range graph.Marked(n, list) {
		if isListed {
			count++
		}
	}
	return count
}

// corridorReader implements engine.Reader for the rows of one part, whose searches start at the targets.
type corridorReader struct {
	*pathReader
	// forward and forwardRule are the part's arcs and tie rule, as they were before it was turned round.
	forward     *graph.Adjacency
	forwardRule paths.TieRule
	// margin is the share of its distance by which a route of tight arcs can be longer than the shortest.
	margin float64
}

// newCorridorReader turns the reader's part round. The part must list its rows by their targets.
func newCorridorReader(ctx context.Context, reader *pathReader) *corridorReader {
	// Each arc of a route can add the tolerance. As much again covers the rounding of the sums in both directions.
	const tolerancesPerArc = 2
	r := &corridorReader{
		pathReader:  reader,
		forward:     reader.Adjacency(ctx),
		forwardRule: reader.TieRule,
		margin:      tolerancesPerArc * float64(reader.N) * reader.TieRule.Tolerance,
	}
	// The reader embeds the part, so this changes the problem that the engine will search.
	r.Edges = r.Reversed()
	r.TieRule.Cutoff *= 1 + r.margin // Only the search from the source decides what is within the cutoff.
	return r
}

// Cost implements engine.Reader. A corridor can be as large as the whole part.
func (r *corridorReader) Cost(p *engine.Problem, workload *engine.Workload) engine.ReaderCost {
	const nanosecondsPerVertex, bytesPerVertex, bytesPerArc = 200, 24, 48
	arcs := len(r.forward.Head)
	return engine.ReaderCost{
		Nanoseconds:  nanosecondsPerVertex * r.verticesOnPaths(workload),
		VisitorBytes: bytesPerVertex*int64(p.N) + bytesPerArc*int64(arcs) + paths.Bytes(r.forwardRule, p.N, arcs),
	}
}

// NewVisitor implements engine.Reader.
func (r *corridorReader) NewVisitor(ctx context.Context, p *engine.Problem, _ *graph.Adjacency) engine.Visitor {
	return &corridorVisitor{
		tracer:      r.newTracer(ctx),
		reader:      r,
		localNumber: graph.Filled[int32](p.N, graph.None),
	}
}

// corridorVisitor implements engine.Visitor. It traces the paths of one target's rows.
type corridorVisitor struct {
	*tracer
	reader *corridorReader
	// corridor is that of the current row. Its vertices have local numbers, of which the source has 0.
	corridor graph.Adjacency
	// vertexOf has the part's vertex for each local number. localNumber is its inverse, and is graph.None elsewhere.
	vertexOf, localNumber []int32
}

// Visit implements engine.Visitor. The source of the backward search is the target of the rows. For
// each of those rows, it finds the corridor, searches it from the row's source, and traces the path.
func (c *corridorVisitor) Visit(backward *paths.DAG, _ []float64) {
	target, toTarget := backward.Source(), backward.Distances()
	first, end := c.placesFrom(target)
	for place := first; place < end; place++ {
		source := c.Listed.Destinations[place]
		// A row without a route keeps its empty path.
		if math.IsInf(toTarget[source], 1) {
			continue
		}
		c.findCorridor(source, toTarget)
		search := paths.NewSearch(c.ctx, &c.corridor, c.reader.forwardRule, nil)
		search.From(c.localNumber[source])
		// The backward search had a wider cutoff, so the target may be out of reach after all.
		if !math.IsInf(search.Dist[c.localNumber[target]], 1) {
			c.choosePredecessors(search.DAG(), c.vertexOf)
			c.trace(place, source, target)
		}
	}
}

// findCorridor collects the arcs that the source reaches by steps which each lose no more than the
// margin. A step from u to v loses its length plus the distance from v to the target, less that from u.
// The vertices are taken in the order of their local numbers, so the adjacency can be built as it goes.
func (c *corridorVisitor) findCorridor(source int32, toTarget []float64) {
	for _, v := range c.vertexOf {
		c.localNumber[v] = graph.None
	}
	c.vertexOf = c.vertexOf[:0]
	c.include(source)
	g, corridor := c.reader.forward, &c.corridor
	corridor.Start = append(corridor.Start[:0], 0)
	corridor.Head = corridor.Head[:0]
	corridor.Length = corridor.Length[:0] // This stays nil in a graph without lengths.

	// The backward search may have stopped at the source, so a longer distance is known only to be no shorter.
	distance := toTarget[source]
	remaining := func(v int32) float64 { return min(toTarget[v], distance) }
	for i := 0; i < len(c.vertexOf); i++ {
		halt.PollEvery(c.ctx, i)
		u := c.vertexOf[i]
		limit := remaining(u) + c.reader.margin*distance
		for a := g.Start[u]; a < g.Start[u+1]; a++ {
			length := 1.0
			if g.Length != nil {
				length = g.Length[a]
			}
			if length+remaining(g.Head[a]) > limit {
				continue
			}
			corridor.Head = append(corridor.Head, c.include(g.Head[a]))
			if g.Length != nil {
				corridor.Length = append(corridor.Length, length)
			}
		}
		corridor.Start = append(corridor.Start, int32(len(corridor.Head)))
	}
}

// include returns the local number of a vertex, which it adds to the corridor on the first call.
func (c *corridorVisitor) include(v int32) int32 {
	if c.localNumber[v] == graph.None {
		c.localNumber[v] = int32(len(c.vertexOf))
		c.vertexOf = append(c.vertexOf, v)
	}
	return c.localNumber[v]
}
