package main

// #include "exports.h"
import "C"

import (
	"context"
	"unsafe"

	"adaptivebc/bc"
)

//export adaptivebc_start_groups
func adaptivebc_start_groups(problem *C.const_problem, count C.int64_t, sizes, members *C.const_int32, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() (*job, error) {
		groups, err := copyGroups(int64(count), (*int32)(sizes), (*int32)(members))
		if err != nil {
			return nil, err
		}
		return startGroups(problem, len(groups), func(ctx context.Context, g bc.Graph, options []bc.Option) (*bc.GroupScores, error) {
			return bc.GroupBetweenness(ctx, g, groups, options...)
		})
	})
}

//export adaptivebc_start_prominent_group
func adaptivebc_start_prominent_group(problem *C.const_problem, size, excludedCount C.int64_t, excluded *C.const_int32, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() (*job, error) {
		if err := checkList("excluded vertices", int64(excludedCount), excluded != nil); err != nil {
			return nil, err
		}
		if err := checkList("members to pick", int64(size), true); err != nil {
			return nil, err
		}
		barred := copyArray((*int32)(excluded), int(excludedCount))
		return startGroups(problem, int(size), func(ctx context.Context, g bc.Graph, options []bc.Option) (*bc.GroupScores, error) {
			return bc.ProminentGroup(ctx, g, int(size), barred, options...)
		})
	})
}

func startGroups(c *C.adaptivebc_problem, runs int, score func(context.Context, bc.Graph, []bc.Option) (*bc.GroupScores, error)) (*job, error) {
	p, err := copyPathProblem(c)
	if err != nil {
		return nil, err
	}
	if p.scale.tiny { // Many runs on a tiny graph are no tiny job.
		p.scale = newScale(p.graph.Vertices, min(runs, tinySize)*(1+len(p.graph.Tails)), int64(c.memory_limit))
	}
	return launch(p.scale, func(ctx context.Context, progress bc.Option) (result, error) {
		return groupsResult(score(ctx, p.graph, append(p.options, progress)))
	}), nil
}

func copyGroups(count int64, firstSize, firstMember *int32) ([][]int32, error) {
	if err := checkList("groups", count, firstSize != nil); err != nil {
		return nil, err
	}
	sizes, total := unsafe.Slice(firstSize, count), int64(0)
	for i, size := range sizes {
		if size < 0 {
			return nil, invalid("group %d has the size %d", i, size)
		}
		total += int64(size)
	}
	if err := checkList("members", total, firstMember != nil); err != nil {
		return nil, err
	}
	groups, members := make([][]int32, count), copyArray(firstMember, int(total))
	for i, size := range sizes {
		groups[i], members = members[:size], members[size:]
	}
	return groups, nil
}
