package bc

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/search"
	"adaptivebc/bc/internal/sweep"
)

// distancesFrom is Bellman and Ford's method on the edge list. A distance of -1 is out of reach.
func distancesFrom(s *sample, source int) []float64 {
	distance := graph.Filled(s.Vertices, -1.0)
	distance[source] = 0
	for changed := true; changed; {
		changed = false
		relax := func(u, v int32, length float64) {
			if route := distance[u] + length; distance[u] >= 0 && !math.IsInf(length, 1) && (distance[v] < 0 || route < distance[v]) {
				distance[v], changed = route, true
			}
		}
		for e, u := range s.Tails {
			length := 1.0
			if s.Lengths != nil {
				length = s.Lengths[e]
			}
			if relax(u, s.Heads[e], length); !s.Directed {
				relax(s.Heads[e], u, length)
			}
		}
	}
	return distance
}

// definedTotals follows the definition.
func definedTotals(s *sample, incoming bool) *Totals {
	n := s.Vertices
	t := &Totals{make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)}
	for from := range n {
		if s.Send != nil && s.Send[from] == 0 {
			continue
		}
		for to, d := range distancesFrom(s, from) {
			if d < 0 || to == from || s.Receive != nil && s.Receive[to] == 0 || s.Cutoff != nil && d > *s.Cutoff*(1+1e-14) {
				continue
			}
			v := from
			if incoming {
				v = to
			}
			t.Reached[v], t.Sum[v], t.Farthest[v] = t.Reached[v]+1, t.Sum[v]+d, max(t.Farthest[v], d)
			if d > 0 {
				t.Reciprocals[v] += 1 / d
			}
		}
	}
	return t
}

func (t *Totals) columns() [][]float64 {
	return [][]float64{t.Reached, t.Sum, t.Reciprocals, t.Farthest}
}

func requireTotals(t testing.TB, want, got *Totals, measure Measure, context ...any) {
	t.Helper()
	for c, column := range got.columns() {
		if measure&(1<<c) == 0 {
			require.Nil(t, column)
		} else {
			requireClose(t, want.columns()[c], column, c, context)
		}
	}
}

func total(t testing.TB, g Graph, measure Measure, options ...Option) *Totals {
	t.Helper()
	totals, err := Distances(t.Context(), g, measure, options...)
	require.NoError(t, err)
	return totals
}

var distanceLengths = append(slices.Clone(ordinaryLengths),
	nil, []float64{0}, []float64{0, 1, 2}, []float64{0, 0.1, 0.2, 0.3}, []float64{1, 2, math.Inf(1)}, []float64{0.1},
	[]float64{0, 0.1, 0.2, 1e17, 1e18}, []float64{1e-20, 0.1, 0.3}, []float64{1, 2, 1e300}, []float64{1e-300, 1}, []float64{1, 3e8},
)

// withSelection replaces a sample's weights by a selection of pairs, and may give it a cutoff.
func withSelection(rng *rand.Rand, s *sample) *sample {
	s.Send, s.Receive = nil, nil
	if rng.IntN(4) == 0 {
		s.Send = drawn(rng, s.Vertices, 0, 1, 1)
	}
	if rng.IntN(4) == 0 {
		s.Receive = drawn(rng, s.Vertices, 0, 0, 1)
	}
	if rng.IntN(3) == 0 { // The cutoff is a distance, so that some pair is right on it.
		cutoff := max(0, distancesFrom(s, rng.IntN(s.Vertices))[rng.IntN(s.Vertices)])
		if cutoff < 1e9 {
			s.Cutoff = &cutoff
		}
	}
	return s
}

func TestDistancesFollowTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 1))
	for range rounds(900) {
		s := withSelection(rng, randomSample(rng, 2+rng.IntN(70), distanceLengths))
		incoming := Incoming * Measure(rng.IntN(2))
		want := definedTotals(s, incoming != 0)
		for _, measure := range []Measure{Reached | Sum, 1 + Measure(rng.IntN(int(allTotals)))} {
			for _, e := range []Engine{Auto, Search, Sweep} {
				requireTotals(t, want, total(t, s.graph(), measure|incoming, s.options(WithEngine(e))...), measure, e, s)
			}
		}
	}
}

