package simd

// This file has the types of a trace, and kernels that help to write one. The trace of a batch of sources lists its
// tight arcs, each with the lanes in which the arc lies on a shortest path. In every lane, the arcs into a vertex
// precede the arcs out of that vertex.

import "unsafe"

// Visit is a vertex, with the lanes of a batch in which a search goes on from the vertex.
type Visit struct {
	Vertex int32
	Mask   uint32
}

// Step is one entry of a trace: an arc that lies on a shortest path in the lanes of Mask.
type Step struct {
	Arc, Tail, Head int32
	Mask            uint32
}

// stepBytes is the size of a Step. Some kernels count the steps that they have written in bytes.
const stepBytes = int(unsafe.Sizeof(Step{}))

// StepPadding is how many steps before and after those given to a kernel must be readable. The kernels look that far
// ahead to prefetch rows.
const StepPadding = 16

// StripSize is the number of vertices with consecutive numbers whose masks are tested together, one for each bit of a
// word.
const StripSize = 64

// NonZero returns 1 if a mask has any lane, and otherwise 0. It serves for counting without a branch.
func NonZero(mask uint32) int {
	const signBit = 63
	// Negating a number from 1 to 2^32-1 sets the highest of 64 bits, and negating 0 does not.
	return int(-uint64(mask) >> signBit)
}

// NonZeroMasks returns a word whose bit i is set if masks[i] has any lane. Callers then loop over the set bits.
// A branch for each mask would be mispredicted, and storing every index to keep only some would stall later loads.
func NonZeroMasks(isa ISA, masks *[StripSize]uint32) (set uint64) {
	if isa != None {
		return nonZeroMasksKernel(isa, masks)
	}
	for i := StripSize - 1; i >= 0; i-- {
		set = set<<1 + uint64(NonZero(masks[i]))
	}
	return set
}

// PlaceReadySteps is one pass of a topological sort in all lanes at once, which writes a trace backward from its end.
//
// For each vertex, unplaced has the lanes in which some step out of the vertex is not yet in the trace. A step must
// wait in the lanes that are unplaced at its head, and is ready in its other lanes. The pass goes backward over steps.
// It writes the ready part of each step to trace, from the end down, and the waiting part to later, from the start up.
// It keeps unplaced up to date, and returns the number of steps that it has written to each slice.
//
// All steps with one tail must be together. Both trace and later need room for all steps.
func PlaceReadySteps(isa ISA, steps, trace, later []Step, unplaced []uint32) (placed, deferred int) {
	if isa != None {
		var deferredBytes int
		room := trace[len(trace)-len(steps):]
		placedBytes := placeReadyStepsKernel(isa, steps, room, later[:len(steps)], unplaced, &deferredBytes)
		return placedBytes / stepBytes, deferredBytes / stepBytes
	}
	for i := len(steps) - 1; i >= 0; {
		tail := steps[i].Tail
		waitingLanes := uint32(0)
		for ; i >= 0 && steps[i].Tail == tail; i-- {
			ready, waiting := steps[i], steps[i]
			waiting.Mask &= unplaced[waiting.Head]
			ready.Mask &^= waiting.Mask
			// Both parts are stored, and a part without lanes is overwritten by the next. That spares two branches.
			trace[len(trace)-1-placed] = ready
			later[deferred] = waiting
			placed += NonZero(ready.Mask)
			deferred += NonZero(waiting.Mask)
			waitingLanes |= waiting.Mask
		}
		unplaced[tail] = waitingLanes
	}
	return placed, deferred
}
