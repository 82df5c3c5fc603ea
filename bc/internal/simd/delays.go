package simd

// This file has the kernels by which vitality repairs the distances from one source under a batch of
// closures. The search goes by slacks in place of lengths, so an arc of a shortest path adds 0, and a
// label is a delay. The caller adds the vertices that may be delayed in the order of their numbers, and
// then relaxes the arcs of improved vertices until no label falls.

import "math"

// DelayLanes is the number of closures in a batch. Each closure has one lane.
const DelayLanes = 16

// DelayRow has, in each lane, the delay of one vertex: how much longer the shortest path from the source to that
// vertex becomes under the lane's closure. The delay is infinite if no path is left.
type DelayRow [DelayLanes]float64

// SlackArc is an arc as one of its ends sees it.
type SlackArc struct {
	// Other is the other end.
	Other int32
	// Closure is the number of the closure that would close this arc.
	Closure int32
	// Slack is distance(tail) + length - distance(head), which is the delay that taking this arc adds to a route.
	Slack float64
}

// ArcRanges tells where the arcs of one vertex are in a Delays. Each range leaves out its end.
type ArcRanges struct {
	// Bound is the least slack of the entering arcs that are not listed, since their tails are never delayed together
	// with this vertex. It is infinite if there are none.
	Bound float64

	FirstEntering, EndEntering int32
	// The leaving arcs begin with the backward ones, whose heads have lower numbers than this vertex.
	FirstLeaving, EndBackward, EndLeaving int32
}

// The first rows of a Delays are constant, and are shared by many vertices or closures.
const (
	// UndelayedRow is 0 in all lanes. It is the row of each vertex that the batch cannot delay, and the barrier of
	// each closure outside the batch.
	UndelayedRow = 0
	// WaitingRow is infinite in all lanes. It is the row of each vertex that still waits to be added.
	WaitingRow = 1
	// The barriers follow, one for each lane.
	firstBarrier = 2
	// FirstOwnRow is the first row that belongs to a single vertex.
	FirstOwnRow = firstBarrier + DelayLanes
)

// BarrierFor is the number of the row that is infinite in one lane, and 0 in the others. Adding it to the delays
// along an arc closes that arc in that lane.
func BarrierFor(lane int) int32 { return int32(firstBarrier + lane) }

// Delays finds the delays of vertices by correcting labels. A delay is the least sum of slacks along a path that
// avoids the closure. The caller keeps the arcs, RowOf and BarrierOf up to date.
type Delays struct {
	ISA ISA
	// Ranges has, for each vertex, its places in Entering and in Leaving.
	Ranges            []ArcRanges
	Entering, Leaving []SlackArc
	// Rows come from NewDelayRows. RowOf has the number of each vertex's row, and BarrierOf that of each closure's.
	Rows             []DelayRow
	RowOf, BarrierOf []int32
	// Listed is 1 for each vertex that waits in a list of improved vertices, and otherwise 0.
	Listed []int32
}

// NewDelayRows returns the constant rows, and room for the rows of so many vertices.
func NewDelayRows(vertices int) []DelayRow {
	rows := make([]DelayRow, FirstOwnRow+vertices)
	for lane := range DelayLanes {
		rows[WaitingRow][lane] = math.Inf(1)
		rows[BarrierFor(lane)][lane] = math.Inf(1)
	}
	return rows
}

// Add gives the lowest waiting vertices, in ascending order, their own rows, which are numbered from firstRow on.
// Each vertex takes the least delays that its entering arcs offer, and then relaxes its backward arcs as in Relax.
func (d *Delays) Add(vertices []int32, firstRow int, improved []int32) []int32 {
	if d.ISA != None {
		return d.runKernel(true, vertices, firstRow, improved)
	}
	for i, v := range vertices {
		ranges := d.Ranges[v]
		least := &d.Rows[firstRow+i]
		for lane := range least {
			least[lane] = ranges.Bound
		}
		for _, arc := range d.Entering[ranges.FirstEntering:ranges.EndEntering] {
			d.lower(least, &d.Rows[d.RowOf[arc.Other]], arc)
		}
		d.RowOf[v] = int32(firstRow + i)
		improved = d.relaxArcs(v, d.Leaving[ranges.FirstLeaving:ranges.EndBackward], improved)
	}
	return improved
}

// Relax offers the delays of some vertices to those heads of their arcs that have their own rows. It appends each
// head whose row improves to a list, unless that head is Listed. The list must have the capacity for all vertices.
func (d *Delays) Relax(vertices, improved []int32) []int32 {
	if d.ISA != None {
		return d.runKernel(false, vertices, 0, improved)
	}
	for _, v := range vertices {
		d.Listed[v] = 0
		improved = d.relaxArcs(v, d.Leaving[d.Ranges[v].FirstLeaving:d.Ranges[v].EndLeaving], improved)
	}
	return improved
}

// runKernel runs the kernel of Add if adding is set, and otherwise that of Relax. The kernel appends in
// the spare capacity of improved, and returns the number of bytes that it has written.
func (d *Delays) runKernel(adding bool, vertices []int32, firstRow int, improved []int32) []int32 {
	const bytesPerVertex = 4
	unused := improved[len(improved):cap(improved)]
	written := delayKernel(d.ISA, adding, d, vertices, firstRow, unused)
	return improved[:len(improved)+written/bytesPerVertex]
}

// relaxArcs offers the delays of tail along some arcs that leave it. It appends each head whose row
// improves to improved, unless that head is listed already, and returns the list.
func (d *Delays) relaxArcs(tail int32, arcs []SlackArc, improved []int32) []int32 {
	for _, arc := range arcs {
		headRow := d.RowOf[arc.Other]
		// The shared rows must not change. A waiting head will read this arc when it is added.
		if headRow < FirstOwnRow {
			continue
		}
		lowered := d.lower(&d.Rows[headRow], &d.Rows[d.RowOf[tail]], arc)
		if lowered && d.Listed[arc.Other] == 0 {
			d.Listed[arc.Other] = 1
			improved = append(improved, arc.Other)
		}
	}
	return improved
}

// lower brings the delays of an arc's head down to those by way of the arc, and reports whether any of them fell.
func (d *Delays) lower(head, tail *DelayRow, arc SlackArc) (lowered bool) {
	barrier := &d.Rows[d.BarrierOf[arc.Closure]]
	for lane := range head {
		if offered := arc.Slack + tail[lane] + barrier[lane]; offered < head[lane] {
			head[lane] = offered
			lowered = true
		}
	}
	return lowered
}
