package main

import (
	"fmt"
	"math"
)

// An operand is a register, a vector, an address or a constant. Operations take their destination
// first, and only their last operand may be an address unless they say otherwise.
type operand any

// A vector names a vector register. Kernels assign these by hand.
type vector int

// The first vectors hold a row or a group of its chunks: a chunk is as much as fills one vector.
const rowVectors = 8

const (
	// Back ends use these three for the mask and for what operations need in passing.
	maskBits vector = rowVectors + iota
	laneMask
	temp

	spare
	factor // must have the same value in all lanes
	sum
	maximum // belongs to the operations on it, or has the same value in all lanes
	one     // must have the same value in all lanes
)

func row(i int) vector { return vector(i) }

// cpu is the back end that is being written for.
var cpu backEnd

// A backEnd emits the instructions of one instruction set.
type backEnd interface {
	isa() string
	vectorBytes() int
	freeRegisters() []string
	spell(o operand) string
	finish()

	// do applies an operation on integers: move, address, add, subtract, multiply, and, or, xor, shiftLeft
	// or shiftRight. Either operand may be an address, and then its type gives the width.
	do(operation string, to, from operand)
	// change applies increment, not or not32.
	change(operation string, r register)
	moveUnlessZero(to, from, test register)
	// scaled returns base + count*size. element does so for the int32 at an address and a power of two.
	scaled(base, count register, size int) register
	element(base register, index address, size int) register
	prefetch(at address)

	label(name string)
	jump(label string)
	// jumpIf compares integers, by ==, != or >. a may be an address.
	jumpIf(a operand, relation string, b operand, label string)
	jumpIfNegative(r register, label string)
	// jumpIfBits compares all bits of the vectors with zero, by == or !=. It overwrites temp.
	jumpIfBits(vectors []vector, relation, label string)

	// move loads, stores or copies a vector.
	move(to, from operand)
	zero(v vector)
	// loadFirst loads the first lane alone.
	loadFirst(to vector, from address)
	// broadcast fills all lanes from an address or from the first lane of a vector. fill repeats a word.
	broadcast(n number, to vector, from operand)
	fill(to vector, word uint64)
	// widen loads as many narrower numbers as a vector holds float64, and converts them.
	widen(n number, to vector, from address)
	// apply works lane by lane. The methods of number are its operations.
	apply(operation string, n number, to, a, b operand)
	// scaleAndAdd sets v to v*times + term. addProductTo adds v*times to a chunk, and overwrites v.
	scaleAndAdd(v, times vector, term operand)
	addProductTo(n number, chunk address, times, v vector)
	// toExponent moves the lowest 12 bits of each float64 to the places of its sign and exponent, and zeroes the rest.
	toExponent(v vector)
	// addSumTo adds all lanes of sum to a float64. It overwrites sum and temp.
	addSumTo(total address)
	// These keep a simd.maximum in the vector maximum.
	loadMaximum(from address)
	noteMaximum(counts vector)
	storeMaximum(to address)

	// compare returns a bit for each lane of so many chunks, which body compares into result. Fewer
	// than 32 bits may be repeated. It overwrites the mask, and temp once body has compared.
	compare(n number, chunks int, body func(i int, result operand)) register

	// eachChunk runs body for so many chunks, with the mask set to their lanes' bits at an address.
	// If sparse, it may pass over chunks whose mask is empty.
	eachChunk(n number, bits address, chunks int, sparse bool, body func(i int))
	// maskAtMost sets the mask to the lanes in which a <= b. maskPositive narrows it to those in which
	// v, which is not negative, is above 0.
	maskAtMost(a, b vector)
	maskPositive(v vector)
	// keep copies the lanes of the mask, and zeroes the others. keepProduct multiplies them too.
	keep(n number, to vector, from operand)
	keepProduct(to, times vector, from address)
	// where applies an operation on float64 in the lanes of the mask. In the others b may count as 0,
	// which must leave to as it is. It overwrites temp.
	where(operation string, to, a vector, b operand)

	// scanner prepares for the inner loop of Scan, which has little in common between processors.
	scanner() func(s scan)
}

// A number is what a lane holds.
type number struct {
	name  string
	bytes int
}

var (
	f64   = number{"float64", 8}
	f32   = number{"float32", 4}
	i32   = number{"int32", 4}
	u8    = number{"uint8", 1} // Sums saturate.
	bits  = number{"bits", 8}
	first = number{"first", 8} // a float64 in the first lane, with nonsense in the others
)

// lanes is how many fill a vector, and chunks how many vectors a row of so many lanes fills.
func (n number) lanes() int           { return cpu.vectorBytes() / n.bytes }
func (n number) chunks(lanes int) int { return lanes / n.lanes() }

