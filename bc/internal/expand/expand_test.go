package expand_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/estimate"
	"adaptivebc/bc/internal/measure/estimate/sampling"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/testkit"
)

func TestZonesAreNeverPassed(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(51, 51))
	for round := range testkit.Rounds(150) {
		s := testkit.VariedSample(rng, round)
		s.DrawZones(rng)
		s.DrawCutoff(rng)
		s.Endpoints = round%3 == 0
		switch round % 4 {
		case 1:
			s.DrawTrips(rng, 4*s.Vertices)
			unrouted := testkit.Score(t, s.Graph(), s.Options()...).Unrouted
			testkit.RequireClose(t, []float64{s.Unrouted()}, []float64{unrouted}, s)
		case 2:
			s.DrawDecay(rng)
		}
		vertices, edges := s.Searched()
		testkit.RequireScores(t, s, vertices, edges)
		testkit.RequireEveryJob(t, s, vertices, edges, round%2 == 0)
	}
}

func TestGroupsAndEstimatesHonourZones(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(52, 52))
	for round := range testkit.Rounds(60) {
		s := testkit.RandomSample(rng, 16, testkit.OrdinaryLengths)
		s.DrawZones(rng)
		s.Send, s.Receive = nil, nil
		vertices, edges := s.Searched()
		n := float64(s.Vertices)
		truth, pairs := vertices, (n-1)*(n-2)
		if round%2 == 0 {
			truth, pairs = edges, n*(n-1)
		}
		method := []sampling.Method{sampling.Sources, sampling.Pairs}[round/2%2]
		goal := bc.Goal{Error: 0.08, Confidence: 1 - 1e-6}
		e, err := estimate.Compute(t.Context(), s.Request(), goal, round%2 == 0, method)
		require.NoError(t, err)
		require.Len(t, e.Scores, len(truth))
		for i, score := range truth {
			require.True(t, e.Low[i]-1e-12 <= score/max(1, pairs) && score/max(1, pairs) <= e.High[i]+1e-12, s)
		}

		s.Endpoints = round%2 == 0
		score := func(group []int32) float64 {
			outside := *s
			outside.Send = testkit.Drawn(rng, s.Vertices, 1)
			for _, v := range group {
				if !s.Endpoints {
					outside.Send[v] = 0
				}
			}
			outside.Receive = outside.Send
			return outside.Meeting(group)
		}
		got, err := bc.ProminentGroup(t.Context(), s.Graph(), min(3, s.Vertices), nil, s.Options()...)
		require.NoError(t, err)
		testkit.RequireClose(t, []float64{score(got.Members)}, got.Scores, s)
		for step := range got.Members {
			picked := score(got.Members[:step+1])
			for v := range int32(s.Vertices) {
				if !slices.Contains(got.Members[:step], v) {
					require.LessOrEqual(t, score(append(got.Members[:step:step], v)), picked*(1+1e-11)+1e-11, s)
				}
			}
		}
	}
}

func TestRoutesAlongLines(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(53, 53))
	for round := range testkit.Rounds(200) {
		m := testkit.RandomMap(rng, 1+rng.IntN(14))
		m.Endpoints = round%3 == 0
		switch round % 4 {
		case 1:
			m.DrawTrips(rng, 4*m.Vertices)
		case 2:
			m.Decay = 0.01
		case 3:
			m.Send, m.Receive = testkit.Drawn(rng, m.Vertices, 0, 1, 3), testkit.Drawn(rng, m.Vertices, 0, 0, 1e-9, 1e9)
		}
		lines, edges := m.Oracle().Scores()
		got := testkit.Score(t, m.Graph(), m.Options(bc.WithLines(m.Lines))...)
		testkit.RequireClose(t, lines, got.Vertices, m, m.Lines)
		whole := testkit.NewWhole(t, m.Request(), m.Measure(true))
		testkit.CheckEveryJob(t, m.Sample, whole, func(method string, got *betweenness.Result) {
			testkit.RequireClose(t, lines, got.Vertices, method, m, m.Lines)
			testkit.RequireClose(t, edges, got.Edges, method, "edges", m, m.Lines)
		})
	}
}

