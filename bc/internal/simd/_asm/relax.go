package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// eachArc loads the row from, and runs body for each arc with the head's row and the arc's length
// in the register factor.
func (x isa) eachArc(body func(arc Register, head, to Mem)) {
	rows, from := pointer("rows"), Mem{Base: pointer("from")}
	heads, lengths, arc := pointer("heads"), pointer("lengths"), GP64()
	for i := range x.searchChunks() {
		VMOVUPD(x.chunk(from, i), x.row(i))
	}
	XORQ(arc, arc)
	loop(arc, pointer("arcs"), func() {
		head := Mem{Base: heads, Index: arc, Scale: 4}
		VBROADCASTSD(Mem{Base: lengths, Index: arc, Scale: 8}, x.factor())
		body(arc, head, element(rows, head, rowShift))
		INCQ(arc)
	})
	VZEROUPPER()
	RET()
}

func (x isa) relax() {
	x.function("relax", "func(rows, from, heads, lengths *byte, arcs int, changed *byte)")
	changed := pointer("changed")
	x.eachArc(func(_ Register, head, to Mem) {
		route, known := x.spare(), x.sum()
		improved := x.compareAll(x.searchChunks(), x.lanes(), func(i int, result Register) {
			VADDPD(x.factor(), x.row(i), route)
			VMOVUPD(x.chunk(to, i), known)
			VCMPPD(less, known, route, result)
			VMINPD(known, route, route)
			VMOVUPD(route, x.chunk(to, i))
		})
		ORL(improved.As32(), element(changed, head, 2))
	})
}

func (x isa) tight() {
	x.function("tight", "func(rows, from, heads, lengths *byte, arcs int, masks *byte, stretch float64)")
	masks, stretch := pointer("masks"), x.one()
	VBROADCASTSD(parameter("stretch"), stretch)
	x.eachArc(func(arc Register, _, to Mem) {
		route, limit := x.spare(), x.sum()
		tied := x.compareAll(x.searchChunks(), x.lanes(), func(i int, result Register) {
			VADDPD(x.factor(), x.row(i), route)
			VMULPD(x.chunk(to, i), stretch, limit)
			VCMPPD(lessOrEqual, limit, route, result)
		})
		MOVL(tied.As32(), Mem{Base: masks, Index: arc, Scale: 4})
	})
}
