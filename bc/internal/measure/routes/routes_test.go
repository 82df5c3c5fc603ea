package routes_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/matrix"
	"adaptivebc/bc/internal/measure/routes"
	"adaptivebc/bc/internal/oracle"
	"adaptivebc/bc/internal/testkit"
)

func find(t *testing.T, g bc.Graph, table routes.Table, options ...bc.Option) *bc.Routes {
	t.Helper()
	found, err := bc.ShortestRoutes(t.Context(), g, table.Sources, table.Targets, options...)
	require.NoError(t, err)
	return found
}

func allPairs(vertices int) (table routes.Table) {
	for row := range int32(vertices * vertices) {
		table.Sources = append(table.Sources, row/int32(vertices))
		table.Targets = append(table.Targets, row%int32(vertices))
	}
	return table
}

func randomPairs(rng *rand.Rand, vertices, rows int) (table routes.Table) {
	for range rows {
		table.Sources = append(table.Sources, rng.Int32N(int32(vertices)))
		table.Targets = append(table.Targets, rng.Int32N(int32(vertices)))
	}
	return table
}

func TestRoutesFollowTheOracle(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(34, 1))
	for round := range testkit.Rounds(600) {
		s := testkit.RandomSample(rng, 30, slices.Concat(testkit.OrdinaryLengths, testkit.AwkwardLengths))
		for e, length := range s.Lengths {
			if length > 0 && length <= math.MaxFloat64 { // Distances refuse the widest ranges.
				s.Lengths[e] = min(max(length, 1e-200), 1e200)
			}
		}
		if round%3 == 0 {
			s.Cutoff = &testkit.Drawn(rng, 1, 0, 0.3, 2, 2.5, 1e18)[0]
		}
		if round%4 == 0 {
			s.DrawZones(rng)
		}
		s.Routes(rng).Require(t, s, 1)
	}
}

// These graphs have many batches, and subtrees that are large enough for gates.
func TestRoutesOnStreetsFollowTheOracle(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(34, 2))
	for round := range 6 {
		s := testkit.ThinnedGrid(rng, 900)
		s.Lengths = testkit.Drawn(rng, len(s.Tails), 0.1, 0.2, 0.3, 0.5)
		s.Send = testkit.Drawn(rng, s.Vertices, 0, 0, 0, 1)
		if round%3 == 2 {
			s.Directed = true
			for e, u := range s.Tails {
				s.With(s.Heads[e], u, testkit.Drawn(rng, 1, 0.1, 0.4, math.Inf(1))[0])
			}
		}
		if round%2 == 1 {
			s.Cutoff = new(3.5)
		}
		s.Name = "streets"
		s.Routes(rng).Require(t, s, 1)
	}
}

// listedRoutes has the oracle's lists of all best routes on a map, for each row of allPairs.
func listedRoutes(m testkit.Map) [][]oracle.Route {
	byRow := make([][]oracle.Route, m.Vertices*m.Vertices)
	for source := range m.Vertices {
		for _, route := range m.Oracle().Routes(source) {
			row := source*m.Vertices + route.Lines[len(route.Lines)-1]
			byRow[row] = append(byRow[row], route)
		}
	}
	return byRow
}

