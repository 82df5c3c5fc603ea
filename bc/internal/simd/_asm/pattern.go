package main

import "math"

func init() {
	define("summarize", "(whole bool, frames []Frame, boundary []FrameRef, summary *Summary, fade float64)", summarize)
}

func summarize() {
	s, summary := sweep{distance: newDistance(), frames: pointer("frames")}, pointer("summary")
	boundaryEnd, huge := pointer("boundary").past(length("boundary")), one
	fillFloat(huge, math.MaxFloat64)
	cpu.broadcast(f64, factor, parameter("fade"))

	const chunks = rowVectors / 2
	for start := 0; start < f64.chunks(sweepLanes); start += chunks {
		// pass folds the boundary's distances, which body finds in temp, and its counts into two rows.
		pass := func(initial float64, ofDistances, ofCounts string, body func(i int, counts address, distances, total vector)) {
			for i := range chunks {
				fillFloat(row(i), initial)
				cpu.zero(row(chunks + i))
			}
			ref := pointer("boundary")
			ref.until(boundaryEnd, func() {
				frame := s.frameAt(load(ref))
				for i := range chunks {
					s.loadFloats(temp, frame.field("dist"), start+i)
					body(start+i, frame.field("count").chunk(start+i), row(i), row(chunks+i))
				}
			})
			for i := range chunks {
				cpu.move(summary.field(ofDistances).chunk(start+i), row(i))
				cpu.move(summary.field(ofCounts).chunk(start+i), row(chunks+i))
			}
		}
		pass(math.Inf(1), "Nearest", "Most", func(_ int, counts address, nearest, most vector) {
			f64.min(nearest, nearest, temp)
			f64.max(most, most, counts)
		})
		pass(0, "Distances", "Counts", func(i int, counts address, distances, total vector) {
			// A count is 0 or at least 1, so this drops the distances of unreached lanes.
			f64.subtract(temp, temp, summary.field("Nearest").chunk(i))
			f64.multiply(spare, huge, counts)
			f64.min(temp, temp, spare)
			cpu.scaleAndAdd(distances, factor, temp)
			cpu.scaleAndAdd(total, factor, counts)
		})
	}
}
