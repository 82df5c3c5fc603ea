package main

// This file describes the kernel sweep, whose plain Go reference is Sweep.Run. It runs a program for 64 sources at
// once: the downward sweep over the elimination tree, and Brandes' backward pass on the way up again.
//
// A program is a list of ops that nest like brackets. Each op names a simd.Frame, the state of one open vertex. An op
// that enters a vertex takes the program's next arcs, which come from open vertices, and finds the vertex's distances
// and path counts. It pushes each tight arc on a stack, with the lanes in which the arc is tight. The op that leaves
// the vertex passes its dependencies back along those arcs and pops them (sweep_leave.go).
//
// A sweepDistance is the number in which frames hold distances: int32 if the parameter whole is set, and
// otherwise float64. Its method relaxRow lowers the row vectors to a tail's distances plus a length, and
// its method within compares whether a route is at most a limit. The parameters through and flow sum the
// loads of vertices and of arcs.

func init() {
	// The parameter factored says that arcs have factors (sweep_factors.go). The parameter stacked and the result are
	// the bytes that are in use on the stack before and after the program.
	define("sweep", `(factored, whole bool, frames []Frame, ops []Op, arcs []Arc, stack []tightArc, stacked int,
		send *[SweepLanes]float64, receive, through, flow, factors []float64, maximum *maximum,
		stretch, leastForward, leastCount float64, horizon Length) int`, describeSweep)
}

// stackEntry is the type of a tight arc on the kernel's stack. Where the plain Go reference copies the arc, the kernel
// points to it.
const stackEntry = "struct{mask uint64; arc *Arc}"

// sweep holds the addresses that live throughout a program.
type sweep struct {
	sweepDistance
	frames  address // the states of all open vertices
	current address // the state of the vertex that the current op enters or leaves
	nextArc address // the first arc of the program that no op has taken yet
	top     address // the first free entry of the stack
}

// describeSweep writes the loop over a program's ops, each of which enters or leaves a vertex. The kernel returns the
// number of bytes of the stack that are then in use.
func describeSweep() {
	s := sweep{sweepDistance: newSweepDistance()}
	s.frames = pointer("frames")
	s.nextArc = pointer("arcs")
	stackBytes := pointer("stack").as("byte")
	s.top = address{base: stackBytes.past(load(parameter("stacked")))}.as(stackEntry)
	op := pointer("ops")
	// Two vectors keep their use throughout the program. One tracks the largest path count that has
	// been divided by. The other is a positive floor under the divisors, for the lanes that have no
	// path.
	cpu.loadMaximum(pointer("maximum"))
	cpu.broadcast(f64, leastCount, parameter("leastCount"))

	loopUntilEqual(op.base, op.past(sliceLength("ops")), func() {
		leave := newLabel("leave")
		next := newLabel("next")
		frameRef := load(op.field("frame"))
		// The argument is the number of arcs if the op enters, and the vertex with all bits inverted if it leaves.
		argument := load(op.field("arg"))
		op.advance(1)
		s.current = frameAt(s.frames, frameRef)
		cpu.jumpIfNegative(argument, leave)
		s.enter(argument)
		cpu.jump(next)

		cpu.label(leave)
		cpu.change("not", argument)
		// leave has variants without and with ties, and jumps to next from the end of the first.
		s.leave(argument, next)
		cpu.label(next)
	})

	cpu.storeMaximum(pointer("maximum"))
	cpu.do("subtract", s.top.base, pointer("stack").base)
	setResult(s.top.base)
}

// frameAt turns a simd.FrameRef, which is an offset in bytes, into the frame's address. It reuses the register.
func frameAt(frames address, ref register) address {
	cpu.do("add", ref, frames.base)
	return address{base: ref, item: frames.item}
}

// tailOf returns the frame of an arc's tail.
func (s sweep) tailOf(arc address) address { return frameAt(s.frames, load(arc.field("Tail"))) }

// flowOf returns the place where the load along an arc is summed.
func flowOf(arc address) address { return pointer("flow").at(load(arc.field("LoadIndex"))) }

// floatSpans cuts a frame's row of float64 into the spans that fit the row vectors.
func floatSpans() []span { return spansOf(f64.chunks(sweepLanes)) }

// enter fills the current frame from the next arcCount arcs. Its plain Go reference is Sweep.enter.
func (s sweep) enter(arcCount register) {
	arcsEnd := s.nextArc.past(arcCount)
	for _, part := range spansOf(s.chunks(sweepLanes)) {
		s.findDistances(part, arcsEnd)
		s.storeDistancesAndLimits(part)
	}
	s.pushTightArcs(arcsEnd)
	s.countPaths()
	// With factors, the frame also needs the sum over its paths of the product of each path's factors.
	if isSet("factored") {
		s.sumPathFactors()
	}
}

// findDistances leaves in the row vectors the least distances that the vertex's arcs give for a span.
func (s sweep) findDistances(part span, arcsEnd register) {
	const length = uniform
	s.fillInfinity(row(0))
	for i := 1; i < part.chunks; i++ {
		cpu.move(row(i), row(0))
	}
	arc := s.nextArc.cursor()
	arc.until(arcsEnd, func() {
		tail := s.tailOf(arc)
		cpu.broadcast(s.number, length, arc.field("Length"))
		s.relaxRow(part.of(tail.field("distance")), length, part.chunks)
	})
}

