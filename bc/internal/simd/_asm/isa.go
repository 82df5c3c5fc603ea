package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// isa hides the differences between the instruction sets, which are mostly about masks.
//
// Vector registers are assigned by hand, because avo would use those above 15 in AVX2 code too.
// Registers 0 to 7 hold a row or a part of one. The others have names, below.
type isa struct {
	name    string
	bytes   int // of a vector
	masked  bool
	vectors []VecPhysical
}

var (
	avx2   = isa{"AVX2", 32, false, []VecPhysical{Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7, Y8, Y9, Y10, Y11, Y12, Y13, Y14, Y15}}
	avx512 = isa{"AVX512", 64, true, []VecPhysical{Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7, Z8, Z9, Z10, Z11, Z12, Z13, Z14, Z15}}
)

const rowRegisters = 8

func (x isa) row(i int) VecPhysical { return x.vectors[i] }
func (x isa) maskBits() VecPhysical { return x.vectors[8] }
func (x isa) laneMask() VecPhysical { return x.vectors[9] }
func (x isa) temp() VecPhysical     { return x.vectors[10] }
func (x isa) spare() VecPhysical    { return x.vectors[11] }
func (x isa) factor() VecPhysical   { return x.vectors[12] }
func (x isa) sum() VecPhysical      { return x.vectors[13] }
func (x isa) peak() VecPhysical     { return x.vectors[14] }
func (x isa) one() VecPhysical      { return x.vectors[15] }

// lanes is the number of float64 in a vector.
func (x isa) lanes() int { return x.bytes / 8 }

// chunk addresses vector number i of a row.
func (x isa) chunk(row Mem, i int) Mem { return row.Offset(i * x.bytes) }

func (x isa) function(name, signature string) {
	TEXT(name+x.name, NOSPLIT, signature)
	Pragma("noescape")
}

func pointer(name string) Register { return Load(Param(name), GP64()) }

var labels int

func newLabel(purpose string) string {
	labels++
	return fmt.Sprintf("%s%d", purpose, labels)
}

// loop emits body while cursor differs from end. The body advances one of them.
func loop(cursor, end Op, body func()) {
	again, done := newLabel("loop"), newLabel("done")
	CMPQ(cursor, end)
	JE(LabelRef(done))
	Label(again)
	body()
	CMPQ(cursor, end)
	JNE(LabelRef(again))
	Label(done)
}

// past returns base + count*size.
func past(base, count Register, size int) Register {
	end := GP64()
	IMUL3Q(U32(size), count, end)
	ADDQ(base, end)
	return end
}

func loadIndex(from Mem) GPVirtual {
	index := GP64()
	MOVLQSX(from, index)
	return index
}

func zero(v VecPhysical) { VXORPD(v.AsX(), v.AsX(), v.AsX()) }

func broadcast(bits uint64, to VecPhysical) {
	word := GP64()
	MOVQ(U64(bits), word)
	VMOVQ(word, to.AsX())
	VPBROADCASTQ(to.AsX(), to)
}

func broadcastFloat(value float64, to VecPhysical) { broadcast(math.Float64bits(value), to) }

// These move bit i of a repeated 32-bit mask to the sign of lane i, in lanes of 64 and of 32 bits.
var laneShifts, narrowLaneShifts Mem

func declareLaneShifts() {
	laneShifts = GLOBL("laneShifts", RODATA|NOPTR)
	for lane := range 32 {
		DATA(8*lane, U64(31-lane))
	}
	narrowLaneShifts = GLOBL("narrowLaneShifts", RODATA|NOPTR)
	for lane := range 32 {
		DATA(4*lane, U32(31-lane))
	}
}

// eachChunk runs body for vectors 0 to chunks-1, with the mask set to their bits of the word at bits.
func (x isa) eachChunk(bits Mem, chunks int, body func(i int)) {
	if !x.masked {
		VPBROADCASTD(bits, x.maskBits())
	}
	for i := range chunks {
		if x.masked {
			KMOVB(bits.Offset(i), K1)
		} else {
			VPSLLVQ(x.chunk(laneShifts, i), x.maskBits(), x.laneMask())
		}
		body(i)
	}
}

// loadWhere loads the masked lanes and zeroes the others.
func (x isa) loadWhere(from Mem, to VecPhysical) {
	if x.masked {
		VMOVUPD_Z(from, K1, to)
	} else {
		VMASKMOVPD(from, x.laneMask(), to)
	}
}

