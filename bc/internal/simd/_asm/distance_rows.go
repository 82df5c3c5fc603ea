package main

import "math"

func init() {
	define("read", "(whole bool, row unsafe.Pointer, into [][ReadLanes]float64, beyond, unit float64)", describeRead)
}

// describeRead describes the kernel for DistanceRows.Read. It copies a row of distances as float64, multiplied by unit.
// A distance of at least beyond, the first float above the horizon, becomes infinite.
func describeRead() {
	const beyond, unit, infinity, distance = maximum, uniform, sum, spare
	// The row holds int32 if the parameter whole is set, and otherwise float64. It is read ReadLanes
	// lanes at a time, and loadFloats converts each chunk to float64.
	stored := narrowIf("whole", i32)
	lanes := constantOf("ReadLanes")
	from := stored.rows(pointer("row"), lanes)
	into := pointer("into")
	cpu.broadcast(f64, beyond, parameter("beyond"))
	cpu.broadcast(f64, unit, parameter("unit"))
	fillFloat(infinity, math.Inf(1))
	into.each("into", func() {
		for i := range f64.chunks(lanes) {
			stored.loadFloats(distance, from, i)
			cpu.maskAtMost(beyond, distance)
			f64.multiply(distance, unit, distance)
			// The mask has the lanes beyond the horizon, and adding infinity makes those infinite.
			cpu.where("add", distance, distance, infinity)
			cpu.move(into.chunk(i), distance)
		}
		from.advance(1)
	})
}
