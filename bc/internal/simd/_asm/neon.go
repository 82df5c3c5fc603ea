package main

import (
	"fmt"
	"slices"
)

// neon makes a vector of two 16-byte registers, its halves, because one instruction loads or stores
// such a pair. The vectors whose lanes are all alike have one register for both halves. That leaves a
// pair for operands in memory, which NEON must load first.
type neon struct {
	arm64
	vectorMasks
}

// A half is a register of NEON.
type half uint32

func (h half) String() string         { return fmt.Sprint("F", uint32(h)) }
func (h half) as(lanes string) string { return fmt.Sprintf("V%d.%s", uint32(h), lanes) }

const (
	bitValues half   = 29 // 1, 2, 4 and so on, in the bytes of each word
	loaded    vector = one + 1
)

func halves(v vector) []half {
	special := map[vector][]half{sum: {24, 25}, factor: {26, 26}, maximum: {27, 27}, one: {28, 28}, loaded: {30, 31}}
	if h, found := special[v]; found {
		return h
	}
	return []half{half(2 * v), half(2*v + 1)}
}

// distinct are the halves that an operation must write.
func distinct(v vector) []half { return slices.Compact(halves(v)) }

func (*neon) isa() string      { return "NEON" }
func (*neon) vectorBytes() int { return 32 }

// Go 1.26 has no names for most of these instructions, so they are written as words. The operations
// less and atMost are NEON's "greater" with the operands exchanged.
var neonWords = map[string]uint32{
	"add float64":        0x4e60d400, // FADD
	"subtract float64":   0x4ee0d400, // FSUB
	"multiply float64":   0x6e60dc00, // FMUL
	"divide float64":     0x6e60fc00, // FDIV
	"min float64":        0x4ee0c400, // FMINNM
	"max float64":        0x4e60f400, // FMAX
	"addProduct float64": 0x4e60cc00, // FMLA
	"addProduct float32": 0x4e20cc00, // FMLA
	"less float64":       0x6ee0e400, // FCMGT
	"atMost float64":     0x6e60e400, // FCMGE
	"add int32":          0x4ea08400, // ADD
	"min int32":          0x4ea06c00, // SMIN
	"less int32":         0x4ea03400, // CMGT
	"equal int32":        0x6ea08c00, // CMEQ
	"add uint8":          0x6e200c00, // UQADD
	"min uint8":          0x6e206c00, // UMIN
	"equal uint8":        0x6e208c00, // CMEQ
	"and bits":           0x4e201c00, // AND
	"or bits":            0x4ea01c00, // ORR
	"xor bits":           0x6e201c00, // EOR
	"andNot bits":        0x4e601c00, // BIC

	"max uint32":           0x6ea06400, // UMAX
	"max pairs of uint32":  0x6ea0a400, // UMAXP
	"add pairs of float64": 0x6e60d400, // FADDP
	"add pairs of bytes":   0x4e20bc00, // ADDP
	"even bytes":           0x4e001800, // UZP1
	"widen low float32":    0x0e617800, // FCVTL
	"widen high float32":   0x4e617800, // FCVTL2
	"widen low int32":      0x0f20a400, // SXTL
	"widen high int32":     0x4f20a400, // SXTL2
	"int64 to float64":     0x4e61d800, // SCVTF
}

func word(name string, to half, from ...half) {
	encoded := lookUp(neonWords, name) | uint32(to)
	for i, h := range from {
		encoded |= uint32(h) << []int{5, 16}[i]
	}
	emit(fmt.Sprintf("WORD $0x%08x // %v = %s %v", encoded, to, name, from))
}

// inVector loads an operand if it is an address.
func (x *neon) inVector(o operand) vector {
	if v, ok := o.(vector); ok {
		return v
	}
	x.move(loaded, o)
	return loaded
}

func (x *neon) apply(operation string, n number, to, a, b operand) {
	if from, loads := b.(address); loads && n == first {
		x.loadFirst(loaded, from)
		b = loaded
	}
	if n == first {
		n = f64
	}
	left, right := halves(a.(vector)), halves(x.inVector(b))
	if operation == "less" || operation == "atMost" {
		left, right = right, left
	}
	for i, h := range distinct(to.(vector)) {
		word(operation+" "+n.name, h, left[i], right[i])
	}
}

func (x *neon) move(to, from operand) {
	both := func(o operand) string { return pair(halves(o.(vector))[0], halves(o.(vector))[1]) }
	source, loads := from.(address)
	target, stores := to.(address)
	switch {
	case loads:
		emit("FLDPQ", x.reach(source, false), both(to))
	case stores:
		emit("FSTPQ", both(from), x.reach(target, false))
	default:
		x.apply("or", bits, to, from, from)
	}
}

func (*neon) zero(v vector) {
	for _, h := range distinct(v) {
		emit("VMOVI", 0, h.as("B16"))
	}
}

func (x *neon) loadFirst(to vector, from address) {
	emit(map[int]string{4: "FMOVS", 8: "FMOVD"}[from.size()], x.reach(from, true), halves(to)[0])
}

