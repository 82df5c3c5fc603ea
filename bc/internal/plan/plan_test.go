package plan_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBadInputNamesItsCause(t *testing.T) {
	edge := func(change func(*bc.Graph)) bc.Graph {
		g := bc.Graph{Vertices: 3, Tails: []int32{0, 1}, Heads: []int32{1, 2}, Lengths: []float64{1, 2.5}}
		if change != nil {
			change(&g)
		}
		return g
	}
	huge := []float64{1e300, 1e300, 1e300}
	for message, bad := range map[string]struct {
		graph   bc.Graph
		options []bc.Option
	}{
		"edge 1: its length is -1":  {graph: edge(func(g *bc.Graph) { g.Lengths[1] = -1 })},
		"edge 0: its length is NaN": {graph: edge(func(g *bc.Graph) { g.Lengths[0] = math.NaN() })},
		"edge 1: it joins 1 and 3":  {graph: edge(func(g *bc.Graph) { g.Heads[1] = 3 })},
		"edge 0: it joins -1 and 1": {graph: edge(func(g *bc.Graph) { g.Tails[0] = -1 })},
		"2 tails, 1 heads":          {graph: edge(func(g *bc.Graph) { g.Heads = g.Heads[:1] })},
		"and 1 lengths":             {graph: edge(func(g *bc.Graph) { g.Lengths = g.Lengths[:1] })},
		"-1 vertices":               {graph: bc.Graph{Vertices: -1}},
		"from 0 to 1073741823":      {graph: bc.Graph{Vertices: 1 << 30}},
		"needs an undirected graph": {
			edge(func(g *bc.Graph) { g.Directed = true }), []bc.Option{bc.WithEngine(bc.Chain)},
		},
		"no engine number 9":        {edge(nil), []bc.Option{bc.WithEngine(9)}},
		"threads is -1":             {edge(nil), []bc.Option{bc.WithThreads(-1)}},
		"memory limit is -1":        {edge(nil), []bc.Option{bc.WithMemoryLimit(-1)}},
		"cutoff is NaN":             {edge(nil), []bc.Option{bc.WithCutoff(math.NaN())}},
		"tolerance is 1":            {edge(nil), []bc.Option{bc.WithTolerance(1)}},
		"chain engine cannot apply": {edge(nil), []bc.Option{bc.WithEngine(bc.Chain), bc.WithCutoff(1)}},
		"chain engine regroups":     {edge(nil), []bc.Option{bc.WithEngine(bc.Chain), bc.WithTolerance(0)}},
		"1 send weights for 3":      {edge(nil), []bc.Option{bc.WithVertexWeights([]float64{1}, nil)}},
		"vertex 2: its receive weight is ": {
			edge(nil), []bc.Option{bc.WithVertexWeights(nil, []float64{1, 1, math.Inf(1)})},
		},
		"scores overflow": {edge(nil), []bc.Option{bc.WithVertexWeights(huge, huge)}},
		"is not a recipe": {edge(nil), []bc.Option{bc.WithRecipe("soup")}},
	} {
		_, err := bc.Betweenness(t.Context(), bad.graph, bad.options...)
		assert.ErrorAs(t, err, new(*bc.InputError), message)
		assert.ErrorContains(t, err, message)
	}

	t.Setenv("ADAPTIVEBC_SIMD", "sse")
	_, err := bc.Betweenness(t.Context(), edge(nil))
	assert.ErrorContains(t, err, `ADAPTIVEBC_SIMD is "sse"`)
}

func TestInputIsLeftAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for range 100 {
		s := testkit.RandomSample(rng, 20, testkit.AwkwardLengths)
		before := s.String()
		testkit.Score(t, s.Graph(), s.Options(bc.WithEdgeScores())...)
		require.Equal(t, before, s.String())
	}
}

