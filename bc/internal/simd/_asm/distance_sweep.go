package main

// This file describes the kernels of simd.DistanceSweep, which finds distances without path counts by an upward search
// and a downward sweep, as in PHAST. Each vertex in use has one of the rows. A simd.RowArc is an arc between the vertex
// at hand and another: it holds the other vertex's row and the arc's length.
//
// A sweepDistance is the number in which the rows hold distances: int32 if the parameter whole is set, and
// otherwise float64. Its method relaxRow lowers the row vectors to a tail's distances plus a length. Its
// method within compares whether a route is at most a limit, but for whole distances it tests only
// equality.

func init() {
	define("relaxUpward", "(whole bool, rows []sweepRow, from int32, arcs []RowArc, rowOf []int32)",
		describeRelaxUpward)
	define("reaches", "(whole bool, rows []sweepRow, arcs []RowArc, horizon Length) uint64", describeReaches)
	define("relaxDownward",
		"(whole bool, rows []sweepRow, relaxations []Relaxation, arcs []RowArc, output unsafe.Pointer) int",
		describeRelaxDownward)
	define("allLanesHave", "(whole bool, rows []sweepRow, nearest int32, arcs []RowArc, stretch float64) int",
		describeAllLanesHave)
}

// eachArc advances arc up to end. For each arc it fills the vector length, and passes body the arc's field Row.
func (d sweepDistance) eachArc(arc address, end register, length vector, body func(otherEnd address)) {
	arc.until(end, func() {
		cpu.broadcast(d.number, length, arc.field("Length"))
		body(arc.field("Row"))
	})
}

// cursorForSpan returns an address with which one span can run over the arcs. Each span needs the same arcs, so all
// but the last get a copy. The last may advance the original, which saves a register.
func (d sweepDistance) cursorForSpan(part span, arcs address) address {
	if isLast := part.start+part.chunks == d.chunks(sweepLanes); isLast {
		return arcs
	}
	return arcs.cursor()
}

// describeRelaxUpward describes the kernel for DistanceSweep.RelaxUpward, one step of the upward search. It relaxes the
// arcs from the vertex in the row from. Here an arc's field Row is an index into rowOf, which gives the row of the
// arc's head.
func describeRelaxUpward() {
	const length, label = uniform, temp
	d := newSweepDistance()
	rows := d.rows(pointer("rows"), sweepLanes)
	arcs := pointer("arcs")
	rowOf := pointer("rowOf")
	tailDistances := rows.element(parameter("from"))
	arcsEnd := arcs.past(sliceLength("arcs"))
	for _, part := range spansOf(d.chunks(sweepLanes)) {
		loadRow(part.of(tailDistances), part.chunks)
		d.eachArc(d.cursorForSpan(part, arcs), arcsEnd, length, func(head address) {
			headLabels := part.of(rows.element(rowOf.at(load(head))))
			for i := range part.chunks {
				d.add(label, length, row(i))
				d.min(label, label, headLabels.chunk(i))
				cpu.move(headLabels.chunk(i), label)
			}
		})
	}
}

// describeReaches describes the kernel for DistanceSweep.Reaches. Its result is 0 unless some lane is within the
// horizon after one of the arcs. It does not matter which lane, so all chunks of a row are reduced to one.
func describeReaches() {
	const length, shortest, route = uniform, sum, spare
	d := newSweepDistance()
	rows := d.rows(pointer("rows"), sweepLanes)
	arcs := pointer("arcs")
	d.fillInfinity(shortest)
	d.eachArc(arcs, arcs.past(sliceLength("arcs")), length, func(tail address) {
		tailDistances := rows.element(tail)
		cpu.move(route, tailDistances)
		for i := 1; i < d.chunks(sweepLanes); i++ {
			d.min(route, route, tailDistances.chunk(i))
		}
		d.add(route, length, route)
		d.min(shortest, shortest, route)
	})

	// The comparison needs a limit that is not above the route, so the horizon is lowered to the route.
	// Then the two are equal exactly if the route is within the horizon. The result has a bit for each
	// such lane.
	const limit = spare
	cpu.broadcast(d.number, limit, parameter("horizon"))
	d.min(limit, limit, shortest)
	setResult(cpu.compare(d.number, 1, func(_ int, result operand) { d.within(result, shortest, limit) }))
}

