package main

import "fmt"

// A number is the kind of value that each lane of a vector holds. Its methods are the operations that work lane by
// lane, so that f64.add(to, a, b) emits to = a + b in float64. A back end supplies only the pairs of a number and an
// operation that some kernel uses.
type number struct {
	name  string // Go's name for the type, where there is one
	bytes int
}

var (
	f64       = number{"float64", 8}
	f32       = number{"float32", 4}
	i32       = number{"int32", 4}
	u16       = number{"uint16", 2} // Sums and differences saturate, and products wrap round.
	u8        = number{"uint8", 1}  // Sums saturate at 255.
	bits      = number{"bits", 8}   // for logical operations, to which the width of a lane does not matter
	firstLane = number{"first", 8}  // a float64 in the first lane; results are undefined in the other lanes
)

// narrowIf returns the narrow number if the named bool parameter is set, and f64 otherwise.
func narrowIf(name string, narrow number) number {
	if isSet(name) {
		return narrow
	}
	return f64
}

// lanes returns how many such numbers fill a vector.
func (n number) lanes() int { return cpu.vectorBytes() / n.bytes }

// chunks returns how many vectors a row of so many lanes fills.
func (n number) chunks(lanes int) int { return lanes / n.lanes() }

// rows returns the same place as a, with an item that is a row of so many lanes.
func (n number) rows(a address, lanes int) address { return a.as(fmt.Sprintf("[%d]%s", lanes, n.name)) }

// loadFloats loads from a row of such numbers, and converts them to float64. It takes the lanes that chunk i of a
// row of float64 would have.
func (n number) loadFloats(to vector, from address, i int) {
	if n == f64 {
		cpu.move(to, from.chunk(i))
	} else {
		cpu.widen(n, to, from.plus(i*f64.lanes()*n.bytes))
	}
}

// min gives b in the lanes where a is NaN. What a NaN in b gives differs between processors.
func (n number) min(to, a vector, b operand) { cpu.apply("min", n, to, a, b) }

// max gives NaN in the lanes where b is NaN. What a NaN in a gives differs between processors.
func (n number) max(to, a vector, b operand) { cpu.apply("max", n, to, a, b) }

func (n number) add(to, a vector, b operand)      { cpu.apply("add", n, to, a, b) }
func (n number) subtract(to, a vector, b operand) { cpu.apply("subtract", n, to, a, b) }
func (n number) multiply(to, a vector, b operand) { cpu.apply("multiply", n, to, a, b) }
func (n number) divide(to, a vector, b operand)   { cpu.apply("divide", n, to, a, b) }
func (n number) and(to, a vector, b operand)      { cpu.apply("and", n, to, a, b) }
func (n number) or(to, a vector, b operand)       { cpu.apply("or", n, to, a, b) }
func (n number) xor(to, a vector, b operand)      { cpu.apply("xor", n, to, a, b) }

// addProduct sets to += a*b, with a single rounding.
func (n number) addProduct(to, a vector, b operand) { cpu.apply("addProduct", n, to, a, b) }

// andNot sets to = a &^ b.
func (n number) andNot(to, a, b vector) { cpu.apply("andNot", n, to, a, b) }

// The comparisons write to the result that cpu.compare hands to its body.

func (n number) less(result operand, a, b vector)           { cpu.apply("less", n, result, a, b) }
func (n number) atMost(result operand, a vector, b operand) { cpu.apply("atMost", n, result, a, b) }
func (n number) equal(result operand, a vector, b operand)  { cpu.apply("equal", n, result, a, b) }

// A float64 has so many bits of fraction below its exponent, and stores the exponent plus exponentBias.
const (
	fractionBits = 52
	exponentBias = 1023
)
