package main

// This file starts the jobs that score groups of vertices, and that build the most prominent group.

// #include "exports.h"
import "C"

import (
	"context"
	"unsafe"

	"adaptivebc/bc"
)

// adaptivebc_start_groups starts a job that scores so many groups. Their members are listed one group
// after another, and sizes has the size of each group.
//
//export adaptivebc_start_groups
func adaptivebc_start_groups(
	problem *C.const_problem, groupCount C.int64_t, sizes, members *C.const_int32, handle *C.adaptivebc_job,
	failure *C.adaptivebc_error,
) C.int32_t {
	return start(handle, failure, func() *job {
		groups := copyGroups(int64(groupCount), (*int32)(sizes), (*int32)(members))
		p := copyProblemForRuns(problem, len(groups))
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			return bc.GroupBetweenness(ctx, p.graph, groups, options...)
		})
	})
}

// adaptivebc_start_prominent_group starts a job that greedily builds a group of the given size, from
// the vertices that are not excluded.
//
//export adaptivebc_start_prominent_group
func adaptivebc_start_prominent_group(
	problem *C.const_problem, size, excludedCount C.int64_t, excluded *C.const_int32, handle *C.adaptivebc_job,
	failure *C.adaptivebc_error,
) C.int32_t {
	return start(handle, failure, func() *job {
		checkList("excluded vertices", int64(excludedCount), excluded != nil)
		checkList("members to pick", int64(size), true) // The job makes this list, so no array can be missing.
		excludedVertices := copyArray((*int32)(excluded), int(excludedCount))
		p := copyProblemForRuns(problem, int(size))
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			return bc.ProminentGroup(ctx, p.graph, int(size), excludedVertices, options...)
		})
	})
}

// copyProblemForRuns copies the problem of a job that solves it so many times. Many runs on a tiny
// graph are no tiny job, so the edges then count once for each run. A job is tiny up to tinySize
// vertices and edges together, and beginFootprint judges that anew.
func copyProblemForRuns(given *C.adaptivebc_problem, runs int) *problem {
	// This fails if the flags ask for totals of distances or for vitality.
	p := copyProblemWithoutTotals(given)
	if p.footprint.tiny {
		countedRuns := min(runs, tinySize) // So many runs are enough to make the job not tiny.
		// The 1 makes the runs count even in a graph without edges.
		edgesOfRun := 1 + len(p.graph.Tails)
		p.footprint = beginFootprint(p.graph.Vertices, countedRuns*edgesOfRun, int64(given.memory_limit))
	}
	return p
}

// copyGroups copies count groups from two C arrays. One has the size of each group, and the other the members of one
// group after another.
func copyGroups(count int64, firstSize, firstMember *int32) [][]int32 {
	// checkList fails if a count is out of range, if its array is missing, or if memory is short.
	checkList("groups", count, firstSize != nil)
	sizes := unsafe.Slice(firstSize, count)
	var memberCount int64
	for i, size := range sizes {
		check(size >= 0, "group %d has the size %d", i, size)
		memberCount += int64(size)
	}
	checkList("members", memberCount, firstMember != nil)

	members := copyArray(firstMember, int(memberCount))
	groups := make([][]int32, count)
	for i, size := range sizes {
		groups[i] = members[:size]
		members = members[size:]
	}
	return groups
}