func TestRoutesAlongLinesAreAmongTheListedOnes(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(34, 3))
	for round := range testkit.Rounds(300) {
		m := testkit.RandomMap(rng, 2+rng.IntN(11))
		if round%2 == 0 {
			m.DrawOddLengths(rng)
		}
		values := testkit.DrawValues(rng, len(m.Tails))
		table := allPairs(m.Vertices)
		options := m.Options(bc.WithLines(m.Lines), bc.WithAlong(values))
		got := find(t, m.Graph(), table, append(options, bc.WithPaths())...)

		// One target's rows are served by corridors, and must get the same paths.
		toFirst := routes.Table{Sources: graph.Ascending(m.Vertices), Targets: make([]int32, m.Vertices)}
		for source, path := range find(t, m.Graph(), toFirst, append(options, bc.WithPaths())...).Paths {
			require.Equal(t, got.Paths[source*m.Vertices], path)
		}

		wantSums := make([]float64, len(table.Sources))
		for row, listed := range listedRoutes(m) {
			if source := table.Sources[row]; source == table.Targets[row] {
				require.Equal(t, []int32{source}, got.Paths[row])
				require.Zero(t, got.Distances[row])
				continue
			}
			if listed == nil {
				wantSums[row] = math.Inf(1)
				require.Empty(t, got.Paths[row])
				require.Equal(t, math.Inf(1), got.Distances[row])
				continue
			}
			isFound := false
			for _, route := range listed {
				for _, e := range route.Edges {
					wantSums[row] += values[e] / float64(len(listed))
				}
				isSameLine := func(want int, got int32) bool { return want == int(got) }
				isFound = isFound || slices.EqualFunc(route.Lines, got.Paths[row], isSameLine)
			}
			require.True(t, isFound, "%v is no best route: %v, %v", got.Paths[row], m, m.Lines)
			cost, _ := listed[0].Cost.Float64()
			testkit.RequireClose(t, []float64{cost}, got.Distances[row:row+1], m, m.Lines)
		}

		checkSums := func(method string, got []float64) {
			require.True(t, slices.EqualFunc(wantSums, got, testkit.IsNearSum), "%s: %v, %v", method, m, m.Lines)
		}
		checkSums("a call", got.Along)
		request := m.Request()
		request.Along = values
		testkit.CheckEveryEngine(t, request, &routes.Sums{Table: table, Along: true}, checkSums)
		testkit.CheckEveryEngine(t, request, &matrix.Dense[float64]{Out: make([]float64, len(wantSums))}, checkSums)
	}
}

func TestTripsTimesTheMatrixEqualsFlowsTimesTheValues(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(34, 4))
	for round := range testkit.Rounds(200) {
		s := testkit.RandomSample(rng, 20, testkit.OrdinaryLengths)
		var lines bc.Lines
		if round%2 == 0 {
			m := testkit.RandomMap(rng, 20)
			s, lines = m.Sample, m.Lines
		}
		for e, u := range s.Tails { // Many edges get a tied one in parallel.
			if s.Lengths != nil && rng.IntN(3) == 0 {
				s.With(u, s.Heads[e], s.Lengths[e])
				if lines.Ends != nil {
					lines.Ends = append(lines.Ends, lines.Ends[e])
				}
			}
		}
		s.Send, s.Receive, s.Endpoints = nil, nil, false
		values := testkit.DrawValues(rng, len(s.Tails))
		sums := make([]float64, s.Vertices*s.Vertices)
		options := s.Options(bc.WithLines(lines))
		require.NoError(
			t,
			bc.DistanceMatrix(t.Context(), s.Graph(), nil, nil, sums, append(options, bc.WithAlong(values))...),
		)

		table := allPairs(s.Vertices)
		amounts := testkit.Drawn(rng, len(sums), 0, 0.01, 0.025)
		trips := bc.WithTrips(bc.Trips{Origins: table.Sources, Destinations: table.Targets, Amounts: amounts})
		flows := testkit.Score(t, s.Graph(), append(options, trips, bc.WithEdgeScores())...)
		byPairs, byEdges := 0.0, 0.0
		for row, sum := range sums {
			if !math.IsInf(sum, 1) {
				byPairs += amounts[row] * sum
			}
		}
		for e, flow := range flows.Edges {
			byEdges += flow * values[e]
		}
		require.True(t, testkit.IsNearSum(byEdges, byPairs), "%v, not %v: %v, %v", byPairs, byEdges, s, lines)
	}
}

