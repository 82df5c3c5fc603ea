package chain

import (
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// estimate needs only degrees, so finding out that a graph has no chains is cheap.
func estimate(p *engine.Problem, g *graph.Adjacency) engine.Cost {
	cost := engine.Cost{Serial: 50 * float64(p.N), SharedBytes: 64*int64(p.N) + 100*int64(p.M()-p.N+len(p.Pieces))}
	allJunctions, allArcs := 0, 0
	for i, end := range p.Pieces[1:] {
		first := p.Pieces[i]
		junctions, arcs, chainEnds, senders := 2, 4, 4, 0 // as if for a cycle
		for v := first; v < end; v++ {
			if p.Send[v] > 0 {
				senders++
			}
			if g.Degree(v) == 2 {
				continue
			}
			junctions, arcs = junctions+1, arcs+g.Degree(v)
			for _, w := range g.Neighbours(v) {
				if g.Degree(w) == 2 {
					chainEnds++
				}
			}
		}
		chains, inner := float64(chainEnds/2), float64(end-first)-float64(junctions-2)
		rows := min(float64(junctions)+chains/2, 2*float64(senders))
		sources := min(float64(junctions)+2*chains, 2*float64(senders))
		cost.Parallel += paths.Nanoseconds(p.TieRule, true, rows, rows*float64(junctions), rows*float64(arcs)) +
			sources*(8*float64(junctions)+16*chains+1.2*inner)
		allJunctions, allArcs = allJunctions+junctions, allArcs+arcs
	}
	cost.Units, cost.Sums = allJunctions, 4*p.N
	cost.SharedBytes += 100 * int64(allArcs)
	cost.WorkerBytes = cachedRows*(paths.Bytes(p.TieRule, allJunctions, allArcs)+8*int64(allJunctions+allArcs)) + 16*int64(p.N)
	return cost
}
