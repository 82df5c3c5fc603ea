package paths

import (
	"math"
	"slices"
)

// MaxCount is the largest number of paths that plain float64 arithmetic may work with. It leaves
// room above for one more TightArc, and below for a small demand divided by it.
const MaxCount = 0x1p800

// MaxCountFor lowers MaxCount so that the least demand, divided by it, does not underflow. It stops
// where only demands next to nothing would be left to protect.
func MaxCountFor(leastDemand float64) float64 {
	return min(MaxCount, max(0x1p40, 0x1p1000*leastDemand))
}

// Loads are amounts of traffic, through each vertex and along each edge.
type Loads struct {
	Vertex []float64
	Edge   []float64 // empty if edge loads are not wanted
	// Lost is one number, or empty if it is not wanted: the traffic that no path carries.
	Lost []float64
}

// Clone copies the loads.
func (l Loads) Clone() Loads {
	return Loads{slices.Clone(l.Vertex), slices.Clone(l.Edge), slices.Clone(l.Lost)}
}

// CountPaths fills in Count, and reports whether all counts stayed within the tie rule's MaxCount.
func (s *Search) CountPaths() bool {
	count := s.Count
	for _, v := range s.Order {
		count[v] = 0
	}
	count[s.Order[0]] = 1
	for _, arc := range s.steps {
		count[arc.Head] += count[arc.Tail] * s.copiesOf(arc.Head)
	}
	for _, v := range s.Order {
		if !s.rule.AcceptsCount(count[v]) {
			return false
		}
	}
	return true
}

func (s *Search) copiesOf(v int32) float64 {
	if s.copies == nil {
		return 1
	}
	return s.copies[v]
}

// Spread sends factor*demand[t] from the source to each reached t, and adds the traffic to loads.
// This is Lemma 4 of the paper. CountPaths must have succeeded.
func (s *Search) Spread(factor float64, demand []float64, loads Loads) {
	// own and onward are per path: what ends at a vertex, and what goes on from it.
	count, own, onward := s.Count, s.own, s.onward
	for _, v := range s.Order {
		own[v], onward[v] = factor*demand[v]/count[v], 0
	}
	for i := len(s.steps) - 1; i >= 0; i-- {
		arc := s.steps[i]
		perPath := (own[arc.Head] + onward[arc.Head]) * s.copiesOf(arc.Head)
		onward[arc.Tail] += perPath
		if len(loads.Edge) > 0 {
			loads.Edge[s.graph.Edge[arc.Arc]] += count[arc.Tail] * perPath
		}
	}
	for _, v := range s.Order[1:] {
		loads.Vertex[v] += count[v] * onward[v]
	}
}

// Route counts paths and spreads demand over them, however many there are.
func (s *Search) Route(factor float64, demand []float64, loads Loads) {
	if s.CountPaths() {
		s.Spread(factor, demand, loads)
		return
	}
	s.RouteAvoiding(factor, demand, nil, loads)
}

// share is that of the paths to an arc's head which come by the arc, after countScaled.
func (s *Search) share(arc TightArc) float64 {
	return scaleDown(s.Count[arc.Tail]*s.copiesOf(arc.Head)/s.Count[arc.Head], s.scale[arc.Head]-s.scale[arc.Tail])
}

// scaleBits is the step of the wider exponent: a vertex has Count * 2^(scaleBits*scale) paths.
const scaleBits = 256

func (s *Search) countScaled() {
	if s.scale == nil {
		s.scale = make([]int32, s.graph.N())
	}
	count, scale := s.Count, s.scale
	for _, v := range s.Order {
		count[v], scale[v], s.onward[v] = 0, 0, 0
	}
	count[s.Order[0]] = 1
	for _, arc := range s.steps {
		u, v := arc.Tail, arc.Head
		if scale[u] > scale[v] {
			count[v], scale[v] = scaleDown(count[v], scale[u]-scale[v]), scale[u]
		}
		count[v] += scaleDown(count[u]*s.copiesOf(v), scale[v]-scale[u])
		if count[v] > 1<<scaleBits {
			count[v] /= 1 << scaleBits
			scale[v]++
		}
	}
}

func scaleDown(x float64, steps int32) float64 {
	if steps == 0 || x == 0 {
		return x
	}
	return math.Ldexp(x, -scaleBits*int(steps))
}
