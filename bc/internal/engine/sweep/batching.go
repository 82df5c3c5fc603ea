package sweep

// This file is the last step of planning a job for loads, once its elimination tree is known. It
// decides whether lanes merge, and how many batches make a unit. Merging needs memory, since a worker
// stores the pattern of each merged lane. The costModel (cost.go) forecasts time and memory, and its
// mergingGain is the factor by which merging would speed the sweep up, or 1 if it should not be tried.
// placeCells picks the subtrees at which lanes merge.

import (
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/simd"
)

// Batching is how a job cuts its sources into batches, and its batches into units.
type Batching struct {
	// Lanes is the number of sources in a batch. Only tests make it less than simd.SweepLanes.
	Lanes int
	// BatchesPerUnit is the number of batches in a unit. Lanes can merge only within a unit.
	BatchesPerUnit int
	// PatternEntries is the number of pattern entries that a worker has room for, or 0 if lanes do not merge. A merged
	// lane takes one entry for each vertex on the boundary of its cell.
	PatternEntries int
}

func (b Batching) sourcesPerUnit() int { return b.Lanes * b.BatchesPerUnit }

// A worker starts with room for entriesPerVertex pattern entries for each vertex, plus fewestEntries. If memory is
// short, the room shrinks, but lanes do not merge with less than fewestEntries.
const (
	entriesPerVertex = 10
	fewestEntries    = 1 << 14
)

// planBatching sets the job's batching, cells, frames and cost. Lanes merge if that pays and fits the
// memory. Only tests pass a forced batching. Lanes then merge at every subtree, if the problem allows
// merging at all.
func (j *loadsJob) planBatching(model costModel, contest engine.Contest, forced *Batching) {
	j.batching.Lanes = simd.SweepLanes
	if forced != nil {
		j.batching.Lanes = forced.Lanes
	}
	// mostFrames is the most frames that any batch of so many lanes needs. The cost depends on it.
	j.frames = j.mostFrames()
	if forced != nil && model.canMerge() {
		j.setBatching(model, *forced, placeCells(j.tree, model, true))
		return
	}
	if model.mergingGain(j.tree.Size) > 1 && j.tryMerging(model, contest) {
		return
	}
	j.setBatching(model, Batching{Lanes: j.batching.Lanes, BatchesPerUnit: 1}, nil)
}

// tryMerging sets a batching in which lanes merge, with units as large as the memory allows on two threads. It
// returns false if there is none, and then the caller must set another batching.
func (j *loadsJob) tryMerging(model costModel, contest engine.Contest) bool {
	cells := placeCells(j.tree, model, false)
	if cells == nil {
		return false
	}
	// More lanes merge in a larger unit, but threads and shards need many units. So both numbers grow with the graph:
	// b batches make about ⅔√b units, rounded up to an even number.
	units := 2 * int(math.Ceil(math.Sqrt(float64(model.batches))/3))
	batching := Batching{
		Lanes:          simd.SweepLanes,
		BatchesPerUnit: divideRoundingUp(model.batches, units),
		PatternEntries: entriesPerVertex*j.problem.N + fewestEntries,
	}
	// Halve the units, and the room for their patterns, until the job fits.
	for batching.BatchesPerUnit > 1 && batching.PatternEntries >= fewestEntries {
		j.setBatching(model, batching, cells)
		// A stage is made only for its estimate of memory, which includes the buffers of the tasks.
		shared, perThread := run.NewStage(j.problem, j).Bytes()
		if contest.Fits(shared + 2*perThread) {
			return true
		}
		batching.BatchesPerUnit = divideRoundingUp(batching.BatchesPerUnit, 2)
		batching.PatternEntries /= 2
	}
	return false
}

// setBatching gives the job a batching and its cells, which are nil if lanes do not merge, and sets the
// job's cost. That is the cost of a sweep without merging, corrected for the memory of trips, and for
// the time that merging saves and the memory that it takes.
func (j *loadsJob) setBatching(model costModel, batching Batching, cells []cell) {
	j.batching = batching
	j.cells = cells
	j.cost = model.loadsCost(j.tree.Size, j.frames)
	j.cost.Units = divideRoundingUp(len(j.sources), batching.sourcesPerUnit())
	if j.problem.Trips() != nil {
		j.cost.WorkerBytes += j.tripRouterBytes()
	}
	if cells != nil {
		j.cost.Parallel /= model.mergingGain(j.tree.Size)
		j.cost.WorkerBytes += mergerBytes(len(cells), batching.PatternEntries)
		if j.problem.HasFactors() {
			j.cost.WorkerBytes += 8 * int64(batching.PatternEntries) // a float64 beside each pattern entry
		}
	}
}

func divideRoundingUp(dividend, divisor int) int { return (dividend + divisor - 1) / divisor }
