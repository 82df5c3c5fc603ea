package main

// #include "exports.h"
import "C"

import (
	"context"

	"adaptivebc/bc"
)

//export adaptivebc_start_local_efficiency
func adaptivebc_start_local_efficiency(problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() (*job, error) { return startPlain(problem, bc.LocalEfficiency, efficiencyResult) })
}

// startPlain starts a measure that takes nothing but the problem.
func startPlain[T any](c *C.adaptivebc_problem, measure func(context.Context, bc.Graph, ...bc.Option) (T, error), tabulate func(T, error) (result, error)) (*job, error) {
	p, err := copyPathProblem(c)
	if err != nil {
		return nil, err
	}
	return launch(p.scale, func(ctx context.Context, progress bc.Option) (result, error) {
		return tabulate(measure(ctx, p.graph, append(p.options, progress)...))
	}), nil
}
