package main

// This file decides by a job's size where the job runs, and whether its memory is returned to the system afterwards.
//
// To confine the runtime is to call bc.ConfineRuntime. That reads the process's limits, fits Go's garbage collector
// and its number of threads to them, and returns the bytes that are available.
//
// The function warmHeap prepares Go's heap for a job of some size, so that the job meets fewer page
// faults and collections.

import (
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"adaptivebc/bc"
)

const (
	// A job is tiny if its graph has at most tinySize vertices and edges together. It takes milliseconds at worst.
	tinySize = 600
	// A job that allocates less than largeBytes is left to the garbage collector.
	largeBytes = 32 << 20
	// A job that is over within confinementDelay leaves little garbage, and reading the limits would slow it down.
	confinementDelay = 10 * time.Millisecond
	// noMemoryLimit stands for the limit of a job that may use what the system has available.
	noMemoryLimit = 0
)

// A footprint is what is known of a job's size. The graph's size says whether the job is tiny. It cannot say whether
// the job's memory is worth returning, since shortcuts and threads may take far more than the graph. That goes by
// what the process has allocated since the job began.
type footprint struct {
	tiny bool
	own  *lifetime // nil if the job is tiny
	// plan is set for a shard job or a finish job, which keeps its plan's memory alive even after the plan's release.
	plan *lifetime
}

// A lifetime lasts from a job's start until the job has been released and has stopped.
type lifetime struct {
	allocatedBefore uint64 // allocatedSoFar at the start
	over            atomic.Bool
	confinement     *time.Timer // confines the runtime after confinementDelay; nil if there is no such need
}

func beginLifetime() *lifetime { return &lifetime{allocatedBefore: allocatedSoFar()} }

// checkSize fails if a graph of this size cannot be handled. The host may have lowered its limits since the runtime
// was last confined, so before it fails it confines the runtime again, which may leave room by using fewer threads.
func checkSize(vertices, edges int64) {
	if bc.CheckSize(vertices, edges) != nil {
		bc.ConfineRuntime(noMemoryLimit)
		failOn(bc.CheckSize(vertices, edges))
	}
}

// beginFootprint returns the footprint of a job that is about to start, and prepares the runtime for
// that job. A tiny job needs no preparation. For any other, the runtime is confined at once if the
// job has a memory limit, and otherwise only if the job lasts.
func beginFootprint(vertices, edges int, memoryLimit int64) footprint {
	if vertices+edges <= tinySize {
		return footprint{tiny: true}
	}
	warmHeap(vertices, edges, memoryLimit)
	own := beginLifetime()
	if memoryLimit > 0 {
		bc.ConfineRuntime(memoryLimit) // The limit counts from this moment, so the call cannot be put off.
	} else {
		own.confinement = time.AfterFunc(confinementDelay, func() { bc.ConfineRuntime(noMemoryLimit) })
	}
	return footprint{own: own}
}

// ofPlanUser returns the footprint of a shard job or a finish job that is about to start. The receiver is the
// footprint of its plan job.
func (f footprint) ofPlanUser() footprint {
	if f.tiny {
		return f
	}
	return footprint{own: beginLifetime(), plan: f.own}
}

// reclaim waits until a released job has stopped, and then returns free memory to the system if the job allocated
// much. Left alone, the runtime would keep that memory for minutes, because a library that is not called collects no
// garbage. The job must not be tiny.
func (f footprint) reclaim(stopped <-chan struct{}) {
	<-stopped
	f.own.over.Store(true)
	if f.own.confinement != nil {
		f.own.confinement.Stop()
	}
	allocatedBefore := f.own.allocatedBefore
	if f.plan != nil && f.plan.over.Load() {
		// This job may have been the last to hold the released plan, so the plan's allocations count too.
		allocatedBefore = f.plan.allocatedBefore
	}
	if allocatedSoFar()-allocatedBefore >= largeBytes {
		debug.FreeOSMemory()
	}
}

// allocatedSoFar returns the bytes that Go has allocated since the library was loaded, including those since freed.
func allocatedSoFar() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
