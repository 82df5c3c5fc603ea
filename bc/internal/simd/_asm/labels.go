package main

// This file describes the kernels of simd.Labels, a label-correcting search from a batch of sources. Each vertex
// has a row of labels, which are tentative distances. The arcs from v have the numbers start[v] to start[v+1]-1.
//
// The parameter width says what rows and lengths hold: float64 for Float, and int32 for Whole. For Hops the rows
// hold bytes, and there are no lengths because every arc counts 1.
//
// A route is a tail's label plus an arc's length. With float64 labels, an arc is tight if its route is at
// most stretch times the label of its head, and with the other widths if the two are equal.

func init() {
	const graphParameters = "(width Width, rows, lengths unsafe.Pointer, start, heads []int32, "
	define("relax", graphParameters+"tails []int32, pending, seen, changed []uint32)", describeRelax)
	define("tight", graphParameters+tightParameters+", stretch float64) int", describeTight)
	define("anyHopsEqual", "(vertices []int32, rows []hopRow, wanted *hopRow) int", describeAnyHopsEqual)
}

// tightParameters are those that writeTightSteps needs.
const tightParameters = "arcs bool, visits []Visit, runs []Run, steps []Step, stepArcs []int32, leaving []uint32"

// labelledGraph holds what relax and tight know of the rows and the arcs.
type labelledGraph struct {
	number             // of the labels and the lengths
	countsHops bool    // whether the width is Hops
	rows       address // the labels, by vertex
	heads      address // by arc
	lengths    address // by arc; unset if countsHops
}

// arcLength is the vector that holds the length of the current arc.
const arcLength = uniform

// numberOfWidth returns the number that the parameter width stands for, in the form that is being described.
func numberOfWidth() number {
	return map[string]number{"Float": f64, "Whole": i32, "Hops": u8}[settled["width"]]
}

// useVectorsThatFit changes from AVX-512 to AVX2 for rows of bytes, which are only half a vector of the former. The
// change lasts for this form only, as the generator sets cpu again before each form.
func useVectorsThatFit(n number) {
	if n.chunks(searchLanes) == 0 {
		cpu = newAVX2()
	}
}

// loadLabelledGraph loads the parameters that relax and tight share. Labels and lengths are numbers of the kind n.
func loadLabelledGraph(n number) labelledGraph {
	useVectorsThatFit(n)
	g := labelledGraph{number: n, countsHops: n == u8}
	g.rows = n.rows(pointer("rows"), searchLanes)
	g.heads = pointer("heads")
	if g.countsHops {
		const oneInEachByte = 0x01_01_01_01_01_01_01_01
		cpu.fill(arcLength, oneInEachByte)
	} else {
		g.lengths = pointer("lengths").as(n.name)
	}
	return g
}

// Labels are prefetched so many arcs ahead. Callers pad the list of heads by more than that.
const arcsAhead = 12

// An outArc is the arc at which the loop of eachArcFrom stands.
type outArc struct {
	index      register // the arc's number
	headLabels address
}

// eachArcFrom repeats body for the arcs from the vertex whose number is at tail. Meanwhile the row vectors hold the
// tail's labels for route. If every arc counts 1, that length is added to them once, ahead of the loop.
func (g labelledGraph) eachArcFrom(tail address, body func(arc outArc)) {
	// The arcs and the labels of a later tail are prefetched, and below also the labels of a later arc's head.
	laterTail := tail.plus(verticesAhead / 2 * i32.bytes)
	cpu.prefetch(g.heads.at(load(pointer("start").at(load(laterTail)))))
	prefetchRow(g.rows.indexedBy(laterTail))

	start := pointer("start").element(tail)
	index := load(start)
	end := load(start.next(1))
	loadRow(g.rows.element(tail), g.chunks(searchLanes))
	if g.countsHops {
		for i := range g.chunks(searchLanes) {
			// Sums of bytes stop at 255, so the label of an unreached lane does not wrap round.
			g.add(row(i), row(i), arcLength)
		}
	}
	loopUntilEqual(index, end, func() {
		if !g.countsHops {
			cpu.broadcast(g.number, arcLength, g.lengths.at(index))
		}
		prefetchRow(g.rows.indexedBy(g.heads.at(index).next(arcsAhead)))
		body(outArc{index: index, headLabels: g.rows.indexedBy(g.heads.at(index))})
		cpu.change("increment", index)
	})
}

// route returns a vector with chunk i of the tail's labels plus the current arc's length. It may overwrite spare.
func (g labelledGraph) route(i int) vector {
	if g.countsHops {
		return row(i)
	}
	g.add(spare, row(i), arcLength)
	return spare
}