func TestShardsAddUpOnOtherMachines(t *testing.T) {
	s := testkit.LargerSamples()["streets"]
	s.Chain(0, 0, 30)
	s.Lengths = append(s.Lengths, slices.Repeat([]float64{0.5}, 31)...)
	for _, engine := range s.Engines() {
		t.Setenv("ADAPTIVEBC_SIMD", "")
		options := []bc.Option{bc.WithEngine(engine), bc.WithEdgeScores()}
		want := testkit.Score(t, s.Graph(), options...)
		plan, err := bc.NewPlan(t.Context(), s.Graph(), options...)
		require.NoError(t, err)

		var sums []float64
		const shards = 4
		for index := range shards {
			t.Setenv("ADAPTIVEBC_SIMD", []string{"none", "avx2", "avx512"}[index%3])
			remote, err := bc.NewPlan(
				t.Context(),
				s.Graph(),
				append(options, bc.WithRecipe(plan.Report().Recipe), bc.WithMemoryLimit(1<<29))...)
			require.NoError(t, err)
			part, err := remote.Shard(t.Context(), index, shards, bc.WithThreads(1+index))
			require.NoError(t, err)
			sums = append(sums, make([]float64, len(part)-len(sums))...)
			for i, x := range part {
				sums[i] += x
			}
		}
		got, err := plan.Finish(t.Context(), sums)
		require.NoError(t, err)
		testkit.RequireClose(t, want.Vertices, got.Vertices, engine)
		testkit.RequireClose(t, want.Edges, got.Edges, engine)

		_, err = plan.Finish(t.Context(), sums[1:])
		assert.ErrorContains(t, err, "partial sums")
		_, err = plan.Shard(t.Context(), shards, shards)
		assert.ErrorContains(t, err, "no shard number 4")
		_, err = bc.NewPlan(t.Context(), testkit.Grid(9, 9).Graph(), bc.WithRecipe(plan.Report().Recipe))
		assert.ErrorContains(t, err, "another graph")
		_, err = bc.NewPlan(t.Context(), s.Graph(), bc.WithRecipe("simd 1, memory 0, plan 0"))
		assert.ErrorContains(t, err, "is not a recipe")
	}
}

func TestReport(t *testing.T) {
	s := testkit.Grid(30, 30)
	s.Path(0, s.Vertex(), s.Vertex())
	joint := s.Vertex()
	s.Path(1, joint, joint)
	s.Chain(joint, joint, 99)
	s.Vertex()
	plan, err := bc.NewPlan(t.Context(), s.Graph())
	require.NoError(t, err)
	r := plan.Report()
	assert.Equal(t, []int{1003, 1843, 842, 2, 2, 3, 2},
		[]int{r.Vertices, r.Edges, r.FeedbackEdges, r.Components, r.TreeVertices, r.Bridges, r.Blocks})
	require.Len(t, r.LargestBlocks, 2)
	assert.Equal(t, []any{900, 1740}, []any{r.LargestBlocks[0].Vertices, r.LargestBlocks[0].Edges})
	assert.Equal(
		t,
		[]any{100, 100, "chain"},
		[]any{r.LargestBlocks[1].Vertices, r.LargestBlocks[1].Edges, r.LargestBlocks[1].Engine},
	)
}

func TestShortMemoryMeansFewerThreadsThenFewerLanesThenAnError(t *testing.T) {
	t.Setenv("ADAPTIVEBC_SIMD", "none")
	g := testkit.LargerSamples()["social"].Graph()
	want := testkit.Score(t, g)
	var seen []string
	for limit := int64(1 << 30); ; {
		options := []bc.Option{bc.WithEngine(bc.Search), bc.WithThreads(2), bc.WithMemoryLimit(limit)}
		plan, err := bc.NewPlan(t.Context(), g, options...)
		if err != nil {
			var shortage *bc.MemoryError
			require.ErrorAs(t, err, &shortage)
			assert.Equal(t, limit, shortage.Available)
			assert.Greater(t, shortage.Needed, limit)
			break
		}
		testkit.RequireClose(t, want.Vertices, testkit.Score(t, g, options...).Vertices)
		r := plan.Report()
		require.LessOrEqual(t, r.Bytes, limit)
		seen, limit = append(seen, r.LargestBlocks[0].Method+[]string{"", " alone", " in two"}[r.Threads]), r.Bytes-1
	}
	assert.Equal(t, []string{
		"breadth-first in lanes in two", "breadth-first in lanes alone", "breadth-first in two", "breadth-first alone",
	}, seen)
}

