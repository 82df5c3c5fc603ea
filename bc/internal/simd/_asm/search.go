package main

var searchLanes, stepPadding = constantOf("SearchLanes"), constantOf("StepPadding")

func init() {
	define("scan", "(visits []Visit, start, heads []int32, seen []uint32, steps []Step) int", scanVisits)

	// Narrow counts are float32, and so are the copies that count takes with them.
	define("count", "(narrow bool, steps []Step, counts, copies unsafe.Pointer)", func() {
		count(either("narrow", f32), "counts", "copies", "Tail")
	})
	// ahead is as long as vertices, and says which rows to prefetch.
	define("own", "(narrow bool, vertices, ahead []int32, counts unsafe.Pointer, rows []Row, send *Row, receive []float64, maximum *maximum)", own)
	define("spread", "(arcs, narrow bool, steps []Step, counts unsafe.Pointer, rows []Row, copies, through, along []float64)", func() {
		spread(either("narrow", f32), "counts", "copies", false)
	})

	// These have weights in place of counts, and a factor for each arc in place of a tail's copies.
	define("weigh", "(steps []Step, weights []Row, factors []float64)", func() { count(f64, "weights", "factors", "Arc") })
	define("spreadWeighed", "(arcs bool, steps []Step, weights, rows []Row, factors, through, along []float64)", func() {
		spread(f64, "weights", "factors", true)
	})
}

// scan is what a back end needs to write the steps of one visit, which has at least one arc.
type scan struct {
	heads, seen address
	visit       address
	start       address  // of the visit's vertex
	arc, end    register // the visit's arcs
	step        address  // the next to be written, which the back end advances
}

func scanVisits() {
	start := pointer("start")
	s := scan{heads: pointer("heads"), seen: pointer("seen"), visit: pointer("visits"), step: pointer("steps")}
	writeSteps := cpu.scanner()
	s.visit.each("visits", func() {
		next := newLabel("next")
		s.start = start.at(load(s.visit.field("Vertex")))
		s.arc, s.end = load(s.start), load(s.start.next(1))
		cpu.jumpIf(s.arc, "==", s.end, next)
		writeSteps(s)
		cpu.label(next)
	})
	cpu.do("subtract", s.step.base, pointer("steps").base)
	cpu.do("shiftRight", s.step.base, log2(s.step.size()))
	cpu.do("move", parameter("ret"), s.step.base)
}

func prefetchRow(at address) {
	const cacheLine = 64
	for offset := 0; offset < at.size(); offset += cacheLine {
		cpu.prefetch(at.plus(offset))
	}
}

// count multiplies by the entry of multipliers that a field of the step names.
func count(n number, rows, multipliers, field string) {
	counts, times, step := n.rows(pointer(rows), searchLanes), pointer(multipliers).as(n.name), pointer("steps")
	step.each("steps", func() {
		prefetchRow(counts.element(step.next(stepPadding).field("Head")))
		from, to := counts.element(step.field("Tail")), counts.element(step.field("Head"))
		cpu.broadcast(n, factor, times.element(step.field(field)))
		cpu.eachChunk(n, step.field("Mask"), n.chunks(searchLanes), true, func(i int) {
			cpu.keep(n, temp, from.chunk(i))
			cpu.addProductTo(n, to.chunk(i), factor, temp)
		})
	})
}

func own() {
	n := either("narrow", f32)
	counts, rows, receive := n.rows(pointer("counts"), searchLanes), pointer("rows"), pointer("receive")
	vertex, ahead, send, largest := pointer("vertices"), pointer("ahead"), pointer("send"), pointer("maximum")
	cpu.loadMaximum(largest)
	vertex.each("vertices", func() {
		prefetchRow(counts.element(ahead))
		prefetchRow(rows.element(ahead))
		ahead.advance(1)
		count, perPath := counts.element(vertex), rows.element(vertex)
		cpu.broadcast(f64, factor, receive.element(vertex))
		for i := range f64.chunks(searchLanes) {
			n.loadFloats(spare, count, i)
			cpu.noteMaximum(spare)
			f64.divide(temp, factor, spare)
			f64.multiply(temp, temp, send.chunk(i))
			cpu.move(perPath.chunk(i), temp)
		}
	})
	cpu.storeMaximum(largest)
}

// spread sums each run of steps with one tail in the row vectors.
func spread(n number, countRows, multipliers string, weighed bool) {
	steps, counts, rows, times := pointer("steps"), n.rows(pointer(countRows), searchLanes), pointer("rows"), pointer(multipliers)
	through, along, chunks := pointer("through"), pointer("along"), f64.chunks(searchLanes)
	if weighed {
		fillFloat(one, 1)
	}
	step := steps
	step.base = steps.past(length("steps"))
	loop(step.base, steps.base, func() {
		tail := step.next(-1).field("Tail")
		vertex := load(tail)
		count, perPath := counts.element(tail), rows.element(tail)
		if !weighed {
			cpu.broadcast(f64, factor, times.at(vertex))
		}
		prefetchRow(counts.element(step.next(-stepPadding).field("Tail")))
		prefetchRow(rows.element(step.next(-stepPadding).field("Tail")))
		zeroRow(chunks)
		sameTail, done := newLabel("sameTail"), newLabel("done")
		cpu.label(sameTail)
		cpu.do("subtract", step.base, step.size())
		prefetchRow(rows.element(step.next(-stepPadding).field("Head")))
		next := rows.element(step.field("Head"))
		if weighed {
			cpu.broadcast(f64, factor, times.element(step.field("Arc")))
		}
		if is("arcs") {
			cpu.zero(sum)
		}
		cpu.eachChunk(f64, step.field("Mask"), chunks, true, func(i int) {
			operation, operand := "add", row(i)
			if weighed {
				operation, operand = "addProduct", factor
			}
			if !is("arcs") {
				cpu.where(operation, row(i), operand, next.chunk(i))
				return
			}
			cpu.keep(f64, temp, next.chunk(i))
			n.loadFloats(spare, count, i)
			cpu.apply(operation, f64, row(i), operand, temp)
			f64.addProduct(sum, temp, spare)
		})
		if is("arcs") {
			f64.multiply(sum, sum, factor)
			cpu.addSumTo(along.element(step.field("Arc")))
		}
		cpu.jumpIf(step.base, "==", steps.base, done)
		cpu.jumpIf(tail, "==", vertex, sameTail)
		cpu.label(done)

		if weighed {
			cpu.move(factor, one)
		}
		cpu.zero(sum)
		for i := range chunks {
			n.loadFloats(spare, count, i)
			f64.addProduct(sum, row(i), spare)
			cpu.addProductTo(f64, perPath.chunk(i), factor, row(i))
		}
		f64.multiply(sum, sum, factor)
		cpu.addSumTo(through.at(vertex))
	})
}
