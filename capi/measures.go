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

// These exports start the measures whose results adaptivebc_read copies.

//export adaptivebc_start_scores
func adaptivebc_start_scores(problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() *job {
		p := copyProblem(problem)
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			if p.measure != 0 {
				return bc.Distances(ctx, p.graph, p.measure, options...)
			}
			return bc.Betweenness(ctx, p.graph, options...)
		})
	})
}

// startOnGraph starts a measure that takes nothing but the problem.
func startOnGraph[R any](problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error, measure func(context.Context, bc.Graph, ...bc.Option) (R, error)) C.int32_t {
	return start(handle, failure, func() *job {
		p := copyPathProblem(problem)
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) { return measure(ctx, p.graph, options...) })
	})
}

//export adaptivebc_start_local_efficiency
func adaptivebc_start_local_efficiency(problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return startOnGraph(problem, handle, failure, func(ctx context.Context, g bc.Graph, options ...bc.Option) (table, error) {
		values, err := bc.LocalEfficiency(ctx, g, options...)
		return table{C.ADAPTIVEBC_LOCAL_EFFICIENCY: values}, err
	})
}

//export adaptivebc_start_diameter
func adaptivebc_start_diameter(problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return startOnGraph(problem, handle, failure, bc.Diameter)
}

//export adaptivebc_start_radius
func adaptivebc_start_radius(problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return startOnGraph(problem, handle, failure, bc.Radius)
}

//export adaptivebc_start_estimate
func adaptivebc_start_estimate(problem *C.const_problem, goal *C.const_goal, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() *job {
		called := time.Now()
		g, p := copyGoal(goal), copyPathProblem(problem)
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			if g.Time > 0 {
				g.Time = max(1, g.Time-time.Since(called))
			}
			return bc.Estimate(ctx, p.graph, g, options...)
		})
	})
}

func copyGoal(given *C.adaptivebc_goal) bc.Goal {
	c := copyStruct("goal", given, unsafe.Offsetof(given.seed)+unsafe.Sizeof(given.seed))
	check(c.seconds >= 0, "seconds is %v; it must not be negative or NaN", c.seconds)
	return bc.Goal{
		Error: float64(c.error), Top: int(c.top), Confidence: float64(c.confidence), Seed: uint64(c.seed),
		Time: time.Duration(min(math.Ceil(float64(c.seconds)*1e9), 0x1p62)),
	}
}

//export adaptivebc_start_groups
func adaptivebc_start_groups(problem *C.const_problem, count C.int64_t, sizes, members *C.const_int32, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() *job {
		groups := copyGroups(int64(count), (*int32)(sizes), (*int32)(members))
		p := copyForRuns(problem, len(groups))
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			return bc.GroupBetweenness(ctx, p.graph, groups, options...)
		})
	})
}

//export adaptivebc_start_prominent_group
func adaptivebc_start_prominent_group(problem *C.const_problem, size, excludedCount C.int64_t, excluded *C.const_int32, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() *job {
		checkList("excluded vertices", int64(excludedCount), excluded != nil)
		checkList("members to pick", int64(size), true)
		barred := copyArray((*int32)(excluded), int(excludedCount))
		p := copyForRuns(problem, int(size))
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			return bc.ProminentGroup(ctx, p.graph, int(size), barred, options...)
		})
	})
}

// copyForRuns is copyPathProblem for a job that solves the problem so many times.
func copyForRuns(c *C.adaptivebc_problem, runs int) *problem {
	p := copyPathProblem(c)
	if p.scale.tiny { // Many runs on a tiny graph are no tiny job.
		p.scale = newScale(p.graph.Vertices, min(runs, tinySize)*(1+len(p.graph.Tails)), int64(c.memory_limit))
	}
	return p
}

func copyGroups(count int64, firstSize, firstMember *int32) [][]int32 {
	checkList("groups", count, firstSize != nil)
	sizes, total := unsafe.Slice(firstSize, count), int64(0)
	for i, size := range sizes {
		check(size >= 0, "group %d has the size %d", i, size)
		total += int64(size)
	}
	checkList("members", total, firstMember != nil)
	groups, members := make([][]int32, count), copyArray(firstMember, int(total))
	for i, size := range sizes {
		groups[i], members = members[:size], members[size:]
	}
	return groups
}
