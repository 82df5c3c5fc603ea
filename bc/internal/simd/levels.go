package simd

// This file has the kernels that find a wide level of a breadth-first search in lanes. Lanes are first offered to
// vertices, from the side of the tails or from that of the heads. The vertices then admit the lanes that are new to
// them.
//
// The slices seen and offered have a mask for each vertex: the lanes that have reached the vertex, and
// those that are offered to it.

// OfferTopDown adds the lanes of each visit to the offered masks of the heads of its vertex's arcs. Those heads are
// heads[start[v]:start[v+1]].
func OfferTopDown(isa ISA, visits []Visit, start, heads []int32, offered []uint32) {
	if isa != None {
		offerTopDownKernel(isa, visits, start, heads, offered)
		return
	}
	for _, visit := range visits {
		for _, head := range heads[start[visit.Vertex]:start[visit.Vertex+1]] {
			offered[head] |= visit.Mask
		}
	}
}

// OfferBottomUp sets the offered mask of each vertex to the lanes in use that have seen the vertex, or the tail of an
// arc into it. Those tails are tails[start[v]:start[v+1]].
func OfferBottomUp(isa ISA, vertices, start, tails []int32, seen []uint32, lanesInUse uint32, offered []uint32) {
	if isa != None {
		offerBottomUpKernel(isa, vertices, start, tails, seen, int(lanesInUse), offered)
		return
	}
	for _, v := range vertices {
		lanes := seen[v]
		for _, tail := range tails[start[v]:start[v+1]] {
			lanes |= seen[tail]
		}
		offered[v] = lanes & lanesInUse
	}
}

// AdmitWidth is the most vertices that Admit's kernel takes at a time.
const AdmitWidth = 16

// Admission collects what Admit finds. Each list needs room for the given vertices, and for AdmitWidth more.
type Admission struct {
	// Visits has the vertices that any offered lane had not seen, each with those lanes. Arcs counts their arcs.
	Visits []Visit
	Arcs   int
	// Reached has those of them that no lane had seen before.
	Reached []int32
	// Unfinished has the vertices that some lane in use has still not seen. UnfinishedArcs counts their arcs.
	Unfinished     []int32
	UnfinishedArcs int
}

// admitting is what the kernel of Admit reads and writes beside the lists.
type admitting struct {
	lanesInUse    uint32
	firstVertices [AdmitWidth]int32
	// The kernel leaves the new lengths of the lists here, and its counts of arcs as several sums.
	visits, reached, unfinished int
	levelArcs, unfinishedArcs   [AdmitWidth]int32
}

// Admit moves the offered lanes of some vertices to their seen masks, and appends the changes to result. The three
// slices begin at the vertex first, and their length must be a multiple of AdmitWidth.
func Admit(isa ISA, first int32, offered, seen []uint32, degrees []int32, lanesInUse uint32, result *Admission) {
	if isa != None {
		state := admitting{lanesInUse: lanesInUse, firstVertices: countingFrom(first)}
		admitKernel(isa, offered, seen, degrees, result.Visits, result.Reached, result.Unfinished, &state)
		result.Visits = result.Visits[:state.visits]
		result.Reached = result.Reached[:state.reached]
		result.Unfinished = result.Unfinished[:state.unfinished]
		for i := range AdmitWidth {
			result.Arcs += int(state.levelArcs[i])
			result.UnfinishedArcs += int(state.unfinishedArcs[i])
		}
		return
	}
	for i, lanes := range offered {
		v := first + int32(i)
		if newLanes := lanes &^ seen[i]; newLanes != 0 {
			result.Visits = append(result.Visits, Visit{Vertex: v, Mask: newLanes})
			result.Arcs += int(degrees[i])
			if seen[i] == 0 {
				result.Reached = append(result.Reached, v)
			}
			seen[i] |= newLanes
		}
		if lanesInUse&^seen[i] != 0 {
			result.Unfinished = append(result.Unfinished, v)
			result.UnfinishedArcs += int(degrees[i])
		}
	}
	clear(offered)
}
