// Command capi is package bc as a C library, built with -buildmode=c-shared. adaptivebc.h is the
// contract, and documents each export.
package main

// #include "exports.h"
import "C"

import (
	"time"
	"unsafe"
)

func main() {}

//export adaptivebc_abi_revision
func adaptivebc_abi_revision() C.int32_t { return C.ADAPTIVEBC_ABI_REVISION }

//export adaptivebc_start_scores
func adaptivebc_start_scores(problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() (*job, error) {
		p, err := copyProblem(problem)
		if err != nil {
			return nil, err
		}
		return startScores(p), nil
	})
}

//export adaptivebc_start_plan
func adaptivebc_start_plan(problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() (*job, error) {
		p, err := copyProblem(problem)
		if err != nil {
			return nil, err
		}
		return startPlan(p), nil
	})
}

//export adaptivebc_start_shard
func adaptivebc_start_shard(plan C.adaptivebc_job, index, count, threads C.int32_t, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() (*job, error) {
		p, err := findPlan(uint64(plan))
		if err != nil {
			return nil, err
		}
		return p.startShard(int(index), int(count), int(threads)), nil
	})
}

//export adaptivebc_start_finish
func adaptivebc_start_finish(plan C.adaptivebc_job, sums *C.const_double, length C.int64_t, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() (*job, error) {
		p, err := findPlan(uint64(plan))
		switch {
		case err != nil:
			return nil, err
		case sums == nil && length != 0:
			return nil, invalid("sums is NULL")
		case length < 0 || int64(length) > p.report.Bytes: // Copying that many could exhaust memory.
			return nil, invalid("this plan's shards do not have %d partial sums", length)
		}
		return p.startFinish(copyArray((*float64)(sums), int(length))), nil
	})
}

// start hands out the job that begin returns.
func start(handle *C.adaptivebc_job, failure *C.adaptivebc_error, begin func() (*job, error)) C.int32_t {
	return answer(failure, func() error {
		if handle == nil {
			return invalid("job is NULL")
		}
		*handle = 0
		j, err := begin()
		if err == nil {
			*handle = C.adaptivebc_job(register(j))
		}
		return err
	})
}

//export adaptivebc_wait
func adaptivebc_wait(handle C.adaptivebc_job, milliseconds C.int32_t, fraction *C.double, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() error {
		j, err := find(uint64(handle))
		if err != nil {
			return err
		}
		if milliseconds < 0 {
			return invalid("milliseconds is %d; it must not be negative", milliseconds)
		}
		err = j.wait(time.Duration(milliseconds) * time.Millisecond)
		if fraction != nil {
			*fraction = C.double(j.fraction())
		}
		return err
	})
}

//export adaptivebc_read
func adaptivebc_read(handle C.adaptivebc_job, what C.int32_t, values *C.double, capacity C.int64_t, length *C.int64_t, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() error {
		r, err := findResult(uint64(handle))
		if err != nil {
			return err
		}
		numbers, err := r.table.read(what)
		if err != nil {
			return err
		}
		return deliver(numbers, (*float64)(values), capacity, length)
	})
}

//export adaptivebc_describe
func adaptivebc_describe(plan C.adaptivebc_job, json *C.char, capacity C.int64_t, length *C.int64_t, failure *C.adaptivebc_error) C.int32_t {
	return answer(failure, func() error {
		p, err := findPlan(uint64(plan))
		if err != nil {
			return err
		}
		text, err := p.describe()
		if err != nil {
			return err
		}
		return deliver(append(text, 0), (*byte)(unsafe.Pointer(json)), capacity, length)
	})
}

// deliver fills a caller's buffer, or only tells the length if there is none.
func deliver[T any](items []T, buffer *T, capacity C.int64_t, length *C.int64_t) error {
	if length != nil {
		*length = C.int64_t(len(items))
	}
	if buffer == nil {
		return nil
	}
	if int64(capacity) < int64(len(items)) {
		return invalid("the capacity is %d, but %d is needed", capacity, len(items))
	}
	copy(unsafe.Slice(buffer, len(items)), items)
	return nil
}

//export adaptivebc_cancel
func adaptivebc_cancel(handle C.adaptivebc_job) C.int32_t {
	return answer(nil, func() error {
		j, err := find(uint64(handle))
		if err == nil {
			j.cancel()
		}
		return err
	})
}

//export adaptivebc_release
func adaptivebc_release(handle C.adaptivebc_job) C.int32_t {
	return answer(nil, func() error {
		j, err := unregister(uint64(handle))
		if err == nil {
			j.release()
		}
		return err
	})
}
