package main

// This file describes the kernels of vitality, whose plain Go references are in delays.go and losses.go of
// package simd. Each lane holds a closure, and a simd.DelayRow has one vertex's delay in each lane. An arc
// offers its head the delay of its tail, plus its slack, plus its barrier. The barrier is a row that is
// infinite in the lane that closes the arc, and 0 elsewhere.
//
// RowOf and BarrierOf have the number of each vertex's row, and of each closure's barrier. Vertices that
// cannot be delayed share a row of zeros, and those that still wait to be added share the infinite
// WaitingRow. A vertex's Bound is the least slack of the entering arcs that are not listed, and its
// backward arcs are those to heads with lower numbers. Listed marks the vertices that are in the list
// improved. A vertex is stranded in a lane if its delay is above its Allowance, which keeps it within the
// cutoff.

import "math"

func init() {
	// The result is the number of bytes that were written to improved.
	define("delay", "(adding bool, delays *Delays, vertices []int32, firstRow int, improved []int32) int",
		describeDelay)
	const delayedRows = "(rows []DelayRow, vertices []int32, delayed []DelayedVertex, "
	define("sumDelays", delayedRows+"stranded, detour *DelayRow)", describeSumDelays)
	define("sumReciprocalLosses", delayedRows+"targets []Endpoint, losses *DelayRow, sourceOffset float64)",
		describeSumReciprocalLosses)
}

// delayChunks is the number of vectors that a DelayRow fills. Two such rows fit into the row vectors.
func delayChunks() int { return f64.chunks(constantOf("DelayLanes")) }

// sliceField loads the pointer of a slice that is a field of a struct. Its items have the given type.
func sliceField(of address, name, itemType string) address {
	return address{base: load(of.field(name).as("uintptr"))}.as(itemType)
}

// delayField loads a slice of the parameter delays.
func delayField(name, itemType string) address { return sliceField(pointer("delays"), name, itemType) }

// delayTables are the slices of a Delays that the kernel keeps in registers.
type delayTables struct{ rows, rowOf, barrierOf address }

// rowAt returns the row whose number is in a table, at the index that is stored at an address.
func (t delayTables) rowAt(table, index address) address {
	return t.rows.element(table.at(load(index)))
}

// describeDelay describes the kernel for Delays.Add if adding is set, and otherwise for Delays.Relax.
// Adding gives each vertex a row of its own from its entering arcs, and relaxes its backward arcs.
// Relaxing takes each vertex off the list, and relaxes all its leaving arcs. The row vectors hold the row
// of the vertex in hand.
func describeDelay() {
	t := delayTables{
		rows:      delayField("Rows", "DelayRow"),
		rowOf:     delayField("RowOf", "int32"),
		barrierOf: delayField("BarrierOf", "int32"),
	}
	vertex := pointer("vertices")
	improved := pointer("improved")
	vertex.each("vertices", func() {
		ranges := delayField("Ranges", "ArcRanges")
		ranges.base = ranges.past(load(vertex))
		if isSet("adding") {
			t.addVertex(vertex, ranges)
			t.relaxArcs(ranges.field("FirstLeaving"), ranges.field("EndBackward"), improved)
		} else {
			cpu.do("move", delayField("Listed", "int32").element(vertex), zeroed())
			loadRow(t.rowAt(t.rowOf, vertex), delayChunks())
			t.relaxArcs(ranges.field("FirstLeaving"), ranges.field("EndLeaving"), improved)
		}
	})
	// The address improved has advanced with each listed vertex, so its distance from the start of the
	// slice is the result.
	cpu.do("subtract", improved.base, pointer("improved").base)
	setResult(improved.base)
}

// eachSlackArc runs body for a range of the arcs in a slice of the parameter delays, with the slack in uniform.
func eachSlackArc(slice string, first, end address, body func(arc address)) {
	arcs := delayField(slice, "SlackArc")
	arc := arcs.element(first)
	arc.until(arcs.element(end).base, func() {
		cpu.broadcast(f64, uniform, arc.field("Slack"))
		body(arc)
	})
}

// addVertex finds the least delays that the entering arcs offer, and stores them as the next row.
func (t delayTables) addVertex(vertex, ranges address) {
	for i := range delayChunks() {
		cpu.broadcast(f64, row(i), ranges.field("Bound"))
	}
	eachSlackArc("Entering", ranges.field("FirstEntering"), ranges.field("EndEntering"), func(arc address) {
		tail := t.rowAt(t.rowOf, arc.field("Other"))
		barrier := t.rowAt(t.barrierOf, arc.field("Closure"))
		for i := range delayChunks() {
			f64.add(spare, uniform, tail.chunk(i))
			f64.add(spare, spare, barrier.chunk(i))
			f64.min(row(i), row(i), spare)
		}
	})
	// The parameter firstRow serves as the counter of rows, since registers are short.
	number := load(parameter("firstRow"))
	cpu.do("move", t.rowOf.at(load(vertex)), number)
	storeRow(address{base: t.rows.past(number)}, delayChunks())
	cpu.change("increment", number)
	cpu.do("move", parameter("firstRow"), number)
}

