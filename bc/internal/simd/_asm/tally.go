package main

import "math"

// The rows of a Tally's totals.
const totalReached, totalSum, totalReciprocals, totalFarthest, totalGravity = 0, 1, 2, 3, 4

func init() {
	defineTally("tallySums", []int{totalReached, totalSum}, func(distance vector, totals []vector) {
		cpu.where("add", totals[0], totals[0], factor)
		cpu.where("addProduct", totals[1], factor, distance)
	})
	defineTally("tallyReciprocals", []int{totalReciprocals}, func(distance vector, totals []vector) {
		cpu.maskPositive(distance)
		f64.divide(distance, factor, distance)
		cpu.where("add", totals[0], totals[0], distance)
	})
	defineTally("tallyFarthest", []int{totalFarthest}, func(distance vector, totals []vector) {
		cpu.where("max", totals[0], totals[0], distance)
	})
	define("tallyAll", "(whole bool, rows unsafe.Pointer, stride int, numbers []int32, weights []float64, totals []Row, scratch *Row, horizon, doublings float64)", tallyAll)
	define("weighMasks", "(masks []Mask, weights []float64, sums *[MaskLanes]float64)", weighMasks)
}

// defineTally keeps one or two rows of totals in vectors, a strip of lanes at a time. It runs body for
// each chunk of distances, with the weight in factor and the mask set to the lanes within the horizon.
// The distances are int32 if whole, and body gets them as float64.
func defineTally(name string, kept []int, body func(distance vector, totals []vector)) {
	const strip = rowVectors / 2
	define(name, "(whole bool, rows unsafe.Pointer, stride int, numbers []int32, weights []float64, totals []Row, horizon float64)", func() {
		rows, stride, weights, totals := pointer("rows"), load(parameter("stride")), pointer("weights"), pointer("totals")
		horizon, distance := maximum, spare
		cpu.broadcast(f64, horizon, parameter("horizon"))
		for start := 0; start < f64.chunks(searchLanes); start += strip {
			eachTotal := func(move func(stored address, held vector)) {
				for r, total := range kept {
					for i := range strip {
						move(totals.next(total).chunk(start+i), row(2*i+r))
					}
				}
			}
			eachTotal(func(stored address, held vector) { cpu.move(held, stored) })
			eachTarget(rows, weights, stride, func(distances address) {
				for i := range strip {
					either("whole", i32).loadFloats(distance, distances, start+i)
					cpu.maskAtMost(distance, horizon)
					body(distance, []vector{row(2 * i), row(2*i + 1)})
				}
			})
			eachTotal(func(stored address, held vector) { cpu.move(stored, held) })
		}
	})
}

// eachTarget runs body for the rows of the parameter numbers whose weight is not 0, with that in factor.
func eachTarget(rows, weights address, stride register, body func(distances address)) {
	number := pointer("numbers")
	number.each("numbers", func() {
		next, at := newLabel("next"), load(number)
		cpu.jumpIf(weights.at(at), "==", 0, next)
		cpu.broadcast(f64, factor, weights.at(at))
		cpu.do("multiply", at, stride)
		cpu.do("add", at, rows.base)
		body(address{base: at})
		cpu.label(next)
	})
}

// powerOfTwo has the coefficients of the polynomial that meets 2^x at the 11 Chebyshev nodes from -1/2 to 1/2.
// In between, it is within a relative 1e-15.
var powerOfTwo = []float64{
	1, 0.69314718055995, 0.24022650695910097, 0.05550410866444772, 0.009618129107606888, 0.0013333558230164974,
	0.0001540353044173605, 1.5252657260200837e-05, 1.321544258792169e-06, 1.0208690299958306e-07, 7.072585949269224e-09,
}

