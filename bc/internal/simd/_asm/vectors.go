package main

// This file names the vector registers, and moves rows in and out of them.

import "math"

// A vector names one of 16 vector registers, which is as many as AVX2 has. Descriptions assign vectors by hand, and
// give them local names for what they hold, as in "const length = uniform".
type vector int

// rowVectors is how many vectors are set aside for the chunks of a row. They are row(0), row(1) and so on.
const rowVectors = 8

func row(i int) vector { return vector(i) }

const (
	// maskBits and laneMask hold the mask in the back ends that have no mask registers. Descriptions leave them alone.
	maskBits vector = rowVectors + iota
	laneMask
	// temp is for short-lived values. Several operations overwrite it, and their comments say so.
	temp
	// spare is free for any use.
	spare
	// uniform is for a number that is broadcast, such as an arc's length. All its lanes must have the same value,
	// because NEON gives it only half the room of other vectors.
	uniform
	// sum is the vector whose lanes addSumTo adds up. It is otherwise free for any use.
	sum
	// maximum belongs to loadMaximum, noteMaximum and storeMaximum. Kernels without them may use it like uniform.
	maximum
	// one holds 1 in the kernels that need that constant. Other kernels may use it like uniform.
	one
)

// fillFloat sets all lanes to a constant.
func fillFloat(to vector, value float64) { cpu.fill(to, math.Float64bits(value)) }

// A span is a run of a row's chunks that the row vectors hold at one time: row(i) holds chunk start+i.
type span struct {
	start  int
	chunks int
}

// spansOf cuts a row of so many chunks into spans that fit the row vectors.
func spansOf(chunks int) (spans []span) {
	for start := 0; start < chunks; start += rowVectors {
		spans = append(spans, span{start: start, chunks: min(chunks, rowVectors)})
	}
	return spans
}

// of returns the address at which the span begins in a row.
func (s span) of(wholeRow address) address { return wholeRow.chunk(s.start) }

// loadRow loads so many chunks into the row vectors.
func loadRow(from address, chunks int) {
	for i := range chunks {
		cpu.move(row(i), from.chunk(i))
	}
}

// storeRow stores so many chunks from the row vectors.
func storeRow(to address, chunks int) {
	for i := range chunks {
		cpu.move(to.chunk(i), row(i))
	}
}

// zeroRow zeroes so many row vectors.
func zeroRow(chunks int) {
	for i := range chunks {
		cpu.zero(row(i))
	}
}

// union returns a vector that has the bits of all the vectors. If they are several, the result is temp.
func union(vectors []vector) vector {
	combined := vectors[0]
	for _, v := range vectors[1:] {
		bits.or(temp, combined, v)
		combined = temp
	}
	return combined
}

// vectorMasks supplies masked operations to AVX2 and NEON, which have no mask registers. Their mask is the vector
// laneMask, in which a selected lane has all bits set and any other lane is 0.
type vectorMasks struct{}

func (vectorMasks) maskAtMost(a, b vector) { f64.atMost(laneMask, a, b) }

func (vectorMasks) maskPositive(v vector) {
	cpu.zero(temp)
	f64.less(temp, temp, v)
	bits.and(laneMask, laneMask, temp)
}

func (vectorMasks) keepProduct(to, times vector, from address) {
	cpu.keep(f64, to, from)
	f64.multiply(to, to, times)
}

func (vectorMasks) where(operation string, to, a vector, b operand) {
	cpu.keep(f64, temp, b)
	cpu.apply(operation, f64, to, a, temp)
}
