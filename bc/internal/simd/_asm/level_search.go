package main

// This file describes the kernels of simd.LevelSearch, which runs Brandes' passes level by level with path counts of
// 16 bits. A simd.TracedVisit is a vertex with the lanes that reach it at one depth. The parameter counts has a row for
// each visit. The heads of all visits' steps are in stepHeads, and those of the first visit begin at stepsBefore.
//
// A visit's steps end at its field StepsSoFar. The parameter arriving has, for each vertex, the sum of the
// counts that the level before has passed to it. A vertex may stand for several twins, its copies. The
// backward pass takes half of the lanes at a time, from firstLane on. It reads the dependencies per path
// of the next level from headRows, and writes those of this level to rows.

import "math"

func init() {
	define("takeCounts", "(visits []TracedVisit, counts, arriving []ShortRow) int", describeTakeCounts)
	define("passCounts", "(visits []TracedVisit, counts []ShortRow, stepHeads []int32, stepsBefore int, "+
		"arriving []ShortRow, twins []shortTwins) int", describePassCounts)
	define("accumulateLevel", "(arcs bool, visits []TracedVisit, counts []ShortRow, stepHeads, stepArcs []int32, "+
		"stepsBefore, firstLane, lanesOfPass int, rows, headRows []halfRow, send *halfRow, "+
		"receive, copies, vertexLoads, arcLoads []float64)", describeAccumulateLevel)
}

var (
	// Rows are prefetched so many visits and steps ahead. Callers pad their visits and steps by as many.
	visitsAhead = constantOf("VisitPadding")
	headsAhead  = constantOf("HeadPadding")
	// halfLanes is the number of lanes in a backward pass.
	halfLanes = constantOf("HalfLanes")
)

// anyExcess is the vector that collects the amounts by which path counts exceed their limits.
const anyExcess = spare

// noteExcess adds to anyExcess the lanes in which counts are above a limit. The subtraction stops at 0, so
// it leaves bits only in those lanes. It overwrites temp.
func noteExcess(counts, limit vector) {
	u16.subtract(temp, counts, limit)
	bits.or(anyExcess, anyExcess, temp)
}

// setResultToAnyExcess makes the result 1 if any count has exceeded its limit, and otherwise 0.
func setResultToAnyExcess() {
	fits := newLabel("fits")
	result := zeroed()
	cpu.jumpIfBits([]vector{anyExcess}, "==", fits)
	cpu.change("increment", result)
	cpu.label(fits)
	setResult(result)
}

// describeTakeCounts describes the kernel for LevelSearch.TakeCounts. It moves the counts that have
// arrived at each visit's vertex, in the visit's own lanes, to the visit's row, and clears all that has
// arrived there. Its result is 1 after an overflow.
func describeTakeCounts() {
	const limit, zeros, pathCounts = uniform, one, sum
	// This is 0x0001000100010001, so a product with it repeats a number in all four parts of a word.
	const inEachUint16 = math.MaxUint64 / math.MaxUint16
	visit := pointer("visits")
	counts := pointer("counts")
	arriving := pointer("arriving")
	cpu.fill(limit, inEachUint16*uint64(constantOf("MaxShortCount")))
	cpu.zero(zeros)
	cpu.zero(anyExcess)
	visit.each("visits", func() {
		prefetchRow(arriving.element(visit.next(visitsAhead).field("Vertex")))
		arrived := arriving.element(visit.field("Vertex"))
		// The argument false forbids skipping the chunks without lanes, since those must be cleared
		// too.
		cpu.eachChunk(u16, visit.field("Mask"), u16.chunks(searchLanes), false, func(i int) {
			cpu.keep(u16, pathCounts, arrived.chunk(i))
			cpu.move(arrived.chunk(i), zeros)
			cpu.move(counts.chunk(i), pathCounts)
			noteExcess(pathCounts, limit)
		})
		counts.advance(1)
	})
	setResultToAnyExcess()
}

// A levelPass holds the addresses of a kernel that goes over visits and their steps.
type levelPass struct {
	visit     address
	counts    address // the visit's row of path counts
	stepHeads address
	step      register // the number of the next step
}

