package simd

// This file writes the trace of a breadth-first search whose levels are known, from the last level back to the first.
// A lane needs a vertex that is one of its targets, or that has a successor which the lane needs. Going backward, it
// is known which lanes need a head before any step to that head is written. So no step is written in vain.
//
// A Visit is a vertex with a mask of lanes, and a Step is an arc with the mask of the lanes in which it is
// tight. NonZero is 1 for a mask with any lane, and otherwise 0.

import "slices"

// TracedVisit is a visit that some lanes need. Its steps are written together, after those of the visit that was
// traced before.
type TracedVisit struct {
	Vertex int32
	// Mask has the lanes that need the vertex at the depth of the visit.
	Mask uint32
	// StepsSoFar is the number of steps of this visit and of all that were traced before.
	StepsSoFar int
}

// Padded returns a copy of the heads of a graph's arcs for a Scanner, which reads a whole vector of heads at a time.
// Beyond its length the copy has room with valid vertices, which the Scanner may look at in vain.
func Padded(heads []int32) []int32 {
	return slices.Concat(heads, make([]int32, StepPadding))[:len(heads)]
}

// Scanner finds the steps that leave the visits of one level. An arc is a step in those of its visit's lanes that need
// the arc's head.
//
// Both methods are told how many steps have been written already, and need room for a further step for each arc of the
// visits, and for StepPadding more. They write the visits that any lane needs to traced, which must have room for all
// visits, and return their number.
type Scanner struct {
	ISA ISA
	// The heads of the arcs from v are Heads[Start[v]:Start[v+1]]. Heads must come from Padded.
	Start, Heads []int32
	// Targets has, for each vertex, the lanes in which the vertex is a target.
	Targets []uint32
	// Needed has, for each vertex, the lanes that need the vertex and reach it at a greater depth than the level's.
	Needed []uint32
}

// PrependSteps writes whole steps, from the end of a trace down.
func (s *Scanner) PrependSteps(visits []Visit, trace []Step, written int, traced []TracedVisit) int {
	traced = traced[:len(visits)]
	if s.ISA != None {
		return prependStepsKernel(s.ISA, visits, s.Start, s.Heads, s.Targets, s.Needed, written, traced, trace)
	}
	return s.scanInPlainGo(visits, written, traced, func(position int, step Step) {
		trace[len(trace)-1-position] = step
	})
}

// AppendHeads writes only the head of each step, from the start of stepHeads up. It writes the step's arc to the same
// place in stepArcs, unless that slice is empty.
func (s *Scanner) AppendHeads(visits []Visit, stepHeads, stepArcs []int32, written int, traced []TracedVisit) int {
	traced = traced[:len(visits)]
	wantArcs := len(stepArcs) > 0
	if s.ISA != None {
		return appendHeadsKernel(
			s.ISA, wantArcs, visits, s.Start, s.Heads, s.Targets, s.Needed, written, traced, stepHeads, stepArcs)
	}
	return s.scanInPlainGo(visits, written, traced, func(position int, step Step) {
		stepHeads[position] = step.Head
		if wantArcs {
			stepArcs[position] = step.Arc
		}
	})
}

// scanInPlainGo is the reference of both kernels. It calls write for each step, with the number of steps
// before it. It lists the visits that any lane needs in traced, and returns their number.
func (s *Scanner) scanInPlainGo(visits []Visit, written int, traced []TracedVisit, write func(int, Step)) (count int) {
	for _, visit := range visits {
		v := visit.Vertex
		neededLanes := visit.Mask & s.Targets[v]
		firstArc := s.Start[v]
		for i, head := range s.Heads[firstArc:s.Start[v+1]] {
			if mask := visit.Mask & s.Needed[head]; mask != 0 {
				write(written, Step{Arc: firstArc + int32(i), Tail: v, Head: head, Mask: mask})
				written++
				neededLanes |= mask
			}
		}
		// The next visit overwrites one without lanes. That spares a branch.
		traced[count] = TracedVisit{Vertex: v, Mask: neededLanes, StepsSoFar: written}
		count += NonZero(neededLanes)
	}
	return count
}
