package paths

// This file counts the shortest paths from the source of a Search, which is Brandes' sigma. A vertex that stands for
// several twins has the paths to all of them.
//
// In a Search, Order lists the reached vertices with the source first, Dist has their distances, and
// tight lists the tight arcs in topological order. The tie rule accepts a count if plain float64
// arithmetic can work with it.

import "math"

// MaxCount is the largest number of paths that plain float64 arithmetic may work with. It leaves room above for the
// paths over one more arc, and below for a small amount divided by it.
const MaxCount = 0x1p800

// LeastDiscountedCount is the least that the paths of a pair may count for, if long paths count for less than 1. The
// product of two such counts still has all of its digits, and so has one that a decay has reduced by 1e-60.
const LeastDiscountedCount = 0x1p-300

// CountPaths sets Count[v] to the number of shortest paths to each reached vertex v, and reports
// whether the tie rule accepts all of those counts. If it does not, they may have overflowed, and the
// caller must use countScaled.
func (s *Search) CountPaths() bool {
	count := s.Count
	for _, v := range s.Order {
		count[v] = 0
	}
	count[s.Order[0]] = 1
	for _, arc := range s.tight {
		// Each path to the tail goes on to every twin of the head.
		count[arc.Head] += count[arc.Tail] * s.copiesOf(arc.Head)
	}
	for _, v := range s.Order {
		if !s.rule.AcceptsCount(count[v]) {
			return false
		}
	}
	return true
}

// FitsAtDiscount forecasts whether a discount would let the sweep handle the counts of the latest
// search. Under a discount, a path of the length d counts as 2^(-rate*d) in place of 1. The function
// finds the steepest rate under which no count becomes too small, and reports whether the tie rule
// then accepts all counts, so that none is too large.
func (s *Search) FitsAtDiscount() bool {
	// A discounted count may fall to 2^-mostLostBits. That is half of the bits that
	// LeastDiscountedCount allows, since the sweep allows for the worst upward path followed by the
	// worst downward path.
	mostLostBits := -math.Log2(LeastDiscountedCount) / 2
	s.countScaled()
	// bitsOf is log2 of the path count, and so the discounted count has bitsOf(v) - rate*Dist[v]
	// bits.
	bitsOf := func(v int32) float64 { return math.Log2(s.Count[v]) + scaleBits*float64(s.countScale[v]) }
	rate := math.Inf(1)
	for _, v := range s.Order[1:] {
		// At this rate, the discounted count of v is exactly 2^-mostLostBits.
		rate = min(rate, (bitsOf(v)+mostLostBits)/s.Dist[v])
	}
	for _, v := range s.Order[1:] {
		if !s.rule.AcceptsCount(math.Exp2(bitsOf(v) - rate*s.Dist[v])) {
			return false
		}
	}
	return true
}

// copiesOf is the number of twins that v stands for.
func (s *Search) copiesOf(v int32) float64 {
	if s.copies == nil {
		return 1
	}
	return s.copies[v]
}

// scaleBits is the step of the wider exponent of scaled counts: v has Count[v] * 2^(scaleBits*countScale[v]) paths.
const scaleBits = 256

// countScaled is CountPaths for any number of paths. It fills in Count and countScale, and moves a
// count to the next scale whenever it exceeds 2^scaleBits, so that none overflows.
func (s *Search) countScaled() {
	if s.countScale == nil {
		s.countScale = make([]int32, s.graph.N())
	}
	count, scale := s.Count, s.countScale
	for _, v := range s.Order {
		count[v], scale[v] = 0, 0
	}
	count[s.Order[0]] = 1
	for _, arc := range s.tight {
		u, v := arc.Tail, arc.Head
		// The two counts are added at the larger of their scales.
		if scale[u] > scale[v] {
			count[v] = scaleDown(count[v], scale[u]-scale[v])
			scale[v] = scale[u]
		}
		count[v] += scaleDown(count[u]*s.copiesOf(v), scale[v]-scale[u])
		if count[v] > 1<<scaleBits {
			count[v] /= 1 << scaleBits
			scale[v]++
		}
	}
}

// shareOf is the share of the shortest paths to a tight arc's head that arrive by that arc. countScaled must have run.
func (s *Search) shareOf(arc TightArc) float64 {
	unscaled := s.Count[arc.Tail] * s.copiesOf(arc.Head) / s.Count[arc.Head]
	return scaleDown(unscaled, s.countScale[arc.Head]-s.countScale[arc.Tail])
}

// scaleDown divides x by 2^(scaleBits*steps).
func scaleDown(x float64, steps int32) float64 {
	if steps == 0 || x == 0 {
		return x
	}
	return math.Ldexp(x, -scaleBits*int(steps))
}
