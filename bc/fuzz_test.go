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

// FuzzValidation makes ends, lengths and options of raw bits. The answer must be an InputError or sane scores.
func FuzzValidation(f *testing.F) {
	// An edge is a byte for each end, and the eight bytes of its length.
	const edgeBytes = 10
	edge := func(u, v byte, length float64) []byte {
		return binary.LittleEndian.AppendUint64([]byte{u, v}, math.Float64bits(length))
	}
	// An end may be negative or too large, but is often a vertex.
	endOf := func(b byte) int32 { return int32(int8(b) % 16) }

	triangle := slices.Concat(edge(0, 1, 1), edge(1, 2, 0.1), edge(0, 2, 1e300))
	square := slices.Concat(edge(0, 1, 0), edge(1, 2, 3), edge(2, 3, 1e-9), edge(3, 0, 3))
	f.Add(int8(3), triangle, false, int8(0), math.Inf(1), 1e-12, 1.0)
	f.Add(int8(4), square, true, int8(2), 3.0, 0.0, 2.0)
	f.Add(int8(2), edge(0, 2, -1), true, int8(1), math.NaN(), 2.0, -1.0)
	f.Fuzz(func(t *testing.T, n int8, data []byte, directed bool, engine int8, cutoff, tolerance, weight float64) {
		g := bc.Graph{Vertices: int(n), Directed: directed}
		for ; len(data) >= edgeBytes; data = data[edgeBytes:] {
			g.Tails = append(g.Tails, endOf(data[0]))
			g.Heads = append(g.Heads, endOf(data[1]))
			g.Lengths = append(g.Lengths, math.Float64frombits(binary.LittleEndian.Uint64(data[2:])))
		}
		send := slices.Repeat([]float64{weight}, max(0, int(n)))
		scores, err := bc.Betweenness(t.Context(), g,
			bc.WithEngine(bc.Engine(engine)),
			bc.WithCutoff(cutoff),
			bc.WithTolerance(tolerance),
			bc.WithEdgeScores(),
			bc.WithVertexWeights(send, nil),
		)
		if err != nil {
			require.ErrorAs(t, err, new(*bc.InputError))
			return
		}
		require.Len(t, scores.Vertices, g.Vertices)
		require.Len(t, scores.Edges, len(g.Tails))
		allTraffic := weight * float64(n) * float64(n)
		for _, score := range slices.Concat(scores.Vertices, scores.Edges) {
			require.True(t, score >= 0 && score <= allTraffic, score)
		}
	})
}

// FuzzEnginesAgainstOracle reads three bytes for each edge: its two ends, and which length of a palette it has. Each
// byte of weights holds what a vertex sends in its lowest two bits, and what it receives in the next two.
func FuzzEnginesAgainstOracle(f *testing.F) {
	const vertices, mostEdges, edgeBytes = 12, 40, 3
	f.Add([]byte{0, 1, 0, 1, 2, 1, 0, 2, 2}, uint8(4), false, []byte{})
	f.Add([]byte{0, 1, 0, 1, 2, 1, 2, 3, 2, 3, 0, 3, 3, 4, 0, 4, 1, 1}, uint8(13), true, []byte{1, 0, 2})
	palettes := slices.Concat(testkit.OrdinaryLengths, testkit.AwkwardLengths)
	f.Fuzz(func(t *testing.T, data []byte, palette uint8, directed bool, weights []byte) {
		s := new(testkit.Sample)
		s.Vertices = vertices
		s.Directed = directed
		lengths := palettes[int(palette)%len(palettes)]
		data = data[:min(len(data), mostEdges*edgeBytes)]
		for ; len(data) >= edgeBytes; data = data[edgeBytes:] {
			s.Path(int32(data[0]%vertices), int32(data[1]%vertices))
			if lengths != nil {
				s.Lengths = append(s.Lengths, lengths[int(data[2])%len(lengths)])
			}
		}
		if len(weights) > 0 {
			for v := range vertices {
				both := weights[v%len(weights)]
				s.Send = append(s.Send, float64(both%4))
				s.Receive = append(s.Receive, float64(both/4%4))
			}
		}
		wantVertices, wantEdges := s.Scores()
		testkit.RequireScores(t, s, wantVertices, wantEdges)
		testkit.RequireEveryJob(t, s, wantVertices, wantEdges, true)
	})
}
