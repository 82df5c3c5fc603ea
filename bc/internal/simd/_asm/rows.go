package main

import "math"

func init() {
	define("read", "(whole bool, row unsafe.Pointer, into [][ReadLanes]float64, beyond, unit float64)", func() {
		held, lanes := either("whole", i32), constantOf("ReadLanes")
		from, into := held.rows(pointer("row"), lanes), pointer("into")
		beyond, infinity, distance := maximum, sum, spare
		cpu.broadcast(f64, beyond, parameter("beyond"))
		cpu.broadcast(f64, factor, parameter("unit"))
		fillFloat(infinity, math.Inf(1))
		into.each("into", func() {
			for i := range f64.chunks(lanes) {
				held.loadFloats(distance, from, i)
				cpu.maskAtMost(beyond, distance)
				f64.multiply(distance, factor, distance)
				cpu.where("add", distance, distance, infinity)
				cpu.move(into.chunk(i), distance)
			}
			from.advance(1)
		})
	})
}
