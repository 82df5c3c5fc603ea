package vitality

// This file finds the delays of one batch of closures, once the sites have been listed. Vertices have the tree's
// numbers, which rise with the distance from the source. The kernels of simd.Delays read the delays of v from the
// row RowOf[v]. That is the UndelayedRow of zeros outside the batch's subtrees, the WaitingRow of infinities until
// v is added, and then a row of its own. The barrier of a closure is a row that is infinite in that closure's
// lane, and is added along the closed arcs.

import (
	"context"
	"math/bits"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// repair finds the delays of a batch of closures, each in its own vector lane.
//
// The vertices below the batch's sites are added from the source outward, and each takes the least delays that its
// entering arcs offer. Most ways round lead outward too, so most vertices get their final delays at once. Where a way
// round leads back, labels are corrected until none improves.
type repair struct {
	ctx    context.Context
	tree   *tree
	delays simd.Delays

	// affected lists the vertices below the batch's sites, in ascending order. rows has their delays.
	affected []int32
	rows     []simd.DelayRow
	// unsorted is scratch for sorting the affected vertices.
	unsorted graph.Set
	// improved lists the vertices whose arcs have to be relaxed again, and relaxing those whose turn it is.
	improved, relaxing []int32
}

// newRepair returns a repair in which no vertex is delayed and no arc is closed. It shares its arcs with
// the slacks, which rewrite them for each source.
// RowOf and BarrierOf start at 0, which is the UndelayedRow. BarrierOf has one more entry, for the arcs
// that no closure closes.
func newRepair(ctx context.Context, net *network, t *tree, s *slacks) *repair {
	n := net.edges.N
	return &repair{
		ctx:  ctx,
		tree: t,
		delays: simd.Delays{
			ISA:       net.whole.isa,
			Ranges:    s.ranges,
			Entering:  s.entering,
			Leaving:   s.leaving,
			Rows:      simd.NewDelayRows(n),
			RowOf:     make([]int32, n),
			BarrierOf: make([]int32, net.neverClosed()+1),
			Listed:    make([]int32, n),
		},
		affected: make([]int32, 0, n),
		unsorted: graph.NewSet(n),
		improved: make([]int32, 0, n),
		relaxing: make([]int32, 0, n),
	}
}

// addedAtOnce is how many vertices are added before the labels are corrected. Fewer would cost more calls, and more
// would let wrong labels spread further. It was fitted to street networks.
const addedAtOnce = 16

// findDelays sets affected and rows. The slacks of the arcs into the affected vertices must have been set.
func (r *repair) findDelays(batch []lane) {
	r.listAffected(batch)
	for i := range batch {
		r.delays.BarrierOf[batch[i].closure] = simd.BarrierFor(i)
	}
	for first := 0; first < len(r.affected); first += addedAtOnce {
		added := r.affected[first:min(first+addedAtOnce, len(r.affected))]
		// Add gives these vertices the next rows, and offers their delays to the vertices before them.
		// It lists those whose delays have improved.
		r.improved = r.delays.Add(added, simd.FirstOwnRow+first, r.improved)
		r.correctLabels()
	}
	for i := range batch {
		// A barrier of zeros opens the closure's arcs again for the next batch.
		r.delays.BarrierOf[batch[i].closure] = simd.UndelayedRow
	}
	r.rows = r.delays.Rows[simd.FirstOwnRow:][:len(r.affected)]
}

// listAffected lists the vertices below the sites in ascending order, and marks them as waiting.
func (r *repair) listAffected(batch []lane) {
	const bitsPerWord = 64
	lowest, highest := r.tree.size(), source
	// marked is the site whose vertices were added last. It starts as an empty range of the preorder.
	marked := noPlaces
	for i := range batch {
		for _, site := range batch[i].sites {
			if marked.holds(site) {
				continue // Most sites of a batch lie below its first.
			}
			marked = site
			for _, v := range r.tree.preorder[site.first:site.end] {
				r.unsorted.Add(v)
				lowest = min(lowest, v)
				highest = max(highest, v)
			}
		}
	}
	// Reading the set bit by bit sorts the vertices, and leaves the set empty for the next batch.
	affected := r.affected[:0]
	for word := lowest / bitsPerWord; word <= highest/bitsPerWord; word++ {
		for members := r.unsorted[word]; members != 0; members &= members - 1 {
			v := word*bitsPerWord + int32(bits.TrailingZeros64(members))
			affected = append(affected, v)
			r.delays.RowOf[v] = simd.WaitingRow
		}
		r.unsorted[word] = 0
	}
	r.affected = affected
}

// correctLabels relaxes the arcs of the improved vertices in rounds, as Bellman and Ford's method does.
func (r *repair) correctLabels() {
	for len(r.improved) > 0 {
		r.relaxing, r.improved = r.improved, r.relaxing[:0]
		halt.Poll(r.ctx)
		// Relax offers the delays along the vertices' arcs, and lists each head that improves.
		r.improved = r.delays.Relax(r.relaxing, r.improved)
	}
}

// rowOf returns the delays of an affected vertex.
func (r *repair) rowOf(v int32) *simd.DelayRow { return &r.delays.Rows[r.delays.RowOf[v]] }

// forgetDelays makes all vertices undelayed again, as the next batch needs them.
func (r *repair) forgetDelays() {
	for _, v := range r.affected {
		r.delays.RowOf[v] = simd.UndelayedRow
	}
}
