package plan

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/pool"
)

// Calibrate gives each part lengths and a tie rule by which an engine can tell its shortest paths, and
// sets TyingTolerance. Every demand for loads or for tight arcs needs this. The parts must have been
// cut from a problem that has passed metric.Simplify. A part may be replaced by several.
//
// TyingTolerance is advice for the user: a wider tolerance that would tie the routes which now nearly
// tie, or 0 if there are few of those.
func (r *Reduction) Calibrate(ctx context.Context, wantedThreads int) {
	const nanosecondsPerLength = 20
	threads := pool.ThreadsFor(nanosecondsPerLength*float64(len(r.Whole.Lengths)), wantedThreads)
	calibrated := make([][]*block.Part, len(r.Parts))
	tolerances := make([]float64, len(r.Parts))
	pool.Each(ctx, len(r.Parts), threads, func(ctx context.Context, i int) {
		// The advice is about the user's lengths, so it must be found before calibration replaces them.
		tolerances[i] = metric.TyingTolerance(ctx, &r.Parts[i].Problem)
		calibrated[i] = calibratePart(ctx, r.Parts[i])
	})
	r.Parts = slices.Concat(calibrated...)
	for _, tolerance := range tolerances {
		r.TyingTolerance = max(r.TyingTolerance, tolerance)
	}
}

// SplitForRoutes cuts p into its components, and calibrates those. That is the whole reduction for a demand that
// follows routes from end to end.
func (r *Reduction) SplitForRoutes(ctx context.Context, p *engine.Problem, wantedThreads int) {
	metric.Simplify(ctx, p)
	r.Split = block.Components(ctx, p)
	r.Calibrate(ctx, wantedThreads)
}

// calibratePart returns the part itself if one tie rule suits all of its pieces. Otherwise it calibrates each
// piece alone, so that the lengths of one piece cannot affect another, and joins the pieces that come out alike.
func calibratePart(ctx context.Context, part *block.Part) []*block.Part {
	// metric.Calibrate reports false if the part has several pieces and no rule obviously suits them
	// all.
	if metric.Calibrate(ctx, &part.Problem) {
		return []*block.Part{part}
	}
	type outcome struct {
		rule       paths.TieRule
		hasLengths bool
	}
	var outcomes []outcome // in order of first appearance, so that the parts' order is repeatable
	piecesWith := map[outcome][]*block.Part{}
	for _, piece := range part.Apart() {
		// The result is not needed, since it is always true for a single piece.
		metric.Calibrate(ctx, &piece.Problem)
		found := outcome{rule: piece.TieRule, hasLengths: piece.Lengths != nil}
		if piecesWith[found] == nil {
			outcomes = append(outcomes, found)
		}
		piecesWith[found] = append(piecesWith[found], piece)
	}
	parts := make([]*block.Part, len(outcomes))
	for i, found := range outcomes {
		parts[i] = block.Pool(piecesWith[found])
	}
	return parts
}
