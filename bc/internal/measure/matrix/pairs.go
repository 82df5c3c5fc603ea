package matrix

// This file is the measure that lists only the pairs that have a route. The Selection has two sides,
// the starts and the ends, and its field reversed is set if the starts are the user's targets. Each
// side numbers its different nodes: nodes has the node of each number, and numberOfNode is its inverse.
// A search has the number of its start. A row is here a source's list of pairs, and has nothing to do
// with lanes.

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

// Pairs implements plan.Measure. It returns a Row for each source. Each source and each target comes only once, in the
// order in which they are first listed.
type Pairs struct {
	Selection

	// found has what each search has found. If the searches are reversed, each of these rows has one of the caller's
	// targets as its Source, and the caller's sources as its Targets.
	found []Row
	// allowance is the memory for the pairs, whose number shows only during the run.
	allowance plan.Allowance
}

const (
	bytesPerPair = 4 + 8 // a target and a distance
	bytesPerRow  = 56    // the Row itself, without its pairs
)

// Check implements plan.Measure. A node may have two rows: one that a search finds, and one that Collect makes.
func (m *Pairs) Check(r *plan.Request) (bytes int64, err error) {
	bytes, err = m.check(r)
	return bytes + 2*bytesPerRow*int64(r.Graph.N), err
}

// Reduce implements plan.Measure. It cuts the graph into components, each with a consumer that writes
// the rows of its searches into found.
func (m *Pairs) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	newConsumer := func(part *partView) engine.Consumer { return pairsConsumer{partView: part, pairs: m} }
	r, err := m.reduce(ctx, request, math.MaxFloat64, newConsumer)
	if err != nil {
		return nil, err
	}
	// The pipeline opens the allowance with the memory that the plan leaves over.
	r.Allowance = &m.allowance
	// A search that no engine runs keeps its empty row.
	m.found = make([]Row, len(m.starts.nodes))
	for search, node := range m.starts.nodes {
		m.found[search].Source = node
	}
	return r, nil
}

// Collect implements plan.Measure. If the searches were reversed, it transposes their rows by a counting sort.
func (m *Pairs) Collect(ctx context.Context, _ *plan.Solution) ([]Row, error) {
	if !m.reversed {
		return m.found, nil
	}
	// Each row in found is now a column: its Source is a user's target, and its Targets are sources.
	sources := m.ends
	counts := make([]int, len(sources.nodes))
	for _, column := range m.found {
		halt.Poll(ctx)
		for _, source := range column.Targets {
			counts[sources.numberOfNode[source]]++
		}
	}
	rows := m.emptyRows(sources.nodes, counts)
	for _, column := range m.found {
		halt.Poll(ctx)
		target := column.Source
		for i, source := range column.Targets {
			rows[sources.numberOfNode[source]].add(target, column.Distances[i])
		}
	}
	return rows, nil
}

// emptyRows returns a row for each source, with room for counts[i] pairs in row i. The rows share two arrays, whose
// memory is taken from the allowance.
func (m *Pairs) emptyRows(sources []int32, counts []int) []Row {
	total := 0
	for _, count := range counts {
		total += count
	}
	m.allowance.Take(bytesPerPair * int64(total))
	rows := make([]Row, len(sources))
	targets := make([]int32, total)
	distances := make([]float64, total)
	for i, count := range counts {
		rows[i] = Row{Source: sources[i], Targets: targets[:0:count], Distances: distances[:0:count]}
		targets = targets[count:]
		distances = distances[count:]
	}
	return rows
}

// add appends a pair to a row, which must have room for it. Unlike append, this stores no pointer, and so spares the
// garbage collector's write barrier.
func (r *Row) add(target int32, distance float64) {
	last := len(r.Targets)
	r.Targets = r.Targets[:last+1]
	r.Distances = r.Distances[:last+1]
	r.Targets[last] = target
	r.Distances[last] = distance
}
