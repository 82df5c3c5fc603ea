package syntax_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/syntax"
	"adaptivebc/bc/internal/testkit"
)

func angularMap(rng *rand.Rand) testkit.Map {
	for {
		if m := testkit.RandomMap(rng, 1+rng.IntN(14)); m.Lines.Lengths != nil {
			return m
		}
	}
}

func analyse(t *testing.T, m testkit.Map, options ...bc.Option) *bc.Segments {
	got, err := bc.SpaceSyntax(t.Context(), m.Graph(), m.Options(append(options, bc.WithLines(m.Lines))...)...)
	require.NoError(t, err)
	return got
}

func TestSpaceSyntaxFollowsEveryRoute(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(36, 5))
	for range testkit.Rounds(120) {
		m := angularMap(rng)
		unit := testkit.Drawn(rng, 1, 1, 1e-100, 1e9)[0]
		m.Send = testkit.Drawn(rng, m.Vertices, 0, 1, 3)
		m.Receive = testkit.Drawn(rng, m.Vertices, 0, unit, 2.5*unit)
		choice, _ := m.Oracle().Scores()
		count, depth := m.Oracle().Syntax()
		got := analyse(t, m)
		testkit.RequireClose(t, choice, got.Choice, "choice", m, m.Lines)
		testkit.RequireClose(t, count, got.Count, "count", m, m.Lines)
		testkit.RequireClose(t, depth, got.Depth, "depth", m, m.Lines)
	}
}

func TestEveryEngineTotalsTheDepthsInItsSearchForChoice(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(36, 6))
	for range testkit.Rounds(20) {
		m := testkit.Town(rng, 4, testkit.Drawn(rng, 1, 0, 80)[0])
		m.Cutoff = &testkit.Drawn(rng, 1, 250, 400)[0]
		choice, _ := m.Oracle().Scores()
		wantReached := m.Oracle().Reach()
		_, wantDegrees := m.Oracle().Syntax()
		for line := range wantDegrees {
			wantDegrees[line] *= 90
		}
		measure, reached, degrees := syntax.FirstRun(m.Vertices)
		testkit.CheckEveryEngine(t, m.Request(), measure, func(method string, got *betweenness.Result) {
			testkit.RequireClose(t, choice, got.Vertices, method, m, m.Lines)
			testkit.RequireClose(t, wantReached, reached, method, m, m.Lines)
			testkit.RequireClose(t, wantDegrees, degrees, method, m, m.Lines)
			clear(reached)
			clear(degrees)
		})
	}
}

func TestATownInLanesOnAnyThreads(t *testing.T) {
	t.Parallel()
	m, radius := testkit.Town(rand.New(rand.NewPCG(36, 7)), 30, 40), 800.0
	m.Cutoff = &radius
	plan, err := bc.NewPlan(t.Context(), m.Graph(), m.Options(bc.WithLines(m.Lines))...)
	require.NoError(t, err)
	require.Contains(t, fmt.Sprint(plan.Report()), "within a radius, in lanes")
	require.Equal(t, analyse(t, m, bc.WithThreads(1)), analyse(t, m, bc.WithThreads(3)))
}

func TestOnlyAngularLinesAreAnalysed(t *testing.T) {
	g := bc.Graph{Vertices: 2, Tails: []int32{0}, Heads: []int32{1}, Lengths: []float64{1}}
	for _, option := range []bc.Option{nil, bc.WithLines(bc.Lines{Ends: []int32{0}})} {
		_, err := bc.SpaceSyntax(t.Context(), g, option)
		require.ErrorAs(t, err, new(*bc.InputError))
		require.ErrorContains(t, err, "needs angular lines")
	}
}
