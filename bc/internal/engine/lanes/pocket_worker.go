package lanes

// This file keeps the lanes out of pockets, and routes the pockets' traffic afterwards. A region is a set of vertices
// that paths from outside can enter only by one dominator. Its pocket is the part that leads nowhere else.
//
// While a pocket is closed, no lane enters it, and its dominator receives for it. That is right only for the sources
// outside the region. So a batch that starts in the region opens the pocket, and searches it like any other vertices.
//
// The pockets that planning has found, j.dominators.pockets, go by the problem's own vertices. They have
// the dominator of each vertex in a region, and mark the vertices that are inPocket.

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// pocketTable numbers the pockets that have any vertex, and has them under the new numbers of the vertices. All workers
// share it.
type pocketTable struct {
	// dominator is the dominator of each pocket.
	dominator []int32
	// weight is the total weight of each pocket's vertices as targets.
	weight []float64
	// The vertices of pocket i are vertices[start[i]:start[i+1]].
	start, vertices []int32
	// pocketOfRegion has, for each vertex of a region and for its dominator, the pocket of that region. It has
	// graph.None for the other vertices, and for the regions without a pocket.
	pocketOfRegion []int32
}

// newPocketTable restates the pockets, which were found under the problem's numbers. The first loop numbers the pockets
// and sums their weights. The second gives each vertex behind a dominator the pocket of that dominator.
func (j *Job) newPocketTable(ctx context.Context) *pocketTable {
	found := j.dominators.pockets
	t := &pocketTable{pocketOfRegion: graph.Filled[int32](j.problem.N, graph.None)}
	pocketOf := graph.Filled[int32](j.problem.N, graph.None)
	for v, original := range j.original {
		if !found.inPocket[original] {
			continue
		}
		dominator := j.number[found.dominator[original]]
		if t.pocketOfRegion[dominator] == graph.None {
			// This is the first vertex of a further pocket.
			t.pocketOfRegion[dominator] = int32(len(t.dominator))
			t.dominator = append(t.dominator, dominator)
			t.weight = append(t.weight, 0)
		}
		pocket := t.pocketOfRegion[dominator]
		pocketOf[v] = pocket
		t.weight[pocket] += j.receive[v]
	}
	for original, dominator := range found.dominator {
		if dominator != graph.None {
			t.pocketOfRegion[j.number[original]] = t.pocketOfRegion[j.number[dominator]]
		}
	}
	// GroupBy lists the vertices of each pocket, and leaves out those that are in none.
	t.start, t.vertices = graph.GroupBy(ctx, pocketOf, len(t.dominator))
	return t
}

func (t *pocketTable) verticesOf(pocket int32) []int32 {
	return t.vertices[t.start[pocket]:t.start[pocket+1]]
}

// pocketWorker opens and closes the pockets for one thread. Between batches all pockets are closed.
type pocketWorker struct {
	table *pocketTable
	// receive is the job's weight of each vertex as a target.
	receive []float64

	// The next fields belong to the worker's search in lanes, and closing a pocket changes them.

	// seen has, for each vertex, the lanes that have reached the vertex.
	seen []uint32
	// batchReceive has the weights of the targets as the lanes read them.
	batchReceive []float64
	// labels is nil unless the worker corrects labels.
	labels *simd.Labels

	// isOpen tells whether each pocket is open, and opened lists the open pockets.
	isOpen []bool
	opened []int32
}

// newPocketWorker returns a worker that has closed all pockets.
func newPocketWorker(table *pocketTable, seen []uint32, receive, batchReceive []float64) *pocketWorker {
	w := &pocketWorker{
		table:        table,
		receive:      receive,
		seen:         seen,
		batchReceive: batchReceive,
		isOpen:       make([]bool, len(table.dominator)),
	}
	for pocket := range int32(len(table.dominator)) {
		w.close(pocket)
	}
	return w
}

