package lanes

import (
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// arcFactors take in the copies of each arc's tail.
func (j *Job) arcFactors() []float64 {
	factors := graph.Gather(j.problem.Factors(), j.graph.Edge)
	for v, copies := range j.copies {
		for arc := j.graph.Start[v]; arc < j.graph.Start[v+1]; arc++ {
			factors[arc] *= copies
		}
	}
	return factors
}

// weighs reports whether the trace is replayed once more, for the weights of the paths.
func weighs(p *engine.Problem) bool {
	return p.HasFactors() && !p.WantsOnlyLost()
}

// spreadToGroup lets loads go back only as far as the first arc of factor 0, and returns how much
// arrives at those.
func (w *worker) spreadToGroup() (lost float64) {
	steps, blocked := w.trace[w.first:], append(w.blocked[:0], make([]simd.Step, simd.StepPadding)...)
	for i := len(steps) - 1; i >= 0; i-- {
		halt.PollEvery(w.ctx, i)
		if w.factors[steps[i].Arc] == 0 {
			blocked, steps[i].Mask = append(blocked, steps[i]), 0
		}
	}
	w.blocked, blocked = blocked, blocked[simd.StepPadding:]
	w.spread(w.discarded, nil)

	// These steps are listed in reverse, so each reads its head's load before any other adds to that.
	for _, step := range blocked {
		w.discarded[step.Tail] = 0
	}
	for _, some := range slices.Backward(slices.Collect(slices.Chunk(blocked, perCall))) {
		halt.Poll(w.ctx)
		w.kernels.Spread(some, w.discarded, nil)
	}
	for _, step := range blocked {
		lost, w.discarded[step.Tail] = lost+w.discarded[step.Tail], 0
	}
	return lost
}
