package matrix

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

// Float is a type that a matrix can have.
type Float interface{ float32 | float64 }

// Dense implements plan.Measure. It fills Out, a row for each source, and returns it.
type Dense[T Float] struct {
	Selection
	Out []T

	threads    int
	undirected bool // the caller's graph is, though zones or lines make a directed one of it
	// places[start[i]:start[i+1]] are the rows, or if reversed the columns, that search number i fills.
	start, places []int32
}

// Check implements plan.Measure.
func (m *Dense[T]) Check(r *plan.Request) (bytes int64, err error) {
	count := func(list []int32) int {
		if list == nil {
			return r.Graph.N
		}
		return len(list)
	}
	rows, columns := count(m.Sources), count(m.Targets)
	if max(rows, columns) >= plan.SizeLimit || len(m.Out) != rows*columns {
		return 0, fault.Input("there is room for %d distances, but there are %d sources and %d targets", len(m.Out), rows, columns)
	}
	m.undirected = !r.Graph.Directed
	return m.check(r)
}

// Reduce implements plan.Measure.
func (m *Dense[T]) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	largest := math.MaxFloat64
	if unsafe.Sizeof(T(0)) == 4 {
		largest = math.MaxFloat32
	}
	r, err := m.reduce(ctx, request, largest, func(p *part) engine.Consumer { return denseConsumer[T]{p, m} })
	m.start, m.places = graph.GroupBy(ctx, m.from.listed, len(m.from.nodes))
	m.threads = request.WantedThreads()
	return r, err
}

// Collect implements plan.Measure. It writes the lines of the vertices that lead nowhere, which no engine has seen.
func (m *Dense[T]) Collect(ctx context.Context, s *plan.Solution) ([]T, error) {
	searched := make([]bool, s.Whole.N)
	for _, b := range s.Parts {
		for e, u := range b.Tails {
			searched[b.VertexOrigins[u]] = true
			if !b.Directed {
				searched[b.VertexOrigins[b.Heads[e]]] = true
			}
		}
	}
	var left []int32
	for v, search := range m.from.numberAt {
		if search != graph.None && !searched[v] {
			left = append(left, search)
		}
	}
	threads := pool.ThreadsFor(float64(len(left))*float64(len(m.to.listed)), m.threads)
	pool.Each(ctx, (len(left)+tileLanes-1)/tileLanes, threads, func(ctx context.Context, i int) {
		w := writer[T]{Dense: m, ctx: ctx}
		w.write(left[i*tileLanes:min((i+1)*tileLanes, len(left))], nowhere[T]{})
	})
	m.writeZeros(ctx)
	if m.needsSymmetry(s) {
		m.makeSymmetric(ctx)
	}
	return m.Out, nil
}
