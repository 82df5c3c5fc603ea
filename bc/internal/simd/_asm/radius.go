package main

// This file describes the kernels of simd.RadiusLabels, a search from a batch of sources under a radius. An offer is
// the length of a route less the label of an unreached vertex. Offers are thus negative, and 0 stands for none.
//
// Lengths are whole numbers whose lowest bits hold the metres of a route. An offer has the complement of
// those bits in its fraction. So masking an offer with the bits of a limit gives a number that falls as
// the metres rise, and the limit admits the offer if that number is at least its field least.
//
// A simd.pullRecord has a vertex's limit and its first inlineArcs entering arcs, and the further arcs are
// in extras. The first offers of a vertex are those that come straight from the batch's sources.

func init() {
	define("pull", "(heads []int32, rows []Row, records []pullRecord, extras []extraArc, "+
		"firstOffersOf []int32, firstOffers []Row) int", describePull)
	define("tightExactly", "(rows, lengths unsafe.Pointer, start, heads []int32, "+tightParameters+") int",
		describeTightExactly)
}

// describePull describes the kernel for RadiusLabels.Pull. The row vectors gather the best offers to one head after
// another. The heads whose rows change are written over the start of heads, and the result is their bytes.
func describePull() {
	rows := pointer("rows")
	head := pointer("heads")
	nextChanged := head.cursor()
	head.each("heads", func() {
		// The best offers start as the head's first offers, or as a shared row of zeros if it has
		// none.
		firstOffers := pointer("firstOffers").element(pointer("firstOffersOf").element(head))
		loadRow(firstOffers, f64.chunks(searchLanes))
		takeOffersTo(head, rows)
		changedLanes := storeOffersAsLabels(rows.element(head))

		// Every head is written, and the next overwrites one that has not changed. That spares a branch.
		cpu.do("move", nextChanged, load(head))
		cpu.moveUnlessZero(nextChanged.base, addressOf(nextChanged.next(1)), changedLanes)
	})
	cpu.do("subtract", nextChanged.base, pointer("heads").base)
	setResult(nextChanged.base)
}

// takeOffersTo lowers the row vectors to the offers that the limit admits, over all arcs into the vertex at head.
func takeOffersTo(head, rows address) {
	const arcOffer, limitBits, leastAdmitted = uniform, one, maximum
	const offer, costLeft = spare, sum
	record := pointer("records").element(head)
	cpu.broadcast(f64, limitBits, record.field("limit").field("bits"))
	cpu.broadcast(f64, leastAdmitted, record.field("limit").field("least"))
	takeArc := func(tail, offerOfArc address) {
		cpu.broadcast(f64, arcOffer, offerOfArc)
		tailLabels := rows.element(tail)
		for i := range f64.chunks(searchLanes) {
			f64.add(offer, arcOffer, tailLabels.chunk(i))
			bits.and(costLeft, offer, limitBits)
			cpu.maskAtMost(leastAdmitted, costLeft)
			// Some back ends take the minimum with 0 in the lanes outside the mask. That changes
			// nothing, since no row vector is positive.
			cpu.where("min", row(i), row(i), offer)
		}
	}

	// An unused place has the vertex itself and the offer 0. Its sums are not negative, and so lower
	// nothing.
	for i := range constantOf("inlineArcs") {
		takeArc(record.field("tails").as("int32").next(i), record.field("offers").as("float64").next(i))
	}
	extra := pointer("extras").element(record.field("firstExtra"))
	end := pointer("extras").element(record.field("endExtra"))
	extra.until(end.base, func() { takeArc(extra.field("tail"), extra.field("offer")) })
}

// storeOffersAsLabels replaces a row of labels by the offers in the row vectors, and returns the lanes that changed.
func storeOffersAsLabels(labels address) register {
	const unreached = uniform
	fillFloat(unreached, float64(constantOf("radiusUnreached")))
	lanes := cpu.compare(f64, f64.chunks(searchLanes), func(i int, result operand) {
		// This turns an offer back into a label, and the 0 of no offer into an unreached label.
		f64.add(row(i), row(i), unreached)
		f64.equal(result, row(i), labels.chunk(i))
		cpu.move(labels.chunk(i), row(i))
	})
	// The comparison has found the lanes that stayed the same.
	cpu.change("not32", lanes)
	return lanes
}

// describeTightExactly describes the kernel for RadiusLabels.Tight. For each arc from a visit, it writes a
// step with the visit's lanes in which the route along the arc equals the label of the arc's head.
func describeTightExactly() {
	g := loadLabelledGraph(f64)
	g.writeTightSteps(g.routeEqualsLabel)
}
