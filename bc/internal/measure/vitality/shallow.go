package vitality

// This file takes the place of the slacks and the lanes, where all edges are equally long. The tree is the
// source's dominator tree. It numbers the vertices afresh, tree.original leads back, and each subtree is a range
// of tree.preorder. The pairs turn the delay of a vertex into a loss.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// shallowRepair finds the losses of a tree in which each vertex lies below few sites, as in a small world. It runs a
// breadth-first search below one site after another. That needs no slacks, which would take longer to list than all
// of those searches take. It serves only networks whose edges all have the same length.
//
// It works in the network's numbering of the vertices, and not in the tree's.
type shallowRepair struct {
	ctx   context.Context
	net   *network
	tree  *tree
	pairs *pairs
	// forward and backward list the arcs by their tails and by their heads.
	forward, backward *graph.Adjacency

	// levels has the number of edges from the source to each vertex, under the closure in hand.
	levels []int32
	// affected lists the vertices below the site in hand, and oldLevels has their levels without the closure.
	affected, oldLevels []int32
	// seeds are the affected vertices that have an arc from elsewhere. queue has those that the search has improved.
	seeds []seed
	queue []int32
}

const (
	// noLevel is the level of an affected vertex to which no route has been found.
	noLevel = math.MaxInt32
	// outOfReach is the level of a vertex outside the tree. It is less than any offer, so that no search goes there.
	// As an unsigned number it is more than any level, so that it makes no seed.
	outOfReach = -1
)

// seed holds a level in its upper half and a vertex in its lower half, so that seeds sort by level.
type seed int64

const levelShift = 32

func newSeed(level, vertex int32) seed { return seed(level)<<levelShift | seed(vertex) }
func (s seed) level() int32            { return int32(s >> levelShift) }
func (s seed) vertex() int32           { return int32(s) }

// newShallowRepair returns a repair in which all vertices are out of reach. searched has the arcs by their
// tails, which in an undirected graph serve as the arcs by their heads too.
func newShallowRepair(ctx context.Context, net *network, t *tree, p *pairs, searched *graph.Adjacency) *shallowRepair {
	r := &shallowRepair{
		ctx:      ctx,
		net:      net,
		tree:     t,
		pairs:    p,
		forward:  searched,
		backward: searched,
		levels:   graph.Filled[int32](net.edges.N, outOfReach),
	}
	if net.edges.Directed {
		r.backward = net.byHead
	}
	return r
}

// A tree counts as shallow up to some mean number of sites above a vertex. Each site costs a search, whereas lanes
// share one among many sites. But lanes take far longer for each arc, so a dense graph may have more sites. The numbers
// were fitted to small worlds and power grids.
const (
	shallowSites          = 2
	shallowSitesPerDegree = 0.1
)

// suits reports whether the current tree is shallow. Each vertex is a site for the rest of its subtree.
func (r *shallowRepair) suits() bool {
	belowSites := 0
	for _, vertex := range r.tree.vertices[source+1 : r.tree.size()] {
		belowSites += int(vertex.size) - 1
	}
	meanDegree := float64(len(r.net.entering)) / float64(r.net.edges.N)
	return float64(belowSites)/float64(r.tree.size()) <= shallowSites+shallowSitesPerDegree*meanDegree
}

// addLosses adds the losses of all sites in the current tree.
func (r *shallowRepair) addLosses(byClosure losses) {
	t := r.tree
	// Each vertex lies one level beyond the tail of its first tight arc.
	r.levels[t.original[source]] = 0
	for v := source + 1; v < t.size(); v++ {
		r.levels[t.original[v]] = r.levels[t.original[t.firstArcs[v].tail]] + 1
	}
	for v := source + 1; v < t.size(); v++ {
		halt.PollEvery(r.ctx, int(v))
		// The closure is that of v, or of its sole edge, which is the only tight arc into v.
		closure, below := t.siteAt(v)
		if closure == graph.None {
			continue
		}
		verticesBelow := t.preorder[below.first:below.end]
		// If no pair ends below the site, nothing can be lost there.
		if !slices.ContainsFunc(verticesBelow, r.pairs.endsAt) {
			continue
		}
		// All edges are equally long, so the parent has no other arc to the vertices below a closed edge. Those
		// vertices then fare as if the parent were closed.
		closed := v
		if r.net.whole.closesEdges {
			if r.net.hasSpare[t.vertices[v].soleEdge] {
				continue // The spare is just as long, so nothing is lost.
			}
			closed = t.vertices[v].parent
		}
		byClosure.add(closure, r.lossWithout(t.original[closed], verticesBelow))
	}
	for _, original := range t.original {
		r.levels[original] = outOfReach
	}
}

// lossWithout returns what some of the tree's vertices lose if no route to them may pass a closed vertex.
func (r *shallowRepair) lossWithout(closed int32, below []int32) (lost loss) {
	r.affected, r.oldLevels = r.affected[:0], r.oldLevels[:0]
	for _, v := range below {
		original := r.tree.original[v]
		r.affected = append(r.affected, original)
		r.oldLevels = append(r.oldLevels, r.levels[original])
		r.levels[original] = noLevel
	}
	closedLevel := r.levels[closed]
	r.levels[closed] = noLevel
	r.findSeeds()
	// The search must not enter the closed vertex, so that gets its level back first.
	r.levels[closed] = closedLevel
	// A single vertex has no other affected vertex to pass its level on to.
	if len(below) > 1 {
		r.searchFromSeeds()
	}

	for i, original := range r.affected {
		delay := math.Inf(1)
		if level := r.levels[original]; level != noLevel {
			delay = float64(level-r.oldLevels[i]) * r.net.commonLength
		}
		lost = lost.plus(r.pairs.lossAt(below[i], delay))
		r.levels[original] = r.oldLevels[i]
	}
	return lost
}

// findSeeds gives each affected vertex the least level that an arc from an unaffected vertex offers.
func (r *shallowRepair) findSeeds() {
	levels, seeds := r.levels, r.seeds[:0]
	for i, v := range r.affected {
		halt.PollEvery(r.ctx, i)
		least := uint32(noLevel)
		for _, tail := range r.backward.Neighbours(v) {
			least = min(least, uint32(levels[tail]))
		}
		if least != noLevel {
			seeds = append(seeds, newSeed(int32(least)+1, v))
		}
	}
	// The levels are set only now, so that no seed was taken for an unaffected vertex above.
	for _, s := range seeds {
		levels[s.vertex()] = s.level()
	}
	r.seeds = seeds
}

// searchFromSeeds is a breadth-first search that each seed joins at its own level. It cannot improve an unaffected
// vertex, and so keeps to the affected ones without a test.
func (r *shallowRepair) searchFromSeeds() {
	slices.Sort(r.seeds)
	levels, seeds, queue := r.levels, r.seeds, r.queue[:0]
	for next, turn := 0, 0; next < len(queue) || len(seeds) > 0; turn++ {
		halt.PollEvery(r.ctx, turn)
		// The seeds and the queue are both in order of level, and the lower of their first vertices goes next.
		var v int32
		if next == len(queue) || len(seeds) > 0 && seeds[0].level() <= levels[queue[next]] {
			first := seeds[0]
			seeds = seeds[1:]
			if v = first.vertex(); levels[v] < first.level() {
				continue // The search got there first.
			}
		} else {
			v = queue[next]
			next++
		}
		offered := levels[v] + 1
		for _, head := range r.forward.Neighbours(v) {
			if offered < levels[head] {
				levels[head] = offered
				queue = append(queue, head)
			}
		}
	}
	r.queue = queue
}
