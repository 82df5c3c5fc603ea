package paths

// This file is Brandes' algorithm for very small cutoffs. Nearby.Route runs its three passes:
// explore, countPaths and spread. The source sends send*receive[t] to each target t in reach, times
// the factors of the edges on the way. The traffic is added to Loads.Vertex, and to Loads.Edge unless
// that is empty.

import (
	"math"

	"adaptivebc/bc/internal/graph"
)

// Nearby searches and routes under a cutoff within which few vertices lie. It extends routes first in, first out, and
// so may have to go on from a vertex again (Bellman, Ford and Moore). Near the source that is rare, and cheaper than
// keeping a heap.
//
// A route is queued if it is as short as any known route to its vertex, and is known by its place in the queue. Of
// the routes to a vertex only the last is extended, and it carries the vertex's state. It comes after all other routes
// into that vertex and before all that lead on, so the queue is a topological order for Brandes' two passes.
//
// Lengths are held as the bits of their floats, which have the same order and compare without a branch.
type Nearby struct {
	queue  [mostRoutes]route
	states [mostRoutes]vertexState // by the place of the last route to a vertex
	labels []nearbyLabel           // by vertex; between searches all are unreached
	// unreached has the horizon as its length, so no longer route is queued.
	unreached nearbyLabel
	// slack is at least the tolerance, in units of a length's last bit.
	slack uint64
	graph *graph.Adjacency
	rule  TieRule
}

// mostRoutes is the size of the queue. It is a power of two, which makes slot cheap.
const mostRoutes = 1 << 11

// slot returns a place in the queue unchanged, in a form for which the compiler needs no bounds check.
func slot[Place int | int32](place Place) uint { return uint(place) % mostRoutes }

// route is an item of the queue: a route that was as short as any to its vertex when it was found.
type route struct {
	length uint64
	before int32 // the place of the route that this one extends
	vertex int32
	arc    int32 // by which it reaches its vertex
	// last is set by countPaths, to the place of the last route to the same vertex, or to tooLong.
	last int32
}

// tooLong marks a route that has proved not to be a shortest one. No other route ends at the source, whose place it is.
const tooLong = 0

// vertexState is what Brandes' passes keep for a vertex.
type vertexState struct {
	count float64 // the path count
	// factor is the product of the edges' factors on the way to the vertex.
	factor float64
	// perPath is the dependency per path. Once the backward pass has come to the vertex, it also has the traffic per
	// path that ends there.
	perPath float64
}

// nearbyLabel has the least length of the routes to a vertex, and the place of the last route.
type nearbyLabel struct {
	length uint64
	last   int
}

// NewNearby needs a graph with lengths, and a Plain tie rule with a cutoff.
func NewNearby(g *graph.Adjacency, rule TieRule) *Nearby {
	const lastBitsInALength = 0x1p53 // A float64 is less than so many times its last bit.
	// Adding k to the bits of a float raises it by k times its last bit. So a route that ties with a
	// length has bits that exceed those of that length by at most Tolerance * 2^53, the slack.
	unreached := nearbyLabel{length: math.Float64bits(rule.Horizon())}
	return &Nearby{
		labels:    graph.Filled(g.N(), unreached),
		unreached: unreached,
		slack:     uint64(rule.Tolerance * lastBitsInALength),
		graph:     g,
		rule:      rule,
	}
}

// Route searches from source and adds its traffic to loads, as Search.From and then
// Search.RouteDecaying do. Nil factors are all 1. It returns false, and leaves the loads alone, if
// there are too many routes for the queue or too many paths for the tie rule.
func (n *Nearby) Route(source int32, send float64, receive, factors []float64, loads Loads) bool {
	queued, complete := n.explore(source)
	if !complete || !n.countPaths(queued, factors) {
		// spread will not run, so the labels must be reset here for the next search.
		for _, r := range n.queue[:queued] {
			n.labels[r.vertex] = n.unreached
		}
		return false
	}
	n.spread(queued, send, receive, factors, loads)
	n.labels[source] = n.unreached
	return true
}

// explore finds the distances, and returns the number of queued routes. complete is false if the queue ran out of room.
func (n *Nearby) explore(source int32) (queued int, complete bool) {
	g := n.graph
	// The empty route has the place 0 and the length 0, which the zero label says too.
	n.queue[0] = route{vertex: source}
	n.labels[source] = nearbyLabel{}
	queued = 1
	for place := 0; place < queued; place++ {
		u := n.queue[slot(place)].vertex
		if n.labels[u].last != place { // A later route to u is queued, and only the last is extended.
			continue
		}
		first, end := g.Start[u], g.Start[u+1]
		if queued+int(end-first) >= mostRoutes {
			return queued, false
		}
		distance := math.Float64frombits(n.labels[u].length)
		queued = n.extend(queued, distance, int32(place), first, g.Head[first:end], g.Length[first:end])
	}
	return queued, true
}