// requireEveryDistancesJob goes past the planner, to every job at every level of vector code.
func requireEveryDistancesJob(t *testing.T, s *sample, measure Measure) {
	ctx, want := t.Context(), definedTotals(s, false)
	survey, split, err := newSurvey(ctx, translate(ctx, s.graph(), newSettings(s.options())).problem, measure)
	require.NoError(t, err)
	limits := sweep.Limits{Beaten: func(float64) bool { return false }, Fits: func(int64) bool { return true }}
	for _, level := range supportedLevels() {
		for kind := range 4 {
			var stages []*run.Stage
			for _, part := range split.Parts {
				g, tally := part.Adjacency(ctx), engine.Tally{Problem: &part.Problem, Measures: survey.measures}
				scalar := search.NewScalarDistances(ctx, tally, g)
				var job engine.Job = scalar
				switch backward := search.NewDistancesFromTargets(ctx, tally); {
				case kind == 1:
					job = scalar.InLanes(ctx, level, level)
				case kind == 2:
					job, _ = sweep.NewDistances(ctx, tally, g, scalar.Reach(), level, level, limits)
				case kind == 3 && backward != nil:
					job = backward
				}
				stages = append(stages, run.NewStage(&part.Problem, job))
			}
			schedule := run.NewSchedule(stages)
			sums, err := schedule.Shard(ctx, 0, 1, 1, new(run.Meter))
			require.NoError(t, err)
			requireTotals(t, want, survey.totals(ctx, split.Parts, schedule.Outputs(sums)), measure, level, kind, s)
		}
	}
}

func TestEveryDistancesJob(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 2))
	measures := []Measure{Reached | Sum, allTotals, Sum | Reciprocals, Reached | Farthest}
	for i := range rounds(450) {
		requireEveryDistancesJob(t, withSelection(rng, randomSample(rng, 2+rng.IntN(120), distanceLengths)), measures[i%len(measures)])
	}
}

// These have several batches of masks, gates, and vertices that count for hundreds.
func TestEveryDistancesJobOnLargerGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 3))
	for i := range rounds(8) {
		s := grid(24, 24)
		for range i % 2 * 300 {
			s.path(rng.Int32N(24*24), rng.Int32N(24*24))
		}
		for range 500 {
			s.path(rng.Int32N(1+rng.Int32N(1+rng.Int32N(60))), s.vertex())
		}
		s.name, s.Directed = "a grid with leaves", i%3 == 2
		if values := [][]float64{nil, nil, {0, 1, 2, 9}, {0.1, 0.25, 0.7}}[i%4]; values != nil {
			s.Lengths = drawn(rng, len(s.Tails), values...)
		}
		if i%3 == 0 {
			requireEveryDistancesJob(t, s, Reached|Sum)
		} else {
			requireEveryDistancesJob(t, withSelection(rng, s), allTotals)
		}
	}
}

// Groups of sources see the far parts of such a graph in one pattern, so that subtrees fold.
func TestEveryDistancesJobOnRoads(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 5))
	for i := range rounds(12) {
		s := &sample{name: "roads"}
		s.Vertices, s.Directed = 30, i%3 == 1
		for v := range int32(30) {
			s.chain(v, (v+1)%30, rng.IntN(8))
			s.chain(v, max(0, v-rng.Int32N(5)), rng.IntN(25))
		}
		for e := range s.Tails {
			if s.Directed && rng.IntN(30) > 0 {
				s.path(s.Heads[e], s.Tails[e])
			}
		}
		if values := [][]float64{nil, {0, 1, 2, 9}, {0.1, 0.25, 0.7321}, {0.1, 0.3, 1e-9, 1, 2, 3, 4, 1e18}}[i%4]; values != nil {
			s.Lengths = drawn(rng, len(s.Tails), values...)
		}
		if i%3 == 2 {
			s.Receive = drawn(rng, s.Vertices, 0, 1)
		}
		requireEveryDistancesJob(t, s, Reached|[]Measure{Sum, Sum, Farthest, Sum, Farthest}[i%5])
	}
}

func TestDistancesAtTheEndsOfFloat64(t *testing.T) {
	s := new(sample)
	s.path(0, 1, 2)
	s.Lengths = []float64{1e308, 1.5e308}
	got := total(t, s.graph(), allTotals)
	require.Equal(t, []float64{2, 2, 2}, got.Reached)
	require.Equal(t, []float64{math.Inf(1), 1.5e308, math.Inf(1)}, got.Farthest)

	s.Lengths = []float64{1e-310, 3e-310}
	requireClose(t, []float64{5e-310, 4e-310, 7e-310}, total(t, s.graph(), Sum).Sum)

	s.Lengths = []float64{5e-324, 1e308}
	_, err := Distances(t.Context(), s.graph(), Sum)
	require.ErrorContains(t, err, "too widely")
}

