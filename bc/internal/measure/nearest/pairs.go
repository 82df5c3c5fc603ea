package nearest

// This file picks the nearest targets from the distances of all pairs, which the engines find.
//
// The query has the sources and the targets, without repeats, and k. A row is here one source's list of
// targets and distances. A rowWriter keeps the first k targets that it is given for a row, after the
// source itself if that is a target.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/measure/matrix"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
)

// pickFromPairs finds the rows of all sources. It takes some sources at a time, so that their pairs need little memory.
func (q *query) pickFromPairs(ctx context.Context) []matrix.Row {
	const (
		// A run should find about so many pairs, which makes its planning a small part of its time.
		pairsPerRun = 1 << 23
		// Under a cutoff a source has fewer pairs than there are targets, and so the runs may grow, but only gradually.
		mostGrowth = 4
		// The meter counts in nanoseconds, but only the ratios of the runs matter.
		nanosecondsPerSource = 1e6
	)
	q.series.Reserve(bytesPerRow*int64(len(q.sources)), 0)
	q.series.Meter.Expect(nanosecondsPerSource * float64(len(q.sources)))
	picker := picker{stretch: q.rule.Stretch()}
	isTarget := graph.Marked(q.network.N, q.targets)
	rows := make([]matrix.Row, 0, len(q.sources))
	sourcesPerRun := 1 + pairsPerRun/max(1, len(q.targets))
	for len(rows) < len(q.sources) {
		sources := q.sources[len(rows):min(len(rows)+sourcesPerRun, len(q.sources))]
		measure := &matrix.Pairs{Selection: matrix.Selection{Sources: sources, Targets: q.targets}}
		meter := q.series.Meter.Share(nanosecondsPerSource * float64(len(sources)))
		// Each row lists the targets that its source reaches in their given order, without the source.
		found := plan.Solve(ctx, q.series, q.series.Request(), measure, meter)

		foundPairs, keptPairs := 0, 0
		for _, row := range found {
			foundPairs += len(row.Targets)
			// The source itself may come on top of the targets that were found.
			keptPairs += min(q.k, 1+len(row.Targets))
		}
		writer := q.newRowWriter(isTarget, keptPairs)
		for _, row := range found {
			halt.Poll(ctx)
			writer.begin(row.Source)
			for _, i := range picker.nearestOf(row.Distances, q.k) {
				writer.add(row.Targets[i], row.Distances[i])
			}
			rows = append(rows, writer.row())
		}
		// The next run takes as many sources as would have given this one pairsPerRun pairs.
		sourcesPerRun = min(mostGrowth*sourcesPerRun, 1+len(sources)*pairsPerRun/max(1, foundPairs))
	}
	return rows
}

// picker is the scratch memory for ranking one source's distances after another's.
type picker struct {
	stretch float64 // A distance ties with another that is up to so many times as long.
	heap    paths.Heap
	picked  []int32
}

// nearestOf returns the indices of at least the k least distances, if there are so many, from the least up. Distances
// that tie come in the order of their indices. The next call overwrites the result.
func (p *picker) nearestOf(distances []float64, k int) []int32 {
	p.heap = p.heap[:0]
	for i, distance := range distances {
		p.heap.Push(distance, int32(i))
	}
	picked := p.picked[:0]
	firstTied := 0 // The distances from picked[firstTied] on all tie with that one.
	for len(p.heap) > 0 {
		distance, i := p.heap.Pop()
		// A distance that does not tie ends a run of ties. Only whole runs are picked, since each must
		// be sorted by index.
		if len(picked) > 0 && distances[picked[firstTied]]*p.stretch < distance {
			if len(picked) >= k {
				break
			}
			slices.Sort(picked[firstTied:])
			firstTied = len(picked)
		}
		picked = append(picked, i)
	}
	slices.Sort(picked[firstTied:])
	p.picked = picked
	return picked
}
