package main

// #include "exports.h"
import "C"

import (
	"context"
	"encoding/json"
	"unsafe"

	"github.com/pkg/errors"

	"adaptivebc/bc"
)

// plan is a finished plan job.
type plan struct {
	*bc.Plan
	report bc.Report
	scale  scale
}

func findPlan(handle C.adaptivebc_job) *plan {
	p, isPlan := findResult(uint64(handle)).(*plan)
	check(isPlan, "job %d is not a plan job", handle)
	return p
}

//export adaptivebc_start_plan
func adaptivebc_start_plan(problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() *job {
		p := copyProblem(problem)
		return launch(p.scale, func(ctx context.Context, _ bc.Option) (any, error) {
			made, err := p.newPlan(ctx)
			failOn(err)
			return &plan{Plan: made, report: made.Report(), scale: p.scale}, nil
		})
	})
}

func (p *problem) newPlan(ctx context.Context) (*bc.Plan, error) {
	if p.measure != 0 {
		return bc.NewDistancesPlan(ctx, p.graph, p.measure, p.options...)
	}
	return bc.NewPlan(ctx, p.graph, p.options...)
}

//export adaptivebc_describe
func adaptivebc_describe(plan C.adaptivebc_job, buffer *C.char, capacity C.int64_t, length *C.int64_t, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() {
		text, err := json.Marshal(findPlan(plan).report)
		failOn(errors.Wrap(err, "describing the plan"))
		deliver(append(text, 0), (*byte)(unsafe.Pointer(buffer)), capacity, length)
	})
}

//export adaptivebc_start_shard
func adaptivebc_start_shard(plan C.adaptivebc_job, index, count, threads C.int32_t, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() *job {
		p := findPlan(plan)
		return launch(p.scale.follower(), func(ctx context.Context, progress bc.Option) (any, error) {
			sums, err := p.Shard(ctx, int(index), int(count), bc.WithThreads(int(threads)), progress)
			return table{C.ADAPTIVEBC_PARTIAL_SUMS: sums}, err
		})
	})
}

//export adaptivebc_start_finish
func adaptivebc_start_finish(plan C.adaptivebc_job, sums *C.const_double, length C.int64_t, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() *job {
		p := findPlan(plan)
		check(sums != nil || length == 0, "sums is NULL")
		// Copying more could exhaust memory.
		check(0 <= length && int64(length) <= p.report.Bytes, "this plan's shards do not have %d partial sums", length)
		copied := copyArray((*float64)(sums), int(length))
		return launch(p.scale.follower(), func(ctx context.Context, _ bc.Option) (any, error) { return p.Finish(ctx, copied) })
	})
}
