package testkit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/matrix"
)

// Matrix is the oracle's distances between two lists of vertices.
type Matrix struct {
	matrix.Selection
	sources, targets []int32 // the same, but never nil
	distances        map[int32][]float64
}

// drawList lists the vertices of positive weight out of order, some of them twice. It keeps nil, for all.
func drawList(rng *rand.Rand, weights []float64) []int32 {
	if weights == nil {
		return nil
	}
	list := []int32{}
	for v, weight := range weights {
		for ; weight > 0; weight = float64(rng.IntN(8) / 7) {
			list = append(list, int32(v))
		}
	}
	rng.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	return list
}

// Matrix turns the sample's vertex weights into lists, and takes them away.
func (s *Sample) Matrix(rng *rand.Rand) *Matrix {
	m := &Matrix{Selection: matrix.Selection{Sources: drawList(rng, s.Send), Targets: drawList(rng, s.Receive)}, distances: map[int32][]float64{}}
	all := make([]int32, s.Vertices)
	for v := range all {
		all[v] = int32(v)
	}
	m.sources, m.targets = all, all
	if m.Sources != nil {
		m.sources = m.Sources
	}
	if m.Targets != nil {
		m.targets = m.Targets
	}
	for _, source := range m.sources {
		m.distances[source] = graph.Filled(s.Vertices, math.Inf(1))
		m.distances[source][source] = 0
	}
	for pair := range s.Pairs {
		m.distances[int32(pair.Source)][pair.Target] = pair.Distance
	}
	s.Send, s.Receive, s.Endpoints = nil, nil, false
	return m
}

// Require holds both forms to the distances times a factor: as whole calls, and with every engine.
func (m *Matrix) Require(t testing.TB, s *Sample, factor float64) {
	t.Helper()
	out := graph.Filled(len(m.sources)*len(m.targets), math.NaN())
	requireDense := func(engine string, got []float64) {
		for i, source := range m.sources {
			row := m.distances[source]
			for j, target := range m.targets {
				if want, at := factor*row[target], i*len(m.targets)+j; !isNear(want, got[at]) {
					require.Failf(t, "wrong distance", "from %d to %d it is %v, not %v: %s, %v", source, target, got[at], want, engine, s)
				}
			}
		}
		for i := range got {
			got[i] = math.NaN()
		}
	}
	require.NoError(t, bc.DistanceMatrix(t.Context(), s.Graph(), m.Sources, m.Targets, out, s.Options()...))
	requireDense("a call", out)
	CheckEveryEngine(t, s.Request(), &matrix.Dense[float64]{Selection: m.Selection, Out: out}, requireDense)

	sources, targets := firstMentions(m.sources, s.Vertices), firstMentions(m.targets, s.Vertices)
	requirePairs := func(engine string, got []matrix.Row) {
		require.Len(t, got, len(sources))
		for i, source := range sources {
			row := m.distances[source]
			reached := slices.DeleteFunc(slices.Clone(targets), func(v int32) bool { return v == source || math.IsInf(row[v], 1) })
			near := func(v int32, distance float64) bool { return isNear(factor*row[v], distance) }
			if got[i].Source != source || !slices.Equal(reached, got[i].Targets) || !slices.EqualFunc(reached, got[i].Distances, near) {
				require.Failf(t, "wrong pairs", "%v, but %d reaches %v at %v: %s, %v", got[i], source, reached, graph.Gather(row, reached), engine, s)
			}
			got[i].Targets = nil
		}
	}
	rows, err := bc.PairsWithin(t.Context(), s.Graph(), s.Request().Cutoff, m.Sources, m.Targets, s.Options()...)
	require.NoError(t, err)
	requirePairs("a call", rows)
	CheckEveryEngine(t, s.Request(), &matrix.Pairs{Selection: m.Selection}, requirePairs)
}

func isNear(want, got float64) bool {
	return want == got || !math.IsInf(want, 1) && math.Abs(got-want) <= 1e-12*want
}

func firstMentions(list []int32, vertices int) []int32 {
	seen := make([]bool, vertices)
	return slices.DeleteFunc(slices.Clone(list), func(v int32) (repeated bool) {
		repeated, seen[v] = seen[v], true
		return repeated
	})
}