// extend extends the route at the place before, whose vertex has the given distance, along the arcs from firstArc on.
// It returns the new number of queued routes. To avoid a branch, each route is first stored at the end of the queue,
// which then grows by 0 or 1. If this function were inlined, its loop would run out of registers.
//
//go:noinline
func (n *Nearby) extend(queued int, distance float64, before, firstArc int32, heads []int32, lengths []float64) int {
	lengths = lengths[:len(heads)]
	for i, v := range heads {
		length := math.Float64bits(distance + lengths[i])
		label := &n.labels[v]
		r := &n.queue[slot(queued)]
		r.length = length
		r.before = before
		r.vertex = v
		r.arc = firstArc + int32(i)

		known, last := label.length, label.last
		// The slack errs on the side of keeping a route. countPaths applies the exact tolerance
		// later.
		isKept := length <= known+n.slack
		if isKept {
			last = queued
		}
		label.length = min(known, length)
		label.last = last
		queued += oneIf(isKept)
	}
	return queued
}

// countPaths is the forward pass, which gives each vertex its path count and its factor. It goes
// through the queued routes, and lets each that still ties with the final distance add the paths of
// its tail to its head. It reports whether the tie rule accepts all path counts.
//
// A route that extends another which is not the last to its vertex adds nothing, since the state at
// that place has no paths.
func (n *Nearby) countPaths(queued int, factors []float64) bool {
	clear(n.states[:queued])
	n.states[0] = vertexState{count: 1, factor: 1}
	labels := n.labels
	stretch, horizon := n.rule.Stretch(), n.unreached.length
	var largestCount uint64 // as the bits of a float
	for place := 1; place < queued; place++ {
		r := &n.queue[slot(place)]
		label := labels[r.vertex]
		longestTie := math.Float64bits(math.Float64frombits(label.length) * stretch)
		isShortest := r.length <= min(longestTie, horizon)
		tail, head := &n.states[slot(r.before)], &n.states[slot(label.last)]
		head.count += zeroUnless(isShortest, tail.count)
		r.last = int32(label.last * oneIf(isShortest)) // Otherwise this is tooLong.
		largestCount = max(largestCount, math.Float64bits(head.count))
		// Under a wide tolerance tied routes can differ in their factors, and the largest then
		// counts.
		if factors != nil && isShortest {
			head.factor = max(head.factor, tail.factor*factors[n.graph.Edge[r.arc]])
		}
	}
	return n.rule.AcceptsCount(math.Float64frombits(largestCount))
}

// spread is the backward pass, which adds to loads. It also resets the labels of all vertices but the source.
func (n *Nearby) spread(queued int, send float64, receive, factors []float64, loads Loads) {
	for place := queued - 1; place > 0; place-- {
		r := &n.queue[slot(place)]
		n.labels[r.vertex] = n.unreached

		// Unless r is the last route to its vertex, this state has no paths. It then adds no load, and is not read.
		state := &n.states[slot(place)]
		loads.Vertex[r.vertex] += state.count * state.perPath
		amount := send * receive[r.vertex]
		if factors != nil {
			amount *= state.factor
		}
		// A state without paths must not cause a division by 0.
		countOrOne := math.Float64frombits(max(math.Float64bits(state.count), math.Float64bits(1)))
		state.perPath += amount / countOrOne

		// The route's arc carries the traffic of its head, whose state is at this place or a later one.
		tail := &n.states[slot(r.before)]
		perPath := zeroUnless(r.last != tooLong, n.states[slot(r.last)].perPath)
		tail.perPath += perPath
		if len(loads.Edge) > 0 {
			loads.Edge[n.graph.Edge[r.arc]] += tail.count * perPath
		}
	}
}

// zeroUnless returns x if the condition holds, and otherwise 0. It takes no branch.
func zeroUnless(condition bool, x float64) float64 {
	return math.Float64frombits(math.Float64bits(x) & -uint64(oneIf(condition)))
}

// oneIf returns 1 if the condition holds, and otherwise 0. The compiler turns it into an instruction without a branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
