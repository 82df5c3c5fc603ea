package lanes_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/engine/lanes"
	"adaptivebc/bc/internal/engine/scalar"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

// papers returns a citation network of n papers. Each makes `cited` citations among the `recent` papers before it.
// Then `returned` citations get an arc back, which makes cycles.
func papers(rng *rand.Rand, n, cited, recent, returned int) *testkit.Sample {
	s := testkit.Grid(1, 2)
	for s.Directed = true; s.Vertices < n; {
		v := s.Vertex()
		for range cited {
			s.Path(v, v-1-rng.Int32N(min(v, int32(recent))))
		}
	}
	for _, e := range rng.Perm(len(s.Tails))[:returned] {
		s.Path(s.Heads[e], s.Tails[e])
	}
	return s
}

// requireAsScalar holds a job that corrects labels to scalar search, in every instruction set. It is for graphs on
// which the oracle would take minutes.
func requireAsScalar(t *testing.T, s *testkit.Sample, plan func(*engine.PlanInput) engine.Job) {
	whole := testkit.Calibrated(t, s, true)
	want := whole.Run(t, scalar.Engine.Plan(t.Context(), testkit.PlanInput(t, whole.Problem, simd.None)), 1)
	for _, isa := range simd.Available {
		input := testkit.PlanInput(t, whole.Problem, isa)
		input.PlannedISA = simd.AVX2
		job := plan(input)
		_, method := job.Method()
		require.Contains(t, method, correcting, len(s.Tails))
		got := whole.Run(t, job, 3)
		require.Zero(t, got.Redone)
		testkit.RequireClose(t, want.Vertices, got.Vertices, isa)
		testkit.RequireClose(t, want.Edges, got.Edges, isa)
	}
}

func TestCitationsAreCorrectedHoweverDeep(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(33, 33))
	samples := []*testkit.Sample{
		papers(rng, 1500, 4, 300, 0),
		papers(rng, 1500, 4, 400, 10),
		papers(rng, 1500, 3, 3, 0), // This graph is twice as deep as a byte can count.
	}
	for _, s := range samples {
		requireAsScalar(t, s, func(b *engine.PlanInput) engine.Job { return lanes.Engine.Plan(t.Context(), b) })
	}
}

func TestRoutesAsLongAsAByteCanCount(t *testing.T) {
	t.Parallel()
	// Batches from all along this path or ring end just before, at and just after the limit.
	for _, cutoff := range []float64{simd.MaxHops - 1, simd.MaxHops, simd.MaxHops + 1, 1e6} {
		for _, closed := range []bool{false, true} {
			s := testkit.Grid(1, simd.MaxHops+40)
			s.Directed, s.Cutoff = true, &cutoff
			if closed {
				s.Path(int32(s.Vertices-1), 0)
			}
			requireAsScalar(t, s, func(b *engine.PlanInput) engine.Job {
				return lanes.New(t.Context(), b, 0, lanes.LabelCorrecting)
			})
		}
	}
}

func TestCitationsOnAnyThreadsAndShards(t *testing.T) {
	t.Parallel()
	g := papers(rand.New(rand.NewPCG(34, 34)), 2000, 4, 200, 20).Graph()
	options := func(threads int) []bc.Option {
		return []bc.Option{bc.WithThreads(threads), bc.WithEngine(bc.Search), bc.WithEdgeScores()}
	}
	plan, err := bc.NewPlan(t.Context(), g, options(2)...)
	require.NoError(t, err)
	if simd.Supported != simd.None {
		require.Equal(t, correcting, plan.Report().LargestBlocks[0].Method)
	}
	want := testkit.Score(t, g, options(1)...)
	assert.Equal(t, want, testkit.Score(t, g, options(3)...))
	testkit.RequireClose(t, want.Edges, testkit.InTwoShards(t, plan, plan).Edges)
}

func TestCitationsAndLongBandsFollowTheOracle(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(35, 35))
	band := papers(rng, 300, 3, 3, 0) // Without directions this graph takes more than the hasty passes.
	band.Directed = false
	for _, s := range []*testkit.Sample{band, papers(rng, 300, 3, 100, 0), papers(rng, 300, 2, 100, 3)} {
		s.Lengths = testkit.Drawn(rng, len(s.Tails), 1, 2, 3, 7)
		vertices, edges := s.Searched()
		testkit.RequireEveryJob(t, s, vertices, edges, true)
	}
}

func TestATraceGrowsUpToItsLimit(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(36, 36))
	for _, directed := range []bool{false, true} {
		s := papers(rng, 200, 3, 50, 10)
		s.Directed, s.Lengths = directed, testkit.Drawn(rng, len(s.Tails), 1, 2, 3, 7)
		vertices, edges := s.Searched()
		whole := testkit.Calibrated(t, s, true)
		for _, isa := range simd.Available {
			for steps, givesUp := range map[int]bool{100: true, 1 << 20: false} {
				job := lanes.New(t.Context(), testkit.PlanInput(t, whole.Problem, isa), 0, lanes.LabelCorrecting)
				got := whole.Run(t, job.WithTraceLimit(steps), 3)
				assert.Equal(t, givesUp, got.Redone > 0, "%v, %d steps", isa, steps)
				testkit.RequireClose(t, vertices, got.Vertices, isa, steps)
				testkit.RequireClose(t, edges, got.Edges, isa, steps)
			}
		}
	}
}
