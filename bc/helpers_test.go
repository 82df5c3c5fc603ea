package bc

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/oracle"
	"adaptivebc/bc/internal/simd"
)

// sample is a problem that is being built for a test.
type sample struct {
	oracle.Problem
	name     string // for a sample too large to print
	group    []int32
	weighing engine.Weighing
}

func (s *sample) vertex() int32 {
	s.Vertices++
	return int32(s.Vertices - 1)
}

func (s *sample) path(vertices ...int32) {
	for i, v := range vertices[1:] {
		s.Tails, s.Heads = append(s.Tails, vertices[i]), append(s.Heads, v)
		s.Vertices = max(s.Vertices, int(v)+1, int(vertices[i])+1)
	}
}

// chain joins u to v by way of new vertices.
func (s *sample) chain(u, v int32, inner int) {
	vertices := []int32{u}
	for range inner {
		vertices = append(vertices, s.vertex())
	}
	s.path(append(vertices, v)...)
}

func (s *sample) graph() Graph {
	return Graph{Vertices: s.Vertices, Directed: s.Directed, Tails: s.Tails, Heads: s.Heads, Lengths: s.Lengths}
}

func (s *sample) options(more ...Option) []Option {
	more = append(more, WithVertexWeights(s.Send, s.Receive))
	if more = append(more, WithDecay(s.Decay)); s.Trips != nil {
		more = append(more, WithTrips(s.table()))
	}
	if s.weighing != engine.Unweighed {
		more = append(more, func(into *settings) { into.group, into.weighing = s.group, s.weighing })
	}
	if s.Cutoff != nil {
		more = append(more, WithCutoff(*s.Cutoff))
	}
	if s.Endpoints {
		more = append(more, WithEndpoints())
	}
	return more
}

func (s *sample) engines() []Engine {
	if s.Cutoff != nil || s.Directed || !newSettings(s.options()).allPairs() {
		return []Engine{Auto, Search, Sweep}
	}
	return []Engine{Auto, Search, Sweep, Chain}
}

func (s *sample) String() string {
	if s.name != "" {
		return s.name
	}
	return fmt.Sprintf("%#v, group %v", s.Problem, s.group)
}

func grid(rows, columns int32) *sample {
	s := new(sample)
	for v := range rows * columns {
		if v%columns > 0 {
			s.path(v-1, v)
		}
		if v >= columns {
			s.path(v-columns, v)
		}
	}
	return s
}

func drawn(rng *rand.Rand, count int, values ...float64) []float64 {
	picks := make([]float64, count)
	for i := range picks {
		picks[i] = values[rng.IntN(len(values))]
	}
	return picks
}

// ordinaryLengths are rich in ties, and leave every engine its own arithmetic.
var ordinaryLengths = [][]float64{
	nil, nil, {1, 2}, {1, 2, 3, 7}, {0.1, 0.2, 0.3}, {1e9, 2e9, 3e9 + 1}, {7e15, 14e15, 21e15},
	{0.1234567890123, 0.2469135780246, 0.3703703670369}, {1e-30, 2e-30, 3e-30},
}

// awkwardLengths have zeros, closed edges, or a range that float64 cannot add up.
var awkwardLengths = [][]float64{
	{0}, {0, 1, 2}, {0, 0.1, 0.2, 0.3}, {0, 0.1234567890123, 0.2469135780246}, {1, 2, math.Inf(1)},
	{1, 2, 3, 1e18}, {0.1, 0.2, 0.3, 1e18}, {0, 0.1, 0.2, 1e17, 1e18}, {1e-20, 0.1, 0.2, 0.3},
	{5e-324, 1, 1e308}, {1, 1 << 49, 1<<49 + 1, 1 << 50}, {1e15, 1e15 + 1, 2e15, 9e15},
	{1e308, 5e307}, {1e-310, 2e-310},
}

