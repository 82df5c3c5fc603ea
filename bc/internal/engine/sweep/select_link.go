package sweep

// This file has the job for a select-link analysis, and select_link_router.go has its work on a batch.
// The job extends a loadsJob (loads.go). The program of that job maps each entry of the arc loads to an
// arc of the hierarchy (arcOfLoad), and has one dummy entry after those for the joining arcs. Its
// output, a view of the vector of sums, has the loads of the vertices, the arc loads and the unrouted
// trips.

import (
	"context"
	"unsafe"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
)

// selectLinkJob routes trips for a select-link analysis, which loads only the paths that meet some selected edges.
//
// Its workers follow the same walk as for any trips, but every number of paths and all traffic is a paths.Divided. So
// each entry of the arc loads takes two sums. They are the traffic on one of the arc's paths, divided by whether that
// traffic meets the selection outside the arc.
type selectLinkJob struct {
	*loadsJob
	selection *paths.SelectLink

	// Prepare sets the divided path counts, by arc of the hierarchy and by entry of the arc loads.
	dividedByArc   []paths.Divided
	dividedByEntry []paths.Divided
}

const (
	// sumsPerEntry is the number of parts in a paths.Divided.
	sumsPerEntry = 2
	// selectLinkSlowdown is a guess at how much longer a batch takes than for plain trips.
	selectLinkSlowdown = 3
)

// newSelectLinkJob extends the job that would route all of the trips. It adds the time and the memory
// of the divided counts to that job's cost.
func newSelectLinkJob(plain *loadsJob, selection *paths.SelectLink) *selectLinkJob {
	const (
		dividedBytes = int64(unsafe.Sizeof(paths.Divided{}))
		frameBytes   = int64(unsafe.Sizeof(dividedFrame{}))
		// A link has up to two arcs, and each has two copies of its divided count, and its traffic in Finish.
		bytesPerLink = 2 * 3 * dividedBytes
	)
	plain.cost.Parallel *= selectLinkSlowdown
	plain.cost.Sums *= sumsPerEntry
	plain.cost.SharedBytes += bytesPerLink * int64(plain.tree.Size.Links)
	plain.cost.WorkerBytes += frameBytes * int64(plain.frames)
	return &selectLinkJob{loadsJob: plain, selection: selection}
}

// Prepare implements engine.Job. After the preparation for plain trips, it divides the paths of each
// arc into those that avoid the selection and those that meet it.
func (j *selectLinkJob) Prepare(ctx context.Context) {
	j.loadsJob.Prepare(ctx)
	j.dividedByArc = j.counts.DividePaths(ctx, j.selection.Edges)
	// The dummy entry is the last, so its number plus 1 is the number of all entries.
	j.dividedByEntry = make([]paths.Divided, j.program.dummyLoad()+1)
	for entry, arc := range j.program.arcOfLoad {
		j.dividedByEntry[entry] = j.dividedByArc[arc]
	}
	j.dividedByEntry[j.program.dummyLoad()].Avoiding = 1 // A joining arc is one path, which has no edge.
}

// Sums implements engine.Job. The vector is that of a loadsJob, but for its longer arc loads.
func (j *selectLinkJob) Sums() int {
	return j.loadsJob.Sums() + (sumsPerEntry-1)*len(j.dividedByEntry)
}

// NewWorker implements engine.Job. The worker is one for plain trips, with another router.
func (j *selectLinkJob) NewWorker(ctx context.Context) engine.Worker {
	w := j.loadsJob.NewWorker(ctx).(*worker)
	w.router = newSelectLinkRouter(w.router.(*tripRouter), j)
	return w
}

// Finish implements engine.LoadsJob. It adds the loads that the workers have found at the vertices. It
// then gathers the divided traffic of each arc from its entries, and has the hierarchy unpack that onto
// the vertices and edges of the arc's paths.
func (j *selectLinkJob) Finish(ctx context.Context, sums []float64, loads paths.Loads) {
	out := j.outputIn(sums)
	// This also adds the trips that have no route to the lost traffic.
	j.addDirectLoads(out, loads)
	if j.counts.Overflows { // The workers have given up every unit, so the arcs carry nothing.
		return
	}
	around := make([]paths.Divided, len(j.dividedByArc))
	for entry, arc := range j.program.arcOfLoad {
		parts := out.arcLoads[sumsPerEntry*entry:]
		around[arc].Add(paths.Divided{Avoiding: parts[0], Meeting: parts[1]})
	}
	j.counts.UnpackDivided(ctx, j.dividedByArc, around, loads)
}

// addAround adds divided traffic to an entry of the arc loads of a selectLinkJob.
func (o output) addAround(entry int32, traffic paths.Divided) {
	parts := o.arcLoads[sumsPerEntry*int(entry):]
	parts[0] += traffic.Avoiding
	parts[1] += traffic.Meeting
}
