package simd

// This file has helpers for the masks of lanes that a search in lanes keeps for each vertex.

// Visit is a vertex, with the lanes of a batch in which a search goes on from the vertex.
type Visit struct {
	Vertex int32
	Mask   uint32
}

// StripSize is the number of vertices with consecutive numbers whose masks are tested together, one for each bit of a
// word.
const StripSize = 64

// NonZero returns 1 if a mask has any lane, and otherwise 0. It serves for counting without a branch.
func NonZero(mask uint32) int {
	const signBit = 63
	// Negating a number from 1 to 2^32-1 sets the highest of 64 bits, and negating 0 does not.
	return int(-uint64(mask) >> signBit)
}

// NonZeroMasks returns a word whose bit i is set if masks[i] has any lane. Callers then loop over the set bits.
// A branch for each mask would be mispredicted, and storing every index to keep only some would stall later loads.
func NonZeroMasks(isa ISA, masks *[StripSize]uint32) (set uint64) {
	if isa != None {
		return nonZeroMasksKernel(isa, masks)
	}
	for i := StripSize - 1; i >= 0; i-- {
		set = set<<1 + uint64(NonZero(masks[i]))
	}
	return set
}

// ListNonZero appends to a list the vertices whose masks have any lane, in ascending order. The masks begin at the
// vertex first, and their number must be a multiple of AdmitWidth. The list needs room for AdmitWidth more than it
// gets.
func ListNonZero(isa ISA, list []int32, first int32, masks []uint32) []int32 {
	if isa != None {
		vertices := countingFrom(first)
		return list[:listNonZeroKernel(isa, masks, &vertices, list)]
	}
	for i, mask := range masks {
		if mask != 0 {
			list = append(list, first+int32(i))
		}
	}
	return list
}

// countingFrom returns the vertices of a kernel's first vector.
func countingFrom(first int32) (vertices [AdmitWidth]int32) {
	for i := range vertices {
		vertices[i] = first + int32(i)
	}
	return vertices
}
