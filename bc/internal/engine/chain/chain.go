// Package chain is the engine of Bentert, Dittmann, Kellerhals, Nichterlein and Niedermeier, "An
// Adaptive Version of Brandes' Algorithm for Betweenness Centrality": O(kn) time on an undirected
// graph with feedback edge number k.
//
// Their Algorithm 1 keeps tables for all junctions. Here one chain at a time takes the rows of its
// two ends and adds its demands to them, so memory is O(n + m) a thread.
package chain

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// Engine enters the paper's algorithm in the contest.
var Engine = &engine.Engine{
	Name: name,
	Refusals: []engine.Refusal{
		{Needs: engine.Expanded, Reason: "serves no zones or lines"},
		{Needs: engine.Directed, Reason: "needs an undirected graph, and this one is directed"},
		{Needs: engine.Cutoff, Reason: "cannot apply a cutoff"},
		{Needs: engine.TripTable, Reason: "serves no trips, decay or groups"},
		{Needs: engine.Factors, Reason: "serves no trips, decay or groups"},
		{Needs: engine.DistanceRows, Reason: "does not total distances"},
		{Needs: engine.Twins, Reason: "takes no merged twins"},
		engine.NoPaths,
		{Needs: engine.Optimistic, Reason: "does not notice every tie"},
		engine.NoOutward, engine.NoTiers,
	},
	Plan: func(_ context.Context, b *engine.PlanInput) engine.Job {
		return &job{problem: b.Problem, graph: b.Graph, cost: estimate(b.Problem, b.Graph)}
	},
}

const name = "chain"

// job has a unit for each junction, together with the chains that it owns.
type job struct {
	problem *engine.Problem
	graph   *graph.Adjacency
	cost    engine.Cost
	*skeleton
}

func (j *job) Method() (string, string) {
	if j.problem.M() == j.problem.N {
		return name, "cycles"
	}
	return name, "chains between junctions"
}

func (j *job) Cost() engine.Cost { return j.cost }

func (j *job) Prepare(ctx context.Context) { j.skeleton = newSkeleton(ctx, j.problem, j.graph) }

// junctions maps units to junctions. Planning counts units before the skeleton is built, and
// splitting chains adds a few junctions.
func (j *job) junctions(first, end int) (int32, int32) {
	return int32(first * j.N / j.cost.Units), int32(end * j.N / j.cost.Units)
}

func (j *job) Pairs(first, end int) (sources, rank []int32) {
	low, high := j.junctions(first, end)
	sources = append(sources, j.vertex[low:high]...)
	for _, c := range j.chains[j.owned[low]:j.owned[high]] {
		for _, x := range j.innerOf(c) {
			sources = append(sources, x.vertex)
		}
	}
	return sources, nil
}

// traffic is a view of the sums of a job.
type traffic struct {
	// skeleton is the traffic through each junction, and along each chain from end to end.
	skeleton paths.Loads
	// By end and inner vertex: own is the traffic between the two that starts or stops at the
	// vertex. bulk is sent from that end to this vertex and all before it, per unit they receive.
	own, bulk [2][]float64
	// within is 1 for each chain whose unit has run: the pairs inside it count.
	within []float64
}

func (j *job) Sums() int { return j.N + 2*j.M() + 4*len(j.inner) }

func (j *job) traffic(sums []float64) (t traffic) {
	take := func(count int) []float64 {
		taken := sums[:count]
		sums = sums[count:]
		return taken
	}
	t.skeleton, t.within = paths.Loads{Vertex: take(j.N), Edge: take(j.M())}, take(j.M())
	for end := range 2 {
		t.own[end], t.bulk[end] = take(len(j.inner)), take(len(j.inner))
	}
	return t
}

// Finish turns the traffic into loads by running sums (Lemmas 7 to 9).
func (j *job) Finish(ctx context.Context, sums []float64, loads paths.Loads) {
	t, p := j.traffic(sums), j.problem
	for junction, v := range j.vertex {
		loads.Vertex[v] += t.skeleton.Vertex[junction]
	}
	addToEdge := func(edge int32, load float64) {
		if p.WantEdges {
			loads.Edge[edge] += load
		}
	}
	for i, c := range j.chains {
		halt.PollEvery(ctx, i)
		// Towards each end, everything from further in passes by. inside pairs that with what
		// lies ahead, for the paths that never leave the chain.
		passing, bulk, sent := t.skeleton.Edge[i], 0.0, 0.0
		addToEdge(c.lastEdge, passing)
		for at := c.end - 1; at >= c.first; at-- {
			x, ahead := &j.inner[at], 0.0
			if at > c.first {
				ahead = t.within[i] * j.inner[at-1].received[a]
			}
			loads.Vertex[x.vertex] += passing + sent*ahead
			bulk, sent = bulk+t.bulk[a][at], x.sent[b]
			passing += t.own[a][at] + bulk*p.Receive[x.vertex]
			addToEdge(x.edge, passing+sent*ahead)
		}
		passing, bulk, sent = 0, 0, 0
		for at := c.first; at < c.end; at++ {
			x, ahead, edge := &j.inner[at], 0.0, c.lastEdge
			if at+1 < c.end {
				ahead, edge = t.within[i]*j.inner[at+1].received[b], j.inner[at+1].edge
			}
			loads.Vertex[x.vertex] += passing + sent*ahead
			bulk, sent = bulk+t.bulk[b][at], x.sent[a]
			passing += t.own[b][at] + bulk*p.Receive[x.vertex]
			addToEdge(edge, passing+sent*ahead)
		}
	}
}