func TestDistancesNeverPassZones(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(54, 54))
	for round := range testkit.Rounds(100) {
		s := testkit.RandomSample(rng, 2+rng.IntN(90), append(testkit.OrdinaryLengths[:5:5], []float64{0, 1, 2}))
		s.Send, s.Receive = nil, nil
		s.DrawZones(rng)
		s.DrawCutoff(rng)
		measure := []bc.Measure{bc.Reached | bc.Sum, bc.Reached | bc.Reciprocals | bc.Farthest}[round%2]
		testkit.RequireEveryTotals(t, s, s.Totals(false), measure)
		got, err := bc.Distances(t.Context(), s.Graph(), measure|bc.Incoming, s.Options()...)
		require.NoError(t, err)
		testkit.RequireTotals(t, s.Totals(true), got, measure, s)
	}
}

func TestDistancesAlongLines(t *testing.T) {
	t.Parallel()
	const decay = 0.004
	rng := rand.New(rand.NewPCG(55, 55))
	for range testkit.Rounds(150) {
		m := testkit.RandomMap(rng, 1+rng.IntN(14))
		m.Receive = testkit.Drawn(rng, m.Vertices, 1, 0.3, 7, 0)
		var want totals.Result
		for kind := range want {
			want[kind] = make([]float64, m.Vertices)
		}
		for source := range m.Vertices {
			for _, r := range m.Oracle().Routes(source) {
				cost, _ := r.Cost.Float64()
				along, _ := r.Along.Float64()
				weight := m.Receive[r.Lines[len(r.Lines)-1]] / float64(r.Ties)
				want[0][source] += weight
				want[1][source] += weight * cost
				want[4][source] += weight * math.Exp(-decay*along)
				if cost > 0 && weight > 0 {
					want[2][source], want[3][source] = want[2][source]+weight/cost, max(want[3][source], cost)
				}
			}
		}
		measure := &totals.Measure{Wanted: totals.All, Decay: decay}
		testkit.CheckEveryEngine(t, m.Request(), measure, func(engine string, got totals.Result) {
			for kind := range want {
				testkit.RequireClose(t, want[kind], got[kind], kind, engine, m, m.Lines)
			}
		})
	}
}

// Streets at 0, 20 and 190 degrees from one junction. By way of the third, the first two would be 20 apart.
func TestARouteTurnsOnceAtAJunction(t *testing.T) {
	g := bc.Graph{Vertices: 3, Tails: []int32{0, 0, 1}, Heads: []int32{1, 2, 2}, Lengths: []float64{160, 10, 10}}
	lines := bc.WithLines(bc.Lines{Ends: make([]int32, 3), Lengths: []float64{1, 1, 1}})
	require.Equal(t, []float64{0, 0, 0}, testkit.Score(t, g, lines).Vertices)
	plan, err := bc.NewPlan(t.Context(), g, lines)
	require.NoError(t, err)
	r := plan.Report()
	require.Equal(t, []int{3, 3, 1, 1}, []int{r.Vertices, r.Edges, r.FeedbackEdges, r.Components})
}

func TestBadZonesAndLines(t *testing.T) {
	g := bc.Graph{Vertices: 2, Tails: []int32{0}, Heads: []int32{1}, Lengths: []float64{1e13}}
	lines := func(ends []int32, lengths ...float64) bc.Option {
		return bc.WithLines(bc.Lines{Ends: ends, Lengths: lengths})
	}
	for reason, options := range map[string][]bc.Option{
		"2 is listed as a zone":    {bc.WithZones([]int32{2})},
		"serves no zones or lines": {bc.WithZones([]int32{1}), bc.WithEngine(bc.Chain)},
		"ends and a length":        {lines(nil, 1, 1)},
		"1 lengths for 2 lines":    {lines([]int32{0}, 1)},
		"its ends are 4":           {lines([]int32{4})},
		"has the length NaN":       {lines([]int32{0}, 1, math.NaN())},
		"take no tolerance":        {lines([]int32{0}, 1, 1), bc.WithTolerance(0)},
		"too much to rank":         {lines([]int32{0}, 1, 1)},
	} {
		_, err := bc.Betweenness(t.Context(), g, options...)
		require.ErrorAs(t, err, new(*bc.InputError))
		require.ErrorContains(t, err, reason)
	}
	_, err := bc.Estimate(t.Context(), g, bc.Goal{}, lines([]int32{0}))
	require.ErrorContains(t, err, "not estimated")
	_, err = bc.GroupBetweenness(t.Context(), g, [][]int32{{0}}, lines([]int32{0}))
	require.ErrorContains(t, err, "not scored on lines")
}
