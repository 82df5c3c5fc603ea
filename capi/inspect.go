package main

// This file has the exports that answer at once, without a job, what a host wants to know while it reads a graph.

// #include "exports.h"
import "C"

import (
	"math"
	"unsafe"

	"adaptivebc/bc"
)

//export adaptivebc_check_size
func adaptivebc_check_size(vertices, edges C.int64_t, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() { checkSize(int64(vertices), int64(edges)) })
}

// adaptivebc_available_memory stores how many more bytes the process may allocate. In finding that
// out, it also fits Go's runtime to the process's limits.
//
//export adaptivebc_available_memory
func adaptivebc_available_memory(bytes *C.int64_t, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() {
		check(bytes != nil, "bytes is NULL")
		*bytes = C.int64_t(bc.ConfineRuntime(noMemoryLimit))
	})
}

// adaptivebc_is_symmetric stores 1 in symmetric if every edge has a reverse of the same length, and
// otherwise 0. The edges are sorted by tail, and degrees has the number that each vertex has.
//
//export adaptivebc_is_symmetric
func adaptivebc_is_symmetric(
	vertices, edges C.int64_t, degrees, heads *C.const_int32, lengths *C.const_double, symmetric *C.int32_t,
	failure *C.adaptivebc_error,
) C.int32_t {
	return answer(failure, func() {
		check(vertices >= 0 && edges >= 0, "there are %d vertices and %d edges; neither may be negative",
			vertices, edges)
		hasDegrees := vertices == 0 || degrees != nil
		hasHeads := edges == 0 || heads != nil
		check(symmetric != nil && hasDegrees && hasHeads, "only lengths may be NULL")

		// The arrays are read in place, since the call ends before the caller can change them.
		degreeList := unsafe.Slice((*int32)(degrees), vertices)
		headList := unsafe.Slice((*int32)(heads), edges)
		var lengthList []float64
		if lengths != nil {
			lengthList = unsafe.Slice((*float64)(lengths), edges)
		}
		*symmetric = 0
		if isSymmetric(degreeList, headList, lengthList) {
			*symmetric = 1
		}
	})
}

// isSymmetric reports whether the edges pair up with reverses of the same length. The edges are sorted by tail, and
// vertex u has degrees[u] of them. The lengths may be nil.
//
// An edge and its reverse have the same hash. The hash is added for an edge that leads to a higher vertex, and
// subtracted for an edge that leads to a lower vertex, so pairs cancel. Looking each reverse up instead would cost a
// cache miss for every edge.
func isSymmetric(degrees, heads []int32, lengths []float64) bool {
	// This fails unless the degrees add up to the number of edges, so the loops stay within the
	// arrays.
	checkDegrees(degrees, len(heads))
	var balance uint64
	e := 0
	for tail, degree := range degrees {
		for end := e + int(degree); e < end; e++ {
			u, v := int64(tail), int64(heads[e])
			bothEnds := min(u, v)<<32 | max(u, v)
			hash := mix(uint64(bothEnds))
			if lengths != nil {
				length := lengths[e] + 0 // The sum turns -0 into 0, whose bits differ.
				hash = mix(hash ^ math.Float64bits(length))
			}
			direction := min(max(v-u, -1), 1) // 1 upward, -1 downward, and 0 for a loop
			balance += hash * uint64(direction)
		}
	}
	return balance == 0
}

// mix scrambles the bits of a word. It is the finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
