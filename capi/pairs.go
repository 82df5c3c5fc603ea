package main

// This file has the jobs that list pairs of vertices: those within a cutoff, and each source with its nearest targets.
// The caller reads such a list in slices.
//
// A selection is the caller's lists of sources and targets.

// #include "exports.h"
import "C"

import (
	"context"
	"math"
	"slices"
	"unsafe"

	"adaptivebc/bc"
)

// adaptivebc_start_pairs starts a job that lists the selected pairs within the problem's cutoff, with
// their distances. Without a cutoff, it lists all that have a route.
//
//export adaptivebc_start_pairs
func adaptivebc_start_pairs(
	problem *C.const_problem, selection *C.const_selection, handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	return start(handle, failure, func() *job {
		p := copySelectedProblem(problem, selection)
		// PairsWithin takes its cutoff as an argument, which replaces the one among the problem's
		// options.
		cutoff := math.Inf(1)
		if hasFlag(problem, C.ADAPTIVEBC_HAS_CUTOFF) {
			cutoff = float64(problem.cutoff)
		}
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			bySource, err := bc.PairsWithin(ctx, p.graph, cutoff, p.sources, p.targets, options...)
			return numberPairs(bySource), err
		})
	})
}

// adaptivebc_start_nearest starts a job that lists each selected source with its k nearest targets.
// Its result is read as that of a pairs job.
//
//export adaptivebc_start_nearest
func adaptivebc_start_nearest(
	problem *C.const_problem, selection *C.const_selection, k C.int64_t, handle *C.adaptivebc_job,
	failure *C.adaptivebc_error,
) C.int32_t {
	return start(handle, failure, func() *job {
		p := copySelectedProblem(problem, selection)
		return p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			bySource, err := bc.Nearest(ctx, p.graph, int(k), p.sources, p.targets, options...)
			return numberPairs(bySource), err
		})
	})
}

// adaptivebc_read_pairs copies count pairs of a finished pairs job, from the number first on, into
// the caller's three arrays.
//
//export adaptivebc_read_pairs
func adaptivebc_read_pairs(
	handle C.adaptivebc_job, first, count C.int64_t, sources, targets *C.int32_t, distances *C.double,
	failure *C.adaptivebc_error,
) C.int32_t {
	return answer(failure, func() {
		p, isPairs := findResult(uint64(handle)).(*pairs)
		check(isPairs, "job %d is not a pairs job", handle)
		inRange := first >= 0 && count >= 0 && int(count) <= p.count()-int(first)
		check(inRange, "there are not %d pairs from number %d on", count, first)
		hasArrays := sources != nil && targets != nil && distances != nil
		check(count == 0 || hasArrays, "an array for the pairs is NULL")
		p.read(
			int(first),
			unsafe.Slice((*int32)(sources), count),
			unsafe.Slice((*int32)(targets), count),
			unsafe.Slice((*float64)(distances), count),
		)
	})
}

// pairs is the result of a pairs job. The pairs are numbered from 0, through one source after another.
type pairs struct {
	bySource []bc.PairsFrom
	// firstNumber has the number of each source's first pair, and then the number of all pairs.
	firstNumber []int
}

// numberPairs numbers the pairs, by a running sum of each source's number of targets.
func numberPairs(bySource []bc.PairsFrom) *pairs {
	p := &pairs{bySource: bySource, firstNumber: make([]int, len(bySource)+1)}
	for i, from := range bySource {
		p.firstNumber[i+1] = p.firstNumber[i] + len(from.Targets)
	}
	return p
}

// count returns the number of all pairs.
func (p *pairs) count() int { return p.firstNumber[len(p.bySource)] }

// read fills three slices of one length with the pairs from number first on. There must be enough pairs.
func (p *pairs) read(first int, sources, targets []int32, distances []float64) {
	// The pair with the number first belongs to the source before the earliest that starts beyond that number.
	startsBeyond, _ := slices.BinarySearch(p.firstNumber, first+1)
	filled := 0
	for i := startsBeyond - 1; filled < len(sources); i++ {
		from := p.bySource[i]
		skipped := first + filled - p.firstNumber[i] // Only the first source can have pairs to skip.
		copy(distances[filled:], from.Distances[skipped:])
		copied := copy(targets[filled:], from.Targets[skipped:])
		for k := range copied {
			sources[filled+k] = from.Source
		}
		filled += copied
	}
}
