package oracle

import (
	"math"
	"math/big"
	"slices"
)

func (p Problem) within(distance span) bool {
	return distance.length != nil && (p.Cutoff == nil || distance.length.Cmp(exact([]float64{*p.Cutoff}, 0)) <= 0)
}

// demand is what s sends to t, at this distance.
func (p Problem) demand(s, t int, distance *big.Rat) *big.Rat {
	if p.Trips != nil {
		total, amounts := new(big.Rat), p.Trips[[2]int32{int32(s), int32(t)}]
		for i := range amounts {
			total.Add(total, exact(amounts, i))
		}
		return total
	}
	demand := new(big.Rat).Mul(exact(p.Send, s), exact(p.Receive, t))
	if p.Decay != 0 {
		exponent, _ := new(big.Rat).Mul(distance, exact([]float64{p.Decay}, 0)).Float64()
		demand.Mul(demand, new(big.Rat).SetFloat64(math.Exp(-exponent)))
	}
	return demand
}

// GroupScorer returns the function that scores a group. That takes from each pair's shortest paths
// those that are left when the group is deleted.
func (p Problem) GroupScorer() func(group []int32) float64 {
	n, arcs := p.Vertices, p.arcs()
	dist, all := distances(n, arcs), make([][]big.Int, n)
	tight := make([][]*arc, n)
	for s := range n {
		all[s], tight[s] = countPaths(s, dist[s], arcs)
	}
	return func(group []int32) float64 {
		isMember, total := make([]bool, n), make([]big.Rat, 1)
		for _, v := range group {
			isMember[v] = true
		}
		for s := range n {
			left, _ := countPaths(s, dist[s], slices.DeleteFunc(slices.Clone(tight[s]), func(a *arc) bool {
				return isMember[a.tail] || isMember[a.head]
			}))
			for t := range n {
				if s != t && dist[s][t].length != nil && (p.Endpoints || !isMember[s] && !isMember[t]) {
					total[0].Add(&total[0], new(big.Rat).SetFrac(new(big.Int).Sub(&all[s][t], &left[t]), &all[s][t]))
				}
			}
		}
		return rounded(total)[0]
	}
}
