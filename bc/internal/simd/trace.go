package simd

import "unsafe"

const stepBytes = int(unsafe.Sizeof(Step{}))

// Strip is the number of consecutive vertices that are looked at together.
const Strip = 64

// Marked sets bit i if the i-th mask has any lane. Callers then visit the set bits. A branch for each mask
// would be mispredicted, and storing each one to keep only some stalls later loads.
func Marked(isa ISA, masks *[Strip]uint32) (set uint64) {
	if isa != None {
		return markedKernel(isa, masks)
	}
	for i := Strip - 1; i >= 0; i-- {
		set += set + uint64(NonZero(masks[i]))
	}
	return set
}

// Untangle goes backward over steps, of which those with one tail are together. late has the lanes in which steps
// from a vertex have yet to get into the trace. A step is put off in the lanes that are late at its head, and
// kept in the others. The kept ones fill the trace from its end, and the others later from its start. Both
// need room for all steps.
func Untangle(isa ISA, steps, trace, later []Step, late []uint32) (kept, putOff int) {
	if isa != None {
		kept = untangleKernel(isa, steps, trace[len(trace)-len(steps):], later[:len(steps)], late, &putOff)
		return kept / stepBytes, putOff / stepBytes
	}
	for i := len(steps) - 1; i >= 0; {
		tail, lanes := steps[i].Tail, uint32(0)
		for ; i >= 0 && steps[i].Tail == tail; i-- {
			now, then := steps[i], steps[i]
			then.Mask &= late[then.Head]
			now.Mask &^= then.Mask
			trace[len(trace)-1-kept], later[putOff] = now, then
			kept, putOff, lanes = kept+NonZero(now.Mask), putOff+NonZero(then.Mask), lanes|then.Mask
		}
		late[tail] = lanes
	}
	return kept, putOff
}