// describeRelax describes the kernel for Labels.Relax. It relaxes the arcs from each of the tails in turn. For each
// vertex, pending has the lanes whose label has improved since the vertex was last a tail, and those lanes move to seen
// when it next is one. The entry of changed for the strip of each head, its run of simd.StripSize vertices, is set to
// 1.
func describeRelax() {
	g := loadLabelledGraph(numberOfWidth())
	tail := pointer("tails")
	pending := pointer("pending")
	changed := pointer("changed")
	constantOne := load(1)
	tail.each("tails", func() {
		v := load(tail)
		cpu.do("or", pointer("seen").at(v), load(pending.at(v)))
		cpu.do("move", pending.at(v), zeroed())
		g.eachArcFrom(tail, func(arc outArc) {
			head := load(g.heads.at(arc.index))
			improvedLanes := g.lowerLabels(arc.headLabels)
			cpu.do("or", pending.at(head), improvedLanes)
			strip := head
			cpu.do("shiftRight", strip, log2(constantOf("StripSize")))
			cpu.do("move", changed.at(strip), constantOne)
		})
	})
}

// lowerLabels lowers a head's labels to the routes over the current arc, and returns the lanes that improved.
func (g labelledGraph) lowerLabels(labels address) register {
	const before, after = sum, spare
	lanes := cpu.compare(g.number, g.chunks(searchLanes), func(i int, result operand) {
		cpu.move(before, labels.chunk(i))
		route := g.route(i)
		if g.countsHops {
			// AVX2 compares unsigned numbers only for equality, so this finds the lanes that did not improve.
			g.min(after, route, before)
			g.equal(result, after, before)
		} else {
			g.less(result, route, before)
			g.min(after, route, before)
		}
		cpu.move(labels.chunk(i), after)
	})
	if g.countsHops {
		// Inverting the 32 bits gives the lanes that did improve.
		cpu.change("not32", lanes)
	}
	return lanes
}

// describeTight describes the kernel for Labels.Tight, and runs when the labels are final. A simd.Visit is a vertex
// with some lanes. For each arc from a visit that is tight in any of those lanes, the kernel appends a step to a
// trace. It sets leaving, at the visit's vertex, to all lanes of those steps. The result is the number of new runs.
func describeTight() {
	const stretch, longestTie = one, sum
	g := loadLabelledGraph(numberOfWidth())
	if g.number != f64 {
		g.writeTightSteps(g.routeEqualsLabel)
		return
	}
	cpu.broadcast(f64, stretch, parameter("stretch"))
	g.writeTightSteps(func(arc outArc, i int, result operand) {
		g.multiply(longestTie, stretch, arc.headLabels.chunk(i))
		g.atMost(result, g.route(i), longestTie)
	})
}

// routeEqualsLabel compares chunk i of the routes over an arc with the labels of the arc's head.
func (g labelledGraph) routeEqualsLabel(arc outArc, i int, result operand) {
	g.equal(result, g.route(i), arc.headLabels.chunk(i))
}

// writeTightSteps emits the loop over the visits, given the comparison that tells in which lanes of chunk i an arc is
// tight.
func (g labelledGraph) writeTightSteps(isTight func(arc outArc, i int, result operand)) {
	visit := pointer("visits")
	run := pointer("runs")
	writer := newStepWriter("steps", "stepArcs")
	visit.each("visits", func() {
		tail := visit.field("Vertex")
		writer.beginRun(run, load(tail))
		g.eachArcFrom(tail, func(arc outArc) {
			tightLanes := cpu.compare(g.number, g.chunks(searchLanes), func(i int, result operand) {
				isTight(arc, i, result)
			})
			cpu.do("and", tightLanes, load(visit.field("Mask")))
			writer.put(load(g.heads.at(arc.index)), tightLanes)
			if isSet("arcs") {
				writer.putArc(arc.index)
			}
			writer.keepUnlessEmpty(tightLanes)
		})
		cpu.do("move", pointer("leaving").element(tail), writer.lanes)
		writer.endRun(run)
		advanceUnlessEmpty(run, writer.lanes)
	})
	setResultToItemsBefore(run, "runs")
}

// describeAnyHopsEqual describes the kernel for Labels.Saturated. Its result has a bit for each lane in which any of
// the vertices has the wanted label.
func describeAnyHopsEqual() {
	useVectorsThatFit(u8)
	rows := pointer("rows")
	vertex := pointer("vertices")
	chunks := u8.chunks(searchLanes)
	loadRow(pointer("wanted"), chunks)
	lanes := zeroed()
	vertex.each("vertices", func() {
		labels := rows.indexedBy(vertex)
		equalLanes := cpu.compare(u8, chunks, func(i int, result operand) { u8.equal(result, row(i), labels.chunk(i)) })
		cpu.do("or", lanes, equalLanes)
	})
	setResult(lanes)
}
