package sweep

import (
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/simd"
)

// Batching is how sources are swept together.
type Batching struct {
	Lanes  int // in a group
	Groups int // in a batch, at most
	Points int // a worker's room for the patterns of merged lanes
}

const (
	pointsPerVertex = 10
	fewestPoints    = 1 << 14
)

// planBatches lets lanes merge if that pays, and then in batches as large as the memory allows.
func (j *loadsJob) planBatches(model costModel, referee engine.Contest, forced *Batching) {
	j.batching.Lanes = simd.SweepLanes
	if forced != nil {
		j.batching.Lanes = forced.Lanes
	}
	j.frames = j.mostFrames()
	switch {
	case forced != nil && model.canMerge():
		j.setBatches(model, *forced, placeCells(j.tree, model, true))
		return
	case model.mergingGain(j.tree.Size) > 1:
		// More lanes merge in a larger batch, but threads and shards need many batches. So both grow
		// with the graph.
		units := 2 * int(math.Ceil(math.Sqrt(float64(model.groups))/3))
		b := Batching{simd.SweepLanes, (model.groups + units - 1) / units, pointsPerVertex*j.problem.N + fewestPoints}
		for cells := placeCells(j.tree, model, false); cells != nil && b.Groups > 1 && b.Points >= fewestPoints; {
			j.setBatches(model, b, cells)
			if shared, perThread := run.NewStage(j.problem, j).Bytes(); referee.Fits(shared + 2*perThread) {
				return
			}
			b.Groups, b.Points = (b.Groups+1)/2, b.Points/2
		}
	}
	j.setBatches(model, Batching{Lanes: j.batching.Lanes, Groups: 1}, nil)
}

func (j *loadsJob) setBatches(model costModel, b Batching, cells []cell) {
	j.batching, j.cells = b, cells
	j.cost = model.cost(j.tree.Size, j.frames)
	j.cost.Units = (len(j.sources) + b.Lanes*b.Groups - 1) / (b.Lanes * b.Groups)
	if j.problem.Trips() != nil {
		j.cost.WorkerBytes += arrivalsBytes(j.problem.N, j.mostTrips())
	}
	if cells != nil {
		j.cost.Parallel /= model.mergingGain(j.tree.Size)
		j.cost.WorkerBytes += mergerBytes(len(cells), b.Points)
		if j.problem.HasFactors() {
			j.cost.WorkerBytes += 8 * int64(b.Points)
		}
	}
}
