package testkit

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/engine/lanes"
	"adaptivebc/bc/internal/engine/scalar"
	"adaptivebc/bc/internal/engine/sweep"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/twin"
)

// These checks go past the contest, which would keep most small graphs from most engines, and hand a
// problem to every engine that does not refuse it, with every instruction set.

type lenient struct{}

func (lenient) Beaten(float64) bool { return false }
func (lenient) Fits(int64) bool     { return true }
func (lenient) Took(int64)          {}
func (lenient) Lacked(int64)        {}

// PlanInput lets an engine plan without rivals or limits.
func PlanInput(t testing.TB, p *engine.Problem, isa simd.ISA) *engine.PlanInput {
	return &engine.PlanInput{Problem: p, Graph: p.Adjacency(t.Context()), PlannedISA: isa, ISA: isa, Contest: lenient{}}
}

// AllJobs has the engines' own plans, and for loads also ones that force what pays only in large graphs.
func AllJobs(t testing.TB, p *engine.Problem) (jobs []engine.Job) {
	for _, isa := range simd.Available {
		b := PlanInput(t, p, isa)
		for _, e := range plan.Engines {
			usesVectors := e.Floor != nil || e == sweep.Engine
			switch {
			case e.Refuses(p.Needs()) != "" || !usesVectors && isa != simd.None:
			case e == lanes.Engine && p.Consumer() == nil:
				largestFunnel := []int{0, 16 + p.M()%40, 1 << 20}[(p.M()+int(isa))%3]
				jobs = append(jobs, lanes.New(t.Context(), b, largestFunnel, lanes.BreadthFirst))
				if p.Lengths == nil {
					jobs = append(jobs, lanes.New(t.Context(), b, largestFunnel, lanes.LabelCorrecting))
				}
			case e == sweep.Engine && p.Consumer() == nil && (p.N <= 200 || isa == simd.Supported):
				jobs = append(jobs, sweep.New(t.Context(), b, merging(p)), e.Plan(t.Context(), b))
			default:
				jobs = append(jobs, e.Plan(t.Context(), b))
			}
		}
	}
	return slices.DeleteFunc(jobs, func(job engine.Job) bool { return job == nil })
}

// merging makes lanes merge however small the graph is. It varies with the graph: groups are full or not,
// and there is room for all patterns or for few.
func merging(p *engine.Problem) *sweep.Batching {
	lanes, points := min(simd.SweepLanes, 1+p.N/(3+p.M()%5)), []int{1 << 9, 1 << 11, 1 << 12}[p.M()%3]
	return &sweep.Batching{Lanes: lanes, Groups: 2 + p.M()%7, Points: points * (1 + p.N/16)}
}

// RunJob is run.Stage.Finish after up to so many tasks.
func RunJob(t testing.TB, p *engine.Problem, job engine.Job, tasks int) (answer []float64, redone int) {
	stage := run.NewStage(p, job)
	stage.Tasks = min(tasks, job.Cost().Units)
	output := run.NewSchedule([]*run.Stage{stage}).Shard(t.Context(), 0, 1, 1, new(run.Meter))
	return stage.Finish(t.Context(), output)
}

// Whole is a problem of betweenness that no reduction has touched.
type Whole struct {
	*engine.Problem
	measure *betweenness.Measure
}

// NewWhole only calibrates the lengths.
func NewWhole(t testing.TB, r *plan.Request, m *betweenness.Measure) Whole {
	r, err := r.Expanded(t.Context())
	require.NoError(t, err)
	p, _ := m.Problem(t.Context(), r)
	metric.Calibrate(t.Context(), p)
	return Whole{p, m}
}

// Calibrated is NewWhole for a sample's own measure.
func Calibrated(t testing.TB, s *Sample, wantEdges bool) Whole {
	return NewWhole(t, s.Request(), s.Measure(wantEdges))
}

