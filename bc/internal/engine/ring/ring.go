package ring

// This file has the whole engine for graphs that are made of one-way cycles. Each pair has only one
// path there, so running sums of the weights give the loads without any search.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// Engine enters one-way cycles in the contest of engines. Users cannot force it, and see it as the chain engine.
var Engine = &engine.Engine{
	Name: "ring",
	Refusals: []engine.Refusal{
		{Needs: engine.Undirected, Reason: reason},
		{Needs: engine.Cutoff, Reason: reason},
		{Needs: engine.TripTable, Reason: reason},
		{Needs: engine.Factors, Reason: reason},
		{Needs: engine.DistanceRows, Reason: reason},
		{Needs: engine.Twins, Reason: reason},
		engine.NoPaths,
		engine.NoSumsAlong,
	},
	Plan: plan,
}

const reason = "only routes all pairs of one-way cycles"

// These are the estimated costs of each vertex.
const (
	nanosecondsPerVertex = 10
	bytesPerVertex       = 16
)

// job implements engine.LoadsJob. It has no units, and so no sums and no workers: all of its work is in Finish.
type job struct {
	problem *engine.Problem
	// graph has one arc for each vertex, so arc v is the arc that leaves vertex v.
	graph *graph.Adjacency
}

// plan returns nil unless the graph is made of one-way cycles, so that each vertex has one arc out and one arc in.
func plan(_ context.Context, input *engine.PlanInput) engine.Job {
	p, g := input.Problem, input.Graph
	if len(g.Head) != p.N {
		return nil
	}
	hasArcIn := make([]bool, p.N)
	for v, w := range g.Head {
		if g.Degree(int32(v)) != 1 || hasArcIn[w] {
			return nil
		}
		hasArcIn[w] = true
	}
	return &job{problem: p, graph: g}
}

func (*job) Method() (string, string) { return "chain", "one-way cycles" }

func (j *job) Cost() engine.Cost {
	return engine.Cost{
		Serial:      nanosecondsPerVertex * float64(j.problem.N),
		SharedBytes: bytesPerVertex * int64(j.problem.N),
	}
}

func (*job) Prepare(context.Context)                 {}
func (*job) Sums() int                               { return 0 }
func (*job) NewWorker(context.Context) engine.Worker { return nil }
func (*job) Pairs(int, int) (sources, rank []int32)  { return nil, nil }

// Finish implements engine.LoadsJob. It lists each cycle from its lowest vertex, and adds the cycle's
// loads. A vertex that an earlier cycle has listed gives an empty list, which adds nothing.
func (j *job) Finish(ctx context.Context, _ []float64, loads paths.Loads) {
	isListed := make([]bool, j.problem.N)
	var cycle []int32
	for first := range int32(j.problem.N) {
		cycle = cycle[:0]
		for v := first; !isListed[v]; v = j.graph.Head[v] {
			halt.PollEvery(ctx, int(v))
			isListed[v] = true
			cycle = append(cycle, v)
		}
		j.addCycle(cycle, loads)
	}
}

// addCycle adds the loads of one cycle, whose vertices are listed in the order of its arcs. A forward pair passes
// all that lies between its source and its target in the list. A wrapping pair, whose target comes before its source,
// passes all that does not lie between them.
func (j *job) addCycle(cycle []int32, loads paths.Loads) {
	p := j.problem
	receivedAfter := make([]float64, len(cycle))

	// In each pass, sent and received are the total weights of the vertices so far, and wrapping is the traffic of
	// the wrapping pairs among those vertices.
	var sent, received, wrapping float64
	// From the end of the list back: v and the edge that leaves it carry the wrapping pairs that lie
	// wholly after v. Then v joins those vertices, as a target of all that they send.
	for i, v := range slices.Backward(cycle) {
		receivedAfter[i] = received
		j.addLoads(loads, v, wrapping, wrapping)
		wrapping += sent * p.Receive[v]
		sent += p.Send[v]
		received += p.Receive[v]
	}

	// From the start on: v carries the wrapping pairs that lie wholly before it, and the forward pairs
	// from the vertices before it to those after it. Then v joins the former, as a source for all that
	// they receive.
	sent, received, wrapping = 0, 0, 0
	for i, v := range cycle {
		throughVertex := wrapping + sent*receivedAfter[i]
		wrapping += p.Send[v] * received
		sent += p.Send[v]
		received += p.Receive[v]
		// The edge comes after v in the list, so the pairs of v itself count for the edge.
		alongEdge := wrapping + sent*receivedAfter[i]
		j.addLoads(loads, v, throughVertex, alongEdge)
	}
}

// addLoads adds to the load of v, and to the load of the edge that leaves v if edge loads are wanted.
func (j *job) addLoads(loads paths.Loads, v int32, throughVertex, alongEdge float64) {
	loads.Vertex[v] += throughVertex
	if j.problem.WantEdges {
		loads.Edge[j.graph.Edge[v]] += alongEdge
	}
}
