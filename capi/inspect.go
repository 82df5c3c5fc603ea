package main

// #include "exports.h"
import "C"

import (
	"math"
	"unsafe"

	"adaptivebc/bc"
)

// These exports answer at once what a host wants to know while it reads a graph.

//export adaptivebc_check_size
func adaptivebc_check_size(vertices, edges C.int64_t, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() { checkSize(int64(vertices), int64(edges)) })
}

//export adaptivebc_is_symmetric
func adaptivebc_is_symmetric(vertices, edges C.int64_t, degrees, heads *C.const_int32, lengths *C.const_double, symmetric *C.int32_t, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() {
		check(vertices >= 0 && edges >= 0, "there are %d vertices and %d edges; neither may be negative", vertices, edges)
		check(symmetric != nil && (vertices == 0 || degrees != nil) && (edges == 0 || heads != nil), "only lengths may be NULL")
		var values []float64
		if lengths != nil {
			values = unsafe.Slice((*float64)(lengths), edges)
		}
		*symmetric = 0
		if isSymmetric(unsafe.Slice((*int32)(degrees), vertices), unsafe.Slice((*int32)(heads), edges), values) {
			*symmetric = 1
		}
	})
}

//export adaptivebc_available_memory
func adaptivebc_available_memory(bytes *C.int64_t, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() {
		check(bytes != nil, "bytes is NULL")
		*bytes = C.int64_t(bc.ConfineRuntime(0))
	})
}

// isSymmetric adds a hash for each edge that leads to a higher vertex and subtracts one for each
// that leads back. Looking the reverses up instead would cost a cache miss for every edge.
func isSymmetric(degrees, heads []int32, lengths []float64) bool {
	checkDegrees(degrees, len(heads))
	var balance uint64
	edge := 0
	for tail, degree := range degrees {
		for end := edge + int(degree); edge < end; edge++ {
			u, v := int64(tail), int64(heads[edge])
			hash := mix(uint64(min(u, v)<<32 | max(u, v)))
			if lengths != nil {
				hash = mix(hash ^ math.Float64bits(lengths[edge]+0)) // The sum turns -0 into 0.
			}
			balance += hash * uint64(min(max(v-u, -1), 1))
		}
	}
	return balance == 0
}

// mix is the finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
