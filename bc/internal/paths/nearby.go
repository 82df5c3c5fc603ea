package paths

import (
	"math"

	"adaptivebc/bc/internal/graph"
)

// Nearby searches and routes under a cutoff that few vertices lie within. It extends routes first in, first out,
// and so may have to go on from a vertex again (Bellman, Ford and Moore). Near the source that is rare, and
// cheaper than keeping a heap. Lengths are compared by their bits, which takes no branch.
type Nearby struct {
	queue     [mostRoutes]route
	ends      [mostRoutes]routeEnd // beside the queue
	labels    []label              // by vertex; all unreached between searches
	unreached label                // at the horizon
	slack     uint64               // at least the tolerance, in units of a length's last bit
	graph     *graph.Adjacency
	rule      TieRule
}

const mostRoutes = 1 << 11

// route is one that was as short as any when it was found.
type route struct {
	length uint64
	before int32 // the place in the queue of the route that it extends
	vertex int32
	arc    int32
	last   int32 // the place of the last route to its vertex, or 0 if this one has proved too long
}

// routeEnd is the state of a vertex. Only the last route to it has one, which comes after all others into
// the vertex and before all that lead on.
type routeEnd struct {
	count, factor float64
	perPath       float64 // the traffic that goes on, and later also that which ends here
}

// label has the least length of the routes to a vertex, and the place of the last. Only that one is extended.
type label struct {
	length uint64
	last   int
}

// NewNearby needs lengths, and a Plain tie rule with a cutoff.
func NewNearby(g *graph.Adjacency, rule TieRule) *Nearby {
	unreached := label{length: math.Float64bits(rule.Horizon())}
	return &Nearby{labels: graph.Filled(g.N(), unreached), unreached: unreached, slack: uint64(rule.Tolerance * 0x1p53), graph: g, rule: rule}
}

// Route is Search.From and then RouteDecaying, where nil factors are all 1. It returns false, and leaves the
// loads alone, if there are too many routes or paths.
func (n *Nearby) Route(source int32, send float64, receive, factors []float64, loads Loads) bool {
	found, complete := n.explore(source)
	if !complete || !n.countPaths(found, factors) {
		for _, r := range n.queue[:found] {
			n.labels[r.vertex] = n.unreached
		}
		return false
	}
	for place := found - 1; place > 0; place-- {
		r, end := &n.queue[uint(place)%mostRoutes], &n.ends[uint(place)%mostRoutes]
		n.labels[r.vertex] = n.unreached
		loads.Vertex[r.vertex] += end.count * end.perPath
		demand := send * receive[r.vertex]
		if factors != nil {
			demand *= end.factor
		}
		end.perPath += demand / math.Float64frombits(max(math.Float64bits(end.count), math.Float64bits(1)))
		from := &n.ends[uint(r.before)%mostRoutes]
		perPath := zeroUnless(r.last != 0, n.ends[uint(r.last)%mostRoutes].perPath)
		from.perPath += perPath
		if len(loads.Edge) > 0 {
			loads.Edge[n.graph.Edge[r.arc]] += from.count * perPath
		}
	}
	n.labels[source] = n.unreached
	return true
}

// explore finds the distances, unless it runs out of room, and returns the number of routes.
func (n *Nearby) explore(source int32) (found int, complete bool) {
	g := n.graph
	n.queue[0], n.labels[source], found = route{vertex: source}, label{}, 1
	for place := 0; place < found; place++ {
		u := n.queue[uint(place)%mostRoutes].vertex
		if n.labels[u].last != place {
			continue
		}
		first, end := g.Start[u], g.Start[u+1]
		if found+int(end-first) >= mostRoutes {
			return found, false
		}
		found = n.extend(found, math.Float64frombits(n.labels[u].length), int32(place), first, g.Head[first:end], g.Length[first:end])
	}
	return found, true
}

// extend queues the routes along some arcs. As in breadthFirst, each is stored first and then kept or not.
// Inlined, the loop would run out of registers.
//
//go:noinline
func (n *Nearby) extend(found int, from float64, before, arc int32, heads []int32, lengths []float64) int {
	lengths = lengths[:len(heads)]
	for i, v := range heads {
		length, to := math.Float64bits(from+lengths[i]), &n.labels[v]
		r := &n.queue[uint(found)%mostRoutes]
		r.length, r.before, r.vertex, r.arc = length, before, v, arc+int32(i)
		known, last := to.length, to.last
		keeps := length <= known+n.slack
		if keeps {
			last = found
		}
		to.length, to.last = min(known, length), last
		found += oneIf(keeps)
	}
	return found
}

// countPaths reports whether all counts are within the tie rule's MaxCount. A route that extends one which is
// not the last to its vertex adds nothing, since that has no paths.
func (n *Nearby) countPaths(found int, factors []float64) bool {
	clear(n.ends[:found])
	n.ends[0] = routeEnd{count: 1, factor: 1}
	labels, stretch, horizon, most := n.labels, n.rule.Stretch(), n.unreached.length, uint64(0)
	for place := 1; place < found; place++ {
		r := &n.queue[uint(place)%mostRoutes]
		to := labels[r.vertex]
		shortest := r.length <= min(math.Float64bits(math.Float64frombits(to.length)*stretch), horizon)
		from, end := &n.ends[uint(r.before)%mostRoutes], &n.ends[uint(to.last)%mostRoutes]
		end.count += zeroUnless(shortest, from.count)
		r.last, most = int32(to.last*oneIf(shortest)), max(most, math.Float64bits(end.count))
		if factors != nil && shortest {
			end.factor = max(end.factor, from.factor*factors[n.graph.Edge[r.arc]])
		}
	}
	return n.rule.AcceptsCount(math.Float64frombits(most))
}

func zeroUnless(condition bool, x float64) float64 {
	return math.Float64frombits(math.Float64bits(x) & -uint64(oneIf(condition)))
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
