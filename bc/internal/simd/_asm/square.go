package main

func init() { define("pivot", "(rows []Row, toPivot *Row, onward *float64)", pivot) }

// pivot finds the distances from the pivot to the targets in one lane of rows, of which onward is the first.
func pivot() {
	chunks := f64.chunks(searchLanes)
	target, onward := pointer("rows"), pointer("onward")
	loadRow(pointer("toPivot"), chunks)
	target.each("rows", func() {
		cpu.broadcast(f64, factor, onward)
		for i := range chunks {
			f64.add(spare, row(i), factor)
			f64.min(spare, spare, target.chunk(i))
			cpu.move(target.chunk(i), spare)
		}
		onward.as("Row").advance(1)
	})
}
