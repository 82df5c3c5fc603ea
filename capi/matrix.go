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
	return start(handle, failure, func() (*job, error) {
		s, err := copySelected(problem, selection)
		switch {
		case err != nil:
			return nil, err
		case valueBytes == 4:
			return startMatrix(s, (*float32)(matrix))
		case valueBytes == 8:
			return startMatrix(s, (*float64)(matrix))
		default:
			return nil, invalid("value_bytes is %d; it must be that of a float or a double", valueBytes)
		}
	})
}

func startMatrix[T float32 | float64](s selected, first *T) (*job, error) {
	if first == nil && s.entries > 0 {
		return nil, invalid("matrix is NULL")
	}
	out := unsafe.Slice(first, s.entries)
	j := launch(s.scale, func(ctx context.Context, progress bc.Option) (result, error) {
		return result{}, bc.DistanceMatrix(ctx, s.graph, s.sources, s.targets, out, append(s.options, progress)...)
	})
	j.borrows = true
	return j, nil
}

//export adaptivebc_start_pairs
func adaptivebc_start_pairs(problem *C.const_problem, selection *C.const_selection, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() (*job, error) {
		s, err := copySelected(problem, selection)
		if err != nil {
			return nil, err
		}
		cutoff := math.Inf(1)
		if problem.flags&C.ADAPTIVEBC_HAS_CUTOFF != 0 {
			cutoff = float64(problem.cutoff)
		}
		return launch(s.scale, func(ctx context.Context, progress bc.Option) (result, error) {
			rows, err := bc.PairsWithin(ctx, s.graph, cutoff, s.sources, s.targets, append(s.options, progress)...)
			p := &pairs{rows: rows, before: make([]int, len(rows)+1)}
			for i, row := range rows {
				p.before[i+1] = p.before[i] + len(row.Targets)
			}
			return result{pairs: p, table: table{C.ADAPTIVEBC_PAIR_COUNT: {float64(p.before[len(rows)])}}}, err
		}), nil
	})
}

// pairs is a finished pairs job.
type pairs struct {
	rows   []bc.PairsFrom
	before []int // how many pairs come before each row, and then how many there are
}

//export adaptivebc_read_pairs
func adaptivebc_read_pairs(handle C.adaptivebc_job, first, count C.int64_t, sources, targets *C.int32_t, distances *C.double, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() error {
		r, err := findResult(uint64(handle))
		switch {
		case err != nil:
			return err
		case r.pairs == nil:
			return invalid("job %d is not a pairs job", handle)
		case first < 0 || count < 0 || int(count) > r.pairs.before[len(r.pairs.rows)]-int(first):
			return invalid("there are not %d pairs from number %d on", count, first)
		case count > 0 && (sources == nil || targets == nil || distances == nil):
			return invalid("an array for the pairs is NULL")
		}
		r.pairs.read(int(first), unsafe.Slice((*int32)(sources), count), unsafe.Slice((*int32)(targets), count), unsafe.Slice((*float64)(distances), count))
		return nil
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
	problem
	sources, targets []int32
	entries          int // of their matrix
}

func copySelected(problem *C.adaptivebc_problem, given *C.adaptivebc_selection) (s selected, err error) {
	c, err := copyStruct("selection", given, unsafe.Offsetof(given.targets)+unsafe.Sizeof(given.targets))
	if err != nil {
		return s, err
	}
	s.problem, err = copyPathProblem(problem)
	if err != nil {
		return s, err
	}
	s.sources, err = copyVertices("sources", (*int32)(c.sources), int(c.source_count), s.graph.Vertices)
	if err != nil {
		return s, err
	}
	s.targets, err = copyVertices("targets", (*int32)(c.targets), int(c.target_count), s.graph.Vertices)
	if err != nil {
		return s, err
	}
	s.entries = int(c.source_count) * int(c.target_count)
	if s.scale.tiny { // Repeats can make a large matrix of a tiny graph.
		s.scale = newScale(int(max(c.source_count, c.target_count)), 0, int64(problem.memory_limit))
	}
	return s, nil
}

// copyVertices returns nil for all of them.
func copyVertices(name string, first *int32, count, all int) ([]int32, error) {
	if first == nil && count == all {
		return nil, nil
	}
	if err := checkList(name, int64(count), first != nil); err != nil {
		return nil, err
	}
	return append([]int32{}, unsafe.Slice(first, count)...), nil
}

//export adaptivebc_available_memory
func adaptivebc_available_memory(bytes *C.int64_t, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() error {
		if bytes == nil {
			return invalid("bytes is NULL")
		}
		*bytes = C.int64_t(bc.ConfineRuntime(0))
		return nil
	})
}
