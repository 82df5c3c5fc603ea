package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func (x isa) searchChunks() int { return searchLanes / x.lanes() }

// element addresses entry number *index of an array whose entries have 2^shift bytes.
func element(array Register, index Mem, shift uint8) Mem {
	at := loadIndex(index)
	SHLQ(U8(shift), at)
	ADDQ(array, at)
	return Mem{Base: at}
}

func prefetchRow(rows Register, head Mem) {
	row := element(rows, head, rowShift)
	for offset := 0; offset < 1<<rowShift; offset += 64 {
		PREFETCHT0(row.Offset(offset))
	}
}

func (x isa) count() {
	x.function("count", "func(rows, targets, visits *byte, visitCount int, steps, peak *byte)")
	rows, targets, peak := pointer("rows"), pointer("targets"), Mem{Base: pointer("peak")}
	visit, step := Mem{Base: pointer("visits")}, Mem{Base: pointer("steps")}
	VMOVDQU(peak, x.peak().AsY())
	loop(visit.Base, past(visit.Base, pointer("visitCount"), visitSize), func() {
		from := element(rows, visit.Offset(visitVertex), rowShift)
		VBROADCASTSD(element(targets, visit.Offset(visitVertex), targetShift).Offset(targetCopies), x.factor())
		for i := range x.searchChunks() {
			VMOVUPD(x.chunk(from, i), x.row(i))
			VPMAXUD(x.row(i), x.peak(), x.peak())
		}
		loop(step.Base, past(step.Base, loadIndex(visit.Offset(visitSteps)), stepSize), func() {
			prefetchRow(rows, step.Offset(stepPadding*stepSize+stepHead))
			to := element(rows, step.Offset(stepHead), rowShift)
			x.eachChunk(step.Offset(stepMask), x.searchChunks(), func(i int) {
				x.addProductToMemoryWhere(x.row(i), x.factor(), x.chunk(to, i))
			})
			ADDQ(U8(stepSize), step.Base)
		})
		ADDQ(U8(visitSize), visit.Base)
	})
	x.storePeak(peak)
	VZEROUPPER()
	RET()
}

// storePeak folds the register peak into 32 bytes.
func (x isa) storePeak(to Mem) {
	if x.masked {
		VEXTRACTF64X4(U8(1), x.peak(), x.temp().AsY())
		VPMAXUD(x.temp().AsY(), x.peak().AsY(), x.peak().AsY())
	}
	VMOVDQU(x.peak().AsY(), to)
}

func (x isa) spread(name string, withEdges bool) {
	x.function(name, "func(rows, targets, visits *byte, visitCount int, steps *byte, stepCount int, send, through, edges, along *byte)")
	rows, targets, visits := pointer("rows"), pointer("targets"), pointer("visits")
	visit := Mem{Base: past(visits, pointer("visitCount"), visitSize)}
	step := Mem{Base: past(pointer("steps"), pointer("stepCount"), stepSize)}
	var edge Mem
	if withEdges {
		edge = Mem{Base: past(pointer("edges"), pointer("stepCount"), 4)}
	}
	broadcastFloat(1, x.one())
	copies := x.peak()
	loop(visit.Base, visits, func() {
		SUBQ(U8(visitSize), visit.Base)
		row := element(rows, visit.Offset(visitVertex), rowShift)
		target := element(targets, visit.Offset(visitVertex), targetShift)
		VBROADCASTSD(target.Offset(targetCopies), copies)
		for i := range x.searchChunks() {
			zero(x.row(i))
		}
		steps := loadIndex(visit.Offset(visitSteps))
		NEGQ(steps)
		loop(step.Base, past(step.Base, steps, stepSize), func() {
			SUBQ(U8(stepSize), step.Base)
			prefetchRow(rows, step.Offset(-stepPadding*stepSize+stepHead))
			next := element(rows, step.Offset(stepHead), rowShift)
			if !withEdges {
				x.eachChunk(step.Offset(stepMask), x.searchChunks(), func(i int) { x.addWhere(x.chunk(next, i), x.row(i)) })
				return
			}
			zero(x.sum())
			x.eachChunk(step.Offset(stepMask), x.searchChunks(), func(i int) {
				x.loadWhere(x.chunk(next, i), x.temp())
				VADDPD(x.temp(), x.row(i), x.row(i))
				VFMADD231PD(x.chunk(row, i), x.temp(), x.sum())
			})
			VMULPD(copies, x.sum(), x.sum())
			SUBQ(U8(4), edge.Base)
			x.addSumTo(element(pointer("along"), edge, 3))
		})

		// Lanes outside the visit's mask have no onward load, and their quotients are discarded.
		zero(x.sum())
		VBROADCASTSD(target.Offset(targetReceive), x.factor())
		send, count := Mem{Base: pointer("send")}, x.spare()
		x.eachChunk(visit.Offset(visitMask), x.searchChunks(), func(i int) {
			VMOVUPD(x.chunk(row, i), count)
			VMULPD(copies, x.row(i), x.row(i))
			VFMADD231PD(count, x.row(i), x.sum())
			x.quotient(count)
			VFMADD231PD(x.chunk(send, i), x.temp(), x.row(i))
			x.replaceWhere(x.row(i), count)
			VMOVUPD(count, x.chunk(row, i))
		})
		x.addSumTo(element(pointer("through"), visit.Offset(visitVertex), 3))
	})
	VZEROUPPER()
	RET()
}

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

// parameter addresses an argument where the caller put it.
func parameter(name string) Mem {
	resolved, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}
