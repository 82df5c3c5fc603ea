package matrix

// This file is the measure of a full matrix of distances. The Selection has two sides, the starts and
// the ends. Each side numbers its different nodes: nodes has the node of each number, listed has the
// number at each position of the caller's list, and numberOfVertex has the number of each vertex, or
// graph.None. A search has the number of its start.

import (
	"context"
	"math"
	"unsafe"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/pool"
)

// Float is a type that the entries of a matrix can have.
type Float interface{ float32 | float64 }

// Dense implements plan.Measure. It fills the caller's matrix Out, and returns it.
type Dense[T Float] struct {
	Selection
	// Out has a row for each source and a column for each target, row after row. A pair without a route gets infinity.
	Out []T

	threads int
	// isSymmetric is set if a pair and its reverse have the same entry by definition, even if zones or lines make a
	// directed graph of the caller's.
	isSymmetric bool
	// sumsAlong is set if the entries are sums of the request's Along.
	sumsAlong bool
	// A line is what one search fills: a row of the matrix, or a column if the searches are reversed. A start that is
	// listed several times has several lines. Search i has the lines lineNumbers[lineStart[i]:lineStart[i+1]].
	lineStart, lineNumbers []int32
}

// Check implements plan.Measure. It checks that Out has the size of the matrix, and that the sources
// and targets exist. It also notes whether the matrix is symmetric by definition.
func (m *Dense[T]) Check(r *plan.Request) (bytes int64, err error) {
	count := func(list []int32) int {
		if list == nil {
			return r.Graph.N
		}
		return len(list)
	}
	rows, columns := count(m.Sources), count(m.Targets)
	if max(rows, columns) >= plan.SizeLimit || len(m.Out) != rows*columns {
		return 0, fault.Input("there is room for %d distances, but there are %d sources and %d targets",
			len(m.Out), rows, columns)
	}
	m.sumsAlong = r.Along != nil
	// Along lines, the two directions of a pair can share their traffic differently among tied routes.
	// A request has Ends only if its nodes are lines.
	m.isSymmetric = !r.Graph.Directed && !(m.sumsAlong && r.Ends != nil)
	return m.check(r)
}

// Reduce implements plan.Measure. It cuts the graph into components, each with a consumer that writes
// into Out, and lists the lines that each search fills. A number that T cannot hold is an error.
func (m *Dense[T]) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	largest := math.MaxFloat64
	if unsafe.Sizeof(T(0)) == unsafe.Sizeof(float32(0)) {
		largest = math.MaxFloat32
	}
	newConsumer := func(part *partView) engine.Consumer { return denseConsumer[T]{partView: part, matrix: m} }
	reduce := m.reduce
	if request.Along != nil {
		reduce = m.reduceAlong
	}
	r, err := reduce(ctx, request, largest, newConsumer)
	// The reduction has just chosen the starts. A line's number is its position in their list.
	m.lineStart, m.lineNumbers = graph.GroupBy(ctx, m.starts.listed, len(m.starts.nodes))
	m.threads = request.WantedThreads()
	return r, err
}

// Collect implements plan.Measure. The sinks have written most of the matrix. What remains is the lines of the starts
// that no engine has searched from, and the distance of each node from itself.
func (m *Dense[T]) Collect(ctx context.Context, s *plan.Solution) ([]T, error) {
	// Writing an empty batch fills the lines of its searches with infinity. The writer takes tileLanes
	// searches at a time.
	skipped := m.skippedSearches(s)
	// An entry is taken to cost a nanosecond, and brief work gets only one thread.
	threads := pool.ThreadsFor(float64(len(skipped))*float64(len(m.ends.listed)), m.threads)
	batches := (len(skipped) + tileLanes - 1) / tileLanes
	pool.Each(ctx, batches, threads, func(ctx context.Context, i int) {
		searches := skipped[i*tileLanes : min((i+1)*tileLanes, len(skipped))]
		w := writer[T]{Dense: m, ctx: ctx}
		w.write(searches, emptyBatch[T]{})
	})
	m.writeZeros(ctx)
	// Rounding can make the two directions of a pair differ, in which case both get the lesser entry.
	if m.needsSymmetry(s) {
		m.makeSymmetric(ctx)
	}
	return m.Out, nil
}

// skippedSearches lists the searches that no engine has run, because their starts have no arc to leave by in any part.
func (m *Dense[T]) skippedSearches(s *plan.Solution) (skipped []int32) {
	hasArc := make([]bool, s.Whole.N)
	for _, part := range s.Parts {
		// OpenTails marks the vertices that an open edge leaves.
		for v, isTail := range part.OpenTails() { // Fitting the lengths to the rule for ties can close edges.
			if isTail {
				hasArc[part.VertexOrigins[v]] = true
			}
		}
	}
	for v, search := range m.starts.numberOfVertex {
		if search != graph.None && !hasArc[v] {
			skipped = append(skipped, search)
		}
	}
	return skipped
}
