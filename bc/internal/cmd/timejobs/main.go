// Command timejobs measures the engines' jobs beside their estimates, for `python -m bench fit`.
//
// It reads a graph.Edges as JSON from the standard input. It asks several questions of that graph, lets each engine
// plan each of them, and writes a line of JSON for every job: an observation.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"log"
	"math"
	"os"
	"runtime"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/simd"
)

// observation is what one job has shown. Times are in nanoseconds, on one thread.
type observation struct {
	Engine   string  `json:"engine"` // the name of the engine's package
	Question string  `json:"question"`
	Method   string  `json:"method"`
	Estimate float64 `json:"estimate"`
	Time     float64 `json:"time"`
	// Constants has each constant of the engine's table, in order.
	Constants []constant `json:"constants"`
}

func main() {
	runtime.GOMAXPROCS(1) // The estimates are for one thread.
	var g graph.Edges
	if err := json.NewDecoder(os.Stdin).Decode(&g); err != nil {
		log.Fatal(err)
	}
	var observations []observation
	var inputErr error
	runErr := halt.Guard(func() { observations, inputErr = observe(context.Background(), g) })
	if err := cmp.Or(runErr, inputErr); err != nil {
		log.Fatal(err)
	}
	for _, o := range observations {
		if err := json.NewEncoder(os.Stdout).Encode(o); err != nil {
			log.Fatal(err)
		}
	}
}

// observe times each engine on each question about a graph, unless the engine is far from being the
// best for that. A question is a call of a measure, and the engines get the largest part that its
// reductions leave. An engine is passed over if it has no table of fitted Times, refuses the part, or
// plans no job for it.
func observe(ctx context.Context, g graph.Edges) (observations []observation, _ error) {
	isa, err := simd.Chosen()
	if err != nil {
		return nil, err
	}
	for _, q := range questionsAbout(g) {
		p, err := q.largestPart(ctx)
		if err != nil {
			return nil, err
		}
		if p == nil {
			continue
		}
		// A score is a job's estimated time on two threads.
		contest := &lenientContest{bestScore: math.Inf(1)}
		input := &engine.PlanInput{Problem: p, Graph: p.Adjacency(ctx), PlannedISA: isa, ISA: isa, Contest: contest}
		for _, e := range plan.Engines {
			if e.Times == nil || e.Refuses(p.Needs()) != "" {
				continue
			}
			job := e.Plan(ctx, input)
			if job == nil {
				continue
			}
			o := observation{Engine: packageOf(job), Question: q.name, Estimate: totalTime(job.Cost())}
			_, o.Method = job.Method()
			o.Constants = constantsOf(ctx, e, input, o.Estimate)
			o.Time = timeJob(ctx, p, job)
			observations = append(observations, o)
			contest.bestScore = min(contest.bestScore, job.Cost().Score())
		}
	}
	return observations, nil
}

// lenientContest lets an engine go on planning unless it is hopeless. It implements engine.Contest.
type lenientContest struct{ bestScore float64 }

func (c *lenientContest) Beaten(score float64) bool {
	const hopelessRatio = 4
	return score > hopelessRatio*c.bestScore
}

func (*lenientContest) Fits(int64) bool { return true }
func (*lenientContest) Took(int64)      {}
func (*lenientContest) Lacked(int64)    {}
