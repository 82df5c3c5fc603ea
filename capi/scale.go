package main

import (
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"adaptivebc/bc"
)

const (
	// A graph with no more vertices and edges than this, together, takes milliseconds at worst.
	tinySize = 600
	// A job that allocates less than this is left to the garbage collector.
	largeBytes = 32 << 20
	// A job that is over sooner leaves little garbage, and would be slowed by a look at the system.
	briefTime = 10 * time.Millisecond
)

// scale is what is known of a job's size. It decides where the job runs, and whether its memory is
// worth returning to the system. The size of the graph cannot tell the latter, as fill and threads
// may take far more, so it goes by what the process has allocated since the job began.
type scale struct {
	tiny bool
	own  *lifetime
	// A shard job or finish job keeps its plan's memory alive, even after the plan's release.
	plan *lifetime
}

type lifetime struct {
	allocatedBefore uint64
	over            atomic.Bool
	confinement     *time.Timer // nil unless it was put off
}

// checkSize tries again with fewer threads, as the host may have lowered its limits since the
// runtime was last confined.
func checkSize(vertices, edges int64) {
	if bc.CheckSize(vertices, edges) != nil {
		bc.ConfineRuntime(0)
		failOn(bc.CheckSize(vertices, edges))
	}
}

// newScale also prepares the runtime for the job, whose memory limit is 0 if it has none.
func newScale(vertices, edges int, limit int64) scale {
	if vertices+edges <= tinySize {
		return scale{tiny: true}
	}
	warmHeap(vertices, edges, limit)
	own := &lifetime{allocatedBefore: allocated()}
	if limit > 0 {
		bc.ConfineRuntime(limit) // The limit counts from here.
	} else {
		own.confinement = time.AfterFunc(briefTime, func() { bc.ConfineRuntime(0) })
	}
	return scale{own: own}
}

// follower is the scale of a job that uses a plan of this scale.
func (s scale) follower() scale {
	if s.tiny {
		return s
	}
	return scale{own: &lifetime{allocatedBefore: allocated()}, plan: s.own}
}

// reclaim returns a released job's memory once it has stopped. Left alone, the runtime would keep
// it for minutes, because a library that is not called collects no garbage.
func (s scale) reclaim(stopped <-chan struct{}) {
	<-stopped
	s.own.over.Store(true)
	if s.own.confinement != nil {
		s.own.confinement.Stop()
	}
	since := s.own
	if s.plan != nil && s.plan.over.Load() {
		since = s.plan
	}
	if allocated()-since.allocatedBefore >= largeBytes {
		debug.FreeOSMemory()
	}
}

func allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
