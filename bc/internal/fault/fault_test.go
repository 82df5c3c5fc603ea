package fault

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestErrorsNameTheirCulprit(t *testing.T) {
	assert.EqualError(t, Item(0, -1, "its length is %v", -2), "edge 0: its length is -2")
	assert.EqualError(t, Item(-1, 0, "it is missing"), "vertex 0: it is missing")
	var input *InputError
	require.ErrorAs(t, Input("the cutoff is %v", -1), &input)
	assert.Equal(t, InputError{Edge: -1, Vertex: -1, Reason: "the cutoff is -1"}, *input)
	assert.EqualError(t, input, "the cutoff is -1")
}

func TestAShortageIsToldInMebibytes(t *testing.T) {
	shortage := &MemoryError{Needed: 3 << 19, Available: 1 << 20}
	assert.EqualError(t, shortage, "this needs about 1.5 MiB of memory, but only 1.0 MiB can be used")
}
