package main

func init() {
	define("gather", "(seen []Mask, start, tails []int32, lanes *Mask, candidates, found []int32, fresh []Mask) int", gather)
	define("arrive", "(seen []Mask, lanes *Mask, found []int32, fresh []Mask)", arrive)
	define("census", "(masks, planes []Mask)", census)
}

func maskChunks() int { return constantOf("MaskLanes") / 8 / cpu.vectorBytes() }

func gather() {
	seen, start, tails, found, fresh := pointer("seen"), pointer("start"), pointer("tails"), pointer("found"), pointer("fresh")
	chunks := maskChunks()
	vectors := func(i int) []vector { return []vector{row(2 * i), row(2*i + 1)}[:chunks] }
	lanes, missing, offered := vectors(0), vectors(1), vectors(2)
	for i := range chunks {
		cpu.move(lanes[i], pointer("lanes").chunk(i))
	}
	candidate, count := pointer("candidates"), zeroed()
	candidate.each("candidates", func() {
		next, own := newLabel("next"), seen.element(candidate)
		for i := range chunks {
			cpu.move(missing[i], own.chunk(i))
			bits.andNot(missing[i], lanes[i], missing[i])
			cpu.zero(offered[i])
		}
		cpu.jumpIfBits(missing, "==", next)
		v := load(candidate)
		arc, end := load(start.at(v)), load(start.at(v).next(1))
		loop(arc, end, func() {
			from := seen.element(tails.at(arc))
			for i := range chunks {
				bits.or(offered[i], offered[i], from.chunk(i))
			}
			cpu.do("add", arc, 1)
		})
		cpu.do("move", found.at(count), v)
		to := address{base: fresh.past(count)}
		for i := range chunks {
			bits.and(offered[i], offered[i], missing[i])
			cpu.move(to.chunk(i), offered[i])
		}
		cpu.jumpIfBits(offered, "==", next)
		cpu.change("increment", count)
		cpu.label(next)
	})
	cpu.do("move", parameter("ret"), count)
}

func arrive() {
	seen, found, fresh, lanes := pointer("seen"), pointer("found"), pointer("fresh"), pointer("lanes")
	loadRow(lanes, maskChunks())
	found.each("found", func() {
		own := seen.element(found)
		for i := range maskChunks() {
			cpu.move(temp, fresh.chunk(i))
			bits.or(row(i), row(i), temp)
			bits.or(temp, temp, own.chunk(i))
			cpu.move(own.chunk(i), temp)
		}
		fresh.advance(1)
	})
	storeRow(lanes, maskChunks())
}

// census keeps the lowest planes in the first vectors, and the carries on their way up in the next.
func census() {
	held := log2(constantOf("CensusBatch"))
	for chunk := range maskChunks() {
		masks, planes := pointer("masks").chunk(chunk), pointer("planes").chunk(chunk)
		for k := range held {
			cpu.move(row(k), planes.next(k))
		}
		// add takes 2^k masks into the planes below k, and leaves what they carry out in a.
		var add func(k int, masks address, a vector)
		add = func(k int, masks address, a vector) {
			if k == 0 {
				cpu.move(a, masks)
				return
			}
			plane, b := row(k-1), a+1
			add(k-1, masks, a)
			add(k-1, masks.next(1<<(k-1)), b)
			bits.xor(temp, b, a)
			bits.and(a, b, a)
			bits.and(b, temp, plane)
			bits.xor(plane, temp, plane)
			bits.or(a, b, a)
		}
		loop(masks.base, masks.past(length("masks")), func() {
			ripple, carry := newLabel("ripple"), row(held)
			add(held, masks, carry)
			plane := planes.cursor().next(held)
			cpu.label(ripple)
			bits.xor(spare, carry, plane)
			bits.and(carry, carry, plane)
			cpu.move(plane, spare)
			plane.advance(1)
			cpu.jumpIfBits([]vector{carry}, "!=", ripple)
			masks.advance(1 << held)
		})
		for k := range held {
			cpu.move(planes.next(k), row(k))
		}
	}
}
