package sampling

import (
	"context"
	"encoding/binary"
	"math/rand/v2"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// credit is the load that one sample gives one item. No sample credits an item twice.
type credit struct {
	item int32
	load float64
}

// batch is the samples that come before number end, and after the previous batch.
type batch struct {
	credits     []credit
	end         int64
	nanoseconds float64 // estimated
}

// These bound a worker's memory. Besides the batches that wait, one is being filled and one booked.
const (
	creditBytes, fullCredits = 16, 1 << 15
	waitingBatches           = 3
	liveBatches              = waitingBatches + 2
)

// worker is one thread's scratch.
type worker struct {
	*Sampler
	ctx     context.Context
	stream  *rand.ChaCha8
	random  *rand.Rand
	drawers []drawer // for each stratum, made on first use
	outbox  chan<- batch
	buffers [liveBatches][]credit // used in turn
	sent    int
}

// drawer samples one stratum.
type drawer interface {
	// draw appends a sample's credits, and estimates the time that it took.
	draw(random *rand.Rand, credits []credit) (extended []credit, nanoseconds float64)
}

func newWorker(ctx context.Context, s *Sampler, outbox chan<- batch) *worker {
	stream := new(rand.ChaCha8)
	return &worker{Sampler: s, ctx: ctx, stream: stream, random: rand.New(stream), drawers: make([]drawer, len(s.strata)), outbox: outbox}
}

// draw sends off the samples numbered first to end-1.
func (w *worker) draw(first, end int64) {
	for first < end {
		buffer := &w.buffers[w.sent%liveBatches]
		b := batch{credits: (*buffer)[:0], end: first}
		for b.end < end && len(b.credits) < fullCredits {
			w.extend(&b)
		}
		select {
		case w.outbox <- b:
		case <-w.ctx.Done():
			halt.Poll(w.ctx)
		}
		*buffer, first, w.sent = b.credits, b.end, w.sent+1
	}
}

func (w *worker) extend(b *batch) {
	const overhead = 1000 // nanoseconds
	halt.Poll(w.ctx)
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], w.seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(b.end))
	w.stream.Seed(key)
	i := w.traffic.pick(w.random)
	if w.drawers[i] == nil {
		w.drawers[i] = w.strata[i].newDrawer(w.ctx)
	}
	credits, nanoseconds := w.drawers[i].draw(w.random, b.credits)
	*b = batch{credits, b.end + 1, b.nanoseconds + overhead + nanoseconds}
}

// router sends traffic along the shortest paths of a graph, and lists the loads as credits.
type router struct {
	graph  *graph.Adjacency
	rule   paths.TieRule
	search *paths.Search
	loads  paths.Loads // zero between calls
	items  []int32     // the number of each vertex, or of each edge if there are edge loads
}

func newRouter(ctx context.Context, g *graph.Adjacency, rule paths.TieRule, items []int32, edges bool) *router {
	r := &router{graph: g, rule: rule, search: paths.NewSearch(ctx, g, rule, nil), items: items}
	r.loads.Vertex = make([]float64, g.N())
	if edges {
		r.loads.Edge = make([]float64, len(items))
	}
	return r
}

// route sends factor*demand[t] from source to each t.
func (r *router) route(source int32, factor float64, demand []float64, credits []credit) (extended []credit, nanoseconds float64) {
	r.search.From(source)
	r.search.Route(factor, demand, r.loads)
	g, arcs := r.graph, 0
	take := func(loads []float64, i int32) {
		if loads[i] > 0 {
			credits, loads[i] = append(credits, credit{r.items[i], loads[i]}), 0
		}
	}
	for _, v := range r.search.Order {
		arcs += g.Degree(v)
		if len(r.loads.Edge) == 0 {
			take(r.loads.Vertex, v)
			continue
		}
		r.loads.Vertex[v] = 0
		for _, e := range g.Edge[g.Start[v]:g.Start[v+1]] {
			take(r.loads.Edge, e)
		}
	}
	return credits, routingTime(r.rule, g, len(r.search.Order), arcs)
}

// routingTime is that of a search that visits so many vertices and arcs, and of its credits.
func routingTime(rule paths.TieRule, g *graph.Adjacency, vertices, arcs int) float64 {
	return paths.Nanoseconds(rule, g.Length != nil, 1, float64(vertices), float64(arcs)) + 10*float64(vertices)
}
