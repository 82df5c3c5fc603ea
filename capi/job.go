package main

// This file runs the jobs that C starts. A job's footprint says whether the job is tiny, and its
// method reclaim returns the job's memory to the system once the job has stopped. The function failOn
// panics with an error, unless that is nil, and catchFailure turns any panic back into an error.

import (
	"context"
	"math"
	"sync/atomic"
	"time"

	"github.com/pkg/errors"

	"adaptivebc/bc"
)

// errRunning is what waiting for a job gives while the job has not finished.
var errRunning = errors.New("still running")

// A job is work that C can wait for, watch and cancel.
type job struct {
	footprint footprint
	cancel    context.CancelFunc
	progress  atomic.Uint64 // the bits of a float64 from 0 to 1
	// borrowsMemory is set if the work writes to the caller's memory, which the caller may free after a release.
	borrowsMemory bool

	// stopped is closed when the work has ended. Only then may result and err be read.
	stopped chan struct{}
	result  any
	err     error
}

// work is what a job does. It should pass the option progress on to package bc. That option may be nil, which
// package bc ignores. The result is a value that tableOf knows, or a *plan, or nil if there is nothing to read.
type work func(ctx context.Context, progress bc.Option) (any, error)

// launch starts a job. A tiny job runs to its end before launch returns, since waking another thread would take
// longer than the work.
func launch(size footprint, w work) *job {
	ctx, cancel := context.WithCancel(context.Background())
	j := &job{footprint: size, cancel: cancel, stopped: make(chan struct{})}
	if size.tiny {
		// Nobody can watch a tiny job run, so it reports no progress.
		j.run(ctx, w, nil)
	} else {
		go j.run(ctx, w, bc.WithProgress(j.setFraction))
	}
	return j
}

// run does the work and records its outcome. A panic in the work becomes the job's error.
func (j *job) run(ctx context.Context, w work, progress bc.Option) {
	j.err = catchFailure(func() {
		result, err := w(ctx, progress)
		failOn(err)
		j.result = result
		j.setFraction(1)
	})
	close(j.stopped)
}

// setFraction records the part of the work that is done.
func (j *job) setFraction(fraction float64) { j.progress.Store(math.Float64bits(fraction)) }

// fraction returns the part of the work that is done. Any thread may call it while the job runs.
func (j *job) fraction() float64 { return math.Float64frombits(j.progress.Load()) }

// wait returns the job's error, or nil, once the job has stopped. It returns errRunning if the timeout comes first.
func (j *job) wait(timeout time.Duration) error {
	// A job that has stopped must never be reported as running, and a select would choose at random if the timeout
	// had passed too.
	select {
	case <-j.stopped:
		return j.err
	default:
	}
	if timeout == 0 {
		return errRunning
	}
	select {
	case <-j.stopped:
		return j.err
	case <-time.After(timeout):
		return errRunning
	}
}

// release cancels the job, and has its memory reclaimed in the background. It waits for the work to stop only if
// the work writes to the caller's memory.
func (j *job) release() {
	j.cancel()
	if j.borrowsMemory {
		<-j.stopped
	}
	if !j.footprint.tiny {
		go j.footprint.reclaim(j.stopped)
	}
}
