package main

// This file starts the jobs for scores, totals of distances, vitality, local efficiency, the diameter, the radius
// and estimates. The caller copies their results with adaptivebc_read.

// #include "exports.h"
import "C"

import (
	"context"
	"math"
	"time"
	"unsafe"

	"adaptivebc/bc"
)

// adaptivebc_start_scores starts a job for vitality or for totals of distances if the problem's flags
// ask for those, and otherwise for betweenness.
//
//export adaptivebc_start_scores
func adaptivebc_start_scores(
	problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	return start(handle, failure, func() *job {
		p := copyProblem(problem)
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			if p.vitality {
				return bc.Vitality(ctx, p.graph, options...)
			}
			if p.wantsTotals() {
				return bc.Distances(ctx, p.graph, p.totals, options...)
			}
			return bc.Betweenness(ctx, p.graph, options...)
		})
	})
}

// startOnGraph is the whole of a start function whose measure takes nothing but the problem. The function tableOf
// must know the measure's Result.
func startOnGraph[Result any](
	problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
	measure func(context.Context, bc.Graph, ...bc.Option) (Result, error),
) C.int32_t {
	return start(handle, failure, func() *job {
		// The copy fails if the flags ask for totals of distances or for vitality. launch starts the
		// job, and hands it the options that the problem stands for.
		p := copyProblemWithoutTotals(problem)
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			return measure(ctx, p.graph, options...)
		})
	})
}

//export adaptivebc_start_local_efficiency
func adaptivebc_start_local_efficiency(
	problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	return startOnGraph(problem, handle, failure, localEfficiencyTable)
}

// localEfficiencyTable puts the efficiencies in a table, since tableOf could not tell what a bare slice holds.
func localEfficiencyTable(ctx context.Context, g bc.Graph, options ...bc.Option) (table, error) {
	efficiencies, err := bc.LocalEfficiency(ctx, g, options...)
	return table{C.ADAPTIVEBC_LOCAL_EFFICIENCY: efficiencies}, err
}

//export adaptivebc_start_load_centrality
func adaptivebc_start_load_centrality(
	problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	return startOnGraph(problem, handle, failure, bc.LoadCentrality)
}

// adaptivebc_start_histogram starts a job that counts the pairs by their distance, in bins of the
// given width.
//
//export adaptivebc_start_histogram
func adaptivebc_start_histogram(
	problem *C.const_problem, width C.double, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	histogram := func(ctx context.Context, g bc.Graph, options ...bc.Option) (*bc.Histogram, error) {
		return bc.DistanceHistogram(ctx, g, float64(width), options...)
	}
	return startOnGraph(problem, handle, failure, histogram)
}

//export adaptivebc_start_diameter
func adaptivebc_start_diameter(
	problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	return startOnGraph(problem, handle, failure, bc.Diameter)
}

//export adaptivebc_start_radius
func adaptivebc_start_radius(
	problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	return startOnGraph(problem, handle, failure, bc.Radius)
}

// adaptivebc_start_estimate starts a job that samples shortest paths until the goal is met.
//
//export adaptivebc_start_estimate
func adaptivebc_start_estimate(
	problem *C.const_problem, givenGoal *C.const_goal, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	return start(handle, failure, func() *job {
		called := time.Now()
		goal := copyGoal(givenGoal)
		p := copyProblemWithoutTotals(problem)
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			if goal.Time > 0 {
				// Copying the problem counts against the time. Some time must remain, as 0 would mean no limit.
				goal.Time = max(time.Nanosecond, goal.Time-time.Since(called))
			}
			return bc.Estimate(ctx, p.graph, goal, options...)
		})
	})
}

// longestNanoseconds caps a goal's time at about 146 years, so that even an infinite time fits a time.Duration.
const longestNanoseconds = 1 << 62

// copyGoal copies an estimate's goal. Its time is rounded up, so that a positive time stays positive.
func copyGoal(given *C.adaptivebc_goal) bc.Goal {
	// The struct ended with the field seed when it was first released, and copyStruct refuses a
	// shorter one.
	firstReleasedSize := unsafe.Offsetof(given.seed) + unsafe.Sizeof(given.seed)
	goal := copyStruct("goal", given, firstReleasedSize)
	check(goal.seconds >= 0, "seconds is %v; it must not be negative or NaN", goal.seconds)
	nanoseconds := math.Ceil(float64(goal.seconds) * float64(time.Second))
	return bc.Goal{
		Error:      float64(goal.error),
		Top:        int(goal.top),
		Confidence: float64(goal.confidence),
		Seed:       uint64(goal.seed),
		Time:       time.Duration(min(nanoseconds, longestNanoseconds)),
	}
}
