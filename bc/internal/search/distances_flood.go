package search

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// flood totals distances in a graph without lengths, where a lane needs only one bit for each
// vertex (after Then et al.). A unit is a batch of simd.MaskLanes sources.
type flood struct {
	engine.Tally
	cost  engine.Cost
	level simd.Level
	graph *graph.Adjacency
	balls balls

	order   []int32 // the vertices, by their labels here
	sources []int32 // their labels, those of a batch close together
	out, in *graph.Adjacency
	weights []uint32
	labels  []int32 // all, ascending
}

func newFlood(ctx context.Context, scalar *ScalarDistances, planned, level simd.Level) *flood {
	balls := growBalls(ctx, scalar.Problem, scalar.graph)
	return &flood{Tally: scalar.Tally, cost: floodCost(scalar, balls.radius, planned), level: level, graph: scalar.graph, balls: balls}
}

// balls is an order of the vertices in which the sources of a batch are close together. Such a batch
// passes each vertex within a few levels.
type balls struct {
	order, sources []int32
	radius         float64 // about how far the sources of a batch are from its first
}

// growBalls grows each ball from the rim of the earlier ones, until it fills a batch or is hemmed in.
func growBalls(ctx context.Context, p *engine.Problem, g *graph.Adjacency) balls {
	b := balls{order: make([]int32, 0, p.N), sources: make([]int32, 0, p.N)}
	const placed = -1
	ballOf, depth := graph.Zeroed[int32](p.N), make([]int32, p.N)
	var ball int32
	var queue, seeds []int32
	grow := func(seed int32) {
		ball++
		queue, depth[seed] = append(queue[:0], seed), 0
		for i := 0; i < len(queue); i++ {
			v := queue[i]
			halt.PollEvery(ctx, len(b.order))
			ballOf[v], b.order = placed, append(b.order, v)
			for _, w := range g.Neighbours(v) {
				if ballOf[w] != placed && ballOf[w] != ball {
					if ballOf[w] == 0 {
						seeds = append(seeds, w)
					}
					ballOf[w], depth[w], queue = ball, depth[v]+1, append(queue, w)
				}
			}
			if p.IsSource(g, v) {
				if b.sources, b.radius = append(b.sources, v), b.radius+float64(depth[v]); len(b.sources)%simd.MaskLanes == 0 {
					return
				}
			}
		}
	}
	for i, end := range p.Pieces[1:] {
		for v, root := p.Pieces[i], g.Hub(p.Pieces[i], end); v <= end; v, root = v+1, v {
			seeds = append(seeds[:0], root)
			for next := 0; next < len(seeds); next++ {
				if ballOf[seeds[next]] != placed {
					grow(seeds[next])
				}
			}
		}
	}
	b.radius /= float64(max(1, len(b.sources)))
	return b
}

func floodCost(scalar *ScalarDistances, radius float64, level simd.Level) engine.Cost {
	p, plan, allArcs := scalar.Problem, scalar.plan, len(scalar.graph.Head)
	sources := float64(max(1, len(plan.sources)))
	batches := (len(plan.sources) + simd.MaskLanes - 1) / simd.MaskLanes
	lanes := sources / float64(max(1, batches))
	// A vertex is looked at on every level at which some lane passes it.
	levels := min(lanes, 4+2.5*radius)
	reach := max(plan.vertices/sources, min(float64(p.N), lanes))
	batch := levels * reach * (8 + 0.9*float64(allArcs)/float64(p.N)) * paths.CacheMisses(64*reach)
	batch *= level.Slowdown().Flood
	return engine.Cost{
		Serial:   5e3 + 30*float64(p.N) + 8*float64(allArcs),
		Parallel: float64(batches) * (batch + 3000*levels),
		Units:    batches, Sums: scalar.Sums(),
		SharedBytes: 60*int64(p.N) + 24*int64(allArcs), WorkerBytes: 140*int64(p.N) + 1<<18,
	}
}

func (j *flood) Method() (string, string) { return Name, "breadth-first in bit masks" }
func (j *flood) Cost() engine.Cost        { return j.cost }

// Prepare labels the vertices by the number of arcs that they gather from.
func (j *flood) Prepare(ctx context.Context) {
	p, in := j.Problem, j.Problem.Backward(ctx, j.graph)
	j.order = byFallingDegree(ctx, in, j.balls.order, p.Pieces)
	label := graph.Inverse(j.order)
	j.sources, j.in = graph.Gather(label, j.balls.sources), relabelled(ctx, in, j.order, label)
	if j.out = j.in; p.Directed {
		j.out = relabelled(ctx, j.graph, j.order, label)
	}
	j.weights, j.labels = make([]uint32, p.N), make([]int32, p.N)
	for label, v := range j.order {
		j.weights[label], j.labels[label] = uint32(p.Receive[v]), int32(label)
	}
}

// relabelled has only the starts and the heads of g's arcs.
func relabelled(ctx context.Context, g *graph.Adjacency, order, label []int32) *graph.Adjacency {
	start, heads := make([]int32, len(g.Start)), make([]int32, 0, len(g.Head))
	for i, v := range order {
		halt.PollEvery(ctx, i)
		for _, head := range g.Neighbours(v) {
			heads = append(heads, label[head])
		}
		start[i+1] = int32(len(heads))
	}
	return &graph.Adjacency{Start: start, Head: heads}
}
