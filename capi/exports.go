package main

// This file has the exports that serve every kind of job.

// #include "exports.h"
import "C"

import (
	"time"
	"unsafe"
)

//export adaptivebc_abi_revision
func adaptivebc_abi_revision() C.int32_t { return C.ADAPTIVEBC_ABI_REVISION }

// start is the common part of every start function. It calls begin, and gives the caller a handle to the job that begin
// returns. If begin fails, the handle is 0, which names no job.
func start(handle *C.adaptivebc_job, failure *C.adaptivebc_error, begin func() *job) C.int32_t {
	return answer(failure, func() {
		check(handle != nil, "job is NULL")
		*handle = 0
		// register stores the job under a new number, by which the other exports find it.
		*handle = C.adaptivebc_job(register(begin()))
	})
}

// adaptivebc_wait waits up to so many milliseconds for a job, and stores the part of its work that is
// done in fraction, unless that is NULL. The status is that of the job, or ADAPTIVEBC_RUNNING.
//
//export adaptivebc_wait
func adaptivebc_wait(
	handle C.adaptivebc_job, milliseconds C.int32_t, fraction *C.double, failure *C.adaptivebc_error,
) C.int32_t {
	return answer(failure, func() {
		j := findJob(uint64(handle))
		check(milliseconds >= 0, "milliseconds is %d; it must not be negative", milliseconds)
		err := j.wait(time.Duration(milliseconds) * time.Millisecond)
		if fraction != nil {
			*fraction = C.double(j.fraction())
		}
		// For a job that has not finished, err is errRunning, which answer turns into
		// ADAPTIVEBC_RUNNING.
		failOn(err)
	})
}

// adaptivebc_read copies one list of numbers from a finished job's result to values. The header's
// constant what names the list, and tableOf has a result's lists under those constants.
//
//export adaptivebc_read
func adaptivebc_read(
	handle C.adaptivebc_job, what C.int32_t, values *C.double, capacity C.int64_t, length *C.int64_t,
	failure *C.adaptivebc_error,
) C.int32_t {
	return answer(failure, func() {
		numbers := tableOf(findResult(uint64(handle))).read(what)
		deliver(numbers, (*float64)(values), capacity, length)
	})
}

// deliver copies items to a caller's buffer, and their number to length. Either pointer may be NULL. It fails if the
// buffer's capacity is too small, but sets length even then.
func deliver[T any](items []T, buffer *T, capacity C.int64_t, length *C.int64_t) {
	if length != nil {
		*length = C.int64_t(len(items))
	}
	if buffer != nil {
		check(int64(capacity) >= int64(len(items)), "the capacity is %d, but %d is needed", capacity, len(items))
		copy(unsafe.Slice(buffer, len(items)), items)
	}
}

//export adaptivebc_cancel
func adaptivebc_cancel(handle C.adaptivebc_job) C.int32_t {
	return answer(nil, func() { findJob(uint64(handle)).cancel() })
}

//export adaptivebc_release
func adaptivebc_release(handle C.adaptivebc_job) C.int32_t {
	return answer(nil, func() { unregister(uint64(handle)).release() })
}
