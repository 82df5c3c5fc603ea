package testkit

// In a whole call, the contest of engines picks the cheapest job for each part of the graph, which would keep most
// small graphs from most engines. The checks in this file go past the contest. They hand a problem to every engine
// that does not refuse it, with every instruction set.
//
// Where a setting should vary, it is derived from the number of edges. A random sample thus gets a random setting,
// and a failure can still be repeated from the sample alone.
//
// An engine's Refuses returns its reason for refusing what a problem needs, or "" if it accepts. Its
// Plan returns a job, or nil if the graph has the wrong shape for that engine. A job's answer is one
// flat list of numbers, which the measure's Collect turns into a result. simd.Available lists the
// instruction sets of this machine, from simd.None up to the best, simd.Supported.

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/engine/lanes"
	"adaptivebc/bc/internal/engine/scalar"
	"adaptivebc/bc/internal/engine/sweep"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/twin"
)

// noContest tells a planning engine that no other engine is cheaper, and that any amount of memory fits.
type noContest struct{}

func (noContest) Beaten(float64) bool { return false }
func (noContest) Fits(int64) bool     { return true }
func (noContest) Took(int64)          {}
func (noContest) Lacked(int64)        {}

// PlanInput lets an engine plan without competitors or limits.
func PlanInput(t testing.TB, p *engine.Problem, isa simd.ISA) *engine.PlanInput {
	// Costs are estimated for the same instruction set with which the job will run.
	return &engine.PlanInput{
		Problem:    p,
		Graph:      p.Adjacency(t.Context()),
		PlannedISA: isa,
		ISA:        isa,
		Contest:    noContest{},
	}
}

// AllJobs returns the jobs of every engine that accepts a problem. An engine that uses vectors gives jobs for each
// instruction set.
func AllJobs(t testing.TB, p *engine.Problem) (jobs []engine.Job) {
	for _, isa := range simd.Available {
		input := PlanInput(t, p, isa)
		for _, e := range plan.Engines {
			// A Floor is a quick lower bound on an engine's cost. It serves here only as a mark: of
			// the engines that use vectors, all but the sweep have one, and no other engine does.
			usesVectors := e.Floor != nil || e == sweep.Engine
			accepts := e.Refuses(p.Needs()) == ""
			if accepts && (usesVectors || isa == simd.None) {
				jobs = append(jobs, jobsOf(t, e, input)...)
			}
		}
	}
	return slices.DeleteFunc(jobs, func(job engine.Job) bool { return job == nil })
}

// jobsOf returns an engine's own plan, which may be nil. For loads, the lanes and the sweep have methods that their
// own plans choose only for large graphs, and jobsOf forces those methods.
func jobsOf(t testing.TB, e *engine.Engine, input *engine.PlanInput) []engine.Job {
	// A forced sweep is slow, so above this size it runs with only the best instruction set.
	const mostVerticesForEveryISA = 200
	p := input.Problem
	wantsLoads := p.WantsLoads()
	affordsForcedSweep := p.N <= mostVerticesForEveryISA || input.ISA == simd.Supported
	switch {
	case e == lanes.Engine && wantsLoads:
		return forcedLanes(t, input)
	case e == sweep.Engine && wantsLoads && affordsForcedSweep:
		return []engine.Job{sweep.New(t.Context(), input, forcedMerging(p)), e.Plan(t.Context(), input)}
	default:
		return []engine.Job{e.Plan(t.Context(), input)}
	}
}

// forcedLanes returns jobs of the lanes with no funnels, with small funnels, or with funnels of any size. A graph
// without lengths gets a job for each of the two kinds of search.
func forcedLanes(t testing.TB, input *engine.PlanInput) []engine.Job {
	edges := input.Problem.M()
	// These limits on a funnel's size allow none, only small ones, and any.
	funnelLimits := []int{0, 16 + edges%40, 1 << 20}
	largestFunnel := funnelLimits[(edges+int(input.ISA))%len(funnelLimits)]
	// A graph with lengths has its labels corrected, whichever way of tracing is asked for.
	jobs := []engine.Job{lanes.New(t.Context(), input, largestFunnel, lanes.BreadthFirst)}
	if input.Problem.Lengths == nil {
		jobs = append(jobs, lanes.New(t.Context(), input, largestFunnel, lanes.LabelCorrecting))
	}
	return jobs
}

