package main

// #include "exports.h"
import "C"

import (
	"context"

	"adaptivebc/bc"
)

// adaptivebc_start_space_syntax starts a job for an angular segment analysis. It needs nothing but
// the problem, so startOnGraph does all the work.
//
//export adaptivebc_start_space_syntax
func adaptivebc_start_space_syntax(
	problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	return startOnGraph(problem, handle, failure, spaceSyntaxTable)
}

// spaceSyntaxTable runs an angular segment analysis, and lists its results for adaptivebc_read.
func spaceSyntaxTable(ctx context.Context, g bc.Graph, options ...bc.Option) (table, error) {
	segments, err := bc.SpaceSyntax(ctx, g, options...)
	if err != nil {
		return nil, err
	}
	return table{
		C.ADAPTIVEBC_SEGMENT_CHOICE: segments.Choice,
		C.ADAPTIVEBC_SEGMENT_COUNT:  segments.Count,
		C.ADAPTIVEBC_SEGMENT_DEPTH:  segments.Depth,
	}, nil
}
