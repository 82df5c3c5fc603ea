package graph

import "math/bits"

// Set has a bit for each vertex, so that it stays in cache where an array would not.
type Set []uint64

// NewSet returns an empty set with room for so many vertices.
func NewSet(vertices int) Set { return make(Set, (vertices+63)/64) }

// Has reports whether v is a member.
func (s Set) Has(v int32) bool { return s[v>>6]&(1<<(v&63)) != 0 }

// Add makes v a member.
func (s Set) Add(v int32) { s[v>>6] |= 1 << (v & 63) }

// Clear empties the set, given its members.
func (s Set) Clear(members []int32) {
	for _, v := range members {
		s[v>>6] = 0
	}
}

// AppendWord appends the members that one word of the set holds, in ascending order.
func (s Set) AppendWord(list []int32, word int32) []int32 {
	for members := s[word]; members != 0; members &= members - 1 {
		list = append(list, 64*word+int32(bits.TrailingZeros64(members)))
	}
	return list
}
