package main

func init() {
	// The lengths are float64 if the width is Float, and otherwise int32.
	const arcs = "width Width, rows, lengths unsafe.Pointer, heads *int32, tail int32, first, end int"
	define("relax", "("+arcs+", changed *uint32)", relax)
	define("tight", "("+arcs+", masks *uint32, stretch float64)", tight)
}

func width() number {
	return map[string]number{"Float": f64, "Whole": i32, "Short": u16}[chosen["width"]]
}

// eachArc loads the tail's row, and runs body for each arc with its head, the head's row, and the arc's
// length in factor.
func eachArc(n number, body func(head, to address)) {
	rows, heads, lengths := n.rows(pointer("rows"), searchLanes), pointer("heads"), pointer("lengths").as("int32")
	if n == f64 {
		lengths = lengths.as("float64")
	}
	arc := load(parameter("first"))
	loadRow(rows.element(parameter("tail")), n.chunks(searchLanes))
	loop(arc, load(parameter("end")), func() {
		cpu.broadcast(n, factor, lengths.at(arc))
		body(heads.at(arc), rows.element(heads.at(arc)))
		cpu.change("increment", arc)
	})
}

func relax() {
	n, changed, route, known := width(), pointer("changed"), spare, sum
	eachArc(n, func(head, to address) {
		improved := cpu.compare(n, n.chunks(searchLanes), func(i int, result operand) {
			cpu.move(known, to.chunk(i))
			n.add(route, row(i), factor)
			if n == u16 { // AVX2 compares unsigned numbers only for equality.
				n.min(route, route, known)
				n.equal(result, route, known)
			} else {
				n.less(result, route, known)
				n.min(route, route, known)
			}
			cpu.move(to.chunk(i), route)
		})
		if n == u16 {
			cpu.change("not32", improved)
		}
		cpu.do("or", changed.element(head), improved)
	})
}

func tight() {
	n, mask, route, limit, stretch := width(), pointer("masks"), spare, sum, one
	cpu.broadcast(f64, stretch, parameter("stretch"))
	eachArc(n, func(_, to address) {
		cpu.do("move", mask, cpu.compare(n, n.chunks(searchLanes), func(i int, result operand) {
			n.add(route, row(i), factor)
			if n == f64 {
				n.multiply(limit, stretch, to.chunk(i))
				n.atMost(result, route, limit)
			} else {
				n.equal(result, route, to.chunk(i))
			}
		}))
		mask.advance(1)
	})
}