// Where a is NaN, min gives b. Where b is NaN, so is max. Other NaNs differ between processors.
func (n number) min(to, a vector, b operand)      { cpu.apply("min", n, to, a, b) }
func (n number) max(to, a vector, b operand)      { cpu.apply("max", n, to, a, b) }
func (n number) add(to, a vector, b operand)      { cpu.apply("add", n, to, a, b) }
func (n number) subtract(to, a vector, b operand) { cpu.apply("subtract", n, to, a, b) }
func (n number) multiply(to, a vector, b operand) { cpu.apply("multiply", n, to, a, b) }
func (n number) divide(to, a vector, b operand)   { cpu.apply("divide", n, to, a, b) }
func (n number) and(to, a vector, b operand)      { cpu.apply("and", n, to, a, b) }
func (n number) or(to, a vector, b operand)       { cpu.apply("or", n, to, a, b) }
func (n number) xor(to, a vector, b operand)      { cpu.apply("xor", n, to, a, b) }

// addProduct adds a*b to to. andNot is a &^ b.
func (n number) addProduct(to, a vector, b operand) { cpu.apply("addProduct", n, to, a, b) }
func (n number) andNot(to, a, b vector)             { cpu.apply("andNot", n, to, a, b) }

// These give the result of a compare.
func (n number) less(result operand, a, b vector)           { cpu.apply("less", n, result, a, b) }
func (n number) atMost(result operand, a vector, b operand) { cpu.apply("atMost", n, result, a, b) }
func (n number) equal(result operand, a vector, b operand)  { cpu.apply("equal", n, result, a, b) }

// loadFloats loads, as float64, the numbers of a row that go with chunk i of a row of float64.
func (n number) loadFloats(to vector, from address, i int) {
	if n == f64 {
		cpu.move(to, from.chunk(i))
	} else {
		cpu.widen(n, to, from.plus(i*f64.lanes()*n.bytes))
	}
}

// rows takes an address to be that of rows of so many lanes.
func (n number) rows(a address, lanes int) address { return a.as(fmt.Sprintf("[%d]%s", lanes, n.name)) }

// either is narrow if the bool parameter of that name is set, or else f64.
func either(name string, narrow number) number {
	if is(name) {
		return narrow
	}
	return f64
}

func fillFloat(to vector, value float64) { cpu.fill(to, math.Float64bits(value)) }

// load copies an integer or a pointer into a new register.
func load(from operand) register {
	r := newRegister()
	cpu.do("move", r, from)
	return r
}

func zeroed() register {
	r := newRegister()
	cpu.do("xor", r, r)
	return r
}

func addressOf(a address) register {
	r := newRegister()
	cpu.do("address", r, a)
	return r
}

// element is the item of an array whose number is the int32 at index.
func (a address) element(index address) address {
	a.base = cpu.element(a.base, index, a.size())
	return a
}

// past points so many items further on.
func (a address) past(count register) register { return cpu.scaled(a.base, count, a.size()) }

// cursor is a copy that can advance by itself.
func (a address) cursor() address {
	a.base = load(a.base)
	return a
}

func (a address) advance(items int) { cpu.do("add", a.base, items*a.size()) }

// until runs body and advances, until a is at end.
func (a address) until(end register, body func()) {
	loop(a.base, end, func() {
		body()
		a.advance(1)
	})
}

// each runs body for the items of the slice parameter that a points to.
func (a address) each(name string, body func()) { a.until(a.past(length(name)), body) }

// loop runs body while two registers differ. The body advances one of them.
func loop(a, b register, body func()) {
	again, done := newLabel("loop"), newLabel("done")
	cpu.jumpIf(a, "==", b, done)
	cpu.label(again)
	body()
	cpu.jumpIf(a, "!=", b, again)
	cpu.label(done)
}

// inGroups runs body for each group of a row's chunks that fits the row vectors.
func inGroups(chunks int, body func(start, chunks int)) {
	for start := 0; start < chunks; start += rowVectors {
		body(start, min(chunks, rowVectors))
	}
}

// loadRow and storeRow move a group of chunks to and from the row vectors.
func loadRow(from address, chunks int) {
	for i := range chunks {
		cpu.move(row(i), from.chunk(i))
	}
}

func storeRow(to address, chunks int) {
	for i := range chunks {
		cpu.move(to.chunk(i), row(i))
	}
}

func zeroRow(chunks int) {
	for i := range chunks {
		cpu.zero(row(i))
	}
}

// vectorMasks supplies operations to the back ends whose mask is the vector laneMask.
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

// union returns a vector with the bits of all, which is temp if they are several.
func union(vectors []vector) vector {
	all := vectors[0]
	for _, v := range vectors[1:] {
		bits.or(temp, all, v)
		all = temp
	}
	return all
}