// randomSample draws a few hubs and joins them by edges, chains, loops, twins and pending trees.
func randomSample(rng *rand.Rand, size int, lengths [][]float64) *sample {
	s := new(sample)
	s.Vertices, s.Directed = 1+rng.IntN(1+size/3), rng.IntN(3) == 0
	hubs, longest := int32(s.Vertices), 1+rng.IntN(1+size/4)
	for n := 1 + rng.IntN(size); s.Vertices < n || len(s.Tails) < int(hubs); {
		u, v, other := rng.Int32N(hubs), rng.Int32N(hubs), rng.Int32N(int32(s.Vertices))
		switch rng.IntN(9) {
		case 0, 1, 2:
			s.path(u, v)
		case 3:
			s.path(u, other, u)
		case 4, 5:
			inner := rng.IntN(longest + 1)
			for range 1 + rng.IntN(2) {
				s.chain(u, v, inner)
			}
		case 6:
			s.path(other, s.vertex())
		case 7:
			s.path(s.vertex(), other)
		case 8:
			a, b := s.vertex(), s.vertex()
			s.path(u, a, v, b, u)
			if rng.IntN(2) == 0 {
				s.path(a, b)
			}
		}
	}
	label := rng.Perm(s.Vertices)
	for e := range s.Tails {
		s.Tails[e], s.Heads[e] = int32(label[s.Tails[e]]), int32(label[s.Heads[e]])
	}
	if values := lengths[rng.IntN(len(lengths))]; values != nil {
		s.Lengths = drawn(rng, len(s.Tails), values...)
	}
	switch rng.IntN(5) {
	case 0:
		s.Send = drawn(rng, s.Vertices, 0, 1, 2.5)
		s.Receive = s.Send
	case 1:
		s.Send, s.Receive = drawn(rng, s.Vertices, 0, 1, 1, 3), drawn(rng, s.Vertices, 0, 1, 0.7)
	case 2:
		s.Send, s.Receive = drawn(rng, s.Vertices, 1e-9, 1e9, 0), drawn(rng, s.Vertices, 1e-9, 1e9, 1)
	}
	return s
}

// requireClose demands a relative 1e-11 of each score, and so an exact 0 where 0 is right.
func requireClose(t testing.TB, want, got []float64, context ...any) {
	t.Helper()
	require.Len(t, got, len(want))
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 1e-11*want[i]) {
			require.Failf(t, "wrong score", "number %d is %v, not %v: %v", i, got[i], want[i], context)
		}
	}
}

func score(t testing.TB, g Graph, options ...Option) *Scores {
	t.Helper()
	scores, err := Betweenness(t.Context(), g, options...)
	require.NoError(t, err)
	return scores
}

// inTwoShards leaves the second shard to a replica, which may be the plan itself.
func inTwoShards(t testing.TB, plan, replica *Plan) *Scores {
	t.Helper()
	sums, err := plan.Shard(t.Context(), 0, 2)
	require.NoError(t, err)
	other, err := replica.Shard(t.Context(), 1, 2)
	require.NoError(t, err)
	engine.Add(sums, other)
	got, err := plan.Finish(t.Context(), sums)
	require.NoError(t, err)
	return got
}

// requireScores checks every engine that accepts the sample, with and without edge scores.
func requireScores(t testing.TB, s *sample, vertices, edges []float64) {
	t.Helper()
	for _, engine := range s.engines() {
		requireClose(t, vertices, score(t, s.graph(), s.options(WithEngine(engine))...).Vertices, engine, s)
		got := score(t, s.graph(), s.options(WithEngine(engine), WithEdgeScores())...)
		requireClose(t, vertices, got.Vertices, engine, "with edges", s)
		requireClose(t, edges, got.Edges, engine, "edges", s)
	}
}

func requireOracle(t testing.TB, s *sample) {
	t.Helper()
	vertices, edges := s.Scores()
	requireScores(t, s, vertices, edges)
}

func TestMain(m *testing.M) {
	debug.SetGCPercent(600) // The references make much garbage beside a tiny heap.
	m.Run()
}

func supportedLevels() []simd.Level { return simd.Available }

// rounds shortens a property test under -short, which the race detector runs with.
func rounds(count int) int {
	if testing.Short() {
		return max(1, count/15)
	}
	return count
}
