package sweep

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// A group's sources lie close together, so they often see the boundary of a far subtree in the same
// pattern, up to a shift. All distances inside then differ by that shift too. One scalar walk finds
// them, and the consumer folds the subtree into a few stand-ins, such as one at their mean. The next
// group mostly has the same pattern again, and needs no walk at all.

// folderOf is nil unless subtrees may fold. A cutoff would fall elsewhere for each lane.
func folderOf(p *engine.Problem) engine.Folder {
	if folder, ok := p.Consumer().(engine.Folder); ok && folder.Folds() && !p.TieRule.HasCutoff() {
		return folder
	}
	return nil
}

// worthFolding keeps the gates of subtrees that are large beside their boundaries, and have shrunk enough
// since the last one above them for a pattern to be likelier.
func worthFolding(all gates[simd.Hop]) gates[simd.Hop] {
	const smallest, perBoundaryVertex, shrink = 32, 6, 2
	var open gates[simd.Hop]
	return slices.DeleteFunc(all, func(g gate[simd.Hop]) bool {
		for len(open) > 0 && open[len(open)-1].after <= g.at {
			open = open[:len(open)-1]
		}
		size := g.after - g.at
		if size < max(smallest, perBoundaryVertex*int32(len(g.entries))) {
			return true
		}
		if len(open) > 0 && shrink*size > open[len(open)-1].after-open[len(open)-1].at {
			return true
		}
		open = append(open, g)
		return false
	})
}

// fold is what a worker last found out about a gate's subtree.
type fold struct {
	unit     int // in which it did; results must not depend on what else a thread has run
	pattern  simd.Offsets
	known    bool              // whether the last group that was tested had the pattern
	standIns [2]engine.StandIn // at distances from the nearest row of the pattern
}

func (j *distancesJob) newFolds() []fold {
	all := make([]fold, len(j.gates))
	for i, g := range j.gates {
		all[i] = fold{unit: -1, pattern: simd.Offsets{Boundary: slices.Clone(g.entries)}}
	}
	return all
}

// fold lands the stand-ins for the subtree of a gate, if all lanes have one pattern on its boundary.
func (w *distancesWorker) fold(number int) bool {
	f := &w.folds[number]
	if f.unit != w.unit {
		*f = fold{unit: w.unit, pattern: f.pattern}
	}
	if !f.known || !w.fall.Follows(f.pattern) {
		f.known = w.fall.ReadOffsets(&f.pattern) && w.fall.Follows(f.pattern)
		if !f.known {
			return false
		}
		g := w.gates[number]
		f.standIns = w.folder.Fold(w.walkAlone(g, f.pattern), w.targets.Weights[g.at:g.after], w.problem.TieRule.IsWhole())
	}
	spare := []simd.Landing{{Row: int32(w.tree.Height - 1), Hops: 1}}
	for _, s := range f.standIns {
		if s.Weight > 0 {
			w.fall.Land(spare, []simd.Hop{{Row: f.pattern.Nearest, Length: w.format.Length(s.Distance)}}, []int32{graph.None}, []float64{s.Weight})
		}
	}
	return true
}

// walkAlone returns the distances in a gate's subtree for one lane, which starts from a pattern.
func (w *distancesWorker) walkAlone(g gate[simd.Hop], pattern simd.Offsets) []float64 {
	w.byStep = graph.Resized(w.byStep, int(g.after-g.at))
	format, byDepth, byStep, hops := w.format, w.byDepth, w.byStep, w.falling[w.hopsBefore[g.at]:]
	for _, hop := range pattern.Boundary {
		byDepth[hop.Row] = format.Float(hop.Length)
	}
	for i, landing := range w.landings[g.at:g.after] {
		distance := math.Inf(1)
		for _, hop := range hops[:landing.Hops] {
			distance = cch.Lesser(distance, byDepth[hop.Row]+format.Float(hop.Length))
		}
		byDepth[landing.Row], byStep[i], hops = distance, distance, hops[landing.Hops:]
	}
	return byStep
}
