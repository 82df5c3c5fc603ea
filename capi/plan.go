package main

// This file has the plan job, which decides how a problem would be scored, and the exports that use a finished plan
// job. A shard job computes the partial sums of one share of the plan's work. A finish job turns the total of all
// shards' sums into scores.

// #include "exports.h"
import "C"

import (
	"context"
	"encoding/json"
	"unsafe"

	"github.com/pkg/errors"

	"adaptivebc/bc"
)

// plan is the result of a plan job.
type plan struct {
	*bc.Plan
	report    bc.Report
	footprint footprint // that of the plan job
}

// findPlan returns the result of a finished plan job, and fails for any other handle.
func findPlan(handle C.adaptivebc_job) *plan {
	p, isPlan := findResult(uint64(handle)).(*plan)
	check(isPlan, "job %d is not a plan job", handle)
	return p
}

// adaptivebc_start_plan starts a job whose result is a plan, with its report. Planning reports no
// progress.
//
//export adaptivebc_start_plan
func adaptivebc_start_plan(problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() *job {
		p := copyProblem(problem)
		return launch(p.footprint, func(ctx context.Context, _ bc.Option) (any, error) {
			made, err := p.newPlan(ctx)
			failOn(err)
			return &plan{Plan: made, report: made.Report(), footprint: p.footprint}, nil
		})
	})
}

// newPlan plans vitality or totals of distances if the problem wants them, and betweenness otherwise.
func (p *problem) newPlan(ctx context.Context) (*bc.Plan, error) {
	if p.vitality {
		return bc.NewVitalityPlan(ctx, p.graph, p.options...)
	}
	if p.wantsTotals() {
		return bc.NewDistancesPlan(ctx, p.graph, p.totals, p.options...)
	}
	return bc.NewPlan(ctx, p.graph, p.options...)
}

// adaptivebc_describe copies the report of a finished plan job to the caller's buffer, as JSON in a C
// string. The length that it stores includes the closing NUL.
//
//export adaptivebc_describe
func adaptivebc_describe(
	planJob C.adaptivebc_job, buffer *C.char, capacity C.int64_t, length *C.int64_t, failure *C.adaptivebc_error,
) C.int32_t {
	return answer(failure, func() {
		text, err := json.Marshal(findPlan(planJob).report)
		failOn(errors.Wrap(err, "describing the plan"))
		terminated := append(text, 0)
		deliver(terminated, (*byte)(unsafe.Pointer(buffer)), capacity, length)
	})
}

// adaptivebc_start_shard starts a job that does share number index of count shares of a plan's work.
// The job keeps the plan's memory alive, which its footprint from ofPlanUser notes.
//
//export adaptivebc_start_shard
func adaptivebc_start_shard(
	planJob C.adaptivebc_job, index, count, threads C.int32_t, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	return start(handle, failure, func() *job {
		p := findPlan(planJob)
		return launch(p.footprint.ofPlanUser(), func(ctx context.Context, progress bc.Option) (any, error) {
			sums, err := p.Shard(ctx, int(index), int(count), bc.WithThreads(int(threads)), progress)
			// A table holds the sums under the constant by which adaptivebc_read will be asked for
			// them.
			return table{C.ADAPTIVEBC_PARTIAL_SUMS: sums}, err
		})
	})
}

// adaptivebc_start_finish starts a job that turns the total of all shards' partial sums into scores.
//
//export adaptivebc_start_finish
func adaptivebc_start_finish(
	planJob C.adaptivebc_job, sums *C.const_double, length C.int64_t, handle *C.adaptivebc_job,
	failure *C.adaptivebc_error,
) C.int32_t {
	return start(handle, failure, func() *job {
		p := findPlan(planJob)
		check(sums != nil || length == 0, "sums is NULL")
		// Finish checks the exact length, but copying an absurd number of sums first could exhaust memory. A plan
		// cannot have more sums than it needs bytes.
		isPlausible := 0 <= length && int64(length) <= p.report.Bytes
		check(isPlausible, "this plan's shards do not have %d partial sums", length)
		copiedSums := copyArray((*float64)(sums), int(length))
		return launch(p.footprint.ofPlanUser(), func(ctx context.Context, _ bc.Option) (any, error) {
			return p.Finish(ctx, copiedSums)
		})
	})
}
