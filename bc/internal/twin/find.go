package twin

import (
	"context"
	"math"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

type finder struct {
	*engine.Problem
	ctx      context.Context
	sides    []*graph.Adjacency // the arcs out, and if directed those in
	marks    [][]int32          // on each side, a vertex that this one was last found next to
	factorTo []float64          // for sameFactors
	// If directed: whether each edge has one back, how many of a vertex's do, and whether it is on a cycle.
	twoWay  []bool
	twoWays []int32
	onCycle []bool
}

func newFinder(ctx context.Context, p *engine.Problem, g *graph.Adjacency) *finder {
	f := &finder{Problem: p, ctx: ctx, sides: []*graph.Adjacency{g}}
	if p.Directed {
		f.sides = append(f.sides, p.Reversed().Adjacency(ctx))
	}
	for range f.sides {
		f.marks = append(f.marks, graph.Filled[int32](p.N, graph.None))
	}
	if !p.Directed {
		return f
	}
	f.twoWay, f.twoWays, f.onCycle = make([]bool, p.M()), make([]int32, p.N), make([]bool, p.N)
	component, _ := g.StrongComponents(ctx)
	for v := range int32(p.N) {
		halt.PollEvery(ctx, int(v))
		leadsTo := f.mark(1, v)
		for a, w := range g.Neighbours(v) {
			f.onCycle[v] = f.onCycle[v] || component[w] == component[v]
			if leadsTo[w] == v {
				f.twoWay[g.Edge[int(g.Start[v])+a]] = true
				f.twoWays[v]++
			}
		}
	}
	return f
}

func (f *finder) mark(side int, v int32) []int32 {
	for _, w := range f.sides[side].Neighbours(v) {
		f.marks[side][w] = v
	}
	return f.marks[side]
}

func (f *finder) twoWayDegree(v int32) int {
	if f.Directed {
		return int(f.twoWays[v])
	}
	return f.sides[0].Degree(v)
}

// areTwins needs equal weights only for the sake of the edges, whose loads depend on their ends'.
func (f *finder) areTwins(u, v int32, joined bool) bool {
	if f.WantEdges && (f.Send[u] != f.Send[v] || f.Receive[u] != f.Receive[v]) {
		return false
	}
	for side, g := range f.sides {
		marks := f.mark(side, v)
		if g.Degree(u) != g.Degree(v) || joined != (marks[u] == v) {
			return false
		}
		for _, w := range g.Neighbours(u) {
			if marks[w] != v && (w != v || !joined) {
				return false
			}
		}
	}
	return !f.HasFactors() || f.sameFactors(u, v)
}

// sameFactors tells whether two vertices with the same neighbours have the same factor to each.
func (f *finder) sameFactors(u, v int32) bool {
	g := f.sides[0]
	if f.factorTo == nil {
		f.factorTo = make([]float64, f.N)
	}
	for a := g.Start[v]; a < g.Start[v+1]; a++ {
		f.factorTo[g.Head[a]] = f.Factors()[g.Edge[a]]
	}
	for a := g.Start[u]; a < g.Start[u+1]; a++ {
		if w := g.Head[a]; w != v && f.factorTo[w] != f.Factors()[g.Edge[a]] {
			return false
		}
	}
	return true
}

// findTwins maps each vertex to its first twin, and says whether the two are adjacent. It leaves out
// twins whose routes to each other have more than two edges, since those would need a search.
func (f *finder) findTwins(hashes []uint64) (leader []int32, adjacent []bool, merged int) {
	leader, adjacent = make([]int32, f.N), make([]bool, f.N)

	// An open-addressed table of leaders, each entered with and without itself as a neighbour.
	type slot struct {
		check uint32
		after int32 // the vertex plus one, so that zero is empty
	}
	table := graph.Zeroed[slot](1 << bits.Len(uint(3*f.N)))
	find := func(v int32, hash uint64, joined bool) bool {
		for i := int(hash >> 32); ; i++ {
			at := &table[i&(len(table)-1)]
			if at.after == 0 {
				*at = slot{uint32(hash), v + 1}
				return false
			}
			if u := at.after - 1; at.check == uint32(hash) && u != v && f.areTwins(u, v, joined) {
				leader[v], adjacent[v] = leader[u], joined
				return true
			}
		}
	}
	for v := range int32(f.N) {
		halt.PollEvery(f.ctx, int(v))
		leader[v] = v
		if f.Directed && f.onCycle[v] && f.twoWays[v] == 0 {
			continue
		}
		if hash := hashes[v]; hash != 0 && (find(v, hash, false) || find(v, withItself(f.Problem, v, hash), true)) {
			merged++
		}
	}
	return leader, adjacent, merged
}

// hashNeighbours returns a hash of each vertex's neighbours, which is 0 if it has none.
func hashNeighbours(ctx context.Context, p *engine.Problem) []uint64 {
	hashes := graph.Zeroed[uint64](p.N)
	for e, u := range p.Tails {
		halt.PollEvery(ctx, e)
		hashes[u] += asHead(p, p.Heads[e])
		hashes[p.Heads[e]] += asTail(u)
	}
	for v, hash := range hashes {
		if p.WantEdges && hash != 0 {
			hashes[v] += mix(mix(math.Float64bits(p.Send[v])) ^ math.Float64bits(p.Receive[v]))
		}
	}
	return hashes
}

func asTail(v int32) uint64 { return mix(uint64(v)) }

func asHead(p *engine.Problem, v int32) uint64 {
	if p.Directed {
		return mix(uint64(v) | 1<<32)
	}
	return asTail(v)
}

// withItself turns the hash of v's neighbours into that which it shares with an adjacent twin.
func withItself(p *engine.Problem, v int32, hash uint64) uint64 {
	if p.Directed {
		hash += asHead(p, v)
	}
	return hash + asTail(v)
}

func mix(x uint64) uint64 {
	high, low := bits.Mul64(x^0x9e3779b97f4a7c15, x+0xd1b54a32d192ed03)
	return high ^ low
}
