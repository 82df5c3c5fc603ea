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
	define("admit", "(offered, seen []uint32, degrees []int32, visits []Visit, reached, unfinished []int32, "+
		"state *admitting)", describeAdmit)
	define("listNonZero", "(masks []uint32, firstVertices *[AdmitWidth]int32, list []int32) int", describeListNonZero)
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

// describeAdmit describes the kernel for Admit, which moves the offered lanes of some vertices to their seen masks.
// Here each lane of a vector belongs to one vertex, and holds its number, its degree or one of its masks.
func describeAdmit() {
	const zeros, lanesInUse, stride = sum, uniform, one
	vertices, degree, seenLanes, newLanes, picked := row(0), row(1), row(2), row(3), row(4)
	levelArcs, unfinishedArcs := row(5), row(6)
	state := pointer("state")
	offered := pointer("offered")
	seen := pointer("seen")
	degrees := pointer("degrees")
	visits := newAppender("visits")
	reached := newAppender("reached")
	unfinished := newAppender("unfinished")
	cpu.zero(zeros)
	cpu.zero(levelArcs)
	cpu.zero(unfinishedArcs)
	cpu.broadcast(i32, lanesInUse, state.field("lanesInUse"))
	cpu.move(vertices, state.field("firstVertices"))
	fillWithChunkSize(stride)
	// addKeptDegrees adds to a vector of sums the degrees of the vertices in the mask.
	addKeptDegrees := func(arcs vector) {
		cpu.keep(f32, picked, degree)
		i32.add(arcs, arcs, picked)
	}

	loopUntilEqual(offered.base, offered.past(sliceLength("offered")), func() {
		cpu.move(degree, degrees)
		cpu.move(seenLanes, seen)
		cpu.move(newLanes, offered)
		cpu.move(offered, zeros)
		bits.andNot(newLanes, newLanes, seenLanes)

		// A vertex is reached now if it has new lanes, and had no others.
		cpu.maskZero(seenLanes)
		cpu.keep(f32, picked, newLanes)
		cpu.maskNonZero(picked)
		reached.add(cpu.storeKept(reached.end(), vertices))

		cpu.maskNonZero(newLanes)
		addKeptDegrees(levelArcs)
		visits.add(cpu.storeKeptPairs(visits.end(), vertices, newLanes))

		bits.or(seenLanes, seenLanes, newLanes)
		cpu.move(seen, seenLanes)
		bits.andNot(picked, lanesInUse, seenLanes)
		cpu.maskNonZero(picked)
		addKeptDegrees(unfinishedArcs)
		unfinished.add(cpu.storeKept(unfinished.end(), vertices))

		i32.add(vertices, vertices, stride)
		for _, byVertex := range []address{offered, seen, degrees} {
			byVertex.advance(i32.lanes())
		}
	})
	cpu.move(state.field("levelArcs"), levelArcs)
	cpu.move(state.field("unfinishedArcs"), unfinishedArcs)
	cpu.do("move", state.field("visits"), visits.length)
	cpu.do("move", state.field("reached"), reached.length)
	cpu.do("move", state.field("unfinished"), unfinished.length)
}

// fillWithChunkSize puts the number of vertices in a chunk into every lane of 32 bits. Adding that vector turns the
// vertices of one chunk into those of the next.
func fillWithChunkSize(v vector) { cpu.fill(v, uint64(i32.lanes())<<32|uint64(i32.lanes())) }

// describeListNonZero describes the kernel for ListNonZero. Its result is the new length of the list.
func describeListNonZero() {
	const stride = uniform
	vertices, lanes := row(0), row(1)
	masks := pointer("masks")
	list := newAppender("list")
	cpu.move(vertices, pointer("firstVertices"))
	fillWithChunkSize(stride)
	loopUntilEqual(masks.base, masks.past(sliceLength("masks")), func() {
		cpu.move(lanes, masks)
		cpu.maskNonZero(lanes)
		list.add(cpu.storeKept(list.end(), vertices))
		i32.add(vertices, vertices, stride)
		masks.advance(i32.lanes())
	})
	setResult(list.length)
}

// An appender keeps track of the end of a slice parameter, beyond which a kernel writes further items.
type appender struct {
	items  address
	length register
}

func newAppender(slice string) appender { return appender{pointer(slice), sliceLength(slice)} }

func (a appender) end() address       { return a.items.at(a.length) }
func (a appender) add(count register) { cpu.do("add", a.length, count) }
