package sampling

import (
	"context"
	"math"
	"math/rand/v2"
	"sort"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Method says what a sample is.
type Method int

const (
	// Cheaper picks one of the others for each part.
	Cheaper Method = iota
	// Sources route from one vertex to all others, which has the least variance.
	Sources
	// Pairs route between two vertices. In a small world, that visits little of the graph. Sources
	// stand in for them where lengths are awkward.
	Pairs
)

// stratum is one part, ready to be sampled.
type stratum struct {
	engine.Problem
	forward, backward *graph.Adjacency
	items             []int32
	// receiving leaves out the vertices that no arc enters. sending is what each vertex sends to
	// the others among those, if any arc leaves it.
	sending, receiving runningSums
	byPairs            bool
}

func newStratum(ctx context.Context, part *block.Part) *stratum {
	st := &stratum{Problem: part.Problem, forward: part.Adjacency(ctx), items: part.VertexOrigins}
	st.backward = st.Backward(ctx, st.forward)
	if st.WantEdges {
		st.items = part.EdgeOrigins
	}
	st.sending, st.receiving = make(runningSums, 0, st.N), make(runningSums, 0, st.N)
	for v := range int32(st.N) {
		st.receiving = st.receiving.extended(st.Receive[v] * float64(min(1, st.backward.Degree(v))))
	}
	for v := range int32(st.N) {
		st.sending = st.sending.extended(st.Send[v] * float64(min(1, st.forward.Degree(v))) * st.receiving.without(v))
	}
	return st
}

// stratumBytes allows for the largest corridor, and for the garbage of growing slices.
func stratumBytes(p *engine.Problem) (shared, perThread int64) {
	vertices, arcs := int64(p.N), int64(p.ArcCount())
	return 28*vertices + 32*int64(p.M()), paths.Bytes(p.TieRule, p.N, p.ArcCount()) + 120*vertices + 60*arcs
}

func (st *stratum) countWays(ways []float64) {
	for i, item := range st.items {
		if st.WantEdges {
			ways[item] = 1
			continue
		}
		from, to := st.backward.Neighbours(int32(i)), st.forward.Neighbours(int32(i))
		if deadEnd := len(from) == 1 && len(to) == 1 && from[0] == to[0]; !deadEnd {
			ways[item] += float64(len(from)) * float64(len(to))
		}
	}
}

const pilotPairs = 32

// choose settles the method, and returns the estimated time of a sample. The pairs that it times
// are no samples, since the choice depends on them.
func (st *stratum) choose(ctx context.Context, method Method) (nanoseconds float64) {
	const (
		pairsPerSource = 12 // about so many give as narrow an interval
		grace          = 4  // pairs, so that one costly pair does not end the trial
	)
	source := routingTime(st.TieRule, st.forward, st.N, len(st.forward.Head))
	if method == Sources || st.Lengths != nil && !mayMeetByLength(&st.Problem) {
		return source
	}
	pairs, random := newPairs(ctx, st), rand.New(rand.NewPCG(1, 2))
	for i := range pilotPairs {
		_, time := pairs.draw(random, nil)
		nanoseconds += time
		if method == Cheaper && pairsPerSource*nanoseconds > float64(min(i+1+grace, pilotPairs))*source {
			return source
		}
	}
	st.byPairs = true
	return nanoseconds / pilotPairs
}

func (st *stratum) newDrawer(ctx context.Context) drawer {
	if st.byPairs {
		return newPairs(ctx, st)
	}
	return sources{st, newRouter(ctx, st.forward, st.TieRule, st.items, st.WantEdges)}
}

// sources is the drawer that shares a unit among all targets.
type sources struct {
	*stratum
	router *router
}

func (d sources) draw(random *rand.Rand, credits []credit) ([]credit, float64) {
	return d.from(d.sending.pick(random), credits)
}

func (d sources) from(source int32, credits []credit) ([]credit, float64) {
	return d.router.route(source, 1/d.receiving.without(source), d.Receive, credits)
}

// runningSums of weights serve to pick an index in proportion to its weight.
type runningSums []float64

func (r runningSums) extended(weight float64) runningSums { return append(r, r.total()+weight) }

func (r runningSums) total() float64 {
	if len(r) == 0 {
		return 0
	}
	return r[len(r)-1]
}

func (r runningSums) weight(i int32) float64 { return r[i] - r[:i].total() }

func (r runningSums) without(i int32) float64 { return r.total() - r.weight(i) }

func (r runningSums) at(point float64) int32 {
	return int32(sort.Search(len(r), func(i int) bool { return r[i] > point }))
}

func (r runningSums) pick(random *rand.Rand) int32 { return r.at(random.Float64() * r.total()) }

// pickOther never picks i. It needs whole weights.
func (r runningSums) pickOther(random *rand.Rand, i int32) int32 {
	point := math.Floor(random.Float64() * r.without(i))
	if point >= r[:i].total() {
		point += r.weight(i)
	}
	return r.at(point)
}
