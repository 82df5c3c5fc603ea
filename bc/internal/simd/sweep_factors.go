package simd

import "unsafe"

// This file has the parts of a Sweep that serve a program with Factors. A path then carries only a share of its
// traffic, which is the product of the factors on its arcs. Three things differ from the plain sweep:
//
//   - Beside its path count, a frame has a factored count, which takes each path at the product of its factors.
//   - A frame's dependencies are per path. The traffic through the vertex is then the factored count times the
//     dependency, so nothing is ever divided by a factored count, which may be 0.
//   - The load of an arc leaves out the arc's own factor.

// sumFactoredCounts sets the factored counts of the frame that enter has just filled, by summing over its tight arcs.
// LeastForwardFactor is 0, unless it is 1 to make the factors apply only on the way back.
func (s *Sweep) sumFactoredCounts(f *Frame, factors []float64) {
	clear(f.factoredCount[:])
	// Entering has just pushed these tight arcs, each with the mask of its lanes. An arc's Count is
	// the number of paths that it stands for, and its LoadIndex is also the place of its factor.
	for _, tight := range s.stack[f.firstTightArc:s.stacked] {
		tail := s.frame(tight.arc.Tail)
		factoredPaths := tight.arc.Count * max(factors[tight.arc.LoadIndex], s.format.LeastForwardFactor)
		for mask := tight.mask; mask != 0; mask &= mask - 1 {
			lane := lowestSweepLane(mask)
			f.factoredCount[lane] += tail.factoredCount[lane] * factoredPaths
		}
	}
}

// leaveWithFactors passes the traffic per path into a frame's vertex back to the predecessors, and pops the vertex's
// tight arcs. The result is the traffic through the vertex, summed over all lanes.
//
// In each lane it is Brandes' recurrence, with dependencies per path. For the vertex v and each tight arc (u, v):
//
//	perPath        = dependency[v] + send*receive[v]/count[v]
//	dependency[u] += paths(u, v) * factor(u, v) * perPath
//	load(u, v)    += paths(u, v) * factoredCount[u] * perPath
//
// Here paths(u, v) is Arc.Count, the number of the graph's paths that a shortcut stands for. The vertex's tight arcs
// are the top of the stack, where entering the vertex has put them.
func (s *Sweep) leaveWithFactors(f *Frame, receive float64, p *Program) (load float64) {
	var perPath [SweepLanes]float64 // what goes on from the vertex, plus what ends there
	for lane, dependency := range &f.Dependency {
		s.maximum.note(f.count[lane]) // The caller checks afterwards that no count was too large to divide by.
		load += f.factoredCount[lane] * dependency
		// The floor changes only the count 0 of an unreached lane, in which no arc is tight.
		// LeastCount is a positive lower bound on the counts of reached lanes, and keeps the division
		// finite.
		divisor := max(s.format.LeastCount, f.count[lane])
		perPath[lane] = dependency + s.Send[lane]*receive/divisor
	}
	for _, tight := range s.stack[f.firstTightArc:s.stacked] {
		arc := tight.arc
		tail := s.frame(arc.Tail)
		factoredPaths := arc.Count * p.Factors[arc.LoadIndex]
		loadPerPath := 0.0
		for mask := tight.mask; mask != 0; mask &= mask - 1 {
			lane := lowestSweepLane(mask)
			loadPerPath += tail.factoredCount[lane] * perPath[lane]
			tail.Dependency[lane] += factoredPaths * perPath[lane]
		}
		p.ArcLoads[arc.LoadIndex] += arc.Count * loadPerPath
	}
	s.stacked = int(f.firstTightArc)
	return load
}

// factoredCounts views the factored counts of one lane in all frames.
func (s *Sweep) factoredCounts(lane int) column[float64] {
	return column[float64]{unsafe.Pointer(&s.Frames[0].factoredCount[lane])}
}

// AddFactoredCounts adds to sums[i] a multiple of a lane's factored count in the frame boundary[i].
func (s *Sweep) AddFactoredCounts(boundary []FrameRef, lane int, sums []float64, multiple float64) {
	counts := s.factoredCounts(lane)
	sums = sums[:len(boundary)]
	for i, ref := range boundary {
		sums[i] += multiple * *counts.at(ref)
	}
}

// PutFactoredCounts sets a lane's factored count in the frame boundary[i] to sums[i] divided by total. With factors,
// it must follow PutPatterns for each lane in use.
func (s *Sweep) PutFactoredCounts(boundary []FrameRef, lane int, sums []float64, total float64) {
	counts := s.factoredCounts(lane)
	sums = sums[:len(boundary)]
	for i, ref := range boundary {
		*counts.at(ref) = sums[i] / total
	}
}
