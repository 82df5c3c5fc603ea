package main

import "math"

var sweepLanes = constantOf("SweepLanes")

func init() {
	// Weighed programs have factors. stacked and the result are the bytes in use on the stack.
	define("sweep", `(weighed, whole bool, frames []Frame, ops []Op, arcs []Arc, stack []tightArc, stacked int,
		send *[SweepLanes]float64, receive, through, flow, factors []float64, maximum *maximum,
		stretch, leastForward float64, horizon Length) int`, runSweep)
}

// distance is the number in which a Format holds distances. Whole ones tie only if they are equal.
type distance struct{ number }

func newDistance() distance { return distance{either("whole", i32)} }

func (d distance) whole() bool { return d.number != f64 }

func (d distance) fillInfinity(to vector) {
	if d.whole() {
		cpu.fill(to, uint64(constantOf("MaxWholeDistance"))*(1<<32+1))
	} else {
		fillFloat(to, math.Inf(1))
	}
}

// fillMargin prepares a comparison that must allow for rounding, or for sums beyond a whole infinity.
func (d distance) fillMargin(to vector) {
	if d.whole() {
		d.fillInfinity(to)
	} else {
		cpu.broadcast(f64, to, parameter("stretch"))
	}
}

// within tells where route is at most limit, which it cannot be less than if they are whole.
func (d distance) within(result operand, route vector, limit operand) {
	if d.whole() {
		d.equal(result, route, limit)
	} else {
		d.atMost(result, route, limit)
	}
}

// sweep holds the registers that live throughout a program.
type sweep struct {
	distance
	frames   address
	arc, top address // the next arc of the program, and the first free entry of the stack
	frame    address // of the current op
}

func runSweep() {
	s := sweep{distance: newDistance(), frames: pointer("frames"), arc: pointer("arcs")}
	s.top = address{base: pointer("stack").as("byte").past(load(parameter("stacked")))}.as("struct{mask uint64; arc *Arc}")
	op := pointer("ops")
	cpu.loadMaximum(pointer("maximum"))
	fillFloat(one, 1)
	loop(op.base, op.past(length("ops")), func() {
		leave, next := newLabel("leave"), newLabel("next")
		frame, arg := load(op.field("frame")), load(op.field("arg"))
		op.advance(1)
		s.frame = s.frameAt(frame)
		cpu.jumpIfNegative(arg, leave)
		s.findTightArcs(s.arc.past(arg))
		s.countPaths()
		if is("weighed") {
			s.weighPaths()
		}
		cpu.jump(next)

		cpu.label(leave)
		cpu.change("not", arg)
		if is("weighed") {
			s.leaveWeighed(arg)
		} else {
			tied := newLabel("tied")
			cpu.jumpIf(s.frame.field("tied"), "!=", 0, tied)
			s.leave(arg, false)
			cpu.jump(next)
			cpu.label(tied)
			s.leave(arg, true)
		}
		cpu.label(next)
	})
	cpu.storeMaximum(pointer("maximum"))
	cpu.do("subtract", s.top.base, pointer("stack").base)
	cpu.do("move", parameter("ret"), s.top.base)
}

// frameAt turns a FrameRef into the frame's address, in the same register.
func (s sweep) frameAt(ref register) address {
	cpu.do("add", ref, s.frames.base)
	return address{base: ref, item: s.frames.item}
}

func (s sweep) tailOf(arc address) address { return s.frameAt(load(arc.field("Tail"))) }

// flowOf is where an arc's traffic is summed.
func flowOf(arc address) address { return pointer("flow").at(load(arc.field("Flow"))) }

func (s sweep) findTightArcs(arcsEnd register) {
	chunks := s.chunks(sweepLanes)
	// If the limits do not fit the row vectors, they wait in the row of loads, which is not in use yet.
	spilled := chunks > rowVectors
	limit := func(i int) operand {
		if spilled {
			return s.frame.field("Load").chunk(i)
		}
		return row(i)
	}

	// The least distance over all arcs, and from it the longest that ties.
	inGroups(chunks, func(start, chunks int) {
		s.fillInfinity(row(0))
		for i := 1; i < chunks; i++ {
			cpu.move(row(i), row(0))
		}
		arc := s.arc.cursor()
		arc.until(arcsEnd, func() {
			tail := s.tailOf(arc)
			cpu.broadcast(s.number, factor, arc.field("Length"))
			s.shortenRow(tail.field("dist").chunk(start), chunks)
		})
		if !s.whole() {
			s.fillMargin(factor)
		}
		cpu.loadFirst(spare, parameter("horizon"))
		cpu.broadcast(s.number, spare, spare)
		for i := range chunks {
			cpu.move(s.frame.field("dist").chunk(start+i), row(i))
			if !s.whole() {
				s.multiply(row(i), row(i), factor)
			}
			s.min(row(i), row(i), spare)
			if spilled {
				cpu.move(limit(start+i), row(i))
			}
		}
	})

	// Stack the arcs that are tight in any lane.
	cpu.do("move", s.frame.field("tight"), s.top.base)
	reached, tied := zeroed(), zeroed()
	s.arc.until(arcsEnd, func() {
		tail := s.tailOf(s.arc)
		cpu.broadcast(s.number, factor, s.arc.field("Length"))
		mask := cpu.compare(s.number, chunks, func(i int, result operand) {
			s.add(temp, factor, tail.field("dist").chunk(i))
			s.within(result, temp, limit(i))
		})
		cpu.do("move", s.top.field("mask"), mask)
		cpu.do("move", s.top.field("arc"), s.arc.base)
		cpu.moveUnlessZero(s.top.base, addressOf(s.top.next(1)), mask)
		again := load(reached)
		cpu.do("and", again, mask)
		cpu.do("or", tied, again)
		cpu.do("or", reached, mask)
	})
	cpu.do("move", s.frame.field("tied"), tied)
}

