package engine_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

// assertWorkIsEstimated holds a sample's workload to a search from every source, within a factor of three.
func assertWorkIsEstimated(t *testing.T, s *testkit.Sample, context ...any) {
	t.Helper()
	p, _ := s.Request().Problem(t.Context())
	input := testkit.PlanInput(t, p, simd.None)
	work := input.Workload(t.Context())
	g := *input.Graph
	if s.Cutoff == nil {
		g.Length = nil
	}
	search := paths.NewSearch(t.Context(), &g, p.TieRule, nil)
	visits := 0
	for _, source := range work.Sources {
		search.From(source)
		for _, v := range search.Order {
			visits += 1 + g.Degree(v)
		}
	}
	assert.InDelta(t, 0, math.Log((work.Vertices+work.Arcs)/float64(visits)), math.Log(3), context)
}

func TestWorkIsEstimatedOnCitationNetworks(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(36, 36))
	for round := range testkit.Rounds(16) {
		s := testkit.Attachment(rng, 5000, 1+round/4*2)
		s.Directed = true
		if round%2 == 0 {
			s.Tails, s.Heads = s.Heads, s.Tails
		}
		if round%4 < 2 {
			s.Lengths = testkit.Drawn(rng, len(s.Tails), 1, 2, 3.3)
		}
		assertWorkIsEstimated(t, s, round)
	}
}

func TestWorkIsEstimatedWhereFewSourcesDoMostOfIt(t *testing.T) {
	t.Parallel()
	// One source in twenty reaches everything, and all others only one more vertex.
	const n, few = 9000, 220
	fan := new(testkit.Sample)
	for v := range int32(few) {
		fan.Path(v, v+1)
	}
	for v := int32(few + 1); v < n; v += 2 {
		fan.Path(few, v, v+1)
	}
	fan.Directed = true
	assertWorkIsEstimated(t, fan, "fan")

	// A cutoff leaves all sources a few neighbours, except in one district of very short streets.
	town := testkit.Grid(100, 100)
	for _, tail := range town.Tails {
		length := 1.0
		if row, column := tail/100, tail%100; row < 22 && column < 22 {
			length = 0.01
		}
		town.Lengths = append(town.Lengths, length)
	}
	town.Cutoff = new(1.0)
	assertWorkIsEstimated(t, town, "town")

	// At even steps, all samples of the grid would lie in one column.
	grid := testkit.Grid(64, 64)
	grid.Directed = true
	assertWorkIsEstimated(t, grid, "grid")
}
