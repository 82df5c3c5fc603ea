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
			estimates, err := bc.Estimate(ctx, p.graph, g, append(p.options, progress)...)
			return result{estimates: estimates}, err
		}), nil
	})
}

func copyGoal(c *C.adaptivebc_goal) (g bc.Goal, err error) {
	if c == nil {
		return g, invalid("goal is NULL")
	}
	if err := checkGrowth("goal", unsafe.Pointer(c), uint64(c.size), C.sizeof_adaptivebc_goal); err != nil {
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

// estimated reads one of the constants that only an estimate job has.
func (r result) estimated(what C.int32_t) (numbers []float64, err error) {
	e := r.estimates
	if e == nil {
		return nil, invalid("only an estimate job has something to read with number %d", what)
	}
	switch what {
	case C.ADAPTIVEBC_ESTIMATE_SCORES:
		numbers = e.Scores
	case C.ADAPTIVEBC_ESTIMATE_LOW:
		numbers = e.Low
	case C.ADAPTIVEBC_ESTIMATE_HIGH:
		numbers = e.High
	case C.ADAPTIVEBC_ESTIMATE_TOP:
		for _, item := range e.Top {
			numbers = append(numbers, float64(item))
		}
	case C.ADAPTIVEBC_ESTIMATE_SUMMARY:
		if numbers = []float64{e.Error, float64(e.Samples), 0}; e.Exact {
			numbers[2] = 1
		}
	}
	return numbers, nil
}