// storeDistancesAndLimits moves a span's distances from the row vectors to the frame, and computes their limits. A
// lane's limit is the longest route that ties with its distance and lies within the horizon.
func (s sweep) storeDistancesAndLimits(part span) {
	const stretch, horizon = uniform, spare
	// Whole distances tie only if they are equal, and so are not stretched.
	if !s.isWhole() {
		cpu.broadcast(f64, stretch, parameter("stretch"))
	}
	// The parameter has 64 bits in either width, and a whole horizon is in the lower 32.
	cpu.loadFirst(horizon, parameter("horizon"))
	cpu.broadcast(s.number, horizon, horizon)
	for i := range part.chunks {
		cpu.move(s.current.field("distance").chunk(part.start+i), row(i))
		if !s.isWhole() {
			s.multiply(row(i), row(i), stretch)
		}
		s.min(row(i), row(i), horizon)
		if !s.limitsFitVectors() {
			cpu.move(s.limit(part.start+i), row(i))
		}
	}
}

func (s sweep) limitsFitVectors() bool { return s.chunks(sweepLanes) <= rowVectors }

// limit returns the place of chunk i of the limits. If they do not all fit the row vectors, they wait in the frame's
// row of dependencies, which is not in use yet.
func (s sweep) limit(i int) operand {
	if s.limitsFitVectors() {
		return row(i)
	}
	return s.current.field("Dependency").chunk(i)
}

// pushTightArcs takes the vertex's arcs from the program, and pushes those that are tight in any lane. It records in
// the frame where they begin on the stack, and which lanes are tied, that is, have more than one tight arc.
func (s sweep) pushTightArcs(arcsEnd register) {
	const length, route = uniform, temp
	cpu.do("move", s.current.field("firstTightArc"), s.top.base)
	reachedLanes := zeroed()
	tiedLanes := zeroed()
	arc := s.nextArc
	arc.until(arcsEnd, func() {
		tail := s.tailOf(arc)
		cpu.broadcast(s.number, length, arc.field("Length"))
		tightLanes := cpu.compare(s.number, s.chunks(sweepLanes), func(i int, result operand) {
			s.add(route, length, tail.field("distance").chunk(i))
			// No route is below a whole limit, so equality is enough for whole distances.
			s.within(result, route, s.limit(i))
		})

		// The entry is always written, and kept only if it has lanes. That needs no branch.
		cpu.do("move", s.top.field("mask"), tightLanes)
		cpu.do("move", s.top.field("arc"), arc.base)
		cpu.moveUnlessZero(s.top.base, addressOf(s.top.next(1)), tightLanes)

		reachedAgain := load(reachedLanes)
		cpu.do("and", reachedAgain, tightLanes)
		cpu.do("or", tiedLanes, reachedAgain)
		cpu.do("or", reachedLanes, tightLanes)
	})
	cpu.do("move", s.current.field("tiedLanes"), tiedLanes)
}

// A tightArc gives the addresses that belong to one entry of the stack.
type tightArc struct {
	lanes address // a bit for each lane in which the arc is tight
	arc   address
	tail  address // the frame of the arc's tail
}

// eachTightArc repeats body for the tight arcs into the current vertex, which are at the top of the stack.
func (s sweep) eachTightArc(body func(tight tightArc)) {
	entry := address{base: load(s.current.field("firstTightArc")), item: s.top.item}
	entry.until(s.top.base, func() {
		arc := address{base: load(entry.field("arc")), item: s.nextArc.item}
		body(tightArc{lanes: entry.field("mask"), arc: arc, tail: s.tailOf(arc)})
	})
}

// eachChunk runs body for each chunk of a span of float64, with the mask set to the lanes in which the arc is tight.
func (t tightArc) eachChunk(part span, body func(i int)) {
	firstByte := part.start * f64.lanes() / bitsPerByte
	cpu.eachChunk(f64, t.lanes.plus(firstByte), part.chunks, false, body)
}

// countPaths sets the current vertex's path counts, and zeroes its dependencies. An arc can be a shortcut that stands
// for several paths, and then multiplies its tail's path counts by their number.
func (s sweep) countPaths() {
	const pathsInArc = uniform
	for _, part := range floatSpans() {
		dependencies := part.of(s.current.field("Dependency"))
		for i := range part.chunks {
			cpu.zero(row(i))
			cpu.move(dependencies.chunk(i), row(i))
		}
		s.sumOverPredecessors(part, "count", pathsInArc, func(arc address) {
			// Leaving the vertex will add to this flow, and flows are too scattered for the processor to foresee.
			if part.start == 0 {
				cpu.prefetch(flowOf(arc))
			}
			cpu.broadcast(f64, pathsInArc, arc.field("Count"))
		})
	}
}

// sumOverPredecessors sets a span of the named row of the current frame to a sum over the tight arcs: the same row of
// the arc's tail, times the multiplier, which setMultiplier fills for each arc. The row vectors must be zero.
func (s sweep) sumOverPredecessors(part span, field string, multiplier vector, setMultiplier func(arc address)) {
	s.eachTightArc(func(tight tightArc) {
		setMultiplier(tight.arc)
		terms := part.of(tight.tail.field(field))
		tight.eachChunk(part, func(i int) { cpu.where("addProduct", row(i), multiplier, terms.chunk(i)) })
	})
	storeRow(part.of(s.current.field(field)), part.chunks)
}
