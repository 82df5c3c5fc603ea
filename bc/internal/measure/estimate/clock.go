package estimate

// This file keeps an estimate to its Goal.Time, which is 0 if there is no limit. A look is the step that turns the
// samples so far into intervals.

import (
	"context"
	"math"
	"time"

	"adaptivebc/bc/internal/halt"
)

// endless stands for no limit on a number of samples or of nanoseconds. Unlike infinity, it converts to an int64.
const endless = 0x1p62

// nanosecondsLeft is the time that may still go to sampling. It keeps back enough for a last look at the intervals.
func (e *estimator) nanosecondsLeft() float64 {
	if e.goal.Time == 0 {
		return math.Inf(1)
	}
	return float64(e.goal.Time-time.Since(e.started)) - e.lookNanoseconds()
}

// fractionOfTime is how much of the goal's time has passed, or 0 if the goal has no time.
func (e *estimator) fractionOfTime() float64 {
	if e.goal.Time == 0 {
		return 0
	}
	return float64(time.Since(e.started)) / float64(e.goal.Time)
}

// within gives work a share of the time that is left, and reports whether the work was stopped for using that up.
func (e *estimator) within(ctx context.Context, share float64, work func(context.Context)) (outOfTime bool) {
	limited, cancel := context.WithTimeout(ctx, time.Duration(min(share*e.nanosecondsLeft(), endless)))
	defer cancel()
	// Work that polls after the deadline unwinds. Catch stops that unwinding, and reports it.
	outOfTime = halt.Catch(context.DeadlineExceeded, func() { work(limited) })
	if outOfTime {
		halt.Poll(ctx) // The deadline may have been the caller's own, which must end the call.
	}
	return outOfTime
}
