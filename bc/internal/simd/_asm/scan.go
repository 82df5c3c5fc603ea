package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const scanWidth = 8

// declareKept emits, for each byte, the numbers of its set bits. They stand in the places from which
// interleaving the halves of four vectors brings them into order.
func declareKept() Mem {
	table := GLOBL("kept", RODATA|NOPTR)
	for set := range 1 << scanWidth {
		entry, found := uint64(0), 0
		for bit := range scanWidth {
			if set>>bit&1 != 0 {
				entry |= uint64(bit) << (8 * (found/2 + found%2*4))
				found++
			}
		}
		DATA(8*set, U64(entry))
	}
	return table
}

// scan takes eight arcs at a time, in AVX2 for both levels. Plain loads beat a gather.
func scan() {
	kept := declareKept()
	counting := GLOBL("counting", RODATA|NOPTR)
	for i := range scanWidth {
		DATA(4*i, U32(i))
	}

	TEXT("scan", NOSPLIT, "func(visits *byte, visitCount int, start, heads, seen, steps *byte) int")
	Pragma("noescape")
	start, heads, seen, table := pointer("start"), pointer("heads"), pointer("seen"), GP64()
	visit, step := Mem{Base: pointer("visits")}, Mem{Base: pointer("steps")}
	tails, lanes, ends, none, masks, arcs, picks, temp := Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7
	LEAQ(kept, table)
	zero(none)
	loop(visit.Base, past(visit.Base, pointer("visitCount"), visitSize), func() {
		span := Mem{Base: start, Index: loadIndex(visit.Offset(visitVertex)), Scale: 4}
		arc, end := loadIndex(span), loadIndex(span.Offset(4))
		more, next := newLabel("more"), newLabel("next")
		CMPQ(arc, end)
		JE(LabelRef(next))
		VPBROADCASTD(visit.Offset(visitVertex), tails)
		VPBROADCASTD(visit.Offset(visitMask), lanes)
		VPBROADCASTD(span.Offset(4), ends)
		Label(more)
		head := Mem{Base: heads, Index: arc, Scale: 4}
		for i := range scanWidth {
			word := Mem{Base: seen, Index: loadIndex(head.Offset(4 * i)), Scale: 4}
			if i == 0 {
				VPBROADCASTD(word, masks)
			} else {
				VPBROADCASTD(word, temp)
				VPBLENDD(U8(1<<i), temp, masks, masks)
			}
		}
		VPANDN(lanes, masks, masks)
		VMOVD(arc.As32(), arcs.AsX())
		VPBROADCASTD(arcs.AsX(), arcs)
		VPADDD(counting, arcs, picks)
		VPCMPGTD(picks, ends, picks)
		VPCMPEQD(none, masks, temp)
		VPANDN(picks, temp, temp)
		set := GP64()
		VMOVMSKPS(temp, set.As32())

		VPMOVZXBD(Mem{Base: table, Index: set, Scale: 8}, picks)
		VPADDD(picks, arcs, arcs)
		VPERMD(masks, picks, masks)
		VPERMD(head, picks, picks)
		storeSteps(step, arcs, tails, picks, masks)
		POPCNTQ(set, set)
		SHLQ(U8(4), set)
		ADDQ(set, step.Base)
		ADDQ(U8(scanWidth), arc)
		CMPQ(arc, end)
		JL(LabelRef(more))
		Label(next)
		ADDQ(U8(visitSize), visit.Base)
	})
	SUBQ(pointer("steps"), step.Base)
	SHRQ(U8(4), step.Base)
	Store(step.Base, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

func storeSteps(steps Mem, arcs, tails, heads, masks VecPhysical) {
	front, back, two := Y8, Y9, Y10
	for half, interleave := range []func(...Op){VPUNPCKLDQ, VPUNPCKHDQ} {
		interleave(tails, arcs, front)
		interleave(masks, heads, back)
		for quarter, join := range []func(...Op){VPUNPCKLQDQ, VPUNPCKHQDQ} {
			join(back, front, two)
			VMOVDQU(two, steps.Offset(2*stepSize*(2*half+quarter)))
		}
	}
}