func newLevelPass() levelPass {
	return levelPass{
		visit:     pointer("visits"),
		counts:    pointer("counts"),
		stepHeads: pointer("stepHeads"),
		step:      load(parameter("stepsBefore")),
	}
}

// eachVisit repeats body for all visits.
func (p levelPass) eachVisit(body func()) {
	p.visit.each("visits", func() {
		body()
		p.counts.advance(1)
	})
}

// jumpUnlessSteps jumps if the visit has no steps.
func (p levelPass) jumpUnlessSteps(label string) {
	cpu.jumpIf(p.visit.field("StepsSoFar"), "==", p.step, label)
}

// eachStep repeats body for the steps of a visit that has any, with the row of each step's head among the given rows.
func (p levelPass) eachStep(rows address, body func(headRow address)) {
	again := newLabel("step")
	end := load(p.visit.field("StepsSoFar"))
	cpu.label(again)
	head := p.stepHeads.at(p.step)
	prefetchRow(rows.element(head.next(headsAhead)))
	body(rows.element(head))
	cpu.change("increment", p.step)
	cpu.jumpIf(p.step, "!=", end, again)
}

// describePassCounts describes the kernel for LevelSearch.PassCounts. It adds each visit's counts, times
// its copies, to what arrives at the heads of its steps. The limit of a vertex is the largest count for
// which that product fits. The result is 1 after an overflow.
func describePassCounts() {
	const copies, limit, total = uniform, one, sum
	p := newLevelPass()
	arriving := pointer("arriving")
	twins := pointer("twins")
	chunks := u16.chunks(searchLanes)
	cpu.zero(anyExcess)
	p.eachVisit(func() {
		next := newLabel("next")
		p.jumpUnlessSteps(next)
		ownTwins := twins.element(p.visit.field("Vertex"))
		// Each field holds its uint16 twice, so a broadcast of 32 bits fills every lane of 16 bits.
		cpu.broadcast(i32, copies, ownTwins.field("copies"))
		cpu.broadcast(i32, limit, ownTwins.field("limit"))
		loadRow(p.counts, chunks)
		for i := range chunks {
			noteExcess(row(i), limit)
			u16.multiply(row(i), row(i), copies)
		}
		p.eachStep(arriving, func(headRow address) {
			for i := range chunks {
				// The sum stops at the largest uint16, which takeCounts later reports as an overflow.
				u16.add(total, row(i), headRow.chunk(i))
				cpu.move(headRow.chunk(i), total)
			}
		})
		cpu.label(next)
	})
	setResultToAnyExcess()
}

// visitCopies is the vector that holds the number of twins that the visit's vertex stands for.
const visitCopies = maximum

// describeAccumulateLevel describes the kernel for LevelSearch.Accumulate. For each visit, it sums the rows of the
// steps' heads in the row vectors, and then writes the visit's own row. Integer registers are too few for the
// parameters that it uses once for each visit, so it loads those where they are needed.
func describeAccumulateLevel() {
	p := newLevelPass()
	// The address of the counts moves to the first lane of this half.
	laneOffset := load(parameter("firstLane"))
	cpu.do("shiftLeft", laneOffset, log2(u16.bytes))
	cpu.do("add", p.counts.base, laneOffset)
	rows := pointer("rows")
	headRows := pointer("headRows")
	vertex := p.visit.field("Vertex")
	fillFloat(one, 1)
	p.eachVisit(func() {
		noLanes := newLabel("noLanes")
		noSteps := newLabel("noSteps")
		next := newLabel("next")
		prefetchRow(rows.element(p.visit.next(visitsAhead).field("Vertex")))
		// The parameter lanesOfPass has a bit for each lane of this half.
		lanes := load(p.visit.field("Mask"))
		cpu.do("and", lanes, load(parameter("lanesOfPass")))
		cpu.jumpIf(lanes, "==", 0, noLanes)
		p.jumpUnlessSteps(noSteps)

		cpu.broadcast(f64, visitCopies, pointer("copies").at(load(vertex)))
		zeroRow(f64.chunks(halfLanes))
		// The parameter arcs is set if the loads of arcs are wanted.
		if isSet("arcs") {
			p.sumHeadsAndLoadArcs(headRows)
		} else {
			p.sumHeads(headRows)
		}
		p.writeRow(rows.element(vertex), true)
		cpu.jump(next)

		// A visit that has no lane in this pass gets a row of zeros, whatever its steps lead to.
		cpu.label(noLanes)
		cpu.do("move", p.step, p.visit.field("StepsSoFar"))
		zeroRow(f64.chunks(halfLanes))
		storeRow(rows.element(vertex), f64.chunks(halfLanes))
		cpu.jump(next)

		cpu.label(noSteps)
		p.writeRow(rows.element(vertex), false)
		cpu.label(next)
	})
}

