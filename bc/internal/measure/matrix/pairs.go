package matrix

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/plan"
)

// Row is the targets that one source reaches, other than itself, and their distances.
type Row struct {
	Source    int32
	Targets   []int32
	Distances []float64
}

// Pairs implements plan.Measure. Sources and targets come once each, in the order in which they are first listed.
type Pairs struct {
	Selection

	found     []Row // by the number of the search
	allowance plan.Allowance
}

const bytesPerPair = 4 + 8

// Check implements plan.Measure.
func (m *Pairs) Check(r *plan.Request) (bytes int64, err error) {
	const perRow = 2 * 56
	bytes, err = m.check(r)
	return bytes + perRow*int64(r.Graph.N), err
}

// Reduce implements plan.Measure.
func (m *Pairs) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	r, err := m.reduce(ctx, request, math.MaxFloat64, func(p *part) engine.Consumer { return pairsConsumer{p, m} })
	if err != nil {
		return nil, err
	}
	m.found, r.Allowance = make([]Row, len(m.from.nodes)), &m.allowance
	for search, v := range m.from.nodes {
		m.found[search].Source = v
	}
	return r, nil
}

// Collect implements plan.Measure.
func (m *Pairs) Collect(ctx context.Context, _ *plan.Solution) ([]Row, error) {
	if !m.reversed {
		return m.found, nil
	}
	counts := make([]int, len(m.to.nodes))
	for _, column := range m.found {
		halt.Poll(ctx)
		for _, source := range column.Targets {
			counts[m.to.numberOf[source]]++
		}
	}
	rows := m.emptyRows(m.to.nodes, counts)
	for _, column := range m.found {
		halt.Poll(ctx)
		for i, source := range column.Targets {
			rows[m.to.numberOf[source]].add(column.Source, column.Distances[i])
		}
	}
	return rows, nil
}

// emptyRows have room for so many pairs each.
func (m *Pairs) emptyRows(sources []int32, counts []int) []Row {
	total := 0
	for _, count := range counts {
		total += count
	}
	m.allowance.Take(bytesPerPair * int64(total))
	rows, targets, distances := make([]Row, len(sources)), make([]int32, total), make([]float64, total)
	for i, count := range counts {
		rows[i] = Row{sources[i], targets[:0:count], distances[:0:count]}
		targets, distances = targets[count:], distances[count:]
	}
	return rows
}

// add needs room. Unlike append, it stores no pointer, which the collector would have to be told of.
func (r *Row) add(target int32, distance float64) {
	at := len(r.Targets)
	r.Targets, r.Distances = r.Targets[:at+1], r.Distances[:at+1]
	r.Targets[at], r.Distances[at] = target, distance
}
