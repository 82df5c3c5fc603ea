package estimate

// This file turns the samples into scores with intervals, which is called a look. An item is a vertex or an edge of
// the reduced graph, as the sampler numbers them. The radius of an interval is half its width.
//
// Only the large parts are sampled, and the estimator's known has what all else adds to each score. For
// each item, the sampler has the Moments of its samples, and its Ways: the number of ways to enter and
// leave a vertex, 1 for an edge, and 0 for an item that no sample can load. A confidence.Bound turns
// moments into a radius.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/measure/estimate/confidence"
)

// intervalBytes is the memory of two looks, which are three float64 each, for one item or one score.
const intervalBytes = 2 * 3 * 8

// lookNanoseconds estimates the time of one look.
func (e *estimator) lookNanoseconds() float64 {
	const perScore = 30 // fitted
	return perScore * float64(len(e.known))
}

// pairs is the number of ordered pairs that could load one vertex or one edge, but at least 1. Scores are divided
// by it.
func (e *estimator) pairs() float64 {
	n := float64(e.vertices)
	if e.measure.Edges {
		return max(1, n*(n-1))
	}
	return max(1, (n-1)*(n-2))
}

// risks shares out the chance that some interval is wrong. Every item has a bound with an even share. Hubs tend to
// have the widest intervals, so each also has a bound with a larger share. That is sound because the hubs are chosen
// before any sample is drawn.
type risks struct {
	common confidence.Bound
	hubs   []int
	hub    confidence.Bound
}

// shareRisk gives hubShare of the risk to the few vertices with the most ways through them, and spreads the rest over
// all items. If edges are scored, all of the risk is spread evenly.
func (e *estimator) shareRisk(ctx context.Context) risks {
	const hubs, hubShare = 32, 0.25
	risk := 1 - e.goal.Confidence
	items := len(e.sampler.Ways)
	// Among few items, a hub's share would be no more than the even one.
	if e.measure.Edges || items < hubs/hubShare {
		return risks{common: confidence.New(risk, items)}
	}
	return risks{
		common: confidence.New((1-hubShare)*risk, items),
		hubs:   highest(ctx, e.sampler.Ways, hubs),
		hub:    confidence.New(hubShare*risk, hubs),
	}
}

// intervals adds what the samples so far say of the large parts to the scores that are known. It
// returns the normalised estimates, with their largest error and their top list.
func (e *estimator) intervals(ctx context.Context) *Estimates {
	means, radii := e.sampledMeans(ctx)
	estimates := &Estimates{
		// The loop below reads each mean and radius before it writes the same place.
		Scores:         means,
		High:           radii,
		Low:            make([]float64, len(means)),
		Samples:        e.sampler.Count(),
		TyingTolerance: e.reduction.TyingTolerance,
	}
	pairs := e.pairs()
	// A sample routes one unit, so a load is the mean of the samples times all the traffic of the large
	// parts.
	scorePerMean := e.sampler.Traffic() / pairs
	for i, known := range e.known {
		own := newInterval(known/pairs, scorePerMean*means[i], scorePerMean*radii[i])
		estimates.Scores[i] = own.score
		estimates.Low[i] = own.low
		estimates.High[i] = own.high
		if own.high-own.score > estimates.Error || own.score-own.low > estimates.Error {
			estimates.Error = max(own.high-own.score, own.score-own.low)
		}
	}
	estimates.Top = highest(ctx, estimates.Scores, e.goal.Top)
	return estimates
}

// sampledMeans returns, for each of the user's vertices or edges, the mean of its samples and the radius around it.
func (e *estimator) sampledMeans(ctx context.Context) (means, radii []float64) {
	s := e.sampler
	count := float64(s.Count())
	means = make([]float64, len(s.Moments))
	radii = make([]float64, len(s.Moments))
	radiusIfNeverLoaded := e.risks.common.Radius(confidence.Moments{}, count)
	for item, moments := range s.Moments {
		halt.PollEvery(ctx, item)
		if moments.Sum > 0 {
			means[item] = moments.Sum / count
			radii[item] = e.risks.common.Radius(moments, count)
		} else if s.Ways[item] > 0 {
			// A sample could still load this item. One that no sample can load keeps the radius 0.
			radii[item] = radiusIfNeverLoaded
		}
	}
	// Both bounds of a hub hold, so the narrower one counts.
	for _, hub := range e.risks.hubs {
		radii[hub] = min(radii[hub], e.risks.hub.Radius(s.Moments[hub], count))
	}
	if e.measure.Edges {
		// Parallel edges were merged into one item, and share its values evenly.
		return e.measure.Share(means), e.measure.Share(radii)
	}
	// A zone has several vertices, whose values are added up.
	return e.reduction.Nodes.ByNode(means), e.reduction.Nodes.ByNode(radii)
}

// interval is a normalised score, and the bounds between which the exact one lies.
type interval struct{ score, low, high float64 }

// newInterval joins the known part of a score with its sampled part. The exact score is at least the known part, and
// at most 1.
func newInterval(known, sampled, radius float64) interval {
	own := interval{score: known + sampled, low: known, high: known + sampled + radius}
	if sampled > radius {
		own.low += sampled - radius
	}
	if own.high > 1 {
		return interval{score: min(own.score, 1), low: min(own.low, 1), high: 1}
	}
	return own
}

// highest returns the indices of the k highest scores, best first, and of equal scores the lowest index first.
func highest(ctx context.Context, scores []float64, k int) []int {
	k = min(k, len(scores))
	if k == 0 {
		return nil
	}
	// The list grows to 2k and is then cut back to its best k, whose last sets the bar for later scores.
	best := make([]int, 0, min(2*k, len(scores)))
	bar := math.Inf(-1)
	for i, score := range scores {
		if score > bar {
			best = append(best, i)
		}
		if len(best) == 2*k || i == len(scores)-1 {
			halt.Poll(ctx)
			slices.SortFunc(best, func(a, b int) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), a-b) })
			best = best[:k]
			bar = scores[best[k-1]]
		}
	}
	return best
}
