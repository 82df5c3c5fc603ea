package main

// This file describes the kernels with which a simd.DistanceSweep sums a second value along the shortest paths. Each
// vertex in use has a row of float64 distances, and under the same number a simd.pathRows: its path counts, and the
// totals of the value over those paths.
//
// If an arc stands for c paths with the total t, and its tail has σ paths with the total T, then the arc
// brings σc paths with the total Tc + σt to its head. A route ties with a distance if it is at most
// stretch times as long.

func init() {
	define("sumUpward", `(rows []sweepRow, paths []pathRows, from int32, arcs []RowArc, arcPaths []ArcPaths,
		rowOf []int32, stretch float64)`, describeSumUpward)
	define("sumDownward", `(rows []sweepRow, paths []pathRows, relaxations []Relaxation, arcs []RowArc,
		arcPaths []ArcPaths, output []sweepRow, largestCounts *sweepRow, stretch, horizon float64) int`,
		describeSumDownward)
}

// These vectors describe the arc at hand: its length, and the two fields of its simd.ArcPaths.
const lengthOfArc, countOfArc, totalOfArc = uniform, maximum, one

// alongRows has the addresses of one vertex's rows, or of those of vertex number 0.
type alongRows struct{ distances, paths address }

func firstAlongRows() alongRows {
	return alongRows{distances: pointer("rows"), paths: pointer("paths")}
}

// element returns the rows whose number is at an address.
func (r alongRows) element(number address) alongRows {
	return alongRows{distances: r.distances.element(number), paths: r.paths.element(number)}
}

func (r alongRows) counts(chunk int) address { return r.paths.field("counts").chunk(chunk) }
func (r alongRows) totals(chunk int) address { return r.paths.field("totals").chunk(chunk) }

// broadcastArc fills the vectors that describe the arc at hand.
func broadcastArc(arc address) {
	paths := pointer("arcPaths").element(arc.field("Paths"))
	cpu.broadcast(f64, lengthOfArc, arc.field("Length"))
	cpu.broadcast(f64, countOfArc, paths.field("Count"))
	cpu.broadcast(f64, totalOfArc, paths.field("Total"))
}

// extendIfTight emits what pathRows.extend does, for one chunk. It adds the paths along the arc at hand to
// counts and totals, in the lanes where the route is at most the limit. It overwrites the route and the
// limit.
func extendIfTight(counts, totals, route, limit vector, tail alongRows, chunk int) {
	tailCounts, tailTotals := route, limit
	cpu.maskAtMost(route, limit)
	cpu.keep(f64, tailCounts, tail.counts(chunk))
	cpu.keep(f64, tailTotals, tail.totals(chunk))
	f64.addProduct(counts, countOfArc, tailCounts)
	f64.addProduct(totals, countOfArc, tailTotals)
	f64.addProduct(totals, totalOfArc, tailCounts)
}

// describeSumUpward describes the kernel for DistanceSweep.sumUpward, one step of the upward search. For
// each arc from the row from, it lowers the head's labels, and extends the tail's paths in the lanes where
// the arc ties. An arc's field Row is an index into rowOf, which gives the row of the arc's head.
func describeSumUpward() {
	route := row(0)
	label := row(1)
	limit := row(2)
	counts := row(3)
	totals := row(4)
	stretch := row(5)

	first := firstAlongRows()
	tail := first.element(parameter("from"))
	arc := pointer("arcs")
	cpu.broadcast(f64, stretch, parameter("stretch"))
	arc.each("arcs", func() {
		broadcastArc(arc)
		head := first.element(pointer("rowOf").at(load(arc.field("Row"))))
		for i := range f64.chunks(sweepLanes) {
			f64.add(route, lengthOfArc, tail.distances.chunk(i))
			cpu.move(label, head.distances.chunk(i))
			f64.min(limit, route, label)
			cpu.move(head.distances.chunk(i), limit)
			f64.multiply(limit, limit, stretch)

			// The head keeps its earlier paths only in the lanes where their length still ties.
			cpu.maskAtMost(label, limit)
			cpu.keep(f64, counts, head.counts(i))
			cpu.keep(f64, totals, head.totals(i))
			extendIfTight(counts, totals, route, limit, tail, i)
			cpu.move(head.counts(i), counts)
			cpu.move(head.totals(i), totals)
		}
	})
}

// alongSweep holds the addresses that the kernel sumDownward needs for one vertex.
type alongSweep struct {
	sweepDistance
	first   alongRows // those of number 0
	current alongRows
	arcs    address // the first arc into the vertex
	arcsEnd register
	// output is the vertex's row of the output. It holds the limits of the tight arcs until it gets the means.
	output address
}

