package plan

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/memory"
)

func TestAGraphOfTwiceThisSystemsFreeMemoryIsRefused(t *testing.T) {
	vertices := 2 * memory.Available() / linearBytes(1, 0)
	if vertices > 1<<29 {
		assert.Less(t, memory.Available(), int64(1<<46), "the system tells nothing")
		t.Skip("such a graph would be refused for its indices")
	}
	var shortage *fault.MemoryError
	assert.ErrorAs(t, CheckSize(vertices, 0, 0), &shortage)
}
