package lanes

// In a symmetric problem the pairs (s, t) and (t, s) cause the same loads, so only one of the two needs routing.
// A batch then sends its usual traffic to its own sources, twice as much to the sources of earlier batches, and
// nothing to the other vertices. The earlier sources lie nearer to the hub of the graph. So the searches can stop
// early, and the steps that lead only to the fringe are never written.

// symmetricTargets is the targetSet of a job that routes half of the pairs.
type symmetricTargets struct {
	job *Job
	// batchReceive and targetLanes are the results of weights and lanes.
	batchReceive []float64
	targetLanes  []uint32
	// index is that of the batch for which both are set.
	index int
}

// newSymmetricTargets returns a set in which no vertex is a target yet.
func (j *Job) newSymmetricTargets() *symmetricTargets {
	return &symmetricTargets{
		job:          j,
		batchReceive: make([]float64, j.problem.N),
		targetLanes:  make([]uint32, j.problem.N),
	}
}

func (t *symmetricTargets) weights() []float64 { return t.batchReceive }
func (t *symmetricTargets) lanes() []uint32    { return t.targetLanes }

// beginBatch makes the sources of earlier batches receive twice their weight, those of this batch once,
// and all others nothing. Only the batches between the worker's previous batch and the new one have to
// change. A worker may also go back to an earlier batch.
func (t *symmetricTargets) beginBatch(b *batch) {
	if b.index >= t.index {
		t.setTargets(t.job.sourcesOf(t.index, b.index), 2, allLanes)
	} else {
		t.setTargets(t.job.sourcesOf(b.index, t.index+1), 0, 0)
	}
	t.setTargets(b.sources, 1, allLanes)
	t.index = b.index
}

// setTargets makes some vertices receive a multiple of their weights, and be targets in the given lanes.
func (t *symmetricTargets) setTargets(vertices []int32, multiple float64, lanes uint32) {
	for _, v := range vertices {
		t.batchReceive[v] = multiple * t.job.receive[v]
		t.targetLanes[v] = lanes
	}
}
