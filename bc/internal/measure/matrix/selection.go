// Package matrix is the measure of the distances themselves, from some sources to some targets: as a Dense
// matrix, or as the Pairs that have a route. Its sinks write into the result, so it has no sums, and no shards.
package matrix

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Selection lists the sources and the targets. They may repeat, and nil is all vertices in order.
type Selection struct {
	Sources, Targets []int32

	// Searches run from one side to the other. If reversed, they start at the targets and go against the arcs.
	from, to side
	reversed bool
}

// side numbers the different vertices of a list in the order in which they first come.
type side struct {
	vertices []int32 // by number
	numberOf []int32 // by vertex, or graph.None
	listed   []int32 // the number at each place of the list
}

// Needs implements plan.Measure.
func (*Selection) Needs() engine.Needs { return engine.Distances }

func (s *Selection) check(r *plan.Request) (bytes int64, err error) {
	const perVertex, perListed = 32, 12
	for i, list := range [][]int32{s.Sources, s.Targets} {
		for place, v := range list {
			if v < 0 || int(v) >= r.Graph.N {
				return 0, fault.Input("%s %d is vertex %d, but there are only %d vertices, numbered from 0",
					[]string{"source", "target"}[i], place, v, r.Graph.N)
			}
		}
	}
	return perVertex*int64(r.Graph.N) + perListed*int64(len(s.Sources)+len(s.Targets)), nil
}

func newSide(list []int32, vertices int) side {
	if list == nil {
		all := make([]int32, vertices)
		for v := range all {
			all[v] = int32(v)
		}
		return side{all, all, all}
	}
	s := side{numberOf: graph.Filled[int32](vertices, graph.None), listed: make([]int32, len(list))}
	for place, v := range list {
		if s.numberOf[v] == graph.None {
			s.numberOf[v], s.vertices = int32(len(s.vertices)), append(s.vertices, v)
		}
		s.listed[place] = s.numberOf[v]
	}
	return s
}

func (s side) weights() []float64 {
	weights := make([]float64, len(s.numberOf))
	for _, v := range s.vertices {
		weights[v] = 1
	}
	return weights
}

// part is what the consumers of both forms know of one part of the graph.
type part struct {
	from, to []int32 // the number of each of its vertices on that side, or graph.None
	unit     float64 // what a length of 1 stands for
}

func (*part) Sums(int) int { return 0 }

// ExtraNanoseconds is 0 because the result takes as long to write with any engine.
func (*part) ExtraNanoseconds() float64 { return 0 }

// reduce keeps the components that have both a source and a target. A distance beyond largest is an error.
func (s *Selection) reduce(ctx context.Context, request *plan.Request, largest float64, consumer func(*part) engine.Consumer) (*plan.Reduction, error) {
	// A search from a target writes across the rows of the result, which is slower than along them.
	const worthReversing = 2
	whole, _ := request.Problem(ctx)
	r := &plan.Reduction{Whole: whole, OpenEdges: whole.M()}
	p := *whole
	p.Edges, s.from, s.to = p.UndirectedIfSymmetric(ctx), newSide(s.Sources, p.N), newSide(s.Targets, p.N)
	s.reversed = worthReversing*len(s.to.vertices) <= len(s.from.vertices)
	if s.reversed {
		p.Edges, s.from, s.to = p.Reversed(), s.to, s.from
	}
	p.Send, p.Receive = s.from.weights(), s.to.weights()
	r.Split = block.Components(ctx, &p)
	r.Parts = slices.DeleteFunc(r.Parts, func(b *block.Part) bool { return !slices.Contains(b.Send, 1) || !slices.Contains(b.Receive, 1) })
	for _, b := range r.Parts {
		own := &part{from: s.from.numberOf, to: s.to.numberOf}
		if origins, _ := b.Origins(); origins != nil {
			own.from, own.to = graph.Gather(own.from, origins), graph.Gather(own.to, origins)
		}
		b.Consumer = consumer(own)
		if graph.Sum(b.Lengths) > largest/2 {
			b.Consumer = &overflowCheck{Consumer: b.Consumer, part: own, largest: largest}
		}
		var err error
		own.unit, err = metric.ChooseUnit(&b.Problem)
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}
