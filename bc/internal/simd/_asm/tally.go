package main

// The rows of a Tally's totals.
const totalReached, totalSum, totalReciprocals, totalFarthest = 0, 1, 2, 3

func init() {
	defineTally("tallySums", []int{totalReached, totalSum}, func(distance vector, totals []vector) {
		cpu.where("add", totals[0], totals[0], factor)
		cpu.where("addProduct", totals[1], factor, distance)
	})
	defineTally("tallyReciprocals", []int{totalReciprocals}, func(distance vector, totals []vector) {
		cpu.maskPositive(distance)
		cpu.quotient(distance, factor, distance)
		cpu.where("add", totals[0], totals[0], distance)
	})
	defineTally("tallyFarthest", []int{totalFarthest}, func(distance vector, totals []vector) {
		cpu.where("max", totals[0], totals[0], distance)
	})
}

// defineTally keeps one or two rows of totals in vectors, a strip of lanes at a time. It runs body for
// each chunk of distances, with the weight in factor and the mask set to the lanes within the horizon.
// The distances are int32 if whole, and body gets them as float64.
func defineTally(name string, kept []int, body func(distance vector, totals []vector)) {
	const strip = rowVectors / 2
	define(name, "(whole bool, rows unsafe.Pointer, stride int, numbers []int32, weights []float64, totals []Row, horizon float64)", func() {
		rows, stride, weights, totals := pointer("rows"), load(parameter("stride")), pointer("weights"), pointer("totals")
		horizon, distance := peak, spare
		cpu.broadcast(f64, horizon, parameter("horizon"))
		fillFloat(one, 1)
		for start := 0; start < f64.chunks(searchLanes); start += strip {
			eachTotal := func(move func(stored address, held vector)) {
				for r, total := range kept {
					for i := range strip {
						move(totals.next(total).chunk(start+i), row(2*i+r))
					}
				}
			}
			eachTotal(func(stored address, held vector) { cpu.move(held, stored) })
			number := pointer("numbers")
			number.each("numbers", func() {
				next, at := newLabel("next"), load(number)
				cpu.jumpIf(weights.at(at), "==", 0, next)
				cpu.broadcast(f64, factor, weights.at(at))
				cpu.do("multiply", at, stride)
				cpu.do("add", at, rows.base)
				for i := range strip {
					either("whole", i32).loadFloats(distance, address{base: at}, start+i)
					cpu.maskAtMost(distance, horizon)
					body(distance, []vector{row(2 * i), row(2*i + 1)})
				}
				cpu.label(next)
			})
			eachTotal(func(stored address, held vector) { cpu.move(stored, held) })
		}
	})
}
