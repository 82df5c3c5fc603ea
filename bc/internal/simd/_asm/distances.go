package main

func init() {
	// The lengths are float64 or int32, as the rows are; Hops have none. The result of tight is the bytes of steps that it wrote.
	const arcs = "(width Width, rows, lengths unsafe.Pointer, start, heads []int32, "
	define("relax", arcs+"tails []int32, pending, seen, stirred []uint32)", relax)
	define("tight", arcs+"visits []Visit, steps []Step, leaving []uint32, stretch float64) int", tight)
}

// metric is what both kernels know of the rows and the arcs.
type metric struct {
	number
	hops                 bool
	rows, heads, lengths address
}

func newMetric() metric {
	n := map[string]number{"Float": f64, "Whole": i32, "Hops": u8}[chosen["width"]]
	if n.chunks(searchLanes) == 0 { // The row is half a vector of AVX-512.
		cpu = newAVX2()
	}
	m := metric{number: n, hops: n == u8, rows: n.rows(pointer("rows"), searchLanes), heads: pointer("heads")}
	if m.hops {
		cpu.fill(factor, 0x0101010101010101)
	} else {
		m.lengths = pointer("lengths").as(n.name)
	}
	return m
}

// eachArc runs body for the arcs from a tail, with each head and its row. route gives a chunk of the distances by way of the arc.
func (m metric) eachArc(tail address, body func(arc, head register, to address, route func(i int) vector)) {
	start := pointer("start").element(tail)
	arc, end := load(start), load(start.next(1))
	loadRow(m.rows.element(tail), m.chunks(searchLanes))
	route := func(i int) vector {
		m.add(spare, row(i), factor)
		return spare
	}
	if m.hops {
		for i := range m.chunks(searchLanes) {
			m.add(row(i), row(i), factor)
		}
		route = row
	}
	loop(arc, end, func() {
		if !m.hops {
			cpu.broadcast(m.number, factor, m.lengths.at(arc))
		}
		head := load(m.heads.at(arc))
		to := m.rows
		to.base = load(head)
		cpu.do("shiftLeft", to.base, log2(to.size()))
		cpu.do("add", to.base, m.rows.base)
		body(arc, head, to, route)
		cpu.change("increment", arc)
	})
}

func relax() {
	m := newMetric()
	tail, pending, stirred, known := pointer("tails"), pointer("pending"), pointer("stirred"), sum
	stir := load(1)
	tail.each("tails", func() {
		v := load(tail)
		cpu.do("or", pointer("seen").at(v), load(pending.at(v)))
		cpu.do("move", pending.at(v), zeroed())
		m.eachArc(tail, func(_, head register, to address, route func(int) vector) {
			improved := cpu.compare(m.number, m.chunks(searchLanes), func(i int, result operand) {
				cpu.move(known, to.chunk(i))
				offered := route(i)
				if m.hops { // AVX2 compares unsigned numbers only for equality.
					m.min(spare, offered, known)
					m.equal(result, spare, known)
				} else {
					m.less(result, offered, known)
					m.min(spare, offered, known)
				}
				cpu.move(to.chunk(i), spare)
			})
			if m.hops {
				cpu.change("not32", improved)
			}
			cpu.do("or", pending.at(head), improved)
			cpu.do("shiftRight", head, log2(constantOf("Strip")))
			cpu.do("move", stirred.at(head), stir)
		})
	})
}

func tight() {
	m := newMetric()
	visit, step, limit, stretch := pointer("visits"), pointer("steps"), sum, one
	cpu.broadcast(f64, stretch, parameter("stretch"))
	visit.each("visits", func() {
		leaving := zeroed()
		m.eachArc(visit.field("Vertex"), func(arc, head register, to address, route func(int) vector) {
			lanes := cpu.compare(m.number, m.chunks(searchLanes), func(i int, result operand) {
				if m.number == f64 {
					m.multiply(limit, stretch, to.chunk(i))
					m.atMost(result, route(i), limit)
				} else {
					m.equal(result, route(i), to.chunk(i))
				}
			})
			cpu.do("and", lanes, load(visit.field("Mask")))
			cpu.do("or", leaving, lanes)
			heldStep{arcAndTail: joined(arc, visit.field("Vertex")), head: head}.put(step, lanes, 1)
		})
		cpu.do("move", pointer("leaving").element(visit.field("Vertex")), leaving)
	})
	cpu.do("subtract", step.base, pointer("steps").base)
	cpu.do("move", parameter("ret"), step.base)
}