// Result takes what runJob returns.
func (w Whole) Result(t testing.TB, answer []float64, redone int) *betweenness.Result {
	split := &block.Split{Parts: []*block.Part{block.Whole(w.Problem)}, Settled: w.NewLoads()}
	result, err := w.measure.Collect(t.Context(), &plan.Solution{
		Reduction: &plan.Reduction{Split: split, Whole: w.Problem}, Answers: [][]float64{answer}, Redone: redone,
	})
	require.NoError(t, err)
	return result
}

// Run is the result of one job.
func (w Whole) Run(t testing.TB, job engine.Job, tasks int) *betweenness.Result {
	answer, redone := RunJob(t, w.Problem, job, tasks)
	return w.Result(t, answer, redone)
}

// CheckEveryJob runs all jobs on a problem made of the sample, and again with its twins merged.
func CheckEveryJob(t testing.TB, s *Sample, w Whole, check func(method string, got *betweenness.Result)) {
	t.Helper()
	try := func(p *engine.Problem, expand func([]float64) []float64) {
		for _, job := range AllJobs(t, p) {
			_, method := job.Method()
			answer, redone := RunJob(t, p, job, 1+p.M()%3)
			s.requireKept(t, redone, method)
			check(method, w.Result(t, expand(answer), redone))
		}
	}
	try(w.Problem, slices.Clip)
	if twins := twin.Merge(t.Context(), w.Problem, w.Adjacency(t.Context())); twins != nil {
		try(&twins.Problem, twins.Expand)
	}
}

// RequireEveryJob holds all jobs to the scores.
func RequireEveryJob(t testing.TB, s *Sample, vertices, edges []float64, wantEdges bool) {
	t.Helper()
	CheckEveryJob(t, s, Calibrated(t, s, wantEdges), func(method string, got *betweenness.Result) {
		RequireClose(t, vertices, got.Vertices, method, s)
		if wantEdges {
			RequireClose(t, edges, got.Edges, method, "edges", s)
		}
	})
}

// CheckEveryEngine serves any measure. After its reductions, each engine in turn takes all the parts that it
// can, with each instruction set, and scalar search the rest.
func CheckEveryEngine[R any](t testing.TB, r *plan.Request, m plan.Measure[R], check func(engine string, got R)) {
	t.Helper()
	_, reduction, err := plan.Reduce(t.Context(), r, m)
	require.NoError(t, err)
	for _, isa := range simd.Available {
		for _, e := range plan.Engines {
			takes := func(part *block.Part) bool { return e.Refuses(part.Needs()) == "" }
			if e == scalar.Engine && isa != simd.None || e != scalar.Engine && !slices.ContainsFunc(reduction.Parts, takes) {
				continue
			}
			solution, method := &plan.Solution{Reduction: reduction}, ""
			for _, part := range reduction.Parts {
				b := PlanInput(t, &part.Problem, isa)
				job := scalar.Engine.Plan(t.Context(), b)
				if takes(part) {
					job = cmp.Or(e.Plan(t.Context(), b), job)
					_, method = job.Method()
				}
				answer, redone := RunJob(t, &part.Problem, job, 1+part.M()%3)
				solution.Answers, solution.Redone = append(solution.Answers, answer), solution.Redone+redone
			}
			got, err := m.Collect(t.Context(), solution)
			require.NoError(t, err)
			check(method+", "+isa.String(), got)
		}
	}
}

// RequireEveryTotals holds every engine to the oracle's outward totals.
func RequireEveryTotals(t testing.TB, s *Sample, want *bc.Totals, measure bc.Measure) {
	t.Helper()
	m := &totals.Measure{Decay: s.Decay}
	for i, kind := range kinds {
		if measure&kind != 0 {
			m.Wanted |= 1 << i
		}
	}
	CheckEveryEngine(t, s.Request(), m, func(engine string, got totals.Result) {
		RequireTotals(t, want, &bc.Totals{Reached: got[0], Sum: got[1], Reciprocals: got[2], Farthest: got[3], Gravity: got[4]}, measure, engine, s)
	})
}
