package main

import (
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

const (
	// A graph with no more vertices and edges than this, together, takes milliseconds at worst.
	tinySize = 600
	// A job that allocates less than this is left to the garbage collector.
	largeBytes = 32 << 20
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
}

func newScale(vertices, edges int) scale {
	if vertices+edges <= tinySize {
		return scale{tiny: true}
	}
	return scale{own: &lifetime{allocatedBefore: allocated()}}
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