// shortenRow lowers the row vectors to some distances plus the length in factor.
func (d distance) shortenRow(from address, chunks int) {
	for i := range chunks {
		d.add(temp, factor, from.chunk(i))
		d.min(row(i), row(i), temp)
	}
}

// A group is those chunks of a frame's rows of float64 that the row vectors hold at one time.
type group struct{ start, chunks int }

func eachGroup(body func(g group)) {
	inGroups(f64.chunks(sweepLanes), func(start, chunks int) { body(group{start, chunks}) })
}

// of is the group's part of a row.
func (g group) of(row address) address { return row.chunk(g.start) }

// eachChunk runs body for the group's chunks, with the mask set to their bits of a tight arc's.
func (g group) eachChunk(tight address, body func(i int)) {
	cpu.eachChunk(f64, tight.field("mask").plus(g.start*f64.lanes()/8), g.chunks, false, body)
}

// eachTightArc runs body for the current frame's entries on the stack.
func (s sweep) eachTightArc(body func(tight, arc, tail address)) {
	tight := address{base: load(s.frame.field("tight")), item: s.top.item}
	tight.until(s.top.base, func() {
		arc := address{base: load(tight.field("arc")), item: s.arc.item}
		body(tight, arc, s.tailOf(arc))
	})
}

func (s sweep) countPaths() {
	eachGroup(func(g group) {
		for i := range g.chunks {
			cpu.zero(row(i))
			cpu.move(g.of(s.frame.field("Load")).chunk(i), row(i))
		}
		s.sumOverTightArcs(g, "count", func(arc address) {
			if g.start == 0 { // Tight arcs are too scattered for the processor to foresee.
				cpu.prefetch(flowOf(arc))
			}
			cpu.broadcast(f64, factor, arc.field("Count"))
		})
	})
}

// sumOverTightArcs sets a row of the frame to the sum of its tails', each times what setFactor gives.
// The row vectors must be zero.
func (s sweep) sumOverTightArcs(g group, field string, setFactor func(arc address)) {
	s.eachTightArc(func(tight, arc, tail address) {
		setFactor(arc)
		g.eachChunk(tight, func(i int) { cpu.where("addProduct", row(i), factor, g.of(tail.field(field)).chunk(i)) })
	})
	storeRow(g.of(s.frame.field(field)), g.chunks)
}

func (s sweep) leave(vertex register, withTies bool) {
	eachGroup(func(g group) {
		// The traffic into the vertex: what goes on, and what ends here.
		cpu.broadcast(f64, factor, pointer("receive").at(vertex))
		send := g.of(pointer("send"))
		for i := range g.chunks {
			cpu.move(row(i), g.of(s.frame.field("Load")).chunk(i))
			accumulate(i, row(i))
			f64.addProduct(row(i), factor, send.chunk(i))
			if withTies {
				dividePerPath(row(i), g.of(s.frame.field("count")).chunk(i))
			}
		}
		cpu.addSumTo(pointer("through").at(vertex))

		// Push it back along the tight arcs.
		flow := pointer("flow")
		s.eachTightArc(func(tight, arc, tail address) {
			loads := g.of(tail.field("Load"))
			if withTies {
				cpu.broadcast(f64, factor, arc.field("Count"))
				g.eachChunk(tight, func(i int) {
					cpu.keepProduct(temp, row(i), g.of(tail.field("count")).chunk(i))
					accumulate(i, temp)
					cpu.addProductTo(f64, loads.chunk(i), factor, temp)
				})
				f64.multiply(sum, sum, factor)
			} else {
				g.eachChunk(tight, func(i int) {
					cpu.keep(f64, temp, row(i))
					accumulate(i, temp)
					addTo(loads.chunk(i), temp)
				})
			}
			cpu.addSumTo(flow.at(load(arc.field("Flow"))))
		})
	})
	cpu.do("move", s.top.base, s.frame.field("tight"))
}

// accumulate adds the i-th term to sum.
func accumulate(i int, term vector) {
	if i == 0 {
		cpu.move(sum, term)
	} else {
		f64.add(sum, sum, term)
	}
}

// addTo adds to a chunk, and overwrites term.
func addTo(chunk address, term vector) {
	f64.add(term, term, chunk)
	cpu.move(chunk, term)
}

// dividePerPath divides amounts by counts, which are 0 or at least 1. A lane without paths is left
// as it is: it can pass nothing on, since the tails of its arcs have no paths either.
func dividePerPath(amounts vector, counts address) {
	f64.max(spare, one, counts)
	cpu.noteMaximum(spare)
	f64.divide(amounts, amounts, spare)
}
