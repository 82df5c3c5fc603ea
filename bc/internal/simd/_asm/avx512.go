package main

import "fmt"

type avx512 struct{ x86 }

func newAVX512() backEnd { return avx512{x86{"AVX512", "Z", 64}} }

// opmask is the register that holds the mask.
const opmask = "K1"

func (avx512) jumpIfBits(vectors []vector, relation, label string) {
	all := union(vectors)
	emit("VPTESTMQ", all, all, opmask)
	emit("KORTESTB", opmask, opmask)
	emit(lookUp(x86Integers, relation), label)
}

func (x avx512) addSumTo(total address) {
	emit("VEXTRACTF64X4", 1, sum, ymm(temp))
	emit("VADDPD", ymm(temp), ymm(sum), ymm(sum))
	x.x86.addSumTo(total)
}

func (x avx512) storeMaximum(to address) {
	emit("VEXTRACTF64X4", 1, maximum, ymm(temp))
	emit("VPMAXUD", ymm(temp), ymm(maximum), ymm(maximum))
	x.x86.storeMaximum(to)
}

func (avx512) compare(n number, chunks int, body func(i int, result operand)) register {
	// join leaves the bits of some chunks in the mask register of that number, and uses those after it.
	var join func(start, chunks, into int) string
	join = func(start, chunks, into int) string {
		joined := fmt.Sprint("K", into)
		if chunks == 1 {
			body(start, joined)
			return joined
		}
		low, high := join(start, chunks/2, into), join(start+chunks/2, chunks/2, into+1)
		emit(map[int]string{16: "KUNPCKBW", 32: "KUNPCKWD", 64: "KUNPCKDQ"}[chunks*n.lanes()], low, high, joined)
		return joined
	}
	all := newRegister()
	emit("KMOVQ", join(0, chunks, 1), all)
	return all
}

func (avx512) eachChunk(n number, bits address, chunks int, _ bool, body func(i int)) {
	for i := range chunks {
		emit(map[number]string{f64: "KMOVB", f32: "KMOVW"}[n], bits.plus(i*n.lanes()/8), opmask)
		body(i)
	}
}

func (avx512) maskAtMost(a, b vector) { f64.atMost(opmask, a, b) }
func (avx512) maskPositive(v vector)  { emit("VPTESTMQ", v, v, opmask, opmask) }

func (avx512) keep(n number, to vector, from operand) {
	if _, loads := from.(address); loads {
		emit("VMOVU"+packed(n)+".Z", from, opmask, to)
	} else {
		emit("VMOVA"+packed(n)+".Z", from, opmask, to)
	}
}

func (avx512) keepProduct(to, times vector, from address) { emit("VMULPD.Z", from, times, opmask, to) }

func (avx512) where(operation string, to, a vector, b operand) {
	emit(x86Vector(operation, f64), b, a, opmask, to)
}