// useLabels makes closed pockets keep out label correcting too. No pocket may be open, and the width of the labels
// must be simd.Hops.
func (w *pocketWorker) useLabels(labels *simd.Labels) {
	w.labels = labels
	for _, v := range w.table.vertices {
		labels.Bar(v)
	}
}

// close moves the weight of a pocket to its dominator. It keeps the lanes out by marking the pocket's vertices as seen
// already, and by giving them labels that cannot improve.
func (w *pocketWorker) close(pocket int32) {
	w.isOpen[pocket] = false
	dominator := w.table.dominator[pocket]
	w.batchReceive[dominator] = w.receive[dominator] + w.table.weight[pocket]
	for _, v := range w.table.verticesOf(pocket) {
		w.seen[v] = allLanes
		if w.labels != nil {
			w.labels.Bar(v)
		}
	}
}

// open undoes close.
func (w *pocketWorker) open(pocket int32) {
	w.isOpen[pocket] = true
	dominator := w.table.dominator[pocket]
	w.batchReceive[dominator] = w.receive[dominator]
	for _, v := range w.table.verticesOf(pocket) {
		w.seen[v] = 0
		if w.labels != nil {
			w.labels.Reset(v)
		}
	}
}

// openAround opens the pocket of each region that holds one of the vertices, or has one of them as its dominator.
func (w *pocketWorker) openAround(vertices []int32) {
	for _, v := range vertices {
		if pocket := w.table.pocketOfRegion[v]; pocket != graph.None && !w.isOpen[pocket] {
			w.open(pocket)
			w.opened = append(w.opened, pocket)
		}
	}
}

// closeOpened closes all pockets that openAround has opened.
func (w *pocketWorker) closeOpened() {
	for _, pocket := range w.opened {
		w.close(pocket)
	}
	w.opened = w.opened[:0]
}

// addSent adds to sentIntoPockets, for each closed pocket, the weights of the sources whose lanes have reached the
// pocket's dominator. The row send has the weight of each lane's source.
func (w *pocketWorker) addSent(reached []int32, send *simd.Row, sentIntoPockets []float64) {
	// Successive dominators are mostly reached by the same lanes, so the sum for the latest mask is kept.
	summedLanes := uint32(0)
	sent := 0.0
	for _, v := range reached {
		pocket := w.table.pocketOfRegion[v]
		isDominator := pocket != graph.None && w.table.dominator[pocket] == v
		if !isDominator || w.isOpen[pocket] {
			continue
		}
		if w.seen[v] != summedLanes {
			summedLanes = w.seen[v]
			sent = 0
			for lanes := summedLanes; lanes != 0; lanes &= lanes - 1 {
				sent += send[simd.LowestLane(lanes)]
			}
		}
		sentIntoPockets[pocket] += sent
	}
}

// routeInsidePockets routes the traffic that the lanes have left at the dominators of closed pockets, by one scalar
// search of each region. The loads are those of the problem, and go by its own vertices and edges.
func (j *Job) routeInsidePockets(ctx context.Context, sentIntoPockets []float64, loads paths.Loads) {
	p := j.problem
	found := j.dominators.pockets
	// With only the arcs into regions, a search from a dominator stays in its own region.
	intoRegions := found.graph.Keeping(func(_, head int32) bool { return found.dominator[head] != graph.None })
	pocketReceive := make([]float64, p.N)
	for v, inPocket := range found.inPocket {
		if inPocket {
			pocketReceive[v] = p.Receive[v]
		}
	}
	search := paths.NewSearch(ctx, intoRegions, p.TieRule, p.Copies)
	for pocket, sent := range sentIntoPockets {
		dominator := j.original[j.pockets.dominator[pocket]]
		// The lanes took this traffic to end at the dominator, and the search takes it to start there. So neither
		// counts it as passing through.
		loads.Vertex[dominator] += sent * j.pockets.weight[pocket]
		// Route sends sent times its weight in pocketReceive to each vertex that the search has
		// reached. The lanes have served the rest of the region, whose weights there are 0.
		search.From(dominator)
		search.Route(sent, pocketReceive, loads)
	}
}
