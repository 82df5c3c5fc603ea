package block

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
)

func problem(edges graph.Edges) *engine.Problem {
	ones := graph.Filled(edges.N, 1.0)
	onePiece := []int32{0, int32(edges.N)}
	return &engine.Problem{Edges: edges, Demand: engine.AllPairs{}, Send: ones, Receive: ones, Pieces: onePiece}
}

func TestPenValuesOfThePapersFigure1(t *testing.T) {
	const a, b, c, d, e, f, g, h = 0, 1, 2, 3, 4, 5, 6, 7
	split := Reduce(t.Context(), problem(graph.Edges{
		N: 8, Tails: []int32{c, d, d, e, f, f, g, h, h}, Heads: []int32{a, b, a, d, d, e, f, f, g},
	}))
	assert.Equal(t, 3, split.TreeVertices)

	var pens []map[int32]float64
	for _, part := range split.Parts {
		require.Equal(t, part.Send, part.Receive)
		for i, end := range part.Pieces[1:] {
			pen := map[int32]float64{}
			for v := part.Pieces[i]; v < end; v++ {
				pen[part.VertexOrigins[v]] = part.Send[v]
			}
			pens = append(pens, pen)
		}
	}
	assert.ElementsMatch(t, []map[int32]float64{{d: 4, e: 1, f: 3}, {f: 6, g: 1, h: 1}}, pens)
}

func TestManySmallBlocksShareFewParts(t *testing.T) {
	const triangles = 20000
	windmill := graph.Edges{N: 2*triangles + 1}
	for v := int32(1); v < 2*triangles; v += 2 {
		windmill.Tails, windmill.Heads = append(windmill.Tails, 0, v, v+1), append(windmill.Heads, v, v+1, 0)
	}
	split := Reduce(t.Context(), problem(windmill))
	assert.Equal(t, triangles, split.Blocks)
	assert.Len(t, split.Parts, 3*triangles/fullPoolVertices+1)
}

// A block with more than 64 strong components takes several batches.
func TestWeightsBehindAOneWayLadder(t *testing.T) {
	const rungs = 150
	ladder := graph.Edges{N: 3 * rungs, Directed: true}
	join := func(u, v int32) { ladder.Tails, ladder.Heads = append(ladder.Tails, u), append(ladder.Heads, v) }
	for i := range int32(rungs) {
		join(i, rungs+i)
		join(2*rungs+i, i) // a leaf that feeds the first rail
		if i > 0 {
			join(i-1, i)
			join(rungs+i-1, rungs+i)
		}
	}
	p := problem(ladder)
	p.WantEdges = true
	split := Reduce(t.Context(), p)
	for e, u := range ladder.Tails {
		if u >= 2*rungs {
			assert.Equal(t, float64(2*(3*rungs-u)), split.Settled.Edge[e], "a leaf reaches both rails from its rung on")
		}
	}
}
