package main

import (
	"context"
	"math"
	"sync/atomic"
	"time"

	"github.com/pkg/errors"

	"adaptivebc/bc"
)

var errRunning = errors.New("still running")

// job is work that C can wait for, watch and cancel.
type job struct {
	scale    scale
	cancel   context.CancelFunc
	progress atomic.Uint64 // the bits of a float64
	borrows  bool          // whether the work writes to the caller's memory

	stopped chan struct{}
	result  any // valid, like err, once stopped is closed
	err     error
}

// work is given an option through which to report progress; it may be nil, which bc ignores. Its result
// is one that tableOf knows, or a *plan.
type work func(ctx context.Context, progress bc.Option) (any, error)

// launch runs a tiny job there and then, as waking another thread would take longer than the work.
func launch(s scale, w work) *job {
	ctx, cancel := context.WithCancel(context.Background())
	j := &job{scale: s, cancel: cancel, stopped: make(chan struct{})}
	if s.tiny {
		j.run(ctx, w, nil)
	} else {
		go j.run(ctx, w, bc.WithProgress(j.setFraction))
	}
	return j
}

func (j *job) run(ctx context.Context, w work, progress bc.Option) {
	j.err = contain(func() {
		result, err := w(ctx, progress)
		failOn(err)
		j.result = result
		j.setFraction(1)
	})
	close(j.stopped)
}

func (j *job) setFraction(fraction float64) { j.progress.Store(math.Float64bits(fraction)) }
func (j *job) fraction() float64            { return math.Float64frombits(j.progress.Load()) }

// wait returns the job's error, or errRunning after the timeout.
func (j *job) wait(timeout time.Duration) error {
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

// release waits for the work to stop only if that uses C memory.
func (j *job) release() {
	j.cancel()
	if j.borrows {
		<-j.stopped
	}
	if !j.scale.tiny {
		go j.scale.reclaim(j.stopped)
	}
}
