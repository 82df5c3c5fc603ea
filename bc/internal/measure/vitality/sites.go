package vitality

// This file walks one source's dominator tree, and decides for each site whether it needs a lane. A place is an
// index into the tree's preorder, in which each subtree is a range. A sole edge is the only tight arc into its
// head. What is at stake for some pairs is what they lose if no route is left.

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
)

// lane is a closure whose delays have to be found.
//
// It stands for all closures along a chain, whose vertices have two neighbours each. A way round one of those
// closures is a way round all of them, so they delay the vertices beyond the chain alike. That is the idea of the
// paper's Lemma 6, which routes all traffic of a chain by its two ends.
type lane struct {
	closure int32
	// sites has the range of the preorder below each site. Only a closure on lines has more than one.
	sites []span
	// chain has the closures that follow this one, in order. Below each lies one vertex fewer than below the last.
	chain []int32
}

// span is the range of places from first to end-1 in a tree's preorder.
type span struct{ first, end int32 }

// covering returns the least span that holds both spans.
func (s span) covering(other span) span {
	return span{min(s.first, other.first), max(s.end, other.end)}
}

func (s span) holds(other span) bool { return s.first <= other.first && other.end <= s.end }

// has takes a single comparison, since a place before the span wraps round to a large unsigned number.
func (s span) has(place int32) bool { return uint32(place-s.first) < uint32(s.end-s.first) }

// noPlaces is held by every span, and adds nothing to one that covers it.
var noPlaces = span{first: math.MaxInt32, end: 0}

// sites finds the closures that cut one source's tree.
type sites struct {
	net    *network
	tree   *tree
	pairs  *pairs
	slacks *slacks

	// descendants sums up the vertices strictly below each vertex.
	descendants []summary
	lanes       []lane
	// laneOf is the number of each closure's lane, or graph.None. Only lines need it.
	laneOf []int32
}

// summary describes a set of vertices in the tree.
type summary struct {
	atStake loss
	// entries covers the places of the tails of all arcs into the set, other than sole edges.
	entries span
}

func (s *summary) include(atStake loss, entries span) {
	s.atStake = s.atStake.plus(atStake)
	s.entries = s.entries.covering(entries)
}

// newSites returns scratch memory for listing the sites of any source of a network.
func newSites(net *network, t *tree, p *pairs, s *slacks) *sites {
	return &sites{
		net:         net,
		tree:        t,
		pairs:       p,
		slacks:      s,
		descendants: make([]summary, net.edges.N),
		laneOf:      graph.Filled[int32](len(net.elements), graph.None),
	}
}

// list returns the closures whose delays have to be found, in preorder. The losses of the closures that have no way
// round are added to byClosure at once.
func (s *sites) list(byClosure losses) []lane {
	s.summarise()
	s.lanes = s.lanes[:0]
	for _, v := range s.tree.preorder[1:s.tree.size()] {
		closure, below := s.tree.siteAt(v)
		if closure == graph.None {
			continue
		}
		if s.net.whole.hasLines {
			// Even a site with nothing at stake may cut the way round another site of its closure.
			s.addSiteOnLines(closure, below)
			continue
		}
		atStake, entries := s.descendants[v].atStake, s.descendants[v].entries
		// A closed edge cuts off its head v too, whereas a closed node is still reached.
		if s.net.whole.closesEdges {
			atStake, entries = s.summaryOfSubtree(v)
		}
		switch {
		case atStake.stranded == 0:
			// No pair ends below this site.
		case s.tree.vertices[v].subtree().holds(entries):
			// No arc enters from outside, so there is no way round.
			byClosure.add(closure, atStake)
		case s.continuesChain(v, below):
			last := &s.lanes[len(s.lanes)-1]
			last.chain = append(last.chain, closure)
		default:
			s.addLane(closure, below)
		}
	}
	// laneOf is cleared for the next source.
	if s.net.whole.hasLines {
		for i := range s.lanes {
			s.laneOf[s.lanes[i].closure] = graph.None
		}
	}
	return s.lanes
}

// siteAt returns the closure of v or of its sole tight arc, and the vertices below that closure. It returns
// graph.None if there is no site at v.
func (t *tree) siteAt(v int32) (closure int32, below span) {
	vertex := &t.vertices[v]
	below = vertex.subtree()
	if t.net.whole.closesEdges {
		if vertex.soleEdge == graph.None {
			return graph.None, below
		}
		return t.net.closureOf[vertex.soleEdge], below
	}
	// A closed node is still reached, so only the vertices strictly below it can be delayed.
	below.first++
	if below.first == below.end {
		return graph.None, below
	}
	closure = t.net.closureOf[t.original[v]]
	if closure == t.net.closureOf[t.original[source]] {
		return graph.None, below // A route may come back to its first line, but pairs with an end there are left out.
	}
	return closure, below
}

// summarise fills in descendants, for all vertices but the source.
func (s *sites) summarise() {
	for v := range s.tree.size() {
		s.descendants[v] = summary{entries: noPlaces}
	}
	// Children have higher numbers than their parents, so each summary is complete before it is used.
	for v := s.tree.size() - 1; v > source; v-- {
		if parent := s.tree.vertices[v].parent; parent != source {
			s.descendants[parent].include(s.summaryOfSubtree(v))
		}
	}
}

// summaryOfSubtree adds v itself to the summary of its descendants.
func (s *sites) summaryOfSubtree(v int32) (atStake loss, entries span) {
	below := &s.descendants[v]
	return below.atStake.plus(s.pairs.atStake[v]), below.entries.covering(s.slacks.entries[v])
}

// continuesChain reports whether the site at v, with some vertices below it, can share the latest lane. It can if
// that lane ends with the site at the parent, and if no other arc enters or leaves between the two sites.
func (s *sites) continuesChain(v int32, below span) bool {
	if len(s.lanes) == 0 {
		return false
	}
	last := &s.lanes[len(s.lanes)-1]
	// The next site of the chain has the same vertices below it as the lane's last site, but for the
	// first.
	next := span{first: last.sites[0].first + int32(len(last.chain)) + 1, end: last.sites[0].end}
	inChain := func(u int32) bool { return s.net.inChain[s.tree.original[u]] }
	// The vertex between the two closed edges must have only two neighbours. If nodes are closed, both
	// of those must.
	return below == next && inChain(s.tree.vertices[v].parent) && (s.net.whole.closesEdges || inChain(v))
}

// addLane starts a lane with one site. It reuses the memory of the lane that had the same number for an earlier source.
func (s *sites) addLane(closure int32, below span) {
	s.lanes = slices.Grow(s.lanes, 1)[:len(s.lanes)+1]
	added := &s.lanes[len(s.lanes)-1]
	added.closure = closure
	added.sites = append(added.sites[:0], below)
	added.chain = added.chain[:0]
}

// addSiteOnLines puts all sites of one closure into one lane.
func (s *sites) addSiteOnLines(closure int32, below span) {
	if number := s.laneOf[closure]; number != graph.None {
		s.lanes[number].sites = append(s.lanes[number].sites, below)
		return
	}
	s.laneOf[closure] = int32(len(s.lanes))
	s.addLane(closure, below)
}