func TestDistancesUnderACutoff(t *testing.T) {
	s := new(sample)
	s.path(0, 1, 2)
	for _, c := range []struct {
		lengths         []float64
		cutoff, reached float64
	}{
		{[]float64{0.1, 0.2}, 0.3, 2}, {[]float64{0.1, 0.1}, 0.19, 1}, {nil, 1.999, 1}, {nil, math.Nextafter(2, 0), 2},
		{[]float64{1e14, 1}, 1e14, 1}, {[]float64{0, 1}, 0, 1}, {[]float64{2, 3}, 4.5, 1},
	} {
		s.Lengths = c.lengths
		require.Equal(t, c.reached, total(t, s.graph(), Reached, WithCutoff(c.cutoff)).Reached[0], c)
	}
}

func TestDistancesAreAlikeOnThreadsAndShards(t *testing.T) {
	s := grid(6, 400)
	lengths := drawn(rand.New(rand.NewPCG(14, 4)), len(s.Tails), 0.1, 0.37, 1.9)
	for measure, lengths := range map[Measure][]float64{allTotals: nil, Reciprocals: lengths, Sum: lengths} {
		s.Lengths = lengths
		for _, e := range []Engine{Search, Sweep} {
			want := total(t, s.graph(), measure, WithEngine(e), WithThreads(1))
			require.Equal(t, want, total(t, s.graph(), measure, WithEngine(e), WithThreads(5)))

			plan, err := NewDistancesPlan(t.Context(), s.graph(), measure, WithEngine(e))
			require.NoError(t, err)
			require.Greater(t, plan.Report().Tasks, 2)
			recipe := WithRecipe(plan.Report().Recipe)
			replica, err := NewDistancesPlan(t.Context(), s.graph(), measure, WithEngine(e), recipe)
			require.NoError(t, err)
			require.Equal(t, &Scores{Distances: want}, inTwoShards(t, plan, replica))

			_, err = NewDistancesPlan(t.Context(), s.graph(), measure|Incoming, WithEngine(e), recipe)
			require.ErrorContains(t, err, "recipe")
		}
	}
}

func TestDistancesOfOneVertexTakeOneSearch(t *testing.T) {
	s := grid(60, 60)
	one := make([]float64, s.Vertices)
	one[77] = 1
	for _, weights := range []Option{WithVertexWeights(one, nil), WithVertexWeights(nil, one)} {
		plan, err := NewDistancesPlan(t.Context(), s.graph(), Reciprocals, weights)
		require.NoError(t, err)
		require.IsType(t, &search.ScalarDistances{}, plan.choices[0].stage.Job)
		require.Equal(t, 1, plan.choices[0].stage.Job.Cost().Units)
	}
}

func TestDistancesRefuseWhatDoesNotApply(t *testing.T) {
	g := grid(2, 2).graph()
	for _, measure := range []Measure{0, Incoming, Sum | 2*Incoming} {
		_, err := Distances(t.Context(), g, measure)
		require.ErrorContains(t, err, "the measure is")
	}
	for _, option := range []Option{
		WithEdgeScores(), WithEndpoints(), WithTolerance(0), WithDecay(1), WithEngine(Chain), WithVertexWeights(nil, []float64{1, 1, 0.5, 1}),
	} {
		_, err := Distances(t.Context(), g, Sum, option)
		require.ErrorAs(t, err, new(*InputError))
	}
	_, err := Distances(t.Context(), grid(100, 100).graph(), Sum, WithMemoryLimit(1<<20))
	require.ErrorAs(t, err, new(*MemoryError))
}

func TestDistancesCountTheMemoryOfAnAbandonedOrder(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(14, 6)), new(sample)
	for range 40000 {
		s.path(rng.Int32N(20000), rng.Int32N(20000))
	}
	s.Lengths = drawn(rng, len(s.Tails), 0.1, 0.37, 1.9)
	plan, err := NewDistancesPlan(t.Context(), s.graph(), Reciprocals)
	require.NoError(t, err)
	require.Equal(t, "search", plan.Report().LargestBlocks[0].Engine)
	require.Greater(t, plan.planning, plan.planner.spent)
}

func TestDistancesStopWhenCancelled(t *testing.T) {
	g := grid(300, 300).graph()
	for _, e := range []Engine{Search, Sweep} {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		_, err := Distances(ctx, g, Reciprocals, WithEngine(e), WithProgress(func(float64) { cancel() }))
		require.ErrorIs(t, err, context.Canceled)
		cancel()
	}
}