// addWhere adds the masked lanes of from to sum.
func (x isa) addWhere(from Mem, sum VecPhysical) {
	if x.masked {
		VADDPD(from, sum, K1, sum)
		return
	}
	x.loadWhere(from, x.temp())
	VADDPD(x.temp(), sum, sum)
}

// addProductWhere adds the masked lanes of from, times factor, to sum.
func (x isa) addProductWhere(from Mem, factor, sum VecPhysical) {
	if x.masked {
		VFMADD231PD(from, factor, K1, sum)
		return
	}
	x.loadWhere(from, x.temp())
	VFMADD231PD(x.temp(), factor, sum)
}

// productWhere multiplies the masked lanes and zeroes the others.
func (x isa) productWhere(from Mem, factor, to VecPhysical) {
	if x.masked {
		VMULPD_Z(from, factor, K1, to)
		return
	}
	x.loadWhere(from, to)
	VMULPD(factor, to, to)
}

// keepWhere copies the masked lanes of from and zeroes the others.
func (x isa) keepWhere(from, to VecPhysical) {
	if x.masked {
		VMOVAPD_Z(from, K1, to)
	} else {
		zero(to)
		VBLENDVPD(x.laneMask(), from, to, to)
	}
}

// quotient divides. On AVX-512 an estimate and two Newton steps beat a division; they need the
// register one, and borrow temp and maskBits.
func (x isa) quotient(dividend, divisor, to VecPhysical) {
	if !x.masked {
		VDIVPD(divisor, dividend, to)
		return
	}
	reciprocal, residual := x.temp(), x.maskBits()
	VRCP14PD(divisor, reciprocal)
	for range 2 {
		VMOVAPD(x.one(), residual)
		VFNMADD231PD(divisor, reciprocal, residual)
		VFMADD231PD(residual, reciprocal, reciprocal)
	}
	VMULPD(dividend, reciprocal, to)
}

// addSumTo adds up the lanes of the register sum, and adds that to a float64.
func (x isa) addSumTo(total Mem) {
	sum, temp := x.sum(), x.temp()
	if x.masked {
		VEXTRACTF64X4(U8(1), sum, temp.AsY())
		VADDPD(temp.AsY(), sum.AsY(), sum.AsY())
	}
	VEXTRACTF128(U8(1), sum.AsY(), temp.AsX())
	VADDPD(temp.AsX(), sum.AsX(), sum.AsX())
	VUNPCKHPD(sum.AsX(), sum.AsX(), temp.AsX())
	VADDSD(total, sum.AsX(), sum.AsX())
	VADDSD(temp.AsX(), sum.AsX(), sum.AsX())
	VMOVSD(sum.AsX(), total)
}

// comparison emits one vector comparison into a mask register, or on AVX2 a vector register.
type comparison func(chunk int, result Register)

// compareAll returns the results of comparing vectors of the given number of lanes, as bits.
func (x isa) compareAll(chunks, lanes int, compare comparison) GPVirtual {
	bits := GP64()
	if x.masked {
		KMOVQ(joinMasks(0, chunks, lanes, compare), bits)
		return bits
	}
	for i := range chunks {
		part := bits
		if i > 0 {
			part = GP64()
		}
		compare(i, x.temp())
		if lanes == x.lanes() {
			VMOVMSKPD(x.temp(), part.As32())
		} else {
			VMOVMSKPS(x.temp(), part.As32())
		}
		if i > 0 {
			SHLQ(U8(i*lanes), part)
			ORQ(part, bits)
		}
	}
	return bits
}

func joinMasks(first, chunks, lanes int, compare comparison) Register {
	joined := K()
	if chunks == 1 {
		compare(first, joined)
		return joined
	}
	low := joinMasks(first, chunks/2, lanes, compare)
	high := joinMasks(first+chunks/2, chunks/2, lanes, compare)
	map[int]func(high, low, to Op){16: KUNPCKBW, 32: KUNPCKWD, 64: KUNPCKDQ}[chunks*lanes](low, high, joined)
	return joined
}

// Predicates of VCMPPD.
const less, lessOrEqual = U8(0x11), U8(0x12)

// storePeak folds the register peak into 32 bytes.
func (x isa) storePeak(to Mem) {
	if x.masked {
		VEXTRACTF64X4(U8(1), x.peak(), x.temp().AsY())
		VPMAXUD(x.temp().AsY(), x.peak().AsY(), x.peak().AsY())
	}
	VMOVDQU(x.peak().AsY(), to)
}

// parameter addresses an argument where the caller put it.
func parameter(name string) Mem {
	resolved, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}