func TestSweepRefusesFillThatDoesNotFit(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(10, 10)), new(testkit.Sample)
	for range 20000 {
		s.Path(rng.Int32N(4000), rng.Int32N(4000))
	}
	_, err := bc.Betweenness(t.Context(), s.Graph(), bc.WithEngine(bc.Sweep), bc.WithMemoryLimit(30<<20))
	require.ErrorAs(t, err, new(*bc.MemoryError))
	_, err = bc.NewPlan(t.Context(), s.Graph(), bc.WithMemoryLimit(30<<20))
	require.NoError(t, err)
}

func TestSweepRefusesExplodingFillBeforeCountingIt(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a large graph")
	}
	rng, s := rand.New(rand.NewPCG(14, 14)), new(testkit.Sample)
	for range 500000 {
		s.Path(rng.Int32N(100000), rng.Int32N(100000))
	}
	var shortage *bc.MemoryError
	_, err := bc.NewPlan(t.Context(), s.Graph(), bc.WithEngine(bc.Sweep), bc.WithMemoryLimit(1<<30))
	require.ErrorAs(t, err, &shortage)
	assert.Greater(t, shortage.Needed, int64(5<<30))
}

// impatient is a context that is cancelled at the given time it is asked.
type impatient struct {
	context.Context
	cancel context.CancelFunc
	left   atomic.Int64
}

func (c *impatient) Err() error {
	if c.left.Add(-1) < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestAPlanSurvivesCancellationInEveryPhase(t *testing.T) {
	s := testkit.LargerSamples()["streets"]
	for _, engine := range s.Engines() {
		want := testkit.Score(t, s.Graph(), bc.WithEngine(engine))
		plan, err := bc.NewPlan(t.Context(), s.Graph(), bc.WithEngine(engine), bc.WithThreads(1))
		require.NoError(t, err)
		cancellations := 0
		for polls := int64(0); ; polls = 3*polls + 1 {
			ctx := new(impatient)
			ctx.Context, ctx.cancel = context.WithCancel(t.Context())
			ctx.left.Store(polls)
			sums, err := plan.Shard(ctx, 0, 1, bc.WithThreads(1))
			if err == nil {
				got, err := plan.Finish(t.Context(), sums)
				require.NoError(t, err)
				assert.Equal(t, want, got)
				break
			}
			require.ErrorIs(t, err, context.Canceled)
			cancellations++
		}
		assert.Greater(t, cancellations, 2, engine)
	}
}

func TestProgressRisesToOneAndCanCancel(t *testing.T) {
	var fractions []float64
	testkit.Score(
		t,
		testkit.Grid(50, 50).Graph(),
		bc.WithEngine(bc.Search),
		bc.WithProgress(func(f float64) { fractions = append(fractions, f) }),
	)
	assert.True(t, slices.IsSorted(fractions), fractions)
	assert.Equal(t, len(fractions)-1, slices.Index(fractions, 1))

	// Left alone, this would take many minutes.
	ctx, cancel := context.WithCancel(t.Context())
	_, err := bc.Betweenness(
		ctx,
		testkit.Grid(400, 400).Graph(),
		bc.WithEngine(bc.Chain),
		bc.WithProgress(func(f float64) {
			if f > 0 {
				cancel()
			}
		}),
	)
	assert.ErrorIs(t, err, context.Canceled)
}