// forcedMerging returns settings that make the sweep merge lanes however small the graph is. Lanes
// can merge only among the batches of one unit, so it narrows the batches until even a small graph
// fills about three to seven of them, and puts two to eight in a unit. It also varies whether there
// is room for all patterns or for few.
func forcedMerging(p *engine.Problem) *sweep.Batching {
	edges := p.M()
	batches := 3 + edges%5
	roomChoices := []int{1 << 9, 1 << 11, 1 << 12} // for every 16 vertices
	return &sweep.Batching{
		Lanes:          min(simd.SweepLanes, 1+p.N/batches),
		BatchesPerUnit: 2 + edges%7,
		PatternEntries: roomChoices[edges%len(roomChoices)] * (1 + p.N/16),
	}
}

// fewTasks returns one, two or three, the number of tasks into which the checks cut a job.
func fewTasks(p *engine.Problem) int { return 1 + p.M()%3 }

// RunJob runs a job on one thread, cut into at most so many tasks. It returns the job's answer, and how many tasks
// scalar search had to redo.
func RunJob(t testing.TB, p *engine.Problem, job engine.Job, tasks int) (answer []float64, redone int) {
	const shard, shards, threads = 0, 1, 1
	// NewStage chooses a number of tasks, which is overridden here. A task needs at least one unit.
	// The only shard has all tasks, and nobody reads its meter of progress.
	stage := run.NewStage(p, job)
	stage.Tasks = min(tasks, job.Cost().Units)
	output := run.NewSchedule([]*run.Stage{stage}).Shard(t.Context(), shard, shards, threads, new(run.Meter))
	return stage.Finish(t.Context(), output)
}

// Whole is a problem of betweenness that no reduction has touched, so that one job can score the whole graph.
type Whole struct {
	*engine.Problem
	measure *betweenness.Measure
}

// NewWhole takes a request through only those steps of the pipeline that any engine needs: it expands zones and
// lines, and fits the lengths to the rule for ties.
func NewWhole(t testing.TB, request *plan.Request, m *betweenness.Measure) Whole {
	expanded, err := request.Expanded(t.Context())
	require.NoError(t, err)
	// The dropped result is a count of the open edges. The problem is one piece, so Calibrate cannot
	// fail.
	p, _ := m.Problem(t.Context(), expanded)
	metric.Calibrate(t.Context(), p)
	return Whole{Problem: p, measure: m}
}

// Calibrated is NewWhole for a sample's own request and measure.
func Calibrated(t testing.TB, s *Sample, wantEdges bool) Whole {
	return NewWhole(t, s.Request(), s.Measure(wantEdges))
}

// Result turns what RunJob returns into scores, as the pipeline would if the whole problem were its
// only part. No load has been settled by a reduction, so the settled loads are all 0.
func (w Whole) Result(t testing.TB, answer []float64, redone int) *betweenness.Result {
	split := &block.Split{Parts: []*block.Part{block.Whole(w.Problem)}, Settled: w.NewLoads()}
	result, err := w.measure.Collect(t.Context(), &plan.Solution{
		Reduction: &plan.Reduction{Split: split, Whole: w.Problem},
		Answers:   [][]float64{answer},
		Redone:    redone,
	})
	require.NoError(t, err)
	return result
}

// Run returns the scores that one job gives when it is cut into at most so many tasks.
func (w Whole) Run(t testing.TB, job engine.Job, tasks int) *betweenness.Result {
	answer, redone := RunJob(t, w.Problem, job, tasks)
	return w.Result(t, answer, redone)
}