// A chain of k diamonds has 2^k shortest paths from end to end. The sweep can count those of the shorter pairs only,
// and in the longer chain not even those of its own shortcuts.
func TestSumsOverMorePathsThanFloat64CanCount(t *testing.T) {
	t.Parallel()
	for _, diamonds := range []int32{1100, 4000} {
		s := new(testkit.Sample)
		var values []float64
		for k := range diamonds {
			s.Path(3*k, 3*k+1, 3*k+3)
			s.Path(3*k, 3*k+2, 3*k+3)
			values = append(values, 1e50, 0, -1e49, 0)
		}
		table := randomPairs(rand.New(rand.NewPCG(34, 5)), int(diamonds)+1, 100)
		table.Sources[0], table.Targets[0] = 0, diamonds
		want := make([]float64, len(table.Sources))
		for row := range want {
			want[row] = 4.5e49 * math.Abs(float64(table.Sources[row]-table.Targets[row]))
			table.Sources[row] *= 3
			table.Targets[row] *= 3
		}
		request := s.Request()
		request.Along = values
		testkit.CheckEveryEngine(
			t,
			request,
			&routes.Sums{Table: table, Along: true},
			func(method string, got []float64) {
				testkit.RequireClose(t, want, got, method, diamonds)
			},
		)
	}
}

func TestTiedRoutesWithOneWholeSumGiveExactlyThatSum(t *testing.T) {
	s := testkit.Grid(9, 11)
	table := allPairs(s.Vertices)
	for _, forced := range []bc.Engine{bc.Search, bc.Sweep} {
		got := find(t, s.Graph(), table, bc.WithAlong(graph.Filled(len(s.Tails), 1.0)), bc.WithEngine(forced))
		require.Equal(t, got.Distances, got.Along, forced)
	}
}

func TestAPathDependsOnNoOtherRowAndNotOnTheThreads(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(34, 6))
	palettes := [][]float64{
		nil,
		{1, 2},
		{0, 0.1, 0.2, math.Pi / 10},
		{1, 1 + 1e-12, 1 + 2e-12},
		{math.Pi, math.Pi + 3e-11, math.Pi + 5e-11},
		{1e-9, 0.7, 1e18},
	}
	for round := range 2 * len(palettes) {
		s := testkit.Grid(25, 25)
		if lengths := palettes[round/2]; lengths != nil {
			s.Lengths = testkit.Drawn(rng, len(s.Tails), lengths...)
		}
		if round%2 == 1 {
			s.Cutoff = new(15.0)
			s.DrawZones(rng)
		}
		table := randomPairs(rng, s.Vertices, 600)
		for row := range table.Targets[:300] {
			table.Targets[row] %= 3
		}
		pathsOf := func(first, end, threads int) [][]int32 {
			rows := routes.Table{Sources: table.Sources[first:end], Targets: table.Targets[first:end]}
			return find(t, s.Graph(), rows, s.Options(bc.WithPaths(), bc.WithThreads(threads))...).Paths
		}
		together := pathsOf(0, 600, 4)
		require.Equal(t, together, pathsOf(0, 600, 1), round)
		// The first half has so few targets that it is served by corridors.
		require.Equal(t, together[:300], pathsOf(0, 300, 4), round)
		for row := range 10 {
			require.Equal(t, together[row:row+1], pathsOf(row, row+1, 1), round)
		}
	}
}

func TestAMatrixOfSumsOnAnUndirectedGraphIsSymmetric(t *testing.T) {
	rng := rand.New(rand.NewPCG(34, 7))
	s := testkit.Grid(12, 12)
	n := s.Vertices
	sums := make([]float64, n*n)
	along := bc.WithAlong(testkit.DrawValues(rng, len(s.Tails)))
	require.NoError(t, bc.DistanceMatrix(t.Context(), s.Graph(), nil, nil, sums, along))
	for entry, sum := range sums {
		require.Equal(t, sums[entry%n*n+entry/n], sum)
	}
}

