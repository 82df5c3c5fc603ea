package estimate

// This file tells whether the estimates meet a goal, and if not, how many samples would. The radius of an interval is
// half its width.
//
// A goal is an Error that no radius may exceed, or a number Top of best scores that must be nearly
// right, or both. One that is 0 is not set. An outsider is an item that is not among the top. Scores
// are normalised, and so at most 1.

import (
	"math"
	"slices"
)

// topShare is how much of the true k-th highest score each of the top k is promised to have.
const topShare = 0.9

// leastSamplesNeeded is a lower bound, before there are any samples, on how many will meet a goal other than time.
func (e *estimator) leastSamplesNeeded() float64 {
	const widestRadius = 1
	needed := e.samplesToNarrow(widestRadius, e.goal.Error)
	if e.goal.Top > 0 { // At best the top scores are 1, which samplesNeeded would narrow to this radius.
		needed = min(needed, e.samplesToNarrow(widestRadius, (1-topShare)/(1+topShare)))
	}
	return needed
}

// samplesNeeded forecasts how many samples in all will meet the first goal other than time. It is 0 only if the
// estimates already meet a goal.
func (e *estimator) samplesNeeded(estimates *Estimates) float64 {
	if estimates.Error <= e.goal.Error {
		return 0
	}
	needed := e.samplesToNarrow(estimates.Error, e.goal.Error)
	// If the goal has no Error, the wanted radius was 0, and needed is infinite.
	if e.goal.Top == 0 {
		return needed
	}
	// If one of the top k is below the true k-th highest score, then some outsider has at least that score. So the
	// goal is met once the weakest of the top is surely near the strongest outsider.
	weakest, outsider := estimates.contenders()
	if weakest.low >= topShare*outsider.high {
		return 0
	}
	// The two intervals must shrink until weakest.score - r >= topShare * (outsider.score + r), which holds
	// for a radius r of lead / (1 + topShare). While the scores are vague, the hopeful guess is that both are as
	// high as they may be.
	lead := max(weakest.score-topShare*outsider.score, (1-topShare)*max(weakest.high, outsider.high))
	radius := max(weakest.high-weakest.score, outsider.high-outsider.score)
	return min(needed, e.samplesToNarrow(radius, lead/(1+topShare)))
}

// samplesToNarrow forecasts how many samples in all would bring the radius of a normalised score down to the wanted
// one.
func (e *estimator) samplesToNarrow(radius, wanted float64) float64 {
	// The forecast works on the mean of the samples. A score is that mean times the sampled traffic,
	// divided by the number of pairs. risks.common is the confidence bound that every item has.
	meanPerScore := e.pairs() / e.sampler.Traffic()
	return e.risks.common.Forecast(radius*meanPerScore, float64(e.sampler.Count()), wanted*meanPerScore)
}

// contenders returns the member of Top whose interval reaches lowest, and the outsider whose interval reaches highest.
func (r *Estimates) contenders() (weakest, outsider interval) {
	weakest.low = math.Inf(1)
	// The members are sorted by number, so that one pass over the items meets them in order.
	laterMembers := slices.Sorted(slices.Values(r.Top))
	for i, score := range r.Scores {
		own := interval{score: score, low: r.Low[i], high: r.High[i]}
		isMember := len(laterMembers) > 0 && laterMembers[0] == i
		if isMember {
			laterMembers = laterMembers[1:]
		}
		switch {
		case isMember && own.low < weakest.low:
			weakest = own
		case !isMember && own.high > outsider.high:
			outsider = own
		}
	}
	return weakest, outsider
}
