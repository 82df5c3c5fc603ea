package main

import (
	"sync"
	"sync/atomic"
)

// jobs stands in for runtime/cgo.Handle, which panics on a stale value and cannot look one up and delete it
// in one step.
var (
	jobs       sync.Map // by handle
	lastHandle atomic.Uint64
)

const noSuchJob = "there is no job %d; it was released, or never started"

func register(j *job) uint64 {
	handle := lastHandle.Add(1)
	jobs.Store(handle, j)
	return handle
}

func unregister(handle uint64) *job {
	j, known := jobs.LoadAndDelete(handle)
	check(known, noSuchJob, handle)
	return j.(*job)
}

func find(handle uint64) *job {
	j, known := jobs.Load(handle)
	check(known, noSuchJob, handle)
	return j.(*job)
}

// findResult fails as the job did, if it failed.
func findResult(handle uint64) any {
	j := find(handle)
	err := j.wait(0)
	check(err != errRunning, "job %d has not finished; wait for it first", handle)
	failOn(err)
	return j.result
}