func TestAnEmptyTableAndAGraphWithoutEdges(t *testing.T) {
	g := bc.Graph{Vertices: 2}
	options := []bc.Option{bc.WithAlong([]float64{}), bc.WithPaths()}
	none := &bc.Routes{Distances: []float64{}, Along: []float64{}, Paths: [][]int32{}}
	require.Equal(t, none, find(t, g, routes.Table{}, options...))
	far := []float64{0, math.Inf(1), math.Inf(1), 0}
	want := &bc.Routes{Distances: far, Along: far, Paths: [][]int32{{0}, nil, nil, {1}}}
	require.Equal(t, want, find(t, g, allPairs(2), options...))
	require.Equal(t, &bc.Routes{Distances: far}, find(t, g, allPairs(2)))
}

func TestBadInputNamesItsRowOrEdge(t *testing.T) {
	g := new(testkit.Sample).With(0, 1, 1e308).With(1, 2, 1e308).With(2, 2, 1).With(0, 2, math.Inf(1)).Graph()
	errorOf := func(sources, targets []int32, options ...bc.Option) error {
		_, err := bc.ShortestRoutes(t.Context(), g, sources, targets, options...)
		return err
	}
	from, to := []int32{0, 0}, []int32{1, 1}
	require.ErrorContains(t, errorOf(from, to[:1]), "2 sources and 1 targets")
	require.ErrorContains(t, errorOf(from, []int32{1, 3}), "row 1: it goes from 0 to 3")
	require.ErrorContains(t, errorOf([]int32{-1, 0}, to), "row 0: it goes from -1 to 1")
	require.ErrorContains(t, errorOf(from, []int32{1, 2}), "row 1: its distance is beyond float64")
	require.ErrorContains(t, errorOf(from, to, bc.WithAlong([]float64{1})), "1 values to sum along routes, but 4 edges")
	for _, bad := range []float64{math.NaN(), math.Inf(1), -1e51} {
		require.ErrorContains(t, errorOf(from, to, bc.WithAlong([]float64{1, bad, 1, 1})), "edge 1: its value")
		require.NoError(t, errorOf(from, to, bc.WithAlong([]float64{1, 1, bad, bad})), "a loop and a closed edge")
	}
	require.ErrorContains(t, errorOf(from, to, bc.WithPaths(), bc.WithEngine(bc.Sweep)), "use auto or search")
	require.ErrorContains(t, errorOf(from, to, bc.WithEngine(bc.Chain)), "the chain engine")

	huge := bc.WithAlong([]float64{3e38, 3e38, 0, 0})
	require.ErrorContains(t, bc.DistanceMatrix(t.Context(), g, from, to, make([]float32, 4), huge), "use float64")

	g.Lengths[0] = 1e-300
	require.ErrorContains(t, errorOf(from, to), "too widely")
}

func TestPathsThatOutgrowTheMemoryAreAnError(t *testing.T) {
	s := testkit.Grid(1, 5000)
	sources, targets := graph.Filled[int32](5000, 0), graph.Filled[int32](5000, 4999)
	limit := bc.WithMemoryLimit(50 << 20)
	find(t, s.Graph(), routes.Table{Sources: sources, Targets: targets}, limit)
	_, err := bc.ShortestRoutes(t.Context(), s.Graph(), sources, targets, limit, bc.WithPaths())
	require.ErrorAs(t, err, new(*bc.MemoryError))
}

func TestProgressEndsAtOneAndCancellingStops(t *testing.T) {
	s := testkit.Grid(150, 150)
	table := randomPairs(rand.New(rand.NewPCG(34, 8)), s.Vertices, 100_000)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelMidway := bc.WithProgress(func(fraction float64) {
		if fraction > 0 {
			cancel()
		}
	})
	_, err := bc.ShortestRoutes(ctx, s.Graph(), table.Sources, table.Targets, bc.WithPaths(), cancelMidway)
	require.ErrorIs(t, err, context.Canceled)

	last := 0.0
	find(t, testkit.Grid(3, 3).Graph(), allPairs(9), bc.WithProgress(func(fraction float64) { last = fraction }))
	require.Equal(t, 1.0, last)
}
