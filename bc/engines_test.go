package bc

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/chain"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/search"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/sweep"
	"adaptivebc/bc/internal/twin"
)

// These tests go past the planner and the blocks, which would keep most small graphs from most
// engines, and hand the whole graph to every engine at every level of vector code.

func allJobs(ctx context.Context, p *engine.Problem) []engine.Job {
	g := p.Adjacency(ctx)
	scalar := search.NewScalar(ctx, p, g)
	jobs := []engine.Job{scalar}
	if p.Ruler.Plain() && !p.Ruler.HasCutoff() && !p.Directed && p.Copies == nil && p.AllPairs() {
		jobs = append(jobs, chain.New(p, g))
	}
	for _, level := range supportedLevels() {
		turn := p.M() + int(level)
		tuning := search.Tuning{Cluster: turn%2 == 0, LargestFunnel: []int{0, 16 + p.M()%40, 1 << 20}[turn%3]}
		if lanes := search.NewLanes(ctx, scalar, level, level, &tuning); lanes != nil {
			jobs = append(jobs, lanes)
		}
		if p.Ruler.Plain() {
			for _, forced := range batchings(p, level) {
				limits := sweep.Limits{Beaten: func(float64) bool { return false }, Fits: func(int64) bool { return true }, Forced: forced}
				job, _ := sweep.New(ctx, p, g, scalar.Reach(), level, level, limits)
				jobs = append(jobs, job)
			}
		}
	}
	return jobs
}

// batchings are the planner's own, and one that merges lanes however small the graph is. That one
// varies with the graph: groups are full or not, and there is room for all patterns or for few.
func batchings(p *engine.Problem, level simd.Level) []*sweep.Batching {
	if slow := p.N > 200 && level != simd.Supported; slow {
		return []*sweep.Batching{nil}
	}
	lanes, points := min(simd.SweepLanes, 1+p.N/(3+p.M()%5)), []int{1 << 9, 1 << 11, 1 << 12}[p.M()%3]
	return []*sweep.Batching{{Lanes: lanes, Groups: 2 + p.M()%7, Points: points * (1 + p.N/16)}, nil}
}

func runJob(t testing.TB, p *engine.Problem, job engine.Job, tasks int) paths.Loads {
	stage := run.NewStage(p, job)
	stage.Tasks = min(tasks, job.Cost().Units)
	output, err := run.NewSchedule([]*run.Stage{stage}).Shard(t.Context(), 0, 1, 1, new(run.Meter))
	require.NoError(t, err)
	return stage.Finish(t.Context(), output)
}

func calibrated(t testing.TB, s *sample, wantEdges bool) *translation {
	settings := newSettings(s.options())
	settings.edges = wantEdges
	translation := translate(t.Context(), s.graph(), settings)
	metric.Calibrate(t.Context(), translation.problem)
	return translation
}

func requireEveryJob(t testing.TB, s *sample, vertices, edges []float64, wantEdges bool) {
	t.Helper()
	checkEveryJob(t, s, wantEdges, func(method string, got *Scores) {
		if requireClose(t, vertices, got.Vertices, method, s); wantEdges {
			requireClose(t, edges, got.Edges, method, "edges", s)
		}
	})
}

func checkEveryJob(t testing.TB, s *sample, wantEdges bool, checkScores func(method string, got *Scores)) {
	t.Helper()
	translation := calibrated(t, s, wantEdges)
	ctx, p := t.Context(), translation.problem
	check := func(job engine.Job, loads paths.Loads) {
		got, err := translation.scores(loads)
		require.NoError(t, err)
		_, method := job.Method()
		checkScores(method, got)
	}
	for _, job := range allJobs(ctx, p) {
		check(job, runJob(t, p, job, 1+p.M()%3))
	}
	if twins := twin.Merge(ctx, p, p.Adjacency(ctx)); twins != nil {
		for _, job := range allJobs(ctx, &twins.Problem) {
			check(job, twins.Expand(runJob(t, &twins.Problem, job, 1)))
		}
	}
}

func TestEveryGraphOfUpToSixVertices(t *testing.T) {
	t.Parallel()
	largest := int32(6)
	if testing.Short() {
		largest = 4
	}
	for n := int32(1); n <= largest; n++ {
		for present := range 1 << (n * (n - 1) / 2) {
			s, degrees := new(sample), make([]int, n)
			s.Vertices = int(n)
			for u, bit := int32(0), 1; u < n; u++ {
				for v := range u {
					if present&bit != 0 {
						s.path(u, v)
						degrees[u], degrees[v] = degrees[u]+1, degrees[v]+1
					}
					bit <<= 1
				}
			}
			// Of the largest graphs, the numberings by rising or falling degree cover every shape.
			rising := slices.IsSorted(degrees)
			if slices.Reverse(degrees); n == 6 && !rising && !slices.IsSorted(degrees) {
				continue
			}
			vertices, edges := s.Scores()
			requireEveryJob(t, s, vertices, edges, true)
			got := score(t, s.graph(), WithEdgeScores())
			requireClose(t, vertices, got.Vertices, s)
			requireClose(t, edges, got.Edges, s)
		}
	}
}

func TestEveryEngineOnRandomGraphs(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range rounds(800) {
		s := randomSample(rng, 24, ordinaryLengths)
		vertices, edges := s.Searched()
		requireEveryJob(t, s, vertices, edges, round%3 > 0)
	}
}

func TestEveryEngineOnSeveralBatchesOfSources(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(2, 2))
	for done := 0; done < rounds(len(ordinaryLengths)); {
		if s := randomSample(rng, 140, ordinaryLengths[done%len(ordinaryLengths):][:1]); s.Vertices > 90 {
			vertices, edges := s.Searched()
			requireEveryJob(t, s, vertices, edges, true)
			requireEveryJob(t, s, vertices, edges, false)
			if s.Cutoff = new(3.0); s.Lengths != nil {
				*s.Cutoff = 2 * slices.Max(s.Lengths)
			}
			vertices, edges = s.Searched()
			requireEveryJob(t, s, vertices, edges, true)
			done++
		}
	}
}

func TestEveryEngineOnLongChains(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(12, 12))
	for range rounds(150) {
		s := longChains(rng)
		vertices, edges := s.Searched()
		requireEveryJob(t, s, vertices, edges, true)
	}
}

func TestEveryEngineUnderACutoff(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(3, 3))
	for range rounds(400) {
		s := randomSample(rng, 20, append(ordinaryLengths[:5:5], awkwardLengths...))
		s.Cutoff, s.Endpoints = &drawn(rng, 1, 0, 0.3, 0.6, 1, 2, 2.5, 4, 1e18)[0], rng.IntN(2) == 0
		vertices, edges := s.Searched()
		requireEveryJob(t, s, vertices, edges, true)
		requireScores(t, s, vertices, edges)
	}
}
