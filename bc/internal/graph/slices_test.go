package graph

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestASetListsItsMembersByWord(t *testing.T) {
	members, set := []int32{0, 63, 64, 129}, NewSet(130)
	for _, v := range members {
		set.Add(v)
	}
	var listed []int32
	for word := range int32(len(set)) {
		listed = set.AppendWord(listed, word)
	}
	assert.Equal(t, members, listed)
	for v, isMember := range Marked(130, members) {
		assert.Equal(t, isMember, set.Has(int32(v)), v)
	}
	set.Clear(members)
	assert.Equal(t, NewSet(130), set)
}

func TestPreorderKeepsSubtreesTogetherAndSiblingsInOrder(t *testing.T) {
	parent := []int32{4, 2, 4, None, None, 2}
	place := Preorder([]int32{4, 3, 2, 0, 5, 1}, parent)
	assert.Equal(t, []int32{4, 2, 5, 1, 0, 3}, Inverse(place))
}
