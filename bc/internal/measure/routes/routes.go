// Package routes finds the shortest route of each row in a table of sources and targets: its distance, the sum of a
// second value along it, and its vertices.
//
// Each of those three is a run of the pipeline by itself, since they ask different things of an engine:
//
//   - Distances are found as for a matrix, with the lengths as they were given (sums.go).
//   - Sums along the routes need lengths that were fitted to the rule for ties (sums.go).
//   - Paths need the tight arcs themselves, which only scalar search shows (paths.go, tracer.go, corridor.go).
//
// Each run gives every part of the graph the rows that lie within that part (table.go), so that engines look only for
// the targets that are listed. Memory follows the number of rows.
package routes

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/plan"
)

// Result has an entry for each row, as bc.Routes describes.
type Result struct {
	Distances []float64
	Along     []float64
	Paths     [][]int32
}

// The runs share the progress in these proportions. Paths take scalar search, and so usually most of the time.
const (
	distancesProgress = 1e6
	alongProgress     = 2e6
	pathsProgress     = 20e6
)

// Compute finds the routes of a table. It sums the request's Along, unless that is nil. The request's
// Along has a second value for each edge. There is one run for the distances, one for those sums, and
// one for the paths if they are wanted.
func Compute(ctx context.Context, request *plan.Request, table Table, wantPaths bool) (*Result, error) {
	wantAlong := request.Along != nil
	// engine.Paths is the need for tight arcs. A forced engine that cannot serve it is refused at once.
	needs := engine.DistanceRows | engine.Paths.If(wantPaths)
	return plan.RunSeries(ctx, request, needs, func(ctx context.Context, series *plan.Series) (*Result, error) {
		if err := table.validate(request.Graph.N); err != nil {
			return nil, err
		}
		series.Reserve(resultBytesPerRow*int64(table.rowCount()), 0)
		series.Meter.Expect(distancesProgress)
		if wantAlong {
			series.Meter.Expect(alongProgress)
		}
		if wantPaths {
			series.Meter.Expect(pathsProgress)
		}

		r := new(Result)
		r.Distances = plan.Solve(ctx, series, request, &Sums{Table: table}, series.Meter.Share(distancesProgress))
		if wantAlong {
			along := &Sums{Table: table, Along: true}
			r.Along = plan.Solve(ctx, series, request, along, series.Meter.Share(alongProgress))
		}
		if wantPaths {
			r.Paths = plan.Solve(ctx, series, request, &Paths{Table: table}, series.Meter.Share(pathsProgress))
		}
		r.agreeOnMissingRoutes(ctx)
		return r, nil
	})
}

// resultBytesPerRow is for a distance and a sum, which are kept while the later runs are made.
const resultBytesPerRow = 16

// agreeOnMissingRoutes takes the route from each row for which any run has found none. The runs add lengths in
// different ways, so they can disagree on a route that exceeds the cutoff by about the tolerance.
func (r *Result) agreeOnMissingRoutes(ctx context.Context) {
	for row, distance := range r.Distances {
		halt.PollEvery(ctx, row)
		lacksSum := r.Along != nil && math.IsInf(r.Along[row], 1)
		lacksPath := r.Paths != nil && len(r.Paths[row]) == 0
		if !(math.IsInf(distance, 1) || lacksSum || lacksPath) {
			continue
		}
		r.Distances[row] = math.Inf(1)
		if r.Along != nil {
			r.Along[row] = math.Inf(1)
		}
		if r.Paths != nil {
			r.Paths[row] = nil
		}
	}
}
