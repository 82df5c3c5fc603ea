package lanes

// Tracing is a way of finding the shortest paths of a batch and writing its trace.
//
// A further way needs a constant and a name here, a tracer that newTracer returns, and a case in chooseLayout,
// with its time in cost.go.
type Tracing int

// A graph with lengths always has its labels corrected. For other graphs the planner passes Cheaper to New, and
// only tests force a way.
const (
	// Cheaper asks New for the way that is estimated to be quicker.
	Cheaper Tracing = iota
	// BreadthFirst writes the trace level by level. Lanes share a step only if they cross its arc at the same depth.
	BreadthFirst
	// LabelCorrecting finds all distances first. Lanes then share a step however far they have come.
	LabelCorrecting
	// Pulling is label correcting for a tie rule with a radius, and the only way for such a rule; see radius_labels.go.
	Pulling
)

// methodNames has the name that a plan's report gives to each way of tracing.
var methodNames = map[Tracing]string{
	BreadthFirst:    "breadth-first in lanes",
	LabelCorrecting: "label-correcting in lanes",
	Pulling:         "label-correcting within a radius, in lanes",
}

// A tracer is one thread's scratch memory for a way of tracing. It runs the first pass over each batch.
type tracer interface {
	// writeTrace searches from the sources of a batch, whose marks are clear. It replaces the batch's trace, sets
	// its seen masks and lists its reached vertices. It returns false to give the batch up to scalar search.
	// If the job can have funnels, the tracer must also report its distances to the worker's dominatorWorker.
	writeTrace(b *batch) bool
	// endBatch readies the tracer for the next batch. It is called before the marks are cleared, and also for a
	// batch that was given up.
	endBatch(b *batch)
}

// newTracer returns the tracer for the job's way of tracing. The worker's other fields must have been set.
func (j *Job) newTracer(w *worker) tracer {
	// Label correcting needs this tracer too, for the batches that go too deep for labels of one byte.
	breadthFirst := j.newBreadthFirstTracer(w)
	switch j.tracing {
	case LabelCorrecting:
		labels := j.newLabelCorrector()
		// The vertices of closed pockets get labels that no route can improve, so no lane enters them.
		w.dominators.keepLabelsOutOfPockets(labels.distances)
		return j.newTightArcTracer(labels, breadthFirst, w.dominators)
	case Pulling:
		return j.newRadiusTracer(w)
	default:
		return breadthFirst
	}
}
