package main

// This file starts the job that fills a caller's matrix of distances, and reads the selection of sources and targets
// that it shares with the pairs job and the routes job.

// #include "exports.h"
import "C"

import (
	"context"
	"unsafe"

	"adaptivebc/bc"
)

// adaptivebc_start_matrix starts a job that writes the distances between the selected sources and
// targets into the caller's matrix. valueBytes says whether its entries are floats or doubles.
//
//export adaptivebc_start_matrix
func adaptivebc_start_matrix(
	problem *C.const_problem, selection *C.const_selection, matrix unsafe.Pointer, valueBytes C.int32_t,
	handle *C.adaptivebc_job, failure *C.adaptivebc_error,
) C.int32_t {
	return start(handle, failure, func() *job {
		p := copySelectedProblem(problem, selection)
		check(valueBytes == C.sizeof_float || valueBytes == C.sizeof_double,
			"value_bytes is %d; it must be that of a float or a double", valueBytes)
		if valueBytes == C.sizeof_float {
			return launchMatrix(p, (*float32)(matrix))
		}
		return launchMatrix(p, (*float64)(matrix))
	})
}

// launchMatrix starts a job that writes straight into the caller's matrix, which begins at
// firstEntry. The job is marked as borrowing memory, so that its release waits until it has stopped
// writing.
func launchMatrix[T float32 | float64](p selectedProblem, firstEntry *T) *job {
	check(firstEntry != nil || p.matrixEntries == 0, "matrix is NULL")
	matrix := unsafe.Slice(firstEntry, p.matrixEntries)
	j := p.launch(func(ctx context.Context, options ...bc.Option) (any, error) {
		return nil, bc.DistanceMatrix(ctx, p.graph, p.sources, p.targets, matrix, options...)
	})
	j.borrowsMemory = true
	return j
}

// A selectedProblem is a problem with an adaptivebc_selection, both in Go's own memory.
type selectedProblem struct {
	*problem
	sources       []int32 // nil for all vertices
	targets       []int32 // nil for all vertices
	matrixEntries int     // the number of sources times that of targets
}

// copySelectedProblem copies a problem and a selection from the caller's memory.
func copySelectedProblem(problem *C.adaptivebc_problem, given *C.adaptivebc_selection) selectedProblem {
	// The struct ended with the field targets when it was first released, and copyStruct refuses a
	// shorter one.
	firstReleasedSize := unsafe.Offsetof(given.targets) + unsafe.Sizeof(given.targets)
	selection := copyStruct("selection", given, firstReleasedSize)
	sourceCount := int(selection.source_count)
	targetCount := int(selection.target_count)

	// copyProblemWithoutTotals fails if the flags ask for totals of distances or for vitality. The
	// counts are checked below, before anything uses their product.
	p := selectedProblem{problem: copyProblemWithoutTotals(problem), matrixEntries: sourceCount * targetCount}
	p.sources = copyVertexList("sources", (*int32)(selection.sources), sourceCount, p.graph.Vertices)
	p.targets = copyVertexList("targets", (*int32)(selection.targets), targetCount, p.graph.Vertices)
	if p.footprint.tiny {
		// Repeated vertices can make a large matrix of a tiny graph, so the longer list decides the job's size.
		p.footprint = beginFootprint(max(sourceCount, targetCount), 0, int64(problem.memory_limit))
	}
	return p
}

// copyVertexList copies a list of a selection. A NULL list whose count is the number of vertices stands for all
// vertices, and becomes nil. An empty list must therefore stay distinct from nil.
func copyVertexList(name string, first *int32, count, vertices int) []int32 {
	if first == nil && count == vertices {
		return nil
	}
	// This fails if the count is out of range, if the array is missing, or if memory is short.
	checkList(name, int64(count), first != nil)
	return append([]int32{}, unsafe.Slice(first, count)...)
}
