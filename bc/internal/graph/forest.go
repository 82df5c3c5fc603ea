package graph

import "slices"

// Preorder gives each vertex of a forest its place in a depth-first walk. order lists parents before their
// children, and siblings keep that order. A root's parent is None.
func Preorder(order, parent []int32) (place []int32) {
	size := Filled[int32](len(order), 1)
	for _, v := range slices.Backward(order) {
		if parent[v] != None {
			size[parent[v]] += size[v]
		}
	}
	place = make([]int32, len(order))
	nextChild, nextRoot := make([]int32, len(order)), int32(0)
	for _, v := range order {
		next := &nextRoot
		if parent[v] != None {
			next = &nextChild[parent[v]]
		}
		place[v], nextChild[v] = *next, *next+1
		*next += size[v]
	}
	return place
}
