package oracle

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// The expected values are counted from the definition. In the square 0, 1, 3, 2, the two routes from 0 to 3 tie
// as decimals, though not as floats. From 1 to 2, the route by 0 is the shorter. Vertex 4 hangs from 3.
func TestBothMethodsScoreASquareWithATail(t *testing.T) {
	p := Problem{
		Vertices: 5,
		Tails:    []int32{0, 1, 0, 2, 3},
		Heads:    []int32{1, 3, 2, 3, 4},
		Lengths:  []float64{0.1, 0.2, 0.15, 0.15, 1},
	}
	for _, method := range []func() (vertices, edges []float64){p.Scores, p.Searched} {
		vertices, edges := method()
		assert.Equal(t, []float64{2, 2, 2, 6, 0}, vertices)
		assert.Equal(t, []float64{6, 6, 6, 6, 8}, edges)
	}
}