// tallyAll keeps all five totals in one pass, so that the division and the exponential overlap. The latter is
// 2^x for x = doublings*distance: the nearest whole number to x gives a float's exponent, and the polynomial
// does the rest. A strip of chunks takes its steps side by side, as each waits for the one before.
func tallyAll() {
	const strip, bias = rowVectors / 2, 1023
	// Adding rounder leaves a whole number, with the bias of an exponent, in the lowest bits. The exponent of lowest is that of 0.
	constants := floatTable("exponential", append([]float64{-bias, 0x1.8p52 + bias}, powerOfTwo...))
	lowest, rounder, coefficients := constants, constants.next(1), constants.next(2)
	rows, stride, weights, totals, scratch := pointer("rows"), load(parameter("stride")), pointer("weights"), pointer("totals"), pointer("scratch")
	horizon, doublings := maximum, sum
	cpu.broadcast(f64, horizon, parameter("horizon"))
	cpu.broadcast(f64, doublings, parameter("doublings"))
	eachTarget(rows, weights, stride, func(distances address) {
		for start := 0; start < f64.chunks(searchLanes); start += strip {
			for i := range strip {
				x, weight := row(i), row(strip+i)
				total := func(kind int) address { return totals.next(kind).chunk(start + i) }
				update := func(operation string, kind int, v vector) {
					cpu.apply(operation, f64, spare, v, total(kind))
					cpu.move(total(kind), spare)
				}
				either("whole", i32).loadFloats(x, distances, start+i)
				cpu.maskAtMost(x, horizon)
				cpu.keep(f64, x, x)
				cpu.keep(f64, weight, factor)
				cpu.maskPositive(x)
				f64.divide(spare, factor, x)
				cpu.keep(f64, spare, spare)
				update("add", totalReciprocals, spare)
				update("add", totalReached, weight)
				update("max", totalFarthest, x)
				cpu.move(spare, x)
				cpu.addProductTo(f64, total(totalSum), factor, spare)

				f64.multiply(x, x, doublings)
				f64.max(x, x, lowest)
				f64.add(spare, x, rounder)
				f64.subtract(temp, spare, rounder)
				f64.subtract(x, x, temp)
				cpu.toExponent(spare)
				f64.multiply(weight, weight, spare)
				cpu.move(scratch.chunk(i), weight)
			}
			for degree := len(powerOfTwo) - 1; degree >= 0; degree-- {
				cpu.move(spare, coefficients.next(degree))
				for i := range strip {
					if degree == len(powerOfTwo)-1 {
						cpu.move(row(strip+i), spare)
					} else {
						cpu.scaleAndAdd(row(strip+i), row(i), spare)
					}
				}
			}
			for i := range strip {
				cpu.move(spare, scratch.chunk(i))
				cpu.addProductTo(f64, totals.next(totalGravity).chunk(start+i), spare, row(strip+i))
			}
		}
	})
}

// floatTable repeats each value for as many lanes as any vector has.
func floatTable(name string, values []float64) address {
	const lanes = 8
	return f64.rows(table(name, lanes*len(values), f64.bytes, func(i int) uint64 { return math.Float64bits(values[i/lanes]) }), lanes)
}

// weighMasks keeps the sums of 32 lanes at a time in vectors. It looks up each byte of a mask as eight
// floats, which are 0 or 1.
func weighMasks() {
	const lanes, perByte = 32, 8
	floats := table("bitsAsFloats", 256*perByte, f64.bytes, func(i int) uint64 { return math.Float64bits(float64(i / perByte >> (i % perByte) & 1)) })
	floats = f64.rows(address{base: addressOf(floats)}, perByte)
	strip, sums := pointer("masks").as("uint32"), f64.rows(pointer("sums"), lanes)
	sums.until(addressOf(sums.next(constantOf("MaskLanes")/lanes)), func() {
		loadRow(sums, f64.chunks(lanes))
		mask, weight := strip.cursor(), pointer("weights")
		weight.each("weights", func() {
			next := newLabel("next")
			cpu.jumpIf(mask, "==", 0, next)
			cpu.broadcast(f64, factor, weight)
			for b := range lanes / perByte {
				entry := floats.element(mask.as("byte").next(b))
				for i := range f64.chunks(perByte) {
					f64.addProduct(row(b*f64.chunks(perByte)+i), factor, entry.chunk(i))
				}
			}
			cpu.label(next)
			mask.as("Mask").advance(1)
		})
		storeRow(sums, f64.chunks(lanes))
		strip.advance(1)
	})
}
