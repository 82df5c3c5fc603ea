package main

// #include "exports.h"
import "C"

import (
	"context"
	"math"
	"slices"
	"unsafe"

	"adaptivebc/bc"
)

//export adaptivebc_start_matrix
func adaptivebc_start_matrix(problem *C.const_problem, selection *C.const_selection, matrix unsafe.Pointer, valueBytes C.int32_t, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() *job {
		s := copySelected(problem, selection)
		check(valueBytes == 4 || valueBytes == 8, "value_bytes is %d; it must be that of a float or a double", valueBytes)
		if valueBytes == 4 {
			return startMatrix(s, (*float32)(matrix))
		}
		return startMatrix(s, (*float64)(matrix))
	})
}

func startMatrix[T float32 | float64](s selected, first *T) *job {
	check(first != nil || s.entries == 0, "matrix is NULL")
	out := unsafe.Slice(first, s.entries)
	j := s.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
		return nil, bc.DistanceMatrix(ctx, s.graph, s.sources, s.targets, out, options...)
	})
	j.borrows = true
	return j
}

//export adaptivebc_start_pairs
func adaptivebc_start_pairs(problem *C.const_problem, selection *C.const_selection, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() *job {
		s := copySelected(problem, selection)
		cutoff := math.Inf(1)
		if problem.flags&C.ADAPTIVEBC_HAS_CUTOFF != 0 {
			cutoff = float64(problem.cutoff)
		}
		return s.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
			rows, err := bc.PairsWithin(ctx, s.graph, cutoff, s.sources, s.targets, options...)
			p := &pairs{rows: rows, before: make([]int, len(rows)+1)}
			for i, row := range rows {
				p.before[i+1] = p.before[i] + len(row.Targets)
			}
			return p, err
		})
	})
}

// pairs is a finished pairs job.
type pairs struct {
	rows   []bc.PairsFrom
	before []int // how many pairs come before each row, and then how many there are
}

func (p *pairs) count() int { return p.before[len(p.rows)] }

//export adaptivebc_read_pairs
func adaptivebc_read_pairs(handle C.adaptivebc_job, first, count C.int64_t, sources, targets *C.int32_t, distances *C.double, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() {
		p, isPairs := findResult(uint64(handle)).(*pairs)
		check(isPairs, "job %d is not a pairs job", handle)
		check(first >= 0 && count >= 0 && int(count) <= p.count()-int(first), "there are not %d pairs from number %d on", count, first)
		check(count == 0 || sources != nil && targets != nil && distances != nil, "an array for the pairs is NULL")
		p.read(int(first), unsafe.Slice((*int32)(sources), count), unsafe.Slice((*int32)(targets), count), unsafe.Slice((*float64)(distances), count))
	})
}

func (p *pairs) read(first int, sources, targets []int32, distances []float64) {
	next, _ := slices.BinarySearch(p.before, first+1)
	for i, done := next-1, 0; done < len(sources); i++ {
		row, skipped := p.rows[i], first+done-p.before[i]
		copy(distances[done:], row.Distances[skipped:])
		for end := done + copy(targets[done:], row.Targets[skipped:]); done < end; done++ {
			sources[done] = row.Source
		}
	}
}

// selected is a problem with an adaptivebc_selection.
type selected struct {
	*problem
	sources, targets []int32
	entries          int // of their matrix
}

func copySelected(problem *C.adaptivebc_problem, given *C.adaptivebc_selection) selected {
	c := copyStruct("selection", given, unsafe.Offsetof(given.targets)+unsafe.Sizeof(given.targets))
	s := selected{problem: copyPathProblem(problem), entries: int(c.source_count) * int(c.target_count)}
	s.sources = copyVertices("sources", (*int32)(c.sources), int(c.source_count), s.graph.Vertices)
	s.targets = copyVertices("targets", (*int32)(c.targets), int(c.target_count), s.graph.Vertices)
	if s.scale.tiny { // Repeats can make a large matrix of a tiny graph.
		s.scale = newScale(int(max(c.source_count, c.target_count)), 0, int64(problem.memory_limit))
	}
	return s
}

// copyVertices returns nil for all of them.
func copyVertices(name string, first *int32, count, all int) []int32 {
	if first == nil && count == all {
		return nil
	}
	checkList(name, int64(count), first != nil)
	return append([]int32{}, unsafe.Slice(first, count)...)
}
