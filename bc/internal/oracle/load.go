package oracle

import (
	"math/big"
	"slices"
)

// Load returns the load centrality of each vertex. Each target in reach sends its traffic back towards the source, and
// each vertex divides what it holds evenly among its predecessors. A vertex that has the source among its predecessors
// gives the others nothing, as in NetworkX.
//
// The predecessors are exact. The traffic has 200 bits, since exact fractions would grow too long on a large grid.
func (p Problem) Load() []float64 {
	const bits = 200
	number := func(value float64) *big.Float { return big.NewFloat(value).SetPrec(bits) }
	totals := make([]big.Float, p.Vertices)
	// This searches from each vertex that sends anything. In the result, order lists the vertices in
	// reach from the nearest on, and tight lists the tight arcs.
	for paths := range p.eachSource {
		predecessors := map[int32][]int32{}
		for _, a := range paths.tight {
			predecessors[a.head] = append(predecessors[a.head], a.tail)
		}
		// This is the traffic that each vertex has been handed by those behind it. Its own traffic,
		// which trafficTo gives, is added to that before it is divided.
		passing := make([]big.Float, p.Vertices)
		for _, v := range slices.Backward(paths.order[1:]) { // The source comes first.
			totals[v].Add(&totals[v], &passing[v])
			if slices.Contains(predecessors[v], paths.source) {
				continue
			}
			share := number(p.trafficTo(paths, v))
			share.Add(share, &passing[v])
			share.Quo(share, number(float64(len(predecessors[v]))))
			for _, u := range predecessors[v] {
				passing[u].Add(&passing[u], share)
			}
		}
	}
	scores := make([]float64, p.Vertices)
	for v := range scores {
		scores[v], _ = totals[v].Float64()
	}
	return scores
}
