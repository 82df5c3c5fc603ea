package main

// #include "exports.h"
import "C"

import (
	"context"
	"math"
	"time"
	"unsafe"

	"adaptivebc/bc"
)

//export adaptivebc_start_estimate
func adaptivebc_start_estimate(problem *C.const_problem, goal *C.const_goal, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() (*job, error) {
		called := time.Now()
		g, err := copyGoal(goal)
		if err != nil {
			return nil, err
		}
		p, err := copyPathProblem(problem)
		if err != nil {
			return nil, err
		}
		return launch(p.scale, func(ctx context.Context, progress bc.Option) (result, error) {
			if g.Time > 0 {
				g.Time = max(1, g.Time-time.Since(called))
			}
			return estimatesResult(bc.Estimate(ctx, p.graph, g, append(p.options, progress)...))
		}), nil
	})
}

func copyGoal(given *C.adaptivebc_goal) (g bc.Goal, err error) {
	c, err := copyStruct("goal", given, unsafe.Offsetof(given.seed)+unsafe.Sizeof(given.seed))
	if err != nil {
		return g, err
	}
	if !(c.seconds >= 0) {
		return g, invalid("seconds is %v; it must not be negative or NaN", c.seconds)
	}
	return bc.Goal{
		Error: float64(c.error), Top: int(c.top), Confidence: float64(c.confidence), Seed: uint64(c.seed),
		Time: time.Duration(min(math.Ceil(float64(c.seconds)*1e9), 0x1p62)),
	}, nil
}
