package main

// This file describes the kernel that splits the packed costs of angular routes into degrees and lengths.
// A cost is a whole number below 2^52, in a float64. A simd.Unpacker has a mask for the bits of the
// turning and one for those of the length, and the factor that scales each.

import "math"

func init() {
	define("unpackRow", "(unpacker *Unpacker, costs [][ReadLanes]float64, along *[ReadLanes]float64)",
		describeUnpackRow)
}

// describeUnpackRow describes the kernel for Unpacker.UnpackRow. Once 2^52 is added to a cost, the bits of the sum's
// fraction are those of the whole number, and a mask can select some. The masks keep the exponent too, so subtracting
// 2^52 gives the number that the selected bits stand for, and leaves an infinity as it is.
func describeUnpackRow() {
	const twoTo52, biasedCost, unpacked = uniform, spare, sum
	turningMask, lengthMask := row(0), row(1)
	hundredthsPerCost, hundredthsPerDegree, lengthPerCost := row(2), row(3), row(4)
	unpacker := pointer("unpacker")
	loadMask := func(mask vector, field string) {
		const exponentBits = temp
		// Infinity has all bits of the exponent set, and no others.
		fillFloat(exponentBits, math.Inf(1))
		cpu.broadcast(f64, mask, unpacker.field(field))
		bits.or(mask, mask, exponentBits)
	}
	loadMask(turningMask, "TurningMask")
	loadMask(lengthMask, "LengthMask")
	cpu.broadcast(f64, hundredthsPerCost, unpacker.field("HundredthsPerCost"))
	cpu.broadcast(f64, lengthPerCost, unpacker.field("LengthPerCost"))
	fillFloat(hundredthsPerDegree, float64(constantOf("HundredthsPerDegree")))
	fillFloat(twoTo52, 1<<fractionBits)

	unpack := func(mask, factor vector) {
		bits.and(unpacked, biasedCost, mask)
		f64.subtract(unpacked, unpacked, twoTo52)
		f64.multiply(unpacked, unpacked, factor)
	}
	costs, along := pointer("costs"), pointer("along")
	costs.each("costs", func() {
		for i := range f64.chunks(constantOf("ReadLanes")) {
			f64.add(biasedCost, twoTo52, costs.chunk(i))
			unpack(turningMask, hundredthsPerCost)
			f64.divide(unpacked, unpacked, hundredthsPerDegree)
			cpu.move(costs.chunk(i), unpacked)
			unpack(lengthMask, lengthPerCost)
			cpu.move(along.chunk(i), unpacked)
		}
		along.advance(1)
	})
}
