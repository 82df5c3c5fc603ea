package main

// This file maps handles, the numbers by which C knows jobs, to the jobs. It stands in for runtime/cgo.Handle, which
// panics on a stale handle, and cannot look a handle up and delete it in one step.

import (
	"sync"
	"sync/atomic"
)

var (
	jobs       sync.Map      // each *job that has not been released, by its handle
	lastHandle atomic.Uint64 // Handles count up from 1, and are never reused.
)

const noSuchJob = "there is no job %d; it was released, or never started"

// register returns a new handle for a job.
func register(j *job) uint64 {
	handle := lastHandle.Add(1)
	jobs.Store(handle, j)
	return handle
}

// unregister returns a job and makes its handle invalid. Of several calls with one handle, all but one fail.
func unregister(handle uint64) *job {
	j, known := jobs.LoadAndDelete(handle)
	check(known, noSuchJob, handle)
	return j.(*job)
}

// findJob returns the job with a handle, and fails if there is no such job.
func findJob(handle uint64) *job {
	j, known := jobs.Load(handle)
	check(known, noSuchJob, handle)
	return j.(*job)
}

// findResult returns the result of a finished job. It fails if the job still runs, or with the job's own error.
func findResult(handle uint64) any {
	j := findJob(handle)
	// With no time to wait, this gives errRunning at once if the job has not stopped.
	err := j.wait(0)
	check(err != errRunning, "job %d has not finished; wait for it first", handle)
	failOn(err)
	return j.result
}
