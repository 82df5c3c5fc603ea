package main

// This file describes the kernel tallyAll, whose plain Go reference is Tally.addInPlainGo with the gravity wanted. It
// keeps all five totals of tally.go in one pass, so that the division for the reciprocals overlaps with the
// exponential.
//
// The gravity's term is weight * 2^x, for x = doublings*distance. With n the nearest whole number to x, that is
// (weight * 2^n) * 2^(x-n). The power 2^n is made by writing n into a float's exponent, and a polynomial gives 2^(x-n).

import "math"

// powerOfTwo has the coefficients, lowest degree first, of the polynomial that meets 2^x at the 11 Chebyshev nodes
// from -1/2 to 1/2. In between, it is within a relative 1e-15.
var powerOfTwo = []float64{
	1,
	0.69314718055995,
	0.24022650695910097,
	0.05550410866444772,
	0.009618129107606888,
	0.0013333558230164974,
	0.0001540353044173605,
	1.5252657260200837e-05,
	1.321544258792169e-06,
	1.0208690299958306e-07,
	7.072585949269224e-09,
}

const (
	// lowestPower is the n whose stored exponent is 0. The float with that exponent and no fraction is 0.
	lowestPower = -exponentBias
	// rounder is so large that floats near it are whole numbers. Adding it to x therefore rounds x to n, and leaves
	// n plus the exponent's bias in the sum's lowest bits.
	rounder = 0x1.8p52 + exponentBias
)

// gravityTally holds the addresses of the kernel. Each constant is repeated to fill a vector.
type gravityTally struct {
	tallyOperands
	scratch      address // a row in which weight * 2^n waits, for want of vectors
	lowestPower  address
	rounder      address
	coefficients address // of powerOfTwo
}

// doublings holds the parameter of that name: how many times a term doubles with each unit of distance, which is
// -decay/ln(2).
const doublings = sum

// describeTallyAll takes each target's row a few chunks at a time, in three steps. It adds the totals other than
// gravity and takes the power apart, evaluates the polynomial for all those chunks together, and adds the products to
// gravity.
func describeTallyAll() {
	constants := floatTable("exponential", append([]float64{lowestPower, rounder}, powerOfTwo...))
	t := gravityTally{
		tallyOperands: loadTallyOperands(),
		scratch:       pointer("scratch"),
		lowestPower:   constants,
		rounder:       constants.next(1),
		coefficients:  constants.next(2),
	}
	cpu.broadcast(f64, tallyHorizon, parameter("horizon"))
	cpu.broadcast(f64, doublings, parameter("doublings"))

	// Each of the tallyChunks chunks at hand has two row vectors. The first holds its distances and then x-n. The
	// second holds its weights and then the polynomial's value.
	var firsts, seconds []vector
	for i := range tallyChunks {
		firsts = append(firsts, row(i))
		seconds = append(seconds, row(tallyChunks+i))
	}
	// eachTarget passes over the targets of weight 0, and has each other target's weight in
	// targetWeight.
	t.eachTarget(func(distances address) {
		for start := 0; start < f64.chunks(searchLanes); start += tallyChunks {
			for i := range tallyChunks {
				distance := firsts[i]
				weight := seconds[i]
				narrowIf("whole", i32).loadFloats(distance, distances, start+i)
				t.addPlainTotals(start+i, distance, weight)
				t.splitPower(distance, weight)
				cpu.move(t.scratch.chunk(i), weight)
			}
			t.evaluatePolynomial(seconds, firsts)
			for i, fractionalPower := range seconds {
				const scaledWeight = spare
				cpu.move(scaledWeight, t.scratch.chunk(i))
				cpu.addProductTo(t.total(totalGravity, start+i), scaledWeight, fractionalPower)
			}
		}
	})
}

// addPlainTotals adds a chunk of distances to all totals but the gravity. It fills weight with the target's weight,
// and zeroes both distance and weight in the lanes beyond the horizon.
func (t gravityTally) addPlainTotals(chunk int, distance, weight vector) {
	update := func(operation string, index int, term vector) {
		cpu.apply(operation, f64, spare, term, t.total(index, chunk))
		cpu.move(t.total(index, chunk), spare)
	}
	cpu.maskAtMost(distance, tallyHorizon)
	cpu.keep(f64, distance, distance)
	cpu.keep(f64, weight, targetWeight)

	// maskPositive drops the lanes at the distance 0 from the mask, as those have no reciprocal.
	const quotient = spare
	cpu.maskPositive(distance)
	f64.divide(quotient, targetWeight, distance)
	cpu.keep(f64, quotient, quotient)
	update("add", totalReciprocals, quotient)
	update("add", totalReached, weight)
	update("max", totalFarthest, distance)

	const copyOfDistance = spare // addProductTo may overwrite its last operand.
	cpu.move(copyOfDistance, distance)
	cpu.addProductTo(t.total(totalSum, chunk), targetWeight, copyOfDistance)
}

// splitPower replaces distance with x-n, and multiplies weight by 2^n.
func (t gravityTally) splitPower(distance, weight vector) {
	const rounded, wholePower, n = spare, spare, temp
	x := distance
	f64.multiply(x, distance, doublings)
	// A lower n would not fit the exponent. At this floor, 2^n comes out as 0.
	f64.max(x, x, t.lowestPower)
	f64.add(rounded, x, t.rounder)
	f64.subtract(n, rounded, t.rounder)
	f64.subtract(x, x, n)
	// This shifts the lowest bits, n plus the bias, into the exponent. The same vector, as wholePower,
	// is then 2^n.
	cpu.toExponent(rounded)
	f64.multiply(weight, weight, wholePower)
}

// evaluatePolynomial sets each of the values to powerOfTwo at the matching argument, by Horner's rule. Each step of
// that rule waits for the step before, so the chunks take their steps side by side.
func (t gravityTally) evaluatePolynomial(values, arguments []vector) {
	const coefficient = spare
	highest := len(powerOfTwo) - 1
	cpu.move(coefficient, t.coefficients.next(highest))
	for _, value := range values {
		cpu.move(value, coefficient)
	}
	for degree := highest - 1; degree >= 0; degree-- {
		cpu.move(coefficient, t.coefficients.next(degree))
		for i, value := range values {
			cpu.scaleAndAdd(value, arguments[i], coefficient)
		}
	}
}

// floatTable returns a table in which each value is repeated for as many lanes as the widest vector has.
func floatTable(name string, values []float64) address {
	const widestLanes = 8
	repeated := table(name, widestLanes*len(values), f64.bytes, func(i int) uint64 {
		return math.Float64bits(values[i/widestLanes])
	})
	return f64.rows(repeated, widestLanes)
}