// relaxArcs offers the row in hand along a range of leaving arcs, and lists the heads that improve. An undelayed
// head never improves, so only a waiting head must be passed over. No backward arc leads to such a head.
func (t delayTables) relaxArcs(first, end, improved address) {
	eachSlackArc("Leaving", first, end, func(arc address) {
		next := newLabel("next")
		if !isSet("adding") {
			cpu.jumpIf(t.rowOf.at(load(arc.field("Other"))), "==", constantOf("WaitingRow"), next)
		}
		head := t.rowAt(t.rowOf, arc.field("Other"))
		barrier := t.rowAt(t.barrierOf, arc.field("Closure"))
		// The lowered row waits in the second half of the row vectors, and is stored only if a bit of
		// it differs from the head's row. So the shared row of zeros is never written.
		changedBits := sum
		cpu.zero(changedBits)
		lowered := func(i int) vector { return row(delayChunks() + i) }
		for i := range delayChunks() {
			f64.add(spare, uniform, row(i))
			f64.add(spare, spare, barrier.chunk(i))
			f64.min(lowered(i), spare, head.chunk(i))
			bits.xor(spare, lowered(i), head.chunk(i))
			bits.or(changedBits, changedBits, spare)
		}
		cpu.jumpIfBits([]vector{changedBits}, "==", next)
		for i := range delayChunks() {
			cpu.move(head.chunk(i), lowered(i))
		}

		listed := delayField("Listed", "int32").element(arc.field("Other"))
		cpu.jumpIf(listed, "!=", 0, next)
		cpu.do("move", listed, load(1))
		cpu.do("move", improved, load(arc.field("Other")))
		improved.advance(1)
		cpu.label(next)
	})
}

// eachDelayedRow runs body for each of the parameter rows, with the DelayedVertex that belongs to that row.
func eachDelayedRow(body func(delays, delayed address)) {
	delays := pointer("rows")
	delayed := pointer("delayed")
	vertex := pointer("vertices")
	vertex.each("vertices", func() {
		body(delays, delayed.element(vertex))
		delays.advance(1)
	})
}

// describeSumDelays describes the kernel for SumDelays. In each lane it sums the weight of the stranded
// vertices, whose delays it makes infinite, and the detour, which is the weighted delay of the others. It
// keeps the stranded weight in the first half of the row vectors, and the detour in the second.
func describeSumDelays() {
	chunks := delayChunks()
	const weight, allowance, infinity, delay, kept = uniform, maximum, one, spare, sum
	zeroRow(2 * chunks)
	fillFloat(infinity, math.Inf(1))
	eachDelayedRow(func(delays, delayed address) {
		cpu.broadcast(f64, weight, delayed.field("Weight"))
		cpu.broadcast(f64, allowance, delayed.field("Allowance"))
		for i := range chunks {
			stranded, detour := row(i), row(chunks+i)
			cpu.move(delay, delays.chunk(i))
			cpu.maskAtMost(delay, allowance)
			cpu.where("addProduct", detour, weight, delay)
			// A value without its kept lanes is that value in the stranded lanes, and 0 in the others.
			cpu.keep(f64, kept, weight)
			bits.xor(kept, kept, weight)
			f64.add(stranded, stranded, kept)
			cpu.keep(f64, kept, infinity)
			bits.xor(kept, kept, infinity)
			f64.add(delay, delay, kept)
			cpu.move(delays.chunk(i), delay)
		}
	})
	stranded, detour := pointer("stranded"), pointer("detour")
	for i := range chunks {
		cpu.move(stranded.chunk(i), row(i))
		cpu.move(detour.chunk(i), row(chunks+i))
	}
}

// describeSumReciprocalLosses describes the kernel for SumReciprocalLosses. In each lane it sums weight *
// (1/distance - 1/(distance+delay)) over the targets of all vertices. A target lies at its Offset behind
// its vertex, and the source lies sourceOffset before the start of the search. A pair at the distance 0
// loses nothing. The kernel keeps the losses in the first half of the row vectors.
func describeSumReciprocalLosses() {
	const sourceOffset, loaded, share = maximum, uniform, spare
	chunks := delayChunks()
	toVertex, distance, reciprocal, delay := row(chunks), row(chunks+1), row(chunks+2), row(chunks+3)
	targets := pointer("targets")
	zeroRow(chunks)
	fillFloat(one, 1)
	cpu.broadcast(f64, sourceOffset, parameter("sourceOffset"))
	eachDelayedRow(func(delays, delayed address) {
		cpu.broadcast(f64, loaded, delayed.field("Distance"))
		f64.add(toVertex, sourceOffset, loaded)
		target := targets.element(delayed.field("FirstTarget"))
		end := targets.element(delayed.field("EndTarget"))
		target.until(end.base, func() {
			cpu.broadcast(f64, loaded, target.field("Offset"))
			f64.add(distance, toVertex, loaded)
			cpu.broadcast(f64, loaded, target.field("Weight"))
			f64.divide(reciprocal, loaded, distance)
			cpu.maskAtMost(distance, distance) // This selects all lanes.
			// This narrows the mask to the positive distances, so the quotient of a division by 0 is
			// replaced by 0.
			cpu.maskPositive(distance)
			cpu.keep(f64, reciprocal, reciprocal)
			for i := range chunks {
				// The share of the reciprocal that is lost is delay / (distance + delay). An infinite delay makes
				// that NaN, which min turns into 1.
				cpu.move(delay, delays.chunk(i))
				f64.add(share, distance, delay)
				f64.divide(share, delay, share)
				f64.min(share, share, one)
				f64.addProduct(row(i), reciprocal, share)
			}
		})
	})
	storeRow(pointer("losses"), chunks)
}