// CheckEveryJob runs AllJobs on a problem that was made of the sample, and hands each job's scores to check. If the
// graph has twins, it does so again with the twins merged.
func CheckEveryJob(t testing.TB, s *Sample, w Whole, check func(method string, got *betweenness.Result)) {
	t.Helper()
	checkJobs := func(p *engine.Problem, toWholeAnswer func([]float64) []float64) {
		for _, job := range AllJobs(t, p) {
			// The dropped result is the engine's name. The method names the job in the message of a
			// failure.
			_, method := job.Method()
			answer, redone := RunJob(t, p, job, fewTasks(p))
			s.requireNoneGivenUp(t, redone, method)
			check(method, w.Result(t, toWholeAnswer(answer), redone))
		}
	}
	// Without twins an answer needs no conversion, and slices.Clip serves as the identity.
	checkJobs(w.Problem, slices.Clip)
	// Merge returns the quotient, or nil if there is too little to merge. Expand turns an answer to
	// the quotient into one for the whole problem.
	if twins := twin.Merge(t.Context(), w.Problem, w.Adjacency(t.Context())); twins != nil {
		checkJobs(&twins.Problem, twins.Expand)
	}
}

// RequireEveryJob holds AllJobs to the given scores.
func RequireEveryJob(t testing.TB, s *Sample, vertices, edges []float64, wantEdges bool) {
	t.Helper()
	CheckEveryJob(t, s, Calibrated(t, s, wantEdges), func(method string, got *betweenness.Result) {
		RequireClose(t, vertices, got.Vertices, method, s)
		if wantEdges {
			RequireClose(t, edges, got.Edges, method, "edges", s)
		}
	})
}

// CheckEveryEngine serves any measure. It applies the measure's reductions, which leave parts of the graph. Then each
// engine in turn, with each instruction set, solves all the parts that it accepts, and check gets the result.
func CheckEveryEngine[R any](t testing.TB, r *plan.Request, m plan.Measure[R], check func(method string, got R)) {
	t.Helper()
	// The dropped result is the planner, whose contest these checks go past.
	_, reduction, err := plan.Reduce(t.Context(), r, m)
	require.NoError(t, err)
	for _, isa := range simd.Available {
		for _, e := range plan.Engines {
			if !isWorthRunning(e, isa, reduction.Parts) {
				continue
			}
			solution, method := solveWith(t, e, isa, reduction)
			got, err := m.Collect(t.Context(), solution)
			require.NoError(t, err)
			check(method+", "+isa.String(), got)
		}
	}
}

// isWorthRunning reports whether an engine would do anything that another round of CheckEveryEngine does not. Scalar
// search uses no vectors, and so runs once. Any other engine must accept some part.
func isWorthRunning(e *engine.Engine, isa simd.ISA, parts []*block.Part) bool {
	if e == scalar.Engine {
		return isa == simd.None
	}
	return slices.ContainsFunc(parts, func(part *block.Part) bool { return e.Refuses(part.Needs()) == "" })
}

// solveWith solves each part of a reduction with an engine, or with scalar search if the engine refuses that part or
// has no plan for it. It also returns the name of the method that solved the last part which the engine accepted.
func solveWith(t testing.TB, e *engine.Engine, isa simd.ISA, reduction *plan.Reduction) (*plan.Solution, string) {
	solution := &plan.Solution{Reduction: reduction}
	var method string
	for _, part := range reduction.Parts {
		input := PlanInput(t, &part.Problem, isa)
		job := scalar.Engine.Plan(t.Context(), input)
		if e.Refuses(part.Needs()) == "" {
			if planned := e.Plan(t.Context(), input); planned != nil {
				job = planned
			}
			_, method = job.Method()
		}
		answer, redone := RunJob(t, &part.Problem, job, fewTasks(&part.Problem))
		solution.Answers = append(solution.Answers, answer)
		solution.Redone += redone
	}
	return solution, method
}
