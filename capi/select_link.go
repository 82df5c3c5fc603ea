package main

// This file starts the job that loads only those routes of a table of trips which use some edges or vertices.

// #include "exports.h"
import "C"

import (
	"context"

	"adaptivebc/bc"
)

// adaptivebc_start_select_link copies the selected edges and vertices and the problem, and starts the
// job. checkList fails if a count is out of range or its array is missing.
//
//export adaptivebc_start_select_link
func adaptivebc_start_select_link(
	problem *C.const_problem, edgeCount C.int64_t, edges *C.const_int32, vertexCount C.int64_t,
	vertices *C.const_int32, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	return start(handle, failure, func() *job {
		checkList("selected edges", int64(edgeCount), edges != nil)
		checkList("selected vertices", int64(vertexCount), vertices != nil)
		through := bc.Through{
			Edges:    copyArray((*int32)(edges), int(edgeCount)),
			Vertices: copyArray((*int32)(vertices), int(vertexCount)),
		}
		p := copyProblemWithoutTotals(problem)
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			return bc.SelectLink(ctx, p.graph, through, options...)
		})
	})
}
