package simd

// This file has the kernels of a search under a radius. Lengths are then whole numbers whose lowest bits hold a second
// cost, and a route counts only while that cost is within a limit; see paths.Radius.
//
// The second cost is the metres of an angular route, and the higher bits are its turning. A better label
// at a tail can have more metres, and so take a head beyond the limit. Labels can therefore rise, and are
// pulled afresh from all arcs into a vertex, instead of being corrected.
//
// The labels are kept in a Labels, from labels.go, whose rows have a float64 for each lane.

import "math"

const (
	// radiusUnreached is the label of a vertex that a lane has not reached. An offer is a route's length less this
	// number. For a length below 2^52, the offer's fraction then has exactly the complement of the length's bits.
	radiusUnreached = 1<<53 - 1
	// wholeExponent is the bits of 2^52. The fraction of a float64 with this exponent counts in units of 1.
	wholeExponent = 0x433 << 52
)

// RadiusLimit is a limit on the second cost, in the form in which Pull applies it to offers.
type RadiusLimit struct {
	// bits selects the exponent of an offer, and the complement of its second cost.
	bits uint64
	// least is the smallest number that those bits may be.
	least float64
}

// NewRadiusLimit admits the routes whose length&mask is at most most. The mask must be a power of two less 1, and
// below 2^52. No length of 2^52 or more is admitted.
func NewRadiusLimit(mask, most int64) RadiusLimit {
	return RadiusLimit{bits: wholeExponent | uint64(mask), least: float64(1<<52 + mask - most)}
}

// admits reports whether the route of an offer is within the limit. Masking the offer's bits drops its
// sign and its turning, and leaves the number 2^52 + mask - cost, where cost is the second cost. That is
// at least l.least exactly if the cost is within the limit. The offer of a route of 2^52 or more lacks the
// exponent of 2^52, and fails too.
func (l RadiusLimit) admits(offer float64) bool {
	return math.Float64frombits(math.Float64bits(offer)&l.bits) >= l.least
}

// offerOf returns the offer that an arc of some length makes from a label of 0. Every offer is negative, so that 0
// can stand for none, and the least offer is the best.
func offerOf(length float64) float64 { return length - radiusUnreached }

// inlineArcs is the number of arcs into a vertex that its pullRecord holds. That covers a crossroads.
const inlineArcs = 3

// pullRecord has, in one cache line, what Pull needs to know of a vertex. The kernel takes all inline arcs without a
// branch, so that it can wait for the rows of their tails at the same time.
type pullRecord struct {
	limit RadiusLimit
	// These are the first arcs into the vertex. A place that is not needed has the vertex itself, and the offer 0.
	offers [inlineArcs]float64
	tails  [inlineArcs]int32
	// The further arcs are those from firstExtra to endExtra-1 in InArcs.extras.
	firstExtra, endExtra int32
	_                    int32 // This fills the cache line.
}

// extraArc is an arc that the pullRecord of its head has no room for.
type extraArc struct {
	offer float64
	tail  int32
}

// InArcs lists the arcs of a graph by their heads, for Pull.
type InArcs struct {
	records []pullRecord
	extras  []extraArc
}

// NewInArcs takes a graph's arcs with their directions reversed, and the limit on the routes that end at each vertex.
func NewInArcs(reversed Arcs, limitAt func(v int32) RadiusLimit) InArcs {
	in := InArcs{records: make([]pullRecord, len(reversed.Start)-1)}
	for v := range int32(len(in.records)) {
		record := &in.records[v]
		record.limit = limitAt(v)
		record.tails = [inlineArcs]int32{v, v, v}
		record.firstExtra = int32(len(in.extras))
		first := reversed.Start[v]
		for i, tail := range reversed.Heads[first:reversed.Start[v+1]] {
			offer := offerOf(reversed.Lengths[int(first)+i])
			if i < inlineArcs {
				record.tails[i], record.offers[i] = tail, offer
			} else {
				in.extras = append(in.extras, extraArc{offer: offer, tail: tail})
			}
		}
		record.endExtra = int32(len(in.extras))
	}
	return in
}

// RadiusLabels are the labels of a batch of sources under a radius. No arc may enter a source.
//
// Most arcs that leave a source matter to no lane of a given batch, so Pull does not look at any of them. Instead,
// Start notes the offers of the batch's own sources at the heads of their arcs. Those are called first offers.
type RadiusLabels struct {
	labels *Labels
	in     InArcs
	// firstOffers has a row for each vertex in offered, after a row of zeros that all other vertices share.
	firstOffers []Row
	offered     []int32
	// firstOffersOf has, for each vertex, the index of its row in firstOffers.
	firstOffersOf []int32
}

