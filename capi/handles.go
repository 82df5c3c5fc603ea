package main

import "sync"

// handles stands in for runtime/cgo.Handle, which panics on a stale value and cannot look one up
// and delete it in one step.
var handles = struct {
	sync.Mutex
	last uint64
	jobs map[uint64]*job
}{jobs: map[uint64]*job{}}

func register(j *job) uint64 {
	handles.Lock()
	defer handles.Unlock()
	handles.last++
	handles.jobs[handles.last] = j
	return handles.last
}

func unregister(handle uint64) (*job, error) {
	handles.Lock()
	defer handles.Unlock()
	defer delete(handles.jobs, handle)
	return findLocked(handle)
}

func find(handle uint64) (*job, error) {
	handles.Lock()
	defer handles.Unlock()
	return findLocked(handle)
}

func findLocked(handle uint64) (*job, error) {
	if j, known := handles.jobs[handle]; known {
		return j, nil
	}
	return nil, invalid("there is no job %d; it was released, or never started", handle)
}

// findResult fails as the job did, if it failed.
func findResult(handle uint64) (result, error) {
	j, err := find(handle)
	if err != nil {
		return result{}, err
	}
	switch err := j.wait(0); err {
	case nil:
		return j.result, nil
	case errRunning:
		return result{}, invalid("job %d has not finished; wait for it first", handle)
	default:
		return result{}, err
	}
}

func findPlan(handle uint64) (*plan, error) {
	r, err := findResult(handle)
	if err == nil && r.plan == nil {
		err = invalid("job %d is not a plan job", handle)
	}
	return r.plan, err
}
