package sweep

import (
	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// With factors on the edges, a path carries only a share of its traffic: the product of its edges' factors. Beside
// each path count the sweep then keeps a factored count, which takes each path at that product, and its dependencies
// are per path. The kernels do most of that by themselves, once a program has factors. This file has the rest.
//
// Most of that rest concerns the merger (merger.go), which keeps a worker's merged lanes in its slice
// lanes. An assignment tells which merged lane each lane of a batch has joined at one cell, or has
// graph.None for a lane that does not reach the cell. Send is the weight of each lane's source, and a
// merged lane sends the total of its lanes. The merger's summary has each lane's largest path count on
// the boundary at hand. Once a merged lane has swept its cell, its pattern holds the dependencies that
// it has left on the boundary.

// listFactors gives each entry of the arc loads the factor of its arc. The arcs of the dummy entry let all through.
func (p *program) listFactors(counts *cch.Counts) {
	p.factors = make([]float64, len(p.arcOfLoad)+1)
	for i, arc := range p.arcOfLoad {
		p.factors[i] = counts.Factor(arc)
	}
	p.factors[p.dummyLoad()] = 1
}

// factorSteps are the steps of a worker that depend on whether the problem has factors. The last three serve the
// merging of lanes, in which one merged lane sweeps a cell in place of all lanes that are alike on its boundary.
type factorSteps interface {
	// listUpwardFactors gives the arcs of the worker's upward search their factors.
	listUpwardFactors(w *worker)
	// addToMergedLanes adds what each of the sweep's lanes sends to the merged lane that it is assigned to. The
	// merger's summary must be that of the assignment's cell.
	addToMergedLanes(m *merger, a *assignment)
	// putFactoredCounts sets the factored counts on a boundary, once the given merged lanes are the sweep's lanes.
	putFactoredCounts(m *merger, boundary []simd.FrameRef, mergedLanes []int32)
	// shareDependencies gives each of the sweep's lanes its share of the dependencies that its merged lane has left
	// on the boundary of the assignment's cell. The walk must be at that cell.
	shareDependencies(m *merger, a *assignment)
}

// newFactorSteps returns the steps for one worker.
func (j *loadsJob) newFactorSteps() factorSteps {
	if j.problem.HasFactors() {
		return &withFactors{factoredSums: make([]float64, j.batching.PatternEntries)}
	}
	return withoutFactors{}
}

// withoutFactors has the steps for traffic of which every path carries its full share.
type withoutFactors struct{}

func (withoutFactors) listUpwardFactors(*worker) {}

// addToMergedLanes implements factorSteps. Dependencies are linear in what a source sends, so a merged
// lane simply sends the sum of what its lanes send.
func (withoutFactors) addToMergedLanes(m *merger, a *assignment) {
	for lane, mergedNumber := range &a.mergedLane {
		if mergedNumber != graph.None {
			m.lanes[mergedNumber].send += m.sweep.Send[lane]
		}
	}
}

func (withoutFactors) putFactoredCounts(*merger, []simd.FrameRef, []int32) {}

// shareDependencies implements factorSteps. Each lane gets the fraction of its merged lane's
// dependencies that it has contributed to what that lane sends.
func (withoutFactors) shareDependencies(m *merger, a *assignment) {
	boundary := m.cells[a.cell].boundary
	for lane, mergedNumber := range &a.mergedLane {
		if mergedNumber != graph.None {
			merged := &m.lanes[mergedNumber]
			m.sweep.AddDependencies(boundary, lane, m.patternOf(merged), m.sweep.Send[lane]/merged.send)
		}
	}
}

// withFactors has the steps for traffic with factors.
//
// A merged lane has the path counts of the first lane that joined it. Another of its lanes may have k times those
// counts, and then each path of that lane carries a k-th as much. The factored counts of the merged lane are the mean
// of those of its lanes, in which each lane counts by what it sends, divided by its k.
type withFactors struct {
	// factoredSums runs parallel to the merger's pattern entries. It has the numerators of those means.
	factoredSums []float64
}

// listUpwardFactors copies factors from the job's program, which has all arcs of the hierarchy, to the small program
// that the worker has written for the upward search of one batch. The arcs of that search go tail by tail, and the
// upward arcs of one tail have consecutive entries in both programs.
func (*withFactors) listUpwardFactors(w *worker) {
	jobProgram, batchProgram := w.program, &w.upward.program
	factors := batchProgram.Factors[:0]
	for _, tail := range w.upward.tails {
		first, end := jobProgram.upwardLoadsOf(tail.rank)
		factors = append(factors, jobProgram.factors[first:end]...)
	}
	// The kernels take nil to mean traffic without factors. That does no harm here, since the list stays nil only if
	// the search has no arcs, and then the kernels have nothing to run.
	batchProgram.Factors = factors
}

// addToMergedLanes implements factorSteps. Beside what each lane sends, it adds the lane's factored
// counts on the boundary to the numerators of its merged lane, multiplied by what the lane sends and by
// its 1/k.
func (f *withFactors) addToMergedLanes(m *merger, a *assignment) {
	boundary := m.cells[a.cell].boundary
	for lane, mergedNumber := range &a.mergedLane {
		if mergedNumber == graph.None {
			continue
		}
		merged := &m.lanes[mergedNumber]
		// A merged lane's numerators lie where its pattern lies among the entries. That room is used
		// again and again, so the first lane to join must clear it.
		sums := f.factoredSums[merged.firstEntry:][:len(boundary)]
		if isFirstLane := merged.send == 0; isFirstLane {
			clear(sums)
		}
		m.sweep.AddFactoredCounts(boundary, lane, sums, m.sweep.Send[lane]*perPathScale(m, lane, merged))
		merged.send += m.sweep.Send[lane]
	}
}

// putFactoredCounts implements factorSteps. It completes the means, by dividing the numerators of each
// merged lane by what that lane sends.
func (f *withFactors) putFactoredCounts(m *merger, boundary []simd.FrameRef, mergedLanes []int32) {
	for lane, mergedNumber := range mergedLanes {
		merged := &m.lanes[mergedNumber]
		m.sweep.PutFactoredCounts(boundary, lane, f.factoredSums[merged.firstEntry:], merged.send)
	}
}

// shareDependencies implements factorSteps. With factors, dependencies are per path. So a lane's share
// is its fraction of what the merged lane sends, times its 1/k. The summary is made anew for that,
// since other batches have used it in the meantime.
func (*withFactors) shareDependencies(m *merger, a *assignment) {
	boundary := m.cells[a.cell].boundary
	m.sweep.Summarize(boundary, &m.summary)
	for lane, mergedNumber := range &a.mergedLane {
		if mergedNumber != graph.None {
			merged := &m.lanes[mergedNumber]
			share := m.sweep.Send[lane] / merged.send * perPathScale(m, lane, merged)
			m.sweep.AddDependencies(boundary, lane, m.patternOf(merged), share)
		}
	}
}

// perPathScale is 1/k for a lane of the merger's summary that has k times the path counts of its merged lane.
func perPathScale(m *merger, lane int, merged *mergedLane) float64 {
	return merged.largestCount / m.summary.LargestCount[lane]
}
