package sweep

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// The boundary of a subtree is the ancestors from which an arc leads into it. The sources of a batch lie close
// together, so they often have the same distances to the boundary of a far subtree, up to a shift. All their distances
// inside the subtree then differ by that shift too, and a scalar sweep for one lane finds them all.
//
// To fold the subtree is to replace its targets by a few stand-ins, which give the same totals: for a sum, one target
// at their mean distance. The next batch mostly has the same offsets on the boundary, and needs no sweep there at all.
//
// A subtree can fold only at a gate, which has the range first to end-1 of the subtree's positions in
// the walk, and one arc from each vertex of the boundary as its entries. The walk keeps the distances of
// a vertex in the row of its depth. Each position has a relaxation, which names that row and the number
// of the downward arcs into it, and each arc names the row of its tail.

// folderOf returns the problem's consumer if subtrees may fold, and otherwise nil. They may not under a cutoff, which
// would cut a subtree at a different place for each lane.
func folderOf(p *engine.Problem) engine.Folder {
	folder, ok := p.Consumer().(engine.Folder)
	if !ok || !folder.Folds() || p.TieRule.HasCutoff() {
		return nil
	}
	return folder
}

// A batch tries to fold a subtree only if the subtree's size, in positions of the walk, meets three conditions.
const (
	// It is at least smallestFolded.
	smallestFolded = 32
	// It is at least foldedPerBoundaryVertex times the size of the boundary, which the batch has to compare.
	foldedPerBoundaryVertex = 6
	// It is at most 1/foldShrink of that of the last such subtree around it, so that the lanes are likelier to agree.
	foldShrink = 2
)

// worthFolding returns the gates whose subtrees meet the three conditions above. The gates must be in
// the order of the walk, in which a subtree comes before those inside it. It overwrites the given
// slice.
func worthFolding(all gates[simd.RowArc]) gates[simd.RowArc] {
	kept := all[:0]
	var around gates[simd.RowArc] // the kept gates whose subtrees hold the current gate, outermost first
	for _, g := range all {
		for len(around) > 0 && around[len(around)-1].end <= g.first {
			around = around[:len(around)-1]
		}
		if g.size() < max(smallestFolded, foldedPerBoundaryVertex*int32(len(g.entries))) {
			continue
		}
		if len(around) > 0 && foldShrink*g.size() > around[len(around)-1].size() {
			continue
		}
		around = append(around, g)
		kept = append(kept, g)
	}
	return kept
}

// folding is a distancesWorker's state for folding subtrees.
type folding struct {
	*distancesWorker
	folds []fold // by gate
	// These are scratch for sweepOneLane.
	byDepth, byPosition []float64
}

// fold is what a worker last found out about the subtree behind a gate.
type fold struct {
	// validIn is the unit in which the other fields hold, or graph.None. A fold does not outlive its unit, because
	// results must not depend on which other units a thread has run.
	validIn  int
	offsets  simd.Offsets      // the distances on the boundary, less the least of them
	standIns [2]engine.StandIn // Their distances are from the nearest vertex of the boundary.
}

// newFolding returns a state in which no gate has a valid fold. Each fold gets its own copy of the
// gate's entries, whose rows name the boundary, and whose lengths will be overwritten with offsets.
func newFolding(w *distancesWorker) *folding {
	f := &folding{
		distancesWorker: w,
		folds:           make([]fold, len(w.gates)),
		byDepth:         make([]float64, w.tree.Height),
	}
	for i, g := range w.gates {
		f.folds[i] = fold{validIn: graph.None, offsets: simd.Offsets{Boundary: slices.Clone(g.entries)}}
	}
	return f
}

// tryToFold sends the sink the stand-ins for the subtree behind a gate, at which the cursor must be. If the lanes do
// not all have the same offsets on the subtree's boundary, it only returns false.
func (f *folding) tryToFold(gate int) bool {
	last := &f.folds[gate]
	stillFits := last.validIn == f.unit && f.sweep.AllLanesHave(last.offsets)
	if !stillFits && !f.foldAnew(gate) {
		return false
	}
	spareRow := int32(f.tree.Height - 1) // The walk is above a subtree, so the row of the greatest depth is free.
	for _, standIn := range last.standIns {
		if standIn.Weight > 0 {
			// The stand-in is swept like a target that has one arc, from the nearest vertex of the
			// boundary. That adds each lane's own shift to its distance. It has a weight, but is no
			// vertex.
			relaxation := []simd.Relaxation{{Row: spareRow, Arcs: 1}}
			arc := []simd.RowArc{{Row: last.offsets.Nearest, Length: f.format.Length(standIn.Distance)}}
			f.sweep.RelaxDownward(relaxation, arc, []int32{graph.None}, []float64{standIn.Weight})
		}
	}
	return true
}

// foldAnew replaces the fold of a gate with one for the current lanes. It returns false if their
// offsets differ. It reads the offsets of the first lane, checks the other lanes against them, sweeps
// the subtree once for those offsets, and has the consumer sum up the resulting distances as stand-ins.
func (f *folding) foldAnew(gate int) bool {
	g, result := f.gates[gate], &f.folds[gate]
	result.validIn = graph.None
	// ReadOffsets fails if the first lane reaches no vertex of the boundary. There is then no fold.
	if !f.sweep.ReadOffsets(&result.offsets) || !f.sweep.AllLanesHave(result.offsets) {
		return false
	}
	distances := f.sweepOneLane(g, result.offsets)
	// Where lengths are whole, the kernels may hold integers, so the stand-ins must be whole too.
	result.standIns = f.folder.Fold(distances, f.targets.Weights[g.first:g.end], f.problem.TieRule.IsWhole())
	result.validIn = f.unit
	return true
}

// sweepOneLane is a scalar downward sweep of a gate's subtree, which starts with the offsets as the distances on the
// boundary. It returns the distance at each of the subtree's positions, in a slice that the next call overwrites.
func (f *folding) sweepOneLane(g gate[simd.RowArc], offsets simd.Offsets) []float64 {
	f.byPosition = graph.Resized(f.byPosition, int(g.size()))
	format, byDepth, byPosition := f.format, f.byDepth, f.byPosition
	// format.Float converts a length from the type in which the kernels hold it to a float64.
	for _, entry := range offsets.Boundary {
		byDepth[entry.Row] = format.Float(entry.Length)
	}
	arcs := f.downwardArcs[f.arcsBefore[g.first]:]
	for i, relaxation := range f.relaxations[g.first:g.end] {
		distance := math.Inf(1)
		for _, arc := range arcs[:relaxation.Arcs] {
			distance = cch.MinLength(distance, byDepth[arc.Row]+format.Float(arc.Length))
		}
		byDepth[relaxation.Row] = distance
		byPosition[i] = distance
		arcs = arcs[relaxation.Arcs:]
	}
	return byPosition
}
