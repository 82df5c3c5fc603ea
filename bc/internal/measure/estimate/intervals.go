package estimate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/measure/estimate/confidence"
)

// intervalBytes is the memory of two looks at the intervals, for each item and each score.
const intervalBytes = 48

func (e *estimator) lookNanoseconds() float64 { return 30 * float64(len(e.known)) }

// pairs is the number of ordered pairs that could load one vertex or edge, but at least 1.
func (e *estimator) pairs() float64 {
	n := float64(e.vertices)
	if e.measure.Edges {
		return max(1, n*(n-1))
	}
	return max(1, (n-1)*(n-2))
}

// exactly overwrites scores.
func (e *estimator) exactly(ctx context.Context, scores []float64) *Estimates {
	pairs := e.pairs()
	for i := range scores {
		scores[i] /= pairs
	}
	return &Estimates{
		Scores: scores, Low: slices.Clone(scores), High: slices.Clone(scores), Top: highest(ctx, scores, e.goal.Top),
		Exact: true, TyingTolerance: e.reduction.TyingTolerance,
	}
}

// risks shares out the chance that some interval is wrong. Hubs tend to have the widest intervals, so
// they get more than their share. That is sound because they are chosen before any sample.
type risks struct {
	hubs        []int
	hub, common confidence.Bound
}

func (e *estimator) shareRisk(ctx context.Context) risks {
	const hubs, hubShare = 32, 0.25
	risk, ways := 1-e.goal.Confidence, e.sampler.Ways
	if e.measure.Edges || len(ways) < hubs/hubShare {
		return risks{common: confidence.New(risk, len(ways))}
	}
	return risks{highest(ctx, ways, hubs), confidence.New(hubShare*risk, hubs), confidence.New((1-hubShare)*risk, len(ways))}
}

// intervals adds what the samples so far say to what is known.
func (e *estimator) intervals(ctx context.Context) *Estimates {
	s := e.sampler
	count, traffic, pairs := float64(s.Count()), s.Traffic(), e.pairs()
	scores, radii := make([]float64, len(s.Moments)), make([]float64, len(s.Moments))
	unseen := e.risks.common.Radius(confidence.Moments{}, count)
	for i, moments := range s.Moments {
		halt.PollEvery(ctx, i)
		if moments.Sum > 0 {
			scores[i], radii[i] = moments.Sum/count, e.risks.common.Radius(moments, count)
		} else if s.Ways[i] > 0 {
			radii[i] = unseen
		}
	}
	for _, i := range e.risks.hubs {
		radii[i] = min(radii[i], e.risks.hub.Radius(s.Moments[i], count))
	}
	if e.measure.Edges {
		scores, radii = e.measure.Share(scores), e.measure.Share(radii)
	} else {
		scores, radii = e.reduction.Nodes.ByNode(scores), e.reduction.Nodes.ByNode(radii)
	}
	r := &Estimates{
		Scores: scores, Low: make([]float64, len(scores)), High: radii,
		Samples: s.Count(), TyingTolerance: e.reduction.TyingTolerance,
	}
	perMean := traffic / pairs
	for i, known := range e.known {
		least, sampled, radius := known/pairs, perMean*scores[i], perMean*radii[i]
		score, low, high := least+sampled, least, least+sampled+radius
		if sampled > radius {
			low += sampled - radius
		}
		if high > 1 {
			score, low, high = min(score, 1), min(low, 1), 1
		}
		r.Scores[i], r.Low[i], r.High[i] = score, low, high
		if high-score > r.Error || score-low > r.Error {
			r.Error = max(high-score, score-low)
		}
	}
	r.Top = highest(ctx, r.Scores, e.goal.Top)
	return r
}

// topShare is how much of the true k-th highest score each of the top k is promised to have.
const topShare = 0.9

// forecast is about how many samples in all will meet the first goal other than time. It is 0 only
// if r meets one. r is nil before there are samples.
func (e *estimator) forecast(r *Estimates) float64 {
	needed := math.Inf(1)
	narrow := func(radius, wanted float64) {
		perScore := e.pairs() / e.sampler.Traffic()
		needed = min(needed, e.risks.common.Forecast(radius*perScore, float64(e.sampler.Count()), wanted*perScore))
	}
	if r == nil {
		narrow(1, e.goal.Error)
		if e.goal.Top > 0 {
			narrow(1, (1-topShare)/(1+topShare))
		}
		return needed
	}
	if r.Error <= e.goal.Error {
		return 0
	}
	narrow(r.Error, e.goal.Error)
	if e.goal.Top > 0 {
		// If one of the top k is below the true k-th highest, then an outsider is at least that high.
		weakest, outsider := r.contenders()
		if weakest.low >= topShare*outsider.high {
			return 0
		}
		// While their scores are vague, the hopeful guess is that they are as high as they may be.
		gap := max(weakest.score-topShare*outsider.score, (1-topShare)*max(weakest.high, outsider.high))
		narrow(max(weakest.high-weakest.score, outsider.high-outsider.score), gap/(1+topShare))
	}
	return needed
}

type interval struct{ score, low, high float64 }

// contenders are the one of r.Top that may be lowest, and the one of the others that may be highest.
func (r *Estimates) contenders() (weakest, outsider interval) {
	weakest.low = math.Inf(1)
	members := slices.Sorted(slices.Values(r.Top))
	for i, score := range r.Scores {
		if own := (interval{score, r.Low[i], r.High[i]}); len(members) > 0 && members[0] == i {
			members = members[1:]
			if own.low < weakest.low {
				weakest = own
			}
		} else if own.high > outsider.high {
			outsider = own
		}
	}
	return weakest, outsider
}

// highest returns the indices of the k highest scores, best first, and of equal ones the lowest first.
func highest(ctx context.Context, scores []float64, k int) []int {
	k = min(k, len(scores))
	if k == 0 {
		return nil
	}
	best, bar := make([]int, 0, min(2*k, len(scores))), math.Inf(-1)
	for i, score := range scores {
		if score > bar {
			best = append(best, i)
		}
		if len(best) == 2*k || i == len(scores)-1 {
			halt.Poll(ctx)
			slices.SortFunc(best, func(a, b int) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), a-b) })
			best, bar = best[:k], scores[best[k-1]]
		}
	}
	return best
}
