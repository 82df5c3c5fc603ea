package bc

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/search"
	"adaptivebc/bc/internal/sweep"
)

// survey leads from the whole problem to parts whose distances the engines total, and back.
type survey struct {
	measure  Measure
	measures engine.Measures // that the engines keep
	unit     float64         // what a length of 1 in the parts stands for
	vertices int
	joints   *block.Joints // nil unless the parts are blocks
}

// newSurvey leaves whole as it is.
func newSurvey(ctx context.Context, whole *engine.Problem, measure Measure) (*survey, *block.Split, error) {
	p, s := *whole, &survey{measure: measure, measures: engine.Measures(measure & allTotals), vertices: whole.N}
	if measure&Incoming != 0 {
		p.Edges, p.Send, p.Receive = p.Reversed(), p.Receive, p.Send
	}
	var err error
	if s.unit, err = chooseUnit(&p); err != nil {
		return nil, nil, err
	}
	allPairs := !slices.Contains(p.Send, 0) && !slices.Contains(p.Receive, 0) && !p.Ruler.HasCutoff()
	if p.Directed || !allPairs || measure&(Reciprocals|Farthest) != 0 || !worthSplitting(p.Edges) {
		return s, block.Components(ctx, &p), nil
	}
	var split *block.Split
	split, s.joints = block.ReduceForSums(ctx, &p)
	s.measures = engine.Sum
	return s, split, nil
}

// worthSplitting is false for a small, dense graph without lengths and with few leaves. Bit masks
// search that in not much more time than it takes to find its blocks.
func worthSplitting(g graph.Edges) bool {
	const small, dense, fewLeaves = 30_000, 4, 8
	if g.Lengths != nil || g.N > small || g.M() < dense*g.N {
		return true
	}
	degree, leaves := graph.Zeroed[int32](g.N), 0
	for e, u := range g.Tails {
		degree[u]++
		degree[g.Heads[e]]++
	}
	for _, d := range degree {
		if d == 1 {
			leaves++
		}
	}
	return fewLeaves*leaves > g.N
}

// chooseUnit completes the ruler of p, and divides its lengths by the unit that it returns. Unlike
// metric.Calibrate it keeps their ratios, as here the distances themselves are the result.
func chooseUnit(p *engine.Problem) (unit float64, err error) {
	const huge, tiny, shift = 0x1p940, 0x1p-900, 0x1p150
	shortest, longest, zeros, whole := math.Inf(1), 0.0, false, true
	for _, length := range p.Lengths {
		if zeros = zeros || length == 0; length > 0 && length < shortest {
			shortest = length
		}
		longest, whole = max(longest, length), whole && length == math.Trunc(length)
	}
	// The kernels need sums and reciprocals that are well within float64.
	switch {
	case len(p.Lengths) == 0:
		p.Lengths, unit = nil, 1
	case shortest == longest && !zeros:
		p.Lengths, unit = nil, longest
	case longest > huge && shortest < tiny*shift || shortest < tiny && longest > huge/shift:
		return 0, badInput("the lengths range from %v to %v, too widely to add up both them and their reciprocals", shortest, longest)
	case longest > huge:
		unit = shift
	case shortest < tiny:
		unit = 1 / shift
	default:
		unit = 1
	}
	if unit != 1 && p.Lengths != nil {
		p.Lengths = slices.Clone(p.Lengths)
		for e := range p.Lengths {
			p.Lengths[e] /= unit
		}
	}

	// Whole distances are held to a whole cutoff exactly. Others may exceed theirs by rounding.
	r := &p.Ruler
	r.Whole = p.Lengths == nil || whole && unit == 1 && longest*float64(p.N) <= 0x1p53
	exact := whole && r.Cutoff == math.Trunc(r.Cutoff)
	if r.Cutoff /= unit; r.Whole {
		if !exact {
			r.Cutoff = min(r.Cutoff*r.Stretch(), math.Ceil(r.Cutoff))
		}
		r.Cutoff, r.Tolerance = math.Floor(r.Cutoff), 0
	}
	return unit, nil
}

// chooseForDistances is choose for totals of distances.
func (pl *planner) chooseForDistances(ctx context.Context, part *block.Part, measures engine.Measures) (choice, error) {
	p := &part.Problem
	g, tally := p.Adjacency(ctx), engine.Tally{Problem: p, Measures: measures}
	c := pl.newContest()
	scalar := search.NewScalarDistances(ctx, tally, g)
	if pl.allows(Search) {
		c.enter(p, scalar)
		if backward := search.NewDistancesFromTargets(ctx, tally); backward != nil {
			c.enter(p, backward)
		}
		c.lanesFloor = scalar.LanesFloor(pl.planned).Score() + passOver(g)
		c.enterLanes = func() { c.enter(p, scalar.InLanes(ctx, pl.planned, pl.level)) }
	}
	if pl.allows(Sweep) {
		if job, needed := sweep.NewDistances(ctx, tally, g, scalar.Reach(), pl.planned, pl.level, c.sweepLimits()); job != nil {
			c.enter(p, job)
		} else {
			c.turnAway(needed)
		}
	}
	return c.decide(part)
}

// totals reads the outputs of the parts' jobs.
func (s *survey) totals(ctx context.Context, parts []*block.Part, outputs [][]float64) *Totals {
	read := func(i, v int) engine.Totals {
		return engine.Tally{Problem: &parts[i].Problem, Measures: s.measures}.Read(outputs[i], v)
	}
	var columns [len(engine.Totals{})][]float64
	if s.joints != nil {
		columns[0], columns[1] = s.joints.Sums(ctx, parts, func(i, v int) float64 { return read(i, v)[1] })
	}
	for c := range columns {
		if s.measure&(1<<c) == 0 {
			columns[c] = nil
		} else if s.joints == nil {
			columns[c] = gathered(s.vertices, parts, func(i, v int) float64 { return read(i, v)[c] })
		}
	}
	t := &Totals{Reached: columns[0], Sum: columns[1], Reciprocals: columns[2], Farthest: columns[3]}
	for v := range t.Sum {
		t.Sum[v] *= s.unit
	}
	for v := range t.Reciprocals {
		t.Reciprocals[v] /= s.unit
	}
	for v := range t.Farthest {
		t.Farthest[v] *= s.unit
	}
	return t
}

// gathered has a value for each vertex of the whole: that of vertex v of part number i, or else 0.
func gathered(vertices int, parts []*block.Part, value func(i, v int) float64) []float64 {
	values := graph.Zeroed[float64](vertices)
	for i, part := range parts {
		origins, _ := part.Origins()
		for v := range part.N {
			if origins == nil {
				values[v] = value(i, v)
			} else {
				values[origins[v]] = value(i, v)
			}
		}
	}
	return values
}