// NewRadiusLabels returns labels in which no vertex is reached. The arcs in out are all arcs of the graph, with the
// width Float. Those in the other list must include every arc whose tail can be reached by an arc.
func NewRadiusLabels(isa ISA, out Arcs, in InArcs) *RadiusLabels {
	// NewLabels takes a stretch, which is 1 as whole lengths tie only if they are equal. It gives
	// unreached vertices the first float above the horizon, which is then radiusUnreached.
	const exactly, horizon = 1, radiusUnreached - 1
	return &RadiusLabels{
		labels:        NewLabels(isa, out, exactly, horizon),
		in:            in,
		firstOffers:   make([]Row, 1),
		firstOffersOf: make([]int32, len(in.records)),
	}
}

// Start makes v the source of a lane. The caller must then pull the heads of v's arcs.
func (r *RadiusLabels) Start(v int32, lane int) {
	r.labels.Start(v, lane)
	out := &r.labels.arcs
	for arc := out.Start[v]; arc < out.Start[v+1]; arc++ {
		head, offer := out.Heads[arc], offerOf(out.Lengths[arc])
		if !r.in.records[head].limit.admits(offer) {
			continue
		}
		// The head still has the shared row of zeros, and needs a row of its own.
		if r.firstOffersOf[head] == 0 {
			r.firstOffersOf[head] = int32(len(r.firstOffers))
			r.firstOffers = append(r.firstOffers, Row{})
			r.offered = append(r.offered, head)
		}
		r.firstOffers[r.firstOffersOf[head]][lane] = offer
	}
}

// Set overwrites the label of a lane at v.
func (r *RadiusLabels) Set(v int32, lane int, label float64) { r.labels.rows[v][lane] = label }

// Reset forgets the sources, and makes the given vertices unreached in every lane.
func (r *RadiusLabels) Reset(vertices []int32) {
	for _, v := range vertices {
		r.labels.Reset(v)
	}
	for _, v := range r.offered {
		r.firstOffersOf[v] = 0
	}
	r.offered = r.offered[:0]
	r.firstOffers = r.firstOffers[:1]
}

// View is as for Labels.
func (r *RadiusLabels) View(targets Targets) *DistanceRows { return r.labels.View(targets) }

// Pull takes each of the heads in turn, and sets its label in every lane to the best route that the limit admits,
// among those that add one arc to a present label. The head's old label plays no part, so a label can rise.
//
// Pull overwrites the start of the slice with the heads whose rows have changed, and returns that part.
func (r *RadiusLabels) Pull(heads []int32) (changed []int32) {
	rows, in := r.labels.rows, &r.in
	if isa := r.labels.isa; isa != None {
		const bytesPerHead = 4
		changedBytes := pullKernel(isa, heads, rows, in.records, in.extras, r.firstOffersOf, r.firstOffers)
		return heads[:changedBytes/bytesPerHead]
	}
	changed = heads[:0]
	for _, v := range heads {
		best, record := r.firstOffers[r.firstOffersOf[v]], &in.records[v]
		for i, tail := range record.tails {
			// A place that names v itself holds no arc.
			if tail != v {
				best.takeOffers(&rows[tail], record.offers[i], record.limit)
			}
		}
		for _, arc := range in.extras[record.firstExtra:record.endExtra] {
			best.takeOffers(&rows[arc.tail], arc.offer, record.limit)
		}
		for lane := range best {
			// This turns an offer back into a label, and the 0 of no offer into an unreached label.
			best[lane] += radiusUnreached
		}
		if best != rows[v] {
			rows[v] = best
			changed = append(changed, v)
		}
	}
	return changed
}

// takeOffers lowers a row of offers to those that the limit admits over one arc, whose tail has the given labels.
func (r *Row) takeOffers(labels *Row, arcOffer float64, limit RadiusLimit) {
	for lane, label := range labels {
		if offer := label + arcOffer; offer < r[lane] && limit.admits(offer) {
			r[lane] = offer
		}
	}
}

// Tight is as for Labels, but an arc is tight only if its route equals the label of its head. A route that is less
// than that label has been cut off by the limit. No arc is tight in a lane that has not reached both of its ends.
func (r *RadiusLabels) Tight(visits []Visit, t *Trace, leaving []uint32) {
	rows, out := r.labels.rows, &r.labels.arcs
	if isa := r.labels.isa; isa != None {
		runs := tightExactlyKernel(isa, raw(rows), raw(out.Lengths), out.Start, out.Heads,
			t.hasArcs(), visits, t.freeRuns(len(visits)), t.Steps, t.Arcs, leaving)
		t.SetLength(len(t.Runs) + runs)
		return
	}
	// tightInPlainGo writes a step for each arc of a visit, with those of the visit's lanes that this
	// function finds tight. It sets leaving to the union of each vertex's steps.
	r.labels.tightInPlainGo(visits, t, leaving, func(tail, arc int32) (lanes uint32) {
		headLabels, length := &rows[out.Heads[arc]], out.Lengths[arc]
		for lane, label := range &rows[tail] {
			if label+length == headLabels[lane] {
				lanes |= 1 << lane
			}
		}
		return lanes
	})
}
