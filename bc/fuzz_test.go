package bc_test

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"

	"github.com/stretchr/testify/require"
)

// FuzzValidation feeds raw bits as ends, lengths and options: the answer is an InputError or sane scores.
func FuzzValidation(f *testing.F) {
	edge := func(u, v byte, length float64) []byte {
		return binary.LittleEndian.AppendUint64([]byte{u, v}, math.Float64bits(length))
	}
	f.Add(int8(3), slices.Concat(edge(0, 1, 1), edge(1, 2, 0.1), edge(0, 2, 1e300)), false, int8(0), math.Inf(1), 1e-12, 1.0)
	f.Add(int8(4), slices.Concat(edge(0, 1, 0), edge(1, 2, 3), edge(2, 3, 1e-9), edge(3, 0, 3)), true, int8(2), 3.0, 0.0, 2.0)
	f.Add(int8(2), edge(0, 2, -1), true, int8(1), math.NaN(), 2.0, -1.0)
	f.Fuzz(func(t *testing.T, n int8, data []byte, directed bool, engine int8, cutoff, tolerance, weight float64) {
		g := bc.Graph{Vertices: int(n), Directed: directed}
		for ; len(data) >= 10; data = data[10:] {
			g.Tails, g.Heads = append(g.Tails, int32(int8(data[0])%16)), append(g.Heads, int32(int8(data[1])%16))
			g.Lengths = append(g.Lengths, math.Float64frombits(binary.LittleEndian.Uint64(data[2:])))
		}
		scores, err := bc.Betweenness(t.Context(), g, bc.WithEngine(bc.Engine(engine)), bc.WithCutoff(cutoff), bc.WithTolerance(tolerance),
			bc.WithEdgeScores(), bc.WithVertexWeights(slices.Repeat([]float64{weight}, max(0, int(n))), nil))
		if err != nil {
			require.ErrorAs(t, err, new(*bc.InputError))
			return
		}
		require.Len(t, scores.Vertices, g.Vertices)
		require.Len(t, scores.Edges, len(g.Tails))
		for _, value := range slices.Concat(scores.Vertices, scores.Edges) {
			require.True(t, value >= 0 && value <= weight*float64(n)*float64(n), value)
		}
	})
}

// FuzzEnginesAgainstOracle reads three bytes an edge: its ends, and a length from one of the palettes.
func FuzzEnginesAgainstOracle(f *testing.F) {
	f.Add([]byte{0, 1, 0, 1, 2, 1, 0, 2, 2}, uint8(4), false, []byte{})
	f.Add([]byte{0, 1, 0, 1, 2, 1, 2, 3, 2, 3, 0, 3, 3, 4, 0, 4, 1, 1}, uint8(13), true, []byte{1, 0, 2})
	palettes := slices.Concat(testkit.OrdinaryLengths, testkit.AwkwardLengths)
	f.Fuzz(func(t *testing.T, data []byte, palette uint8, directed bool, weights []byte) {
		const vertices = 12
		s, lengths := new(testkit.Sample), palettes[int(palette)%len(palettes)]
		s.Vertices, s.Directed = vertices, directed
		for data = data[:min(len(data), 120)]; len(data) >= 3; data = data[3:] {
			s.Path(int32(data[0]%vertices), int32(data[1]%vertices))
			if lengths != nil {
				s.Lengths = append(s.Lengths, lengths[int(data[2])%len(lengths)])
			}
		}
		for v := 0; v < vertices && len(weights) > 0; v++ {
			both := weights[v%len(weights)]
			s.Send, s.Receive = append(s.Send, float64(both%4)), append(s.Receive, float64(both/4%4))
		}
		wantVertices, wantEdges := s.Scores()
		testkit.RequireScores(t, s, wantVertices, wantEdges)
		testkit.RequireEveryJob(t, s, wantVertices, wantEdges, true)
	})
}
