package main

// This file describes the kernels that find a wide level of a breadth-first search. The two that offer lanes use no
// vectors, and gain over Go by checking no bounds.
//
// The parameters seen and offered have a mask for each vertex: the lanes that have reached the vertex, and
// those that are offered to it. The neighbours of v are at start[v] to start[v+1]-1 in heads or in tails.

func init() {
	define("offerTopDown", "(visits []Visit, start, heads []int32, offered []uint32)", describeOfferTopDown)
	define("offerBottomUp", "(vertices, start, tails []int32, seen []uint32, lanesInUse int, offered []uint32)",
		describeOfferBottomUp)
	define("admit", "(offered, seen *[StripSize]uint32, lanesInUse *uint32, result *Admission)", describeAdmit)
}

// eachArc emits body for the neighbours of the vertex v, in rounds of so many and then one by one. After each round it
// emits goOn, which must jump to the label again or past the whole loop.
func eachArc(start, neighbours address, v register, width int, body func(neighbour register), goOn func(again string)) {
	rounds := newLabel("rounds")
	rest := newLabel("rest")
	arc := load(start.at(v))
	end := load(start.at(v).next(1))
	cpu.label(rounds)
	// addressOf serves as an addition here. The rounds end once arc+width would pass the last arc.
	cpu.jumpIf(addressOf(address{base: arc, offset: width}), ">", end, rest)
	for i := range width {
		body(load(neighbours.at(arc).next(i)))
	}
	cpu.do("add", arc, width)
	goOn(rounds)

	cpu.label(rest)
	loopUntilEqual(arc, end, func() {
		body(load(neighbours.at(arc)))
		cpu.change("increment", arc)
	})
}

// describeOfferTopDown describes the kernel for OfferTopDown. It adds the lanes of each visit to the
// offered masks of the heads of the visit's arcs.
func describeOfferTopDown() {
	const arcsPerRound = 4
	start := pointer("start")
	heads := pointer("heads")
	offered := pointer("offered")
	visit := pointer("visits")
	visit.each("visits", func() {
		lanes := load(visit.field("Mask"))
		offer := func(head register) { cpu.do("or", offered.at(head), lanes) }
		eachArc(start, heads, load(visit.field("Vertex")), arcsPerRound, offer, cpu.jump)
	})
}

// describeOfferBottomUp describes the kernel for OfferBottomUp. It offers each vertex the lanes in use
// that have seen that vertex or the tail of an arc into it. It leaves a vertex once no lane in use is
// missing.
func describeOfferBottomUp() {
	const arcsPerCheck = 8 // The kernel looks at so many arcs before it checks whether it may leave.
	start := pointer("start")
	tails := pointer("tails")
	seen := pointer("seen")
	offered := pointer("offered")
	lanesInUse := load(parameter("lanesInUse"))
	vertex := pointer("vertices")
	vertex.each("vertices", func() {
		done := newLabel("done")
		v := load(vertex)
		lanes := load(seen.at(v))
		addSeen := func(tail register) { cpu.do("or", lanes, seen.at(tail)) }
		eachArc(start, tails, v, arcsPerCheck, addSeen, func(again string) {
			cpu.do("and", lanes, lanesInUse)
			cpu.jumpIf(lanes, "!=", lanesInUse, again)
			cpu.jump(done)
		})
		cpu.do("and", lanes, lanesInUse)
		cpu.label(done)
		cpu.do("move", offered.at(v), lanes)
	})
}

// describeAdmit describes the kernel for Admit, which moves the offered lanes of a strip to its seen
// masks. The result gets each vertex's new lanes, and three words with a bit for each vertex: Unseen if no
// lane had seen the vertex, Entered if it has new lanes, and Finished if all lanes in use have now seen
// it. The kernel goes over the strip once for each word. Here each lane of a vector holds the mask of one
// vertex.
func describeAdmit() {
	const zeros, lanesInUse = spare, uniform
	seenLanes, newLanes := row(0), row(1)
	offered := pointer("offered")
	seen := pointer("seen")
	admission := pointer("result")
	chunks := i32.chunks(constantOf("StripSize"))
	cpu.zero(zeros)
	cpu.broadcast(i32, lanesInUse, pointer("lanesInUse"))

	unseen := cpu.compare(i32, chunks, func(i int, result operand) { i32.equal(result, zeros, seen.chunk(i)) })
	cpu.do("move", admission.field("Unseen"), unseen)

	entered := cpu.compare(i32, chunks, func(i int, result operand) {
		cpu.move(seenLanes, seen.chunk(i))
		cpu.move(newLanes, offered.chunk(i))
		cpu.move(offered.chunk(i), zeros)
		bits.andNot(newLanes, newLanes, seenLanes)
		cpu.move(admission.field("Lanes").chunk(i), newLanes)
		bits.or(seenLanes, seenLanes, newLanes)
		cpu.move(seen.chunk(i), seenLanes)
		i32.equal(result, zeros, newLanes)
	})
	// The comparison has found the vertices without new lanes.
	cpu.change("not", entered)
	cpu.do("move", admission.field("Entered"), entered)

	finished := cpu.compare(i32, chunks, func(i int, result operand) {
		bits.and(seenLanes, lanesInUse, seen.chunk(i))
		i32.equal(result, seenLanes, lanesInUse)
	})
	cpu.do("move", admission.field("Finished"), finished)
}
