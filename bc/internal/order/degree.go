package order

// This file eliminates vertices by least degree. To eliminate a vertex is to remove it and to join its
// neighbours to each other, and the edges that this adds are the fill. The remaining graph is held in
// lists of neighbours (sparse.go) or in a matrix of bits (dense.go), and the vertices wait in a bucket
// queue (queue.go).
//
// The caller is shown a Progress now and then, from which it forecasts the size of the hierarchy and
// may give up. A Progress counts the Links and Triangles of the eliminated vertices, the Remaining
// vertices and the Edges among them, and the Bytes of memory.

import (
	"cmp"
	"context"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// elimination is the minimum degree heuristic: it eliminates a vertex of the least degree, again and again.
// The remaining graph has the vertices that are not eliminated yet, with their edges and the fill among them.
type elimination struct {
	ctx      context.Context
	giveUp   func(Progress) bool // the caller's decision whether to stop
	original graph.Edges

	// fill is the remaining graph. It is sparse at first, and sparse becomes nil when a matrix takes over.
	fill   fillGraph
	sparse *sparseFill
	queue  *degreeQueue

	degree        []int32 // by vertex, kept up to date by fill; negative once the vertex is eliminated
	countedDegree []int32 // by vertex, the degree that degreeSum includes
	degreeSum     int     // twice the number of remaining edges
	height        []int32 // by vertex, the height of the elimination tree under it so far

	order    []int32  // the eliminated vertices
	progress Progress // Its Edges and Bytes are not kept up to date; report sets them.
	bytes    int64    // the memory taken so far, without what sparse has grown by

	isExpander     bool // whether a search has shown that the remaining graph lacks small separators
	leastDegreeSum int  // the least degreeSum so far
}

// fillGraph is the graph that remains during elimination.
type fillGraph interface {
	// eliminate removes v, joins its neighbours to each other, and updates their degrees. It returns the
	// neighbours, in a slice that is valid until the next call.
	eliminate(v int32) []int32
}

// eliminated is the degree of a vertex that has been eliminated.
const eliminated = -1

// newElimination returns the state before any vertex is eliminated, with the graph in its sparse form.
func newElimination(ctx context.Context, g graph.Edges, giveUp func(Progress) bool) *elimination {
	sparse := newSparseFill(ctx, g)
	e := &elimination{
		ctx:           ctx,
		giveUp:        giveUp,
		original:      g,
		fill:          sparse,
		sparse:        sparse,
		queue:         newDegreeQueue(sparse.degree),
		degree:        sparse.degree,
		countedDegree: slices.Clone(sparse.degree),
		height:        make([]int32, g.N),
		order:         make([]int32, 0, g.N),
		progress:      Start(g),
	}
	for _, degree := range e.degree {
		e.degreeSum += int(degree)
	}
	e.leastDegreeSum = e.degreeSum
	e.bytes = e.progress.Bytes
	return e
}

// noClique tells givesUp and report that no large clique is foreseen.
const noClique = 0

// givesUp asks the caller whether to stop, supposing that cliqueSize of the remaining vertices end as a clique.
func (e *elimination) givesUp(cliqueSize int) bool { return e.giveUp(e.report(cliqueSize)) }

// report returns the progress, supposing that cliqueSize of the remaining vertices end as a clique. The
// edges of that clique then count as the remaining edges, if they are more than there are now.
func (e *elimination) report(cliqueSize int) Progress {
	progress := e.progress
	progress.Edges = max(e.degreeSum/2, cliqueSize*cliqueSize/2)
	progress.Bytes = e.bytes
	if e.sparse != nil {
		progress.Bytes += e.sparse.grownBytes
	}
	return progress
}

// affords asks the caller whether there is time for an optional step.
func (e *elimination) affords(nanoseconds float64) bool {
	progress := e.report(noClique)
	progress.OptionalNanoseconds = nanoseconds
	return !e.giveUp(progress)
}

// likelyCliqueSize is a low guess of how many of the remaining vertices will end as one clique. A graph with wide
// breadth-first levels will have a large clique, unless it is a tree of small cliques. Elimination tells the two
// kinds apart, because it adds edges to the first kind and takes edges from the second.
func (e *elimination) likelyCliqueSize() int {
	e.leastDegreeSum = min(e.leastDegreeSum, e.degreeSum)
	// Once the edges have grown by 3%, the guess is an eighth of the vertices.
	if e.isExpander && e.degreeSum > e.leastDegreeSum+e.leastDegreeSum/32 {
		return e.progress.Remaining / 8
	}
	return noClique
}

// Eliminating a vertex of up to quickDegree neighbours takes so little time that progress is reported only for
// every verticesPerReport-th such vertex.
const (
	quickDegree       = 8
	verticesPerReport = 256
)

// eliminateUpTo eliminates vertices until none remains, or until the least degree in the queue exceeds
// the limit. It returns false if the caller gives up. The limit anyDegree means no limit. It ends the
// order early, with all remaining vertices, if those are a clique, or are bound to become nearly one,
// since their order then matters little.
func (e *elimination) eliminateUpTo(limit int) bool {
	for e.progress.Remaining > 0 {
		v := e.queue.front()
		degree := int(e.degree[v])
		// queue.least is the degree at which v has waited, which may be above its true degree.
		pastLimit := int(e.queue.least) > limit
		if degree > quickDegree || len(e.order)%verticesPerReport == 0 || pastLimit {
			halt.Poll(e.ctx)
			if e.givesUp(e.likelyCliqueSize()) {
				return false
			}
		}
		if pastLimit {
			return true
		}
		// Under a limit the graph must stay sparse, because dissection may follow and reads the lists.
		if limit == anyDegree && e.matrixIsFaster(degree) && !e.switchToMatrix() {
			return false
		}
		if isClique := degree == e.progress.Remaining-1; isClique {
			e.appendRemaining()
			return true
		}
		if e.sparse != nil && e.fillExplodes() {
			// The caller is told to expect a clique of half of the remaining vertices.
			if e.givesUp(e.progress.Remaining / 2) {
				return false
			}
			e.appendRemaining()
			return true
		}
		e.eliminate(v, degree)
	}
	return true
}

// A matrix of bits is faster than lists of neighbours once at most matrixVerticesPerDegree vertices remain for each
// neighbour of the next vertex. The matrix has at most mostMatrixVertices rows, and so takes at most 32 MiB.
const (
	matrixVerticesPerDegree = 256
	mostMatrixVertices      = 1 << 14
)

// matrixIsFaster reports whether it is time for switchToMatrix, given the degree of the next vertex.
func (e *elimination) matrixIsFaster(degree int) bool {
	return e.sparse != nil && e.progress.Remaining <= min(matrixVerticesPerDegree*degree, mostMatrixVertices)
}

// switchToMatrix moves the remaining graph from lists into a matrix of bits. It returns false if the caller gives
// up on learning how much memory that takes.
func (e *elimination) switchToMatrix() bool {
	const bitsPerByte = 8
	remaining := int64(e.progress.Remaining)
	e.bytes += remaining * remaining / bitsPerByte
	if e.givesUp(noClique) {
		return false
	}
	e.fill = newDenseFill(e.sparse)
	// report will no longer find the memory by which the lists have grown, so it is counted here.
	e.bytes += e.sparse.grownBytes
	e.sparse = nil
	return true
}

// A vertex may wait in the queue as if it had a higher degree than it has. That keeps the elimination tree shallow.
const (
	// A vertex that has just become a leaf waits among those of degree two. Otherwise a path would be peeled from
	// its end, and make a tree as deep as the path is long.
	leastWaitingDegree = 2
	// A vertex on top of a tall tree waits as if it had one neighbour for every levelsPerDegree levels. A narrow
	// graph, such as a ladder, has its least degree where the last vertex went, and would also be eaten from one end.
	levelsPerDegree = 8
)

// eliminate appends v, which has the given degree, to the order, and moves v's neighbours in the queue.
// Each neighbour becomes an ancestor of v in the elimination tree. The vertex adds a link to each
// neighbour to the hierarchy, and a triangle for each pair of them.
func (e *elimination) eliminate(v int32, degree int) {
	e.queue.remove(v)
	e.order = append(e.order, v)
	e.degreeSum -= degree
	for _, u := range e.fill.eliminate(v) {
		e.height[u] = max(e.height[u], e.height[v]+1)
		e.queue.move(u, max(e.degree[u], leastWaitingDegree, e.height[u]/levelsPerDegree))
		// fill has changed the degree of u, and the sum catches up with that change.
		e.degreeSum += int(e.degree[u] - e.countedDegree[u])
		e.countedDegree[u] = e.degree[u]
	}
	e.progress.Links += float64(degree)
	e.progress.Triangles += float64(degree * (degree - 1) / 2)
	e.progress.Remaining--
}

// fillExplodes reports whether fill has multiplied the edges so much that a good part of the remaining graph will
// become a clique, whatever the order. Planar meshes stay clear of the bound: they pass twice their original
// edges only with a third of their vertices left, and peak below three times.
func (e *elimination) fillExplodes() bool {
	const harmlessEdges = 1 << 20 // A small graph may fill up, since that takes little time.
	eliminatedShare := 1 - float64(e.progress.Remaining)/float64(e.original.N)
	// The edges may double at the start, and grow sixfold by the end.
	allowedGrowth := 2 + 4*eliminatedShare*eliminatedShare
	return float64(e.degreeSum/2) > allowedGrowth*float64(e.original.M())+harmlessEdges
}

// appendRemaining ends the order with the remaining vertices, sorted by their present degrees.
func (e *elimination) appendRemaining() {
	first := len(e.order)
	for v, degree := range e.degree {
		if degree != eliminated {
			e.order = append(e.order, int32(v))
		}
	}
	slices.SortStableFunc(e.order[first:], func(u, v int32) int { return cmp.Compare(e.degree[u], e.degree[v]) })
	e.progress.Remaining = 0
}
