package main

func init() { define("pivot", "(targets, pivots []Row, onward *float64)", describePivot) }

// describePivot describes the kernel for the inner loops of DistanceMatrix.relax, a step of Floyd and Warshall's
// algorithm. The rows of targets and pivots hold the distances from a batch of sources. The kernel lowers each target's
// distances to those by way of each pivot.
//
// The distances from the pivots to the first target lie side by side at onward. Those to each following target lie
// one Row further on.
func describePivot() {
	const pivotToTarget, route = uniform, spare
	chunks := f64.chunks(searchLanes)
	target := pointer("targets")
	onward := pointer("onward")
	target.each("targets", func() {
		loadRow(target, chunks)
		pivot := pointer("pivots")
		fromPivot := onward.cursor()
		pivot.each("pivots", func() {
			cpu.broadcast(f64, pivotToTarget, fromPivot)
			for i := range chunks {
				f64.add(route, pivotToTarget, pivot.chunk(i))
				f64.min(row(i), row(i), route)
			}
			fromPivot.advance(1)
		})
		storeRow(target, chunks)
		onward.as("Row").advance(1)
	})
}
