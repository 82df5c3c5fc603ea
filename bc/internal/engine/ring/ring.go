// Package ring is the engine for one-way cycles, the directed counterpart of the paper's
// Proposition 1. Each pair has one path, so running sums give all loads in linear time.
package ring

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// Engine enters one-way cycles in the contest. Users cannot force it, and see it as the chain engine.
var Engine = &engine.Engine{
	Name: "ring",
	Refusals: []engine.Refusal{{Needs: engine.Undirected, Reason: reason}, {Needs: engine.Cutoff, Reason: reason},
		{Needs: engine.TripTable, Reason: reason}, {Needs: engine.Factors, Reason: reason},
		{Needs: engine.DistanceRows, Reason: reason}, {Needs: engine.Twins, Reason: reason}, engine.NoPaths},
	Plan: plan,
}

const reason = "only routes all pairs of one-way cycles"

// job has no units: all of its work is in Finish.
type job struct {
	problem *engine.Problem
	graph   *graph.Adjacency
}

// plan returns nil unless each piece is a one-way cycle.
func plan(_ context.Context, b *engine.PlanInput) engine.Job {
	p, g := b.Problem, b.Graph
	if len(g.Head) != p.N {
		return nil
	}
	entered := make([]bool, p.N)
	for v, w := range g.Head {
		if g.Degree(int32(v)) != 1 || entered[w] {
			return nil
		}
		entered[w] = true
	}
	return &job{p, g}
}

func (*job) Method() (string, string) { return "chain", "one-way cycles" }

func (j *job) Cost() engine.Cost {
	return engine.Cost{Serial: 10 * float64(j.problem.N), SharedBytes: 16 * int64(j.problem.N)}
}

func (*job) Prepare(context.Context)                 {}
func (*job) Sums() int                               { return 0 }
func (*job) NewWorker(context.Context) engine.Worker { return nil }
func (*job) Pairs(int, int) (sources, rank []int32)  { return nil, nil }

func (j *job) Finish(ctx context.Context, _ []float64, loads paths.Loads) {
	done := make([]bool, j.problem.N)
	var cycle []int32
	for root := range int32(j.problem.N) {
		cycle = cycle[:0]
		for v := root; !done[v]; v = j.graph.Head[v] {
			halt.PollEvery(ctx, int(v))
			cycle, done[v] = append(cycle, v), true
		}
		j.addCycle(cycle, loads)
	}
}

// addCycle cuts the cycle open. A pair passes a place if it runs forward across it, or if it runs
// backward, round the cut, with both its ends on one side of that place.
func (j *job) addCycle(cycle []int32, loads paths.Loads) {
	p := j.problem
	receivedAfter := make([]float64, len(cycle))
	received, backward := 0.0, 0.0
	sent := 0.0
	for i := len(cycle) - 1; i >= 0; i-- {
		v := cycle[i]
		receivedAfter[i] = received
		j.add(loads, v, backward, backward)
		backward += sent * p.Receive[v]
		sent, received = sent+p.Send[v], received+p.Receive[v]
	}
	sent, received, backward = 0, 0, 0
	for i, v := range cycle {
		through := backward + sent*receivedAfter[i]
		backward += p.Send[v] * received
		sent, received = sent+p.Send[v], received+p.Receive[v]
		j.add(loads, v, through, backward+sent*receivedAfter[i])
	}
}

// add adds to the loads through v and along the edge that leaves it.
func (j *job) add(loads paths.Loads, v int32, through, along float64) {
	loads.Vertex[v] += through
	if j.problem.WantEdges {
		loads.Edge[j.graph.Edge[v]] += along
	}
}
