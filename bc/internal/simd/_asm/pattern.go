package main

// This file describes the kernel summarize, whose plain Go reference is Sweep.Summarize. A boundary is a list of
// vertices, each given by its simd.Frame, and a lane's pattern is its distance and path count at each of them. The
// kernel reduces each lane's pattern to the four numbers of a simd.Summary, by which the sweep finds lanes that it may
// merge.

import "math"

func init() {
	define("summarize", "(whole bool, frames []Frame, boundary []FrameRef, summary *Summary, fade float64)",
		describeSummarize)
}

// summaryChunks is how many chunks are reduced at a time. Each takes a row vector for distances and one for counts.
const summaryChunks = rowVectors / 2

// A boundaryPass reduces the distances and the path counts of all boundary vertices to two rows of the summary.
type boundaryPass struct {
	distancesField   string  // the row of the summary that receives the reduced distances
	countsField      string  // the row that receives the reduced path counts, which start at 0
	initialDistances float64 // the value at which the reduced distances start
	// add takes in one chunk of one vertex, whose distances are in the vector vertexDistances.
	add func(chunk int, vertexCounts address, reducedDistances, reducedCounts vector)
}

// vertexDistances holds the chunk of distances that a boundaryPass is to add.
const vertexDistances = temp

// describeSummarize makes two passes over the boundary for each group of chunks. The first finds each lane's least
// distance and largest path count. The second makes the checksums, in which distances count from that least one, so
// that lanes which differ only by a shift get the same checksum of distances.
func describeSummarize() {
	const fade, huge, ceiling = uniform, one, spare
	// d is the number in which frames hold distances: int32 if the parameter whole is set, or else
	// float64.
	d := newSweepDistance()
	frames := pointer("frames")
	summary := pointer("summary")
	boundaryEnd := pointer("boundary").past(sliceLength("boundary"))
	fillFloat(huge, math.MaxFloat64)
	cpu.broadcast(f64, fade, parameter("fade"))

	extremes := boundaryPass{
		distancesField:   "Nearest",
		countsField:      "LargestCount",
		initialDistances: math.Inf(1),
		add: func(_ int, vertexCounts address, nearest, most vector) {
			f64.min(nearest, nearest, vertexDistances)
			f64.max(most, most, vertexCounts)
		},
	}
	// In these sums each vertex counts fade times as much as the next, so that their order matters.
	fadingSums := boundaryPass{
		distancesField:   "DistanceChecksum",
		countsField:      "CountChecksum",
		initialDistances: 0,
		add: func(chunk int, vertexCounts address, distanceSum, countSum vector) {
			const beyondNearest = vertexDistances
			f64.subtract(beyondNearest, vertexDistances, summary.field("Nearest").chunk(chunk))
			// This ceiling is 0 in the lanes that are not reached, and above any distance in the others.
			f64.multiply(ceiling, huge, vertexCounts)
			// A lane that reaches no vertex may have NaN here, which min also replaces by the ceiling.
			f64.min(beyondNearest, beyondNearest, ceiling)
			// Each checksum becomes fade times itself, plus the new term.
			cpu.scaleAndAdd(distanceSum, fade, beyondNearest)
			cpu.scaleAndAdd(countSum, fade, vertexCounts)
		},
	}
	for start := 0; start < f64.chunks(sweepLanes); start += summaryChunks {
		extremes.run(d, frames, boundaryEnd, summary, start)
		fadingSums.run(d, frames, boundaryEnd, summary, start)
	}
}

// run makes the pass over the parameter boundary, for summaryChunks chunks from start on.
func (p boundaryPass) run(d sweepDistance, frames address, boundaryEnd register, summary address, start int) {
	reducedDistances := func(i int) vector { return row(i) }
	reducedCounts := func(i int) vector { return row(summaryChunks + i) }
	for i := range summaryChunks {
		fillFloat(reducedDistances(i), p.initialDistances)
		cpu.zero(reducedCounts(i))
	}
	ref := pointer("boundary")
	ref.until(boundaryEnd, func() {
		// The boundary names each frame by its offset in bytes. loadFloats converts whole distances to
		// float64.
		vertex := frameAt(frames, load(ref))
		for i := range summaryChunks {
			chunk := start + i
			d.loadFloats(vertexDistances, vertex.field("distance"), chunk)
			p.add(chunk, vertex.field("count").chunk(chunk), reducedDistances(i), reducedCounts(i))
		}
	})
	for i := range summaryChunks {
		cpu.move(summary.field(p.distancesField).chunk(start+i), reducedDistances(i))
		cpu.move(summary.field(p.countsField).chunk(start+i), reducedCounts(i))
	}
}
