package main

func init() { define("pivot", "(targets, pivots []Row, onward *float64)", pivot) }

// pivot reads the distances from the pivots to the first target at onward, and those to each next one a Row further.
func pivot() {
	chunks := f64.chunks(searchLanes)
	target, onward := pointer("targets"), pointer("onward")
	target.each("targets", func() {
		loadRow(target, chunks)
		toPivot, length := pointer("pivots"), onward.cursor()
		toPivot.each("pivots", func() {
			cpu.broadcast(f64, factor, length)
			for i := range chunks {
				f64.add(spare, factor, toPivot.chunk(i))
				f64.min(row(i), row(i), spare)
			}
			length.advance(1)
		})
		storeRow(target, chunks)
		onward.as("Row").advance(1)
	})
}
