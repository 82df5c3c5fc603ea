package matrix

import (
	"context"
	"math"
	"math/bits"
	"unsafe"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/simd"
)

// Float is a type that a matrix can have.
type Float interface{ float32 | float64 }

// Dense implements plan.Measure. It fills Out, a row for each source, and returns it.
type Dense[T Float] struct {
	Selection
	Out []T

	threads int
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
			searched[b.Origin(int(u))] = true
			if !b.Directed {
				searched[b.Origin(int(b.Heads[e]))] = true
			}
		}
	}
	var left []int32
	for v, search := range m.from.numberAt {
		if search != graph.None && !searched[v] {
			left = append(left, search)
		}
	}
	const atOnce = 256
	threads := run.ThreadsFor(float64(len(left))*float64(len(m.to.listed)), m.threads)
	err := run.Each(ctx, (len(left)+atOnce-1)/atOnce, threads, func(ctx context.Context, i int) error {
		m.write(ctx, left[i*atOnce:min((i+1)*atOnce, len(left))], nowhere{}, new(tile))
		return nil
	})
	if err == nil {
		m.writeZeros(ctx)
	}
	return m.Out, err
}

// writeZeros fills in the distance of each vertex from itself, which engines leave out.
func (m *Dense[T]) writeZeros(ctx context.Context) {
	defer explainFault()
	zero := []float64{0}
	for end, number := range m.to.listed {
		if search := m.from.numberOf[m.to.nodes[number]]; search != graph.None {
			halt.Poll(ctx)
			for _, place := range m.placesOf(search) {
				m.put(int(place), end, zero)
			}
		}
	}
}

func (m *Dense[T]) placesOf(search int32) []int32 { return m.places[m.start[search]:m.start[search+1]] }

// write copies out a batch, whose lanes are the searches of these numbers. The batch holds its distances by
// target and the matrix by source, so they are turned over in tiles that stay in the cache.
func (m *Dense[T]) write(ctx context.Context, searches []int32, batch batch, t *tile) {
	defer explainFault()
	ends := m.to.listed
	for first := 0; first < len(ends); first += tileTargets {
		halt.Poll(ctx)
		targets := ends[first:min(first+tileTargets, len(ends))]
		for firstLane := 0; firstLane < len(searches); firstLane += tileLanes {
			group := searches[firstLane:min(firstLane+tileLanes, len(searches))]
			batch.read(t, targets, firstLane, len(group))
			for lane, search := range group {
				for _, place := range m.placesOf(search) {
					m.put(int(place), first, t[lane][:len(targets)])
				}
			}
		}
	}
}

// put writes a stretch of a row, or if reversed of a column.
func (m *Dense[T]) put(place, first int, distances []float64) {
	if m.reversed {
		width := len(m.from.listed)
		out := m.Out[first*width+place:]
		for i, distance := range distances {
			out[i*width] = T(distance)
		}
		return
	}
	out := m.Out[place*len(m.to.listed)+first:][:len(distances)]
	if same, ok := any(out).([]float64); ok {
		copy(same, distances)
		return
	}
	for i, distance := range distances {
		out[i] = T(distance)
	}
}

// explainFault is deferred by code that writes to the caller's memory.
func explainFault() {
	switch cause := recover().(type) {
	case nil:
	case interface{ Addr() uintptr }:
		halt.Unwind(fault.Input("the matrix cannot be written; if it is mapped from a file, the disk may be full or the file cut short"))
	default:
		panic(cause)
	}
}

type denseConsumer[T Float] struct {
	*part
	matrix *Dense[T]
}

func (c denseConsumer[T]) SinkBytes(vertices, lanes int) int64 {
	perTarget := 8 * min(lanes, len(c.matrix.from.nodes))
	if lanes == simd.MaskLanes {
		perTarget = simd.MaskLanes / 8 * bits.Len(uint(vertices))
	}
	return int64(perTarget+1) * int64(len(c.matrix.to.nodes))
}

func (c denseConsumer[T]) NewSink(ctx context.Context, _ *engine.Problem, _ simd.Level) engine.Sink {
	held := held{part: c.part, targets: len(c.matrix.to.nodes)}
	return &denseSink[T]{denseConsumer: c, ctx: ctx, wholes: rows[int32]{held: held}, floats: rows[float64]{held: held}, depths: depths{held: held}}
}

// denseSink keeps a batch in the form in which it comes, and writes it out at its end.
type denseSink[T Float] struct {
	denseConsumer[T]
	ctx      context.Context
	searches []int32
	batch    batch // one of the next three, or nowhere
	wholes   rows[int32]
	floats   rows[float64]
	depths   depths
	tile     tile
}

func (s *denseSink[T]) Begin(sources []int32, _ []float64) {
	s.searches, s.batch = graph.Gather(s.from, sources), nowhere{}
}

func (s *denseSink[T]) Rows(b *simd.Block) {
	if b.Whole() {
		s.batch = s.wholes.add(b, len(s.searches))
	} else {
		s.batch = s.floats.add(b, len(s.searches))
	}
}

func (s *denseSink[T]) Level(l *engine.Level) { s.batch = s.depths.add(l) }

func (s *denseSink[T]) End() {
	s.matrix.write(s.ctx, s.searches, s.batch, &s.tile)
	s.batch.forget()
}
