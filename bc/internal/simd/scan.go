package simd

// This file writes the trace of a breadth-first search whose levels are known, from the last level back to the first.
// A lane needs a vertex that is one of its targets, or that has a successor which the lane needs. Going backward, it
// is known which lanes need a head before any step to that head is written. So no step is written in vain.
//
// A Visit is a vertex with a mask of lanes, and a Step is an arc with the mask of the lanes in which it is tight.

import "slices"

// Padded returns a copy of the heads of a graph's arcs for the kernels that read ahead in them. Beyond its length the
// copy has room with valid vertices, which a kernel may look at in vain.
func Padded(heads []int32) []int32 {
	return slices.Concat(heads, make([]int32, StepPadding))[:len(heads)]
}

// Scanner finds the steps that leave the visits of one level. An arc is a step in those of its visit's lanes that need
// the arc's head.
type Scanner struct {
	ISA ISA
	// The heads of the arcs from v are Heads[Start[v]:Start[v+1]]. Heads must come from Padded.
	Start, Heads []int32
	// Targets has, for each vertex, the lanes in which the vertex is a target.
	Targets []uint32
	// Needed has, for each vertex, the lanes that need the vertex and reach it at a greater depth than the level's.
	Needed []uint32
}

// Scan appends a run to the trace for each visit that has steps. The trace needs room for a run for each visit, and for
// a step for each of their arcs.
func (s *Scanner) Scan(visits []Visit, t *Trace) {
	if s.ISA != None {
		runs := scanKernel(
			s.ISA, t.hasArcs(), visits, s.Start, s.Heads, s.Needed, t.freeRuns(len(visits)), t.Steps, t.Arcs)
		t.SetLength(len(t.Runs) + runs)
		return
	}
	for _, visit := range visits {
		firstArc := s.Start[visit.Vertex]
		lanes := uint32(0)
		for i, head := range s.Heads[firstArc:s.Start[visit.Vertex+1]] {
			mask := visit.Mask & s.Needed[head]
			t.Put(firstArc+int32(i), Step{Head: head, Mask: mask})
			lanes |= mask
		}
		t.EndRun(visit.Vertex, lanes)
	}
}

// KeepNeeded must follow the scan of some visits, once the lanes of their runs have been added to Needed. It adds the
// lanes in which a visit is a target. It then restricts the visits to their needed lanes, and returns those that have
// any, in the same memory. The second result counts their arcs.
func (s *Scanner) KeepNeeded(visits []Visit) (kept []Visit, arcs int) {
	if s.ISA != None {
		count := keepNeededKernel(s.ISA, visits, s.Start, s.Targets, s.Needed, &arcs)
		return visits[:count], arcs
	}
	count := 0
	for _, visit := range visits {
		v := visit.Vertex
		visit.Mask &= s.Needed[v] | s.Targets[v]
		s.Needed[v] |= visit.Mask
		// The next visit overwrites one that no lane needs. That spares a branch.
		visits[count] = visit
		isNeeded := NonZero(visit.Mask)
		count += isNeeded
		arcs += isNeeded * int(s.Start[v+1]-s.Start[v])
	}
	return visits[:count], arcs
}
