package simd

// This file has the kernels that find a wide level of a breadth-first search in lanes. Lanes are first offered to
// vertices, from the side of the tails or from that of the heads. The vertices then admit the lanes that are new to
// them, strip by strip.
//
// The slices seen and offered have a mask for each vertex: the lanes that have reached the vertex, and
// those that are offered to it. NonZero is 1 for a mask with any lane, and otherwise 0.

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

// Admission is what has happened in a strip. Each word has a bit for each vertex of the strip.
type Admission struct {
	// Lanes has, for each vertex, the offered lanes that had not seen the vertex.
	Lanes [StripSize]uint32
	// Entered has the vertices with any such lane, and Unseen has those that no lane had seen before.
	Entered, Unseen uint64
	// Finished has the vertices that all lanes in use have now seen.
	Finished uint64
}

// Admit moves the offered lanes of a strip to its seen masks, and describes the change in result.
func Admit(isa ISA, offered, seen *[StripSize]uint32, lanesInUse uint32, result *Admission) {
	if isa != None {
		admitKernel(isa, offered, seen, &lanesInUse, result)
		return
	}
	var entered, seenBefore, unfinished uint64
	// The words are shifted in from the last vertex down, so that bit i ends up as that of vertex i.
	for i := StripSize - 1; i >= 0; i-- {
		result.Lanes[i] = offered[i] &^ seen[i]
		entered = entered<<1 + uint64(NonZero(result.Lanes[i]))
		seenBefore = seenBefore<<1 + uint64(NonZero(seen[i]))
		seen[i] |= offered[i]
		unfinished = unfinished<<1 + uint64(NonZero(lanesInUse&^seen[i]))
	}
	*offered = [StripSize]uint32{}
	result.Entered, result.Unseen, result.Finished = entered, ^seenBefore, ^unfinished
}