// sumHeads adds the rows of the heads of the visit's steps to the row vectors.
func (p levelPass) sumHeads(headRows address) {
	p.eachStep(headRows, func(headRow address) {
		for i := range f64.chunks(halfLanes) {
			f64.add(row(i), row(i), headRow.chunk(i))
		}
	})
}

// sumHeadsAndLoadArcs is sumHeads, but also adds to the load of each step's arc. It converts the visit's path counts
// once for all steps, and keeps them in the row vectors that a half row leaves free.
func (p levelPass) sumHeadsAndLoadArcs(headRows address) {
	const headTraffic, arcLoad = temp, sum
	chunks := f64.chunks(halfLanes)
	pathsToTail := func(i int) vector { return row(chunks + i) }
	for i := range chunks {
		u16.loadFloats(pathsToTail(i), p.counts, i)
		f64.multiply(pathsToTail(i), pathsToTail(i), visitCopies)
	}
	stepArcs := pointer("stepArcs")
	arcLoads := pointer("arcLoads")
	// An arc's load is the sum, over the lanes, of the paths to all twins of its tail times the
	// dependency per path of its head. The counts are 0 outside the visit's lanes, so no mask is
	// needed.
	p.eachStep(headRows, func(headRow address) {
		cpu.prefetch(arcLoads.at(load(stepArcs.at(p.step).next(headsAhead))))
		for i := range chunks {
			cpu.move(headTraffic, headRow.chunk(i))
			f64.add(row(i), row(i), headTraffic)
			if i == 0 {
				f64.multiply(arcLoad, headTraffic, pathsToTail(i))
			} else {
				f64.addProduct(arcLoad, headTraffic, pathsToTail(i))
			}
		}
		cpu.addSumTo(arcLoads.at(load(stepArcs.at(p.step))))
	})
}

// writeRow writes the visit's dependencies per path. If the visit has steps, the row vectors must hold the sum over
// their heads, which is also added to the vertex's load. The lanes outside the visit are those that have no path. They
// divide by zero, and are then set to zero.
func (p levelPass) writeRow(to address, hasSteps bool) {
	const receiveWeight, pathCounts, perPath, vertexLoad = uniform, spare, temp, sum
	vertex := p.visit.field("Vertex")
	sendWeights := pointer("send")
	cpu.broadcast(f64, receiveWeight, pointer("receive").at(load(vertex)))
	cpu.zero(vertexLoad)
	// In each lane, the result is send*receive/count, plus copies times the sum over the heads. The
	// vertex's load is count times that second term.
	for i := range f64.chunks(halfLanes) {
		u16.loadFloats(pathCounts, p.counts, i)
		cpu.maskAtMost(one, pathCounts)
		f64.divide(perPath, receiveWeight, pathCounts)
		f64.multiply(perPath, perPath, sendWeights.chunk(i))
		if hasSteps {
			f64.addProduct(vertexLoad, row(i), pathCounts)
			f64.addProduct(perPath, visitCopies, row(i))
		}
		cpu.keep(f64, perPath, perPath)
		cpu.move(to.chunk(i), perPath)
	}
	if hasSteps {
		f64.multiply(vertexLoad, vertexLoad, visitCopies)
		cpu.addSumTo(pointer("vertexLoads").at(load(vertex)))
	}
}
