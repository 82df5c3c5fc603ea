package main

// This file has the job that finds the route of each row in a table of sources and targets.
//
// The caller's selection has the table: row i is the route from its i-th source to its i-th target.

// #include "exports.h"
import "C"

import (
	"context"
	"unsafe"

	"adaptivebc/bc"
)

// adaptivebc_start_routes starts a job that finds the distance of each row, and also the vertices of
// its route if wantPaths is not 0.
//
//export adaptivebc_start_routes
func adaptivebc_start_routes(
	problem *C.const_problem, selection *C.const_selection, wantPaths C.int32_t, handle *C.adaptivebc_job,
	failure *C.adaptivebc_error,
) C.int32_t {
	return start(handle, failure, func() *job {
		p := copySelectedProblem(problem, selection)
		if wantPaths != 0 {
			p.options = append(p.options, bc.WithPaths())
		}
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			// In a selection nil stands for all vertices, but ShortestRoutes would take it for no
			// rows.
			found, err := bc.ShortestRoutes(ctx, p.graph, p.orAll(p.sources), p.orAll(p.targets), options...)
			if err != nil {
				return nil, err
			}
			return &routes{Routes: found, pathSizes: sizesOf(found.Paths)}, nil
		})
	})
}

// orAll returns a list of the selection, with all vertices in order in place of nil.
func (p selectedProblem) orAll(list []int32) []int32 {
	if list != nil {
		return list
	}
	all := make([]int32, p.graph.Vertices)
	for v := range all {
		all[v] = int32(v)
	}
	return all
}

// routes is the result of a routes job.
type routes struct {
	*bc.Routes
	pathSizes []float64 // nil if the job has no paths
}

// sizesOf returns the number of vertices on each path, or nil for nil.
func sizesOf(paths [][]int32) []float64 {
	if paths == nil {
		return nil
	}
	sizes := make([]float64, len(paths))
	for row, path := range paths {
		sizes[row] = float64(len(path))
	}
	return sizes
}

// adaptivebc_read_paths copies the paths of count rows, from the row first on, one after another into
// the caller's array. It fails, and copies nothing, if their vertices exceed the capacity.
//
//export adaptivebc_read_paths
func adaptivebc_read_paths(
	handle C.adaptivebc_job, first, count C.int64_t, vertices *C.int32_t, capacity C.int64_t,
	failure *C.adaptivebc_error,
) C.int32_t {
	return answer(failure, func() {
		r, isRoutes := findResult(uint64(handle)).(*routes)
		check(isRoutes && r.Paths != nil, "job %d is not a routes job with paths", handle)
		inRange := first >= 0 && count >= 0 && int(count) <= len(r.Paths)-int(first)
		check(inRange, "there are not %d rows from number %d on", count, first)
		paths := r.Paths[first:][:count]

		size := 0
		for _, path := range paths {
			size += len(path)
		}
		check(size <= int(capacity), "those paths have %d vertices, but the capacity is %d", size, capacity)
		check(size == 0 || vertices != nil, "vertices is NULL")
		unfilled := unsafe.Slice((*int32)(vertices), size)
		for _, path := range paths {
			unfilled = unfilled[copy(unfilled, path):]
		}
	})
}
