package main

func init() {
	define("lift", "(whole bool, rows []fallRow, from int32, hops []Hop, rowOf []int32)", lift)
	// The result is 0 if no lane is reached.
	define("reaches", "(whole bool, rows []fallRow, hops []Hop, horizon Length) uint64", reaches)
	// The result is the bytes of hops that it took.
	define("land", "(whole bool, rows []fallRow, landings []Landing, hops []Hop, log unsafe.Pointer) int", land)
	// The result is the bytes of hops that are left at the first that does not fit.
	define("follows", "(whole bool, rows []fallRow, nearest int32, hops []Hop, stretch float64) int", follows)
}

// eachHop runs body for the row of each hop up to end, with the length in factor.
func (d distance) eachHop(hop address, end register, body func(number address)) {
	hop.until(end, func() {
		cpu.broadcast(d.number, factor, hop.field("Length"))
		body(hop.field("Row"))
	})
}

// cursorFor lets the group at start run over the hops, and leaves them to any group after it.
func (d distance) cursorFor(start int, hops address) address {
	if start+rowVectors < d.chunks(sweepLanes) {
		return hops.cursor()
	}
	return hops
}

func lift() {
	d := newDistance()
	rows, hops, rowOf := d.rows(pointer("rows"), sweepLanes), pointer("hops"), pointer("rowOf")
	from, end := rows.element(parameter("from")), hops.past(length("hops"))
	inGroups(d.chunks(sweepLanes), func(start, chunks int) {
		loadRow(from.chunk(start), chunks)
		d.eachHop(d.cursorFor(start, hops), end, func(head address) {
			to := rows.element(rowOf.at(load(head))).chunk(start)
			for i := range chunks {
				d.add(temp, factor, row(i))
				d.min(temp, temp, to.chunk(i))
				cpu.move(to.chunk(i), temp)
			}
		})
	})
}

func reaches() {
	d := newDistance()
	rows, hops, nearest := d.rows(pointer("rows"), sweepLanes), pointer("hops"), sum
	d.fillInfinity(nearest)
	d.eachHop(hops, hops.past(length("hops")), func(tail address) {
		from := rows.element(tail)
		cpu.move(spare, from)
		for i := 1; i < d.chunks(sweepLanes); i++ {
			d.min(spare, spare, from.chunk(i))
		}
		d.add(spare, factor, spare)
		d.min(nearest, nearest, spare)
	})
	cpu.broadcast(d.number, spare, parameter("horizon"))
	d.min(spare, spare, nearest)
	cpu.do("move", parameter("ret"), cpu.compare(d.number, 1, func(_ int, result operand) { d.within(result, nearest, spare) }))
}

func land() {
	d, infinity := newDistance(), sum
	rows, hops, landing, log := d.rows(pointer("rows"), sweepLanes), pointer("hops"), pointer("landings"), d.rows(pointer("log"), sweepLanes)
	d.fillInfinity(infinity)
	landing.each("landings", func() {
		to, end := rows.element(landing.field("Row")), hops.past(load(landing.field("Hops")))
		inGroups(d.chunks(sweepLanes), func(start, chunks int) {
			for i := range chunks {
				cpu.move(row(i), infinity)
			}
			d.eachHop(d.cursorFor(start, hops), end, func(tail address) { d.shortenRow(rows.element(tail).chunk(start), chunks) })
			for i := range chunks {
				cpu.move(to.chunk(start+i), row(i))
				cpu.move(log.chunk(start+i), row(i))
			}
		})
		cpu.do("move", hops.base, end)
		log.advance(1)
	})
	cpu.do("subtract", hops.base, pointer("hops").base)
	cpu.do("move", parameter("ret"), hops.base)
}

func follows() {
	d := newDistance()
	rows, hop := d.rows(pointer("rows"), sweepLanes), pointer("hops")
	nearest, end := rows.element(parameter("nearest")), hop.past(length("hops"))
	expected, actual, misfits, margin, done := row(0), row(1), row(2), row(3), newLabel("done")
	d.fillMargin(margin)
	d.eachHop(hop, end, func(number address) {
		distances := rows.element(number)
		cpu.zero(misfits)
		for i := range d.chunks(sweepLanes) {
			d.add(expected, factor, nearest.chunk(i))
			cpu.move(actual, distances.chunk(i))
			if d.whole() {
				d.min(expected, expected, margin)
			} else { // The larger, and what is left of it when capped by the stretched smaller.
				d.min(temp, actual, expected)
				d.max(actual, actual, expected)
				d.multiply(temp, temp, margin)
				d.min(expected, actual, temp)
			}
			bits.xor(actual, actual, expected)
			bits.or(misfits, misfits, actual)
		}
		cpu.jumpIfBits([]vector{misfits}, "!=", done)
	})
	cpu.label(done)
	cpu.do("subtract", end, hop.base)
	cpu.do("move", parameter("ret"), end)
}