func (x *neon) broadcast(n number, to vector, from operand) {
	if source, loads := from.(address); loads {
		x.loadFirst(to, source)
		from = to
	}
	letter := map[int]string{4: "S", 8: "D"}[n.bytes]
	for _, h := range distinct(to) {
		emit("VDUP", halves(from.(vector))[0].as(letter+"[0]"), h.as(fmt.Sprint(letter, 16/n.bytes)))
	}
}

func (*neon) fill(to vector, word uint64) {
	r := preload(fmt.Sprint(word), func() register { return load(word) })
	for _, h := range distinct(to) {
		emit("VDUP", r, h.as("D2"))
	}
}

func (x *neon) widen(n number, to vector, from address) {
	narrow := halves(loaded)[0]
	emit("FMOVQ", x.reach(from, false), narrow)
	for i, h := range halves(to) {
		word("widen "+[]string{"low ", "high "}[i]+n.name, h, narrow)
		if n == i32 {
			word("int64 to float64", h, h)
		}
	}
}

func (*neon) scaleAndAdd(v, times vector, term operand) {
	f64.multiply(v, v, times)
	f64.add(v, v, term)
}

func (x *neon) addProductTo(n number, chunk address, times, v vector) {
	x.move(loaded, chunk)
	n.addProduct(loaded, times, v)
	x.move(chunk, loaded)
}

func (*neon) toExponent(v vector) {
	for _, h := range distinct(v) {
		emit("VSHL", 52, h.as("D2"), h.as("D2"))
	}
}

func (x *neon) addSumTo(total address) {
	low, high, before := halves(sum)[0], halves(sum)[1], halves(loaded)[0]
	x.loadFirst(loaded, total)
	word("add float64", low, low, high)
	word("add pairs of float64", low, low, low)
	emit("FADDD", before, low)
	emit("FMOVD", low, x.reach(total, true))
}

func (x *neon) loadMaximum(from address) { emit("FMOVQ", from, halves(maximum)[0]) }
func (x *neon) storeMaximum(to address)  { emit("FMOVQ", halves(maximum)[0], to) }

func (*neon) noteMaximum(counts vector) {
	larger := halves(loaded)[0]
	word("max uint32", larger, halves(counts)...)
	word("max uint32", halves(maximum)[0], halves(maximum)[0], larger)
}

func (x *neon) jumpIfBits(vectors []vector, relation, label string) {
	folded, r := halves(temp)[0], newRegister()
	word("or bits", folded, halves(union(vectors))...)
	word("max pairs of uint32", folded, folded, folded)
	emit("FMOVD", folded, r)
	x.jumpIf(r, relation, 0, label)
}

// compare has no instruction that takes a bit from each lane. It packs the results two registers into
// one, until a lane is a byte. There it gives each its bit's value, and goes on by adding neighbours.
func (x *neon) compare(n number, chunks int, body func(i int, result operand)) register {
	preload("bitValues", func() register {
		emit("VDUP", load(uint64(0x8040201008040201)), bitValues.as("D2"))
		return 0
	})
	pack := func(to, low, high half, laneBits int) int {
		if laneBits > 8 {
			word("even bytes", to, low, high)
		} else {
			word("add pairs of bytes", to, low, high)
		}
		if laneBits == 16 {
			word("and bits", to, to, bitValues)
		}
		return laneBits / 2
	}
	// join packs some chunks into a register and uses those after it, which for 16 chunks end in temp.
	var join func(start, chunks int, into half) (laneBits int)
	join = func(start, chunks int, into half) int {
		if chunks == 1 {
			body(start, temp)
			if n == u8 {
				for _, h := range halves(temp) {
					word("and bits", h, h, bitValues)
				}
			}
			return pack(into, halves(temp)[0], halves(temp)[1], 8*n.bytes)
		}
		join(start, chunks/2, into)
		return pack(into, into, into+1, join(start+chunks/2, chunks/2, into+1))
	}
	packed, all := halves(maskBits)[0], newRegister()
	for laneBits := join(0, chunks, packed); laneBits > 1; {
		laneBits = pack(packed, packed, packed, laneBits)
	}
	if chunks*n.lanes() > 32 {
		emit("FMOVD", packed, all)
	} else {
		emit("FMOVS", packed, all)
	}
	return all
}

// eachChunk looks up the masks of eight lanes at a time. That leaves the vector units to the body.
func (x *neon) eachChunk(n number, bits address, chunks int, sparse bool, body func(i int)) {
	masks := x.reach(table(fmt.Sprint("masks", 8*n.bytes), 256*8, n.bytes, func(i int) uint64 { return -uint64(i / 8 >> (i % 8) & 1) }), false)
	perByte := n.chunks(8)
	for start := 0; start < chunks; start += perByte {
		eight, empty := load(bits.as("byte").next(start/perByte)), newLabel("empty")
		if sparse {
			x.jumpIf(eight, "==", 0, empty)
		}
		entry := address{base: x.scaled(masks.base, eight, 8*n.bytes)}
		for i := range perByte {
			x.move(laneMask, entry.chunk(i))
			body(start + i)
		}
		if sparse {
			x.label(empty)
		}
	}
}

func (*neon) keep(_ number, to vector, from operand) { bits.and(to, laneMask, from) }
