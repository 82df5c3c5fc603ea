package testkit

// This file checks the two measures that return distances themselves: the matrix and the list of pairs.
//
// Sample.Pairs yields the oracle's distance for each pair whose source sends anything and whose
// target receives anything and is in reach. CheckEveryEngine computes a measure once with each
// engine, and hands each result to a function, together with the name of the method.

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

// Matrix holds the oracle's distances between two lists of vertices.
type Matrix struct {
	// Selection has the lists as the measures take them, with nil for all vertices.
	matrix.Selection
	// sources and targets are the same lists, with all vertices in place of nil.
	sources, targets []int32
	// distances has a row for each source, by target. A distance is infinite if there is no route within the cutoff.
	distances map[int32][]float64
}

// Matrix returns the oracle's distances from the vertices that send anything to those that receive
// anything. It then takes the sample's vertex weights and Endpoints away, since the measures take
// lists of vertices instead.
func (s *Sample) Matrix(rng *rand.Rand) *Matrix {
	m := &Matrix{distances: map[int32][]float64{}}
	m.Sources = drawList(rng, s.Send)
	m.Targets = drawList(rng, s.Receive)
	m.sources = listOrAll(m.Sources, s.Vertices)
	m.targets = listOrAll(m.Targets, s.Vertices)
	for _, source := range m.sources {
		m.distances[source] = graph.Filled(s.Vertices, math.Inf(1))
		// Pairs yields only pairs of different vertices.
		m.distances[source][source] = 0
	}
	for pair := range s.Pairs {
		m.distances[pair.Source][pair.Target] = pair.Distance
	}
	s.Send = nil
	s.Receive = nil
	s.Endpoints = false
	return m
}

// drawList lists the vertices of positive weight in random order, and repeats some. For nil weights it returns nil.
func drawList(rng *rand.Rand, weights []float64) []int32 {
	if weights == nil {
		return nil
	}
	list := []int32{}
	for v, weight := range weights {
		if weight <= 0 {
			continue
		}
		list = append(list, int32(v))
		for rng.IntN(8) == 7 { // One time in eight, the vertex is listed again.
			list = append(list, int32(v))
		}
	}
	rng.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	return list
}

// listOrAll returns the list, or all vertices in order if the list is nil.
func listOrAll(list []int32, vertices int) []int32 {
	if list != nil {
		return list
	}
	all := make([]int32, vertices)
	for v := range all {
		all[v] = int32(v)
	}
	return all
}

// Require holds the matrix and the list of pairs to the oracle's distances, as whole calls and with every engine. The
// sample's lengths must have been multiplied by scale since m was made.
func (m *Matrix) Require(t testing.TB, s *Sample, scale float64) {
	t.Helper()
	// The matrix starts as NaN, so that an entry which is never written fails the check.
	out := graph.Filled(len(m.sources)*len(m.targets), math.NaN())
	checkDense := func(method string, got []float64) { m.requireDense(t, s, scale, method, got) }
	require.NoError(t, bc.DistanceMatrix(t.Context(), s.Graph(), m.Sources, m.Targets, out, s.Options()...))
	checkDense("a call", out)
	CheckEveryEngine(t, s.Request(), &matrix.Dense[float64]{Selection: m.Selection, Out: out}, checkDense)

	checkPairs := func(method string, got []matrix.Row) { m.requirePairs(t, s, scale, method, got) }
	// The request's cutoff is the sample's, or infinite if the sample has none.
	rows, err := bc.PairsWithin(t.Context(), s.Graph(), s.Request().Cutoff, m.Sources, m.Targets, s.Options()...)
	require.NoError(t, err)
	checkPairs("a call", rows)
	CheckEveryEngine(t, s.Request(), &matrix.Pairs{Selection: m.Selection}, checkPairs)
}

// requireDense checks a matrix, and then spoils it, so that the next engine cannot pass on entries that it left alone.
func (m *Matrix) requireDense(t testing.TB, s *Sample, scale float64, method string, got []float64) {
	for i, source := range m.sources {
		distances := m.distances[source]
		for j, target := range m.targets {
			want := scale * distances[target]
			entry := got[i*len(m.targets)+j]
			if !isNear(want, entry) {
				require.Failf(t, "wrong distance", "from %d to %d it is %v, not %v: %s, %v",
					source, target, entry, want, method, s)
			}
		}
	}
	for i := range got {
		got[i] = math.NaN()
	}
}

// requirePairs checks a list of pairs, and then spoils it as requireDense does. The list has each source and each
// target once, in the order of their first mention.
func (m *Matrix) requirePairs(t testing.TB, s *Sample, scale float64, method string, got []matrix.Row) {
	sources := firstMentions(m.sources, s.Vertices)
	targets := firstMentions(m.targets, s.Vertices)
	require.Len(t, got, len(sources))
	for i, source := range sources {
		distances := m.distances[source]
		isLeftOut := func(v int32) bool { return v == source || math.IsInf(distances[v], 1) }
		reached := slices.DeleteFunc(slices.Clone(targets), isLeftOut)
		rightVertices := got[i].Source == source && slices.Equal(reached, got[i].Targets)
		rightDistances := slices.EqualFunc(reached, got[i].Distances, func(v int32, distance float64) bool {
			return isNear(scale*distances[v], distance)
		})
		if !rightVertices || !rightDistances {
			require.Failf(t, "wrong pairs", "%v, but %d reaches %v at %v: %s, %v",
				got[i], source, reached, graph.Gather(distances, reached), method, s)
		}
		got[i].Targets = nil
	}
}

// isNear reports whether a distance is within a relative 1e-12 of the right one. Infinity is near only to itself.
func isNear(want, got float64) bool {
	if math.IsInf(want, 1) {
		return got == want
	}
	return math.Abs(got-want) <= 1e-12*want
}

// firstMentions returns a list of vertices without its repeats.
func firstMentions(list []int32, vertices int) (distinct []int32) {
	seen := make([]bool, vertices)
	for _, v := range list {
		if !seen[v] {
			seen[v] = true
			distinct = append(distinct, v)
		}
	}
	return distinct
}
