package paths

// This file counts the shortest paths from the source of a Search, which is Brandes' sigma. A vertex that stands for
// several twins has the paths to all of them.

import "math"

// MaxCount is the largest number of paths that plain float64 arithmetic may work with. It leaves room above for the
// paths over one more arc, and below for a small amount divided by it.
const MaxCount = 0x1p800

// LeastDiscountedCount is the least that the paths of a pair may count for, if long paths count for less than 1. The
// product of two such counts still has all of its digits, and so has one that a decay has reduced by 1e-60.
const LeastDiscountedCount = 0x1p-300

// CountPaths fills in Count, and reports whether the tie rule accepts all of the counts.
func (s *Search) CountPaths() bool {
	count := s.Count
	for _, v := range s.Order {
		count[v] = 0
	}
	count[s.Order[0]] = 1
	for _, arc := range s.tight {
		count[arc.Head] += count[arc.Tail] * s.copiesOf(arc.Head)
	}
	for _, v := range s.Order {
		if !s.rule.AcceptsCount(count[v]) {
			return false
		}
	}
	return true
}

// FitsAtDiscount forecasts whether the tie rule would accept the counts of the latest search, if a path of the length d
// counted as 2^(-rate*d), at the steepest rate that the sweep would dare.
func (s *Search) FitsAtDiscount() bool {
	// The sweep allows for the worst upward path followed by the worst downward path.
	mostLostBits := -math.Log2(LeastDiscountedCount) / 2
	s.countScaled()
	bitsOf := func(v int32) float64 { return math.Log2(s.Count[v]) + scaleBits*float64(s.countScale[v]) }
	rate := math.Inf(1)
	for _, v := range s.Order[1:] {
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

// countScaled is CountPaths for any number of paths. It fills in Count and countScale.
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
