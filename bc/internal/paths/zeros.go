package paths

import "math"

// zeroBreaker is the scratch of preferFewestZeros.
type zeroBreaker struct {
	rank, first, zeros []int32
	steps              []step
}

// preferFewestZeros keeps, of the routes that tie in length, those with the fewest edges of
// length 0. It is a second Dijkstra over the tied arcs, keyed by zeros and then by distance rank:
// every arc that it keeps raises that key, so the steps come out in a valid order.
func (s *Search) preferFewestZeros() {
	if s.zeros == nil {
		n := s.graph.N()
		s.zeros = &zeroBreaker{
			rank: make([]int32, n), first: make([]int32, n), zeros: make([]int32, n),
			steps: make([]step, 0, cap(s.steps)),
		}
	}
	z, tied := s.zeros, s.steps
	for i, v := range s.Order {
		z.rank[v], z.first[v], z.zeros[v] = int32(i), int32(len(tied)), math.MaxInt32
	}
	for i := len(tied) - 1; i >= 0; i-- {
		z.first[tied[i].tail] = int32(i)
	}
	key := func(v int32) float64 {
		return math.Float64frombits(uint64(z.zeros[v])<<31 | uint64(z.rank[v]))
	}
	after := func(arc step) int32 {
		if s.graph.Length[arc.arc] == 0 {
			return z.zeros[arc.tail] + 1
		}
		return z.zeros[arc.tail]
	}

	candidates := z.steps[:0]
	z.zeros[s.Order[0]] = 0
	s.queue.push(0, s.Order[0])
	for len(s.queue) > 0 {
		popped, u := s.queue.pop()
		if math.Float64bits(popped) != math.Float64bits(key(u)) {
			continue
		}
		for i := int(z.first[u]); i < len(tied) && tied[i].tail == u; i++ {
			arc := tied[i]
			candidates = append(candidates, arc)
			if after(arc) < z.zeros[arc.head] {
				z.zeros[arc.head] = after(arc)
				s.queue.push(key(arc.head), arc.head)
			}
		}
	}
	s.steps = s.steps[:0]
	for _, arc := range candidates {
		if after(arc) == z.zeros[arc.head] {
			s.steps = append(s.steps, arc)
		}
	}
}