// describeRelaxDownward describes the kernel for DistanceSweep.relaxIntoOutput, the downward sweep. Each
// simd.Relaxation names a vertex's row and how many of the next arcs lead into the vertex. The kernel fills that row
// with the least distances that those arcs give, and appends a copy to the output. Its result is the bytes of arcs that
// it took.
func describeRelaxDownward() {
	const length, infinity = uniform, sum
	d := newSweepDistance()
	rows := d.rows(pointer("rows"), sweepLanes)
	arcs := pointer("arcs")
	vertex := pointer("relaxations")
	output := d.rows(pointer("output"), sweepLanes)
	d.fillInfinity(infinity)
	vertex.each("relaxations", func() {
		distances := rows.element(vertex.field("Row"))
		arcsEnd := arcs.past(load(vertex.field("Arcs")))
		for _, part := range spansOf(d.chunks(sweepLanes)) {
			for i := range part.chunks {
				cpu.move(row(i), infinity)
			}
			d.eachArc(d.cursorForSpan(part, arcs), arcsEnd, length, func(tail address) {
				d.relaxRow(part.of(rows.element(tail)), length, part.chunks)
			})
			for i := range part.chunks {
				cpu.move(part.of(distances).chunk(i), row(i))
				cpu.move(part.of(output).chunk(i), row(i))
			}
		}
		// The next vertex's arcs begin where these end.
		cpu.do("move", arcs.base, arcsEnd)
		output.advance(1)
	})
	cpu.do("subtract", arcs.base, pointer("arcs").base)
	setResult(arcs.base)
}

// describeAllLanesHave describes the kernel for DistanceSweep.AllLanesHave. Here each simd.RowArc names the row of a
// boundary vertex and an offset. The vertex fits if, in every lane, its distance is that in the row nearest plus the
// offset. The result is the bytes of the list from the first vertex that does not fit to the end, and so 0 if all fit.
func describeAllLanesHave() {
	const offset, smaller = uniform, temp
	expected := row(0)
	actual := row(1)
	differences := row(2) // has a set bit once any lane differs
	infinity := row(3)    // only for whole distances
	stretch := row(3)     // only for floats

	d := newSweepDistance()
	rows := d.rows(pointer("rows"), sweepLanes)
	boundary := pointer("arcs")
	nearest := rows.element(parameter("nearest"))
	boundaryEnd := boundary.past(sliceLength("arcs"))
	done := newLabel("done")
	if d.isWhole() {
		d.fillInfinity(infinity)
	} else {
		cpu.broadcast(f64, stretch, parameter("stretch"))
	}
	d.eachArc(boundary, boundaryEnd, offset, func(vertexRow address) {
		distances := rows.element(vertexRow)
		cpu.zero(differences)
		for i := range d.chunks(sweepLanes) {
			d.add(expected, offset, nearest.chunk(i))
			cpu.move(actual, distances.chunk(i))
			if d.isWhole() {
				// A whole infinity plus an offset must be infinity again.
				d.min(expected, expected, infinity)
			} else {
				// Two floats tie if the larger is at most the smaller times stretch. So actual becomes the larger,
				// and expected the larger capped at that bound, which makes the two equal exactly if they tie.
				d.min(smaller, actual, expected)
				d.max(actual, actual, expected)
				d.multiply(smaller, smaller, stretch)
				d.min(expected, actual, smaller)
			}
			bits.xor(actual, actual, expected)
			bits.or(differences, differences, actual)
		}
		cpu.jumpIfBits([]vector{differences}, "!=", done)
	})
	cpu.label(done)
	cpu.do("subtract", boundaryEnd, boundary.base)
	setResult(boundaryEnd)
}