// describeSumDownward describes the kernel for DistanceSweep.sumDownward, the downward sweep. Each
// relaxation names a vertex's row, and how many of the next arcs enter the vertex. The kernel finds the
// vertex's distances, sums its paths over the tight arcs, and appends the means of the value to the
// output. Its result is the bytes of arcs that it took.
func describeSumDownward() {
	// The row vectors hold both the counts and the totals of so many chunks.
	const chunksAtOnce = rowVectors / 2
	// A sweepDistance supplies the operations on distances, which are always float64 here.
	s := alongSweep{sweepDistance: sweepDistance{f64}}
	s.first = firstAlongRows()
	s.arcs = pointer("arcs")
	s.output = pointer("output")
	vertex := pointer("relaxations")
	vertex.each("relaxations", func() {
		s.current = s.first.element(vertex.field("Row"))
		s.arcsEnd = s.arcs.past(load(vertex.field("Arcs")))
		// These are the spans of a row of float64. All limits must be known before any arc is tested
		// against them.
		for _, part := range floatSpans() {
			s.findDistancesAndLimits(part)
		}
		for start := 0; start < f64.chunks(sweepLanes); start += chunksAtOnce {
			part := span{start: start, chunks: chunksAtOnce}
			s.sumOverTightArcs(part)
			s.storePathsAndMeans(part)
		}
		// Both passes have gone over copies of s.arcs, which only now moves on to the arcs of the next
		// vertex.
		cpu.do("move", s.arcs.base, s.arcsEnd)
		s.output.advance(1)
	})
	cpu.do("subtract", s.arcs.base, pointer("arcs").base)
	setResult(s.arcs.base)
}

// findDistancesAndLimits sets a span of the current vertex's distances. It puts their limits into the output row. A
// lane's limit is the longest route that ties with its distance and lies within the horizon.
func (s alongSweep) findDistancesAndLimits(part span) {
	const stretch, horizon = maximum, one
	s.fillInfinity(row(0))
	for i := 1; i < part.chunks; i++ {
		cpu.move(row(i), row(0))
	}
	// Each arc lowers the row vectors to its tail's distances plus its length.
	s.eachArc(s.arcs.cursor(), s.arcsEnd, lengthOfArc, func(tail address) {
		s.relaxRow(part.of(s.first.distances.element(tail)), lengthOfArc, part.chunks)
	})
	storeRow(part.of(s.current.distances), part.chunks)

	cpu.broadcast(f64, stretch, parameter("stretch"))
	cpu.broadcast(f64, horizon, parameter("horizon"))
	for i := range part.chunks {
		f64.multiply(row(i), row(i), stretch)
		f64.min(row(i), row(i), horizon)
	}
	storeRow(part.of(s.output), part.chunks)
}

// countsAndTotals returns the row vectors that hold chunk i of a span's path counts, and of its totals.
func countsAndTotals(i int) (counts, totals vector) { return row(2 * i), row(2*i + 1) }

// sumOverTightArcs leaves in the row vectors a span of the current vertex's path counts and totals.
func (s alongSweep) sumOverTightArcs(part span) {
	const route, limit = spare, sum
	zeroRow(2 * part.chunks)
	arc := s.arcs.cursor()
	arc.until(s.arcsEnd, func() {
		broadcastArc(arc)
		tail := s.first.element(arc.field("Row"))
		for i := range part.chunks {
			chunk := part.start + i
			counts, totals := countsAndTotals(i)
			f64.add(route, lengthOfArc, tail.distances.chunk(chunk))
			cpu.move(limit, s.output.chunk(chunk))
			extendIfTight(counts, totals, route, limit, tail, chunk)
		}
	})
}

// storePathsAndMeans moves a span's path counts and totals from the row vectors to the current vertex, and their
// quotients to the output.
func (s alongSweep) storePathsAndMeans(part span) {
	const infinity = spare
	largestCounts := pointer("largestCounts")
	s.fillInfinity(infinity)
	for i := range part.chunks {
		chunk := part.start + i
		counts, totals := countsAndTotals(i)
		cpu.move(s.current.counts(chunk), counts)
		cpu.move(s.current.totals(chunk), totals)

		// A lane without a path divides 0 by 0. The minimum turns that NaN into infinity.
		means := totals
		f64.divide(means, totals, counts)
		f64.min(means, means, infinity)
		cpu.move(s.output.chunk(chunk), means)

		// The caller reads each lane's largest count afterwards, to learn whether the lane has
		// overflowed.
		f64.max(counts, counts, largestCounts.chunk(chunk))
		cpu.move(largestCounts.chunk(chunk), counts)
	}
}
