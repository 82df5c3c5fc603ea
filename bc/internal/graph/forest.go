package graph

import "slices"

// Preorder returns the position of each vertex of a forest in a depth-first walk, in which every subtree takes
// consecutive positions. parent has the parent of each vertex, or None for a root. order must list every vertex after
// its parent, and the walk takes siblings, and roots, in that order.
func Preorder(order, parent []int32) (position []int32) {
	subtreeSize := Filled[int32](len(order), 1)
	for _, v := range slices.Backward(order) {
		if parent[v] != None {
			subtreeSize[parent[v]] += subtreeSize[v]
		}
	}
	// Each vertex takes the next free position under its parent, and reserves room there for its whole subtree.
	position = make([]int32, len(order))
	nextUnder := make([]int32, len(order))
	nextForRoot := int32(0)
	for _, v := range order {
		next := &nextForRoot
		if parent[v] != None {
			next = &nextUnder[parent[v]]
		}
		position[v] = *next
		*next += subtreeSize[v]
		nextUnder[v] = position[v] + 1
	}
	return position
}
