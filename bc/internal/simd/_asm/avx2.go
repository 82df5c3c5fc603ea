package main

type avx2 struct {
	x86
	vectorMasks
	signsOnly bool // whether only the highest bit of each lane of the mask is right
}

func newAVX2() backEnd { return &avx2{x86: x86{"AVX2", "Y", 32}} }

func (*avx2) jumpIfBits(vectors []vector, relation, label string) {
	all := union(vectors)
	emit("VPTEST", all, all)
	emit(lookUp(x86Integers, relation), label)
}

func (*avx2) compare(n number, chunks int, body func(i int, result operand)) (all register) {
	for i := range chunks {
		part, before := newRegister(), i*n.lanes()
		body(i, temp)
		emit(map[int]string{8: "VMOVMSKPD", 4: "VMOVMSKPS", 1: "VPMOVMSKB"}[n.bytes], temp, part)
		if before == 0 {
			all = part
		} else {
			emit("SHLQ", before, part)
			emit("ORQ", part, all)
		}
	}
	return all
}

// eachChunk repeats 32 bits in all lanes, and shifts each lane's own bit to the top.
func (x *avx2) eachChunk(n number, bits address, chunks int, _ bool, body func(i int)) {
	shifts := table("shifts"+packed(n), 32, n.bytes, func(lane int) uint64 { return uint64(31 - lane) })
	emit("VPBROADCASTD", bits, maskBits)
	x.signsOnly = true
	width := map[number]string{f64: "Q", f32: "D"}[n]
	emit("VPSLLV"+width, shifts.chunk(chunks-1), maskBits, maskBits)
	for i := range chunks {
		emit("VPSLL"+width, (chunks-1-i)*n.lanes(), maskBits, laneMask)
		body(i)
	}
	x.signsOnly = false
}

func (x *avx2) keep(n number, to vector, from operand) {
	switch _, loads := from.(address); {
	case loads:
		emit("VMASKMOV"+packed(n), from, laneMask, to)
	case x.signsOnly:
		x.zero(to)
		emit("VBLENDV"+packed(n), laneMask, from, to, to)
	default:
		emit("VANDPD", laneMask, from, to)
	}
}
