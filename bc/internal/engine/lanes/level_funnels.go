package lanes

// This file lets a batch with funnels go the quick way. A reentry is a vertex of a lane's own funnel that the lane
// reaches. Less traffic ends there than the lane's weight says, since some sources of the funnel have a shorter path
// inside it. The funnelWorker finds that traffic. The quick way has no rows to write it to before the backward pass,
// so it corrects the rows of each level just after it has accumulated them.

import (
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// hasFunnels reports whether any source of the batch is the post-dominator of a funnel.
func (r *levelRouter) hasFunnels() bool { return r.funnels != nil && r.funnels.funnelLanes != 0 }

// routeFunnels lists the reentries again, now with their traced visits and path counts, and routes the sources of the
// funnels. Each lane's reentries are then in the order of their depths. It returns false at too many paths.
func (r *levelRouter) routeFunnels(b *batch, loads paths.Loads) bool {
	f := r.funnels
	for lane := range f.reentries {
		f.reentries[lane] = f.reentries[lane][:0]
	}
	for depth := 1; depth <= r.tracer.search.depth(); depth++ {
		for index := r.levelEnd[depth+1]; index < r.levelEnd[depth]; index++ {
			visit := r.tracer.traced[index]
			for lanes := visit.Mask & f.inFunnel[visit.Vertex]; lanes != 0; lanes &= lanes - 1 {
				lane := simd.LowestLane(lanes)
				f.reentries[lane] = append(f.reentries[lane], reentry{
					vertex:    visit.Vertex,
					distance:  float64(depth),
					laneCount: float64(r.counts[index][lane]),
					visit:     index,
				})
			}
		}
	}
	return f.routeSources(b, loads)
}

// correctReentries corrects the rows of the reentries at a depth, in the half of the lanes that begins at firstLane. It
// takes them off the ends of their lists, so the deeper levels must have been corrected.
func (r *levelRouter) correctReentries(depth, firstLane int) {
	for lane := firstLane; lane < firstLane+simd.HalfLanes; lane++ {
		left := r.funnels.reentries[lane]
		for len(left) > 0 && left[len(left)-1].distance == float64(depth) {
			last := left[len(left)-1]
			left = left[:len(left)-1]
			heads := r.search.StepHeads[r.stepsBefore(last.visit):r.stepsBefore(last.visit+1)]
			r.search.ReplaceEnding(last.vertex, heads, depth, lane, last.endingPerPath)
		}
		r.funnels.reentries[lane] = left
	}
}
