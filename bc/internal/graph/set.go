package graph

import "math/bits"

// Set is a set of vertices. It has one bit for each vertex, so it stays in the cache where a slice of bool would not.
// Vertex v is bit v%64 of word v/64.
type Set []uint64

// A shift and a mask take the place of division and remainder, which cost more on signed numbers.
const (
	wordShift = 6
	wordBits  = 1 << wordShift
	bitMask   = wordBits - 1
)

// NewSet returns an empty set with room for so many vertices.
func NewSet(vertices int) Set { return make(Set, (vertices+wordBits-1)/wordBits) }

// Has reports whether v is a member.
func (s Set) Has(v int32) bool { return s[v>>wordShift]&(1<<(v&bitMask)) != 0 }

// Add makes v a member.
func (s Set) Add(v int32) { s[v>>wordShift] |= 1 << (v & bitMask) }

// Clear empties the set without touching all of its words. The caller must list all the members.
func (s Set) Clear(members []int32) {
	for _, v := range members {
		s[v>>wordShift] = 0
	}
}

// AppendWord appends to a list the members that one word of the set holds, in ascending order.
func (s Set) AppendWord(list []int32, word int32) []int32 {
	for members := s[word]; members != 0; members &= members - 1 {
		list = append(list, wordBits*word+int32(bits.TrailingZeros64(members)))
	}
	return list
}
