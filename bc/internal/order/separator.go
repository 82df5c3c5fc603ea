package order

// This file finds one separator for nested dissection, as a minimum vertex cut. Each vertex has a whole
// coordinate along some axis (dissect.go), and the cut must part the vertices at the two ends of that
// axis.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// separator is a set of vertices without which a graph falls into a low side and a high side.
type separator struct {
	vertices []int32
	// cost is the number of vertices divided by the sizes of both sides, so a small and balanced separator is cheap.
	cost float64
}

// noSeparator stands for a search that has failed. It costs more than any separator.
func noSeparator() separator { return separator{cost: math.Inf(1)} }

const (
	// The low end of a graph is the 1/endDivisor of its vertices with the lowest coordinates, and the high end is
	// as many with the highest.
	endDivisor = 5
	// Each side of a separator must have at least 1/balanceDivisor of the vertices.
	balanceDivisor = 8
	// A separator may have up to mostPerRoot times √n vertices, which is more than a mesh needs.
	mostPerRoot = 4
)

// findSeparator finds the fewest vertices that part the low end of g from the high end, as in inertial
// flow (Schild and Sommer 2015). By Menger's theorem they are as many as the disjoint paths between the
// two ends. It tries once to add a path from each vertex at the border of the low end. It returns
// noSeparator if the cut is too large, or leaves one side too small.
func findSeparator(ctx context.Context, g *graph.Adjacency, coordinates []int32) separator {
	f := newFlow(g, coordinates)
	n := g.N()
	mostPaths := int(mostPerRoot * math.Sqrt(float64(n)))
	paths := 0
	for _, source := range f.sources() {
		halt.Poll(ctx)
		if f.augment(source) {
			paths++
		}
		if paths > mostPaths {
			return noSeparator()
		}
	}
	cut, lowSide := f.minimumCut()
	highSide := n - lowSide - len(cut)
	// An empty cut means that no path was found, as when the low end has all vertices.
	if balanceDivisor*min(lowSide, highSide) < n || len(cut) == 0 {
		return noSeparator()
	}
	return separator{vertices: cut, cost: float64(len(cut)) / float64(lowSide) / float64(highSide)}
}

// flow is a set of paths from the low end of a graph to the high end, of which no two have a vertex in common.
//
// A vertex has room for one path, so the residual graph splits it into an entry and an exit. From the exit of a
// vertex, a search can go to the entry of each neighbour. From the entry of a vertex that is on no path, it goes on
// to that vertex's exit. From the entry of a vertex on a path, it can only follow the path backward, to the exit of
// the predecessor. So there is one way on from each entry, and a search needs to queue only exits.
type flow struct {
	*graph.Adjacency
	coordinate []int32 // by vertex, shifted to start at 0
	low, high  int32   // The low end has the coordinates up to low, and the high end those from high on.
	// predecessor is, by vertex, the vertex before it on its path. The first vertex of a path is its own
	// predecessor, and a vertex on no path has graph.None.
	predecessor []int32

	// A search has reached the exit of v if viaEntry[v] is not graph.None. It came from the exit of fromExit[v],
	// through the entry of viaEntry[v].
	fromExit, viaEntry []int32
	reached            []int32 // the vertices whose exits the current search has reached

	// The search's queue has a bucket for each coordinate, which is a linked list of vertices.
	firstInBucket []int32 // by coordinate
	nextInBucket  []int32 // by vertex
}

// newFlow returns a flow without paths. It shifts the coordinates to start at 0, so that they can
// number the buckets, and finds the two ends from their histogram.
func newFlow(g *graph.Adjacency, coordinates []int32) *flow {
	n := g.N()
	least := slices.Min(coordinates)
	span := int(slices.Max(coordinates)-least) + 1
	f := &flow{
		Adjacency:     g,
		coordinate:    make([]int32, n),
		predecessor:   graph.Filled[int32](n, graph.None),
		fromExit:      make([]int32, n),
		viaEntry:      graph.Filled[int32](n, graph.None),
		reached:       make([]int32, 0, n),
		firstInBucket: graph.Filled[int32](span, graph.None),
		nextInBucket:  make([]int32, n),
	}
	histogram := make([]int32, span)
	for v, coordinate := range coordinates {
		f.coordinate[v] = coordinate - least
		histogram[coordinate-least]++
	}
	f.low, f.high = findEnds(histogram, int32(n/endDivisor))
	return f
}

// findEnds returns the least low and the greatest high for which at least endSize vertices have coordinates up to
// low, and as many from high on. The histogram has the number of vertices at each coordinate.
func findEnds(histogram []int32, endSize int32) (low, high int32) {
	for vertices := histogram[low]; vertices < endSize; vertices += histogram[low] {
		low++
	}
	high = int32(len(histogram) - 1)
	for vertices := histogram[high]; vertices < endSize; vertices += histogram[high] {
		high--
	}
	return low, high
}

func (f *flow) inLowEnd(v int32) bool    { return f.coordinate[v] <= f.low }
func (f *flow) onPath(v int32) bool      { return f.predecessor[v] != graph.None }
func (f *flow) exitReached(v int32) bool { return f.viaEntry[v] != graph.None }

// sources lists the vertices of the low end that have a neighbour outside it. Paths need to start only there.
func (f *flow) sources() (sources []int32) {
	outsideLowEnd := func(w int32) bool { return !f.inLowEnd(w) }
	for v := range int32(f.N()) {
		if f.inLowEnd(v) && slices.ContainsFunc(f.Neighbours(v), outsideLowEnd) {
			sources = append(sources, v)
		}
	}
	return sources
}

// augment searches the residual graph for a way from a source to the high end, and reports whether it has added a
// path. The search is best first, by the highest coordinate. The exits that a failed search has reached can never
// lead to the high end, so they stay marked, and later searches pass them by.
func (f *flow) augment(source int32) bool {
	// A failed search has reached this exit already, so a search from it would fail too.
	if f.exitReached(source) {
		return false
	}
	coordinate, predecessor, viaEntry := f.coordinate, f.predecessor, f.viaEntry
	highest := int32(0) // No bucket above this coordinate holds a vertex.
	queued := 0
	f.reached = f.reached[:0]
	// reachExit marks and queues the exit of v, which the search has come to from the exit of the
	// vertex from, through the entry of the vertex via.
	reachExit := func(v, from, via int32) {
		f.fromExit[v] = from
		viaEntry[v] = via
		f.reached = append(f.reached, v)
		bucket := coordinate[v]
		f.nextInBucket[v] = f.firstInBucket[bucket]
		f.firstInBucket[bucket] = v
		highest = max(highest, bucket)
		queued++
	}
	reachExit(source, source, source)
	for queued > 0 {
		u := f.firstInBucket[highest]
		if u == graph.None {
			highest--
			continue
		}
		f.firstInBucket[highest] = f.nextInBucket[u]
		queued--
		// A vertex of the high end that is on no path yet can end a new one.
		if highest >= f.high && predecessor[u] == graph.None && u != source {
			f.addPath(source, u)
			return true
		}
		// If u is on a path, the search can go back through u's own entry.
		if v := predecessor[u]; v != graph.None && viaEntry[v] == graph.None {
			reachExit(v, u, u)
		}
		for _, w := range f.Neighbours(u) {
			v := predecessor[w] // The entry of w leads to the exit of v.
			if v == graph.None {
				v = w
			}
			// The search never steps back into the low end, since a path could as well start there.
			if viaEntry[v] == graph.None && coordinate[w] > f.low {
				reachExit(v, u, w)
			}
		}
	}
	return false
}

// addPath augments the flow along the way that the search has found from source to end. It then clears
// the marks and the queue of that search. It follows that way backward. Each vertex whose entry the way
// has passed gets the vertex that it came from as its new predecessor.
func (f *flow) addPath(source, end int32) {
	for v := end; v != source; v = f.fromExit[v] {
		from, via := f.fromExit[v], f.viaEntry[v]
		if via == from { // The search went back through this vertex, which so drops out of its path.
			f.predecessor[via] = graph.None
		} else {
			f.predecessor[via] = from
		}
	}
	f.predecessor[source] = source
	for _, v := range f.reached {
		f.viaEntry[v] = graph.None
		f.firstInBucket[f.coordinate[v]] = graph.None
	}
}

// minimumCut returns the vertices on paths whose entries the failed searches have reached, but not
// their exits. It also counts the vertices on the low side of that cut. No source may be left from
// which the flow can be augmented. Those are the vertices outside the cut whose exits were reached, or
// that lie in the low end.
func (f *flow) minimumCut() (cut []int32, lowSide int) {
	entryReached := func(v int32) bool {
		return f.inLowEnd(v) || slices.ContainsFunc(f.Neighbours(v), f.exitReached)
	}
	for v := range int32(f.N()) {
		switch {
		case f.exitReached(v):
			lowSide++
		case f.onPath(v) && entryReached(v):
			cut = append(cut, v)
		case f.inLowEnd(v):
			lowSide++
		}
	}
	return cut, lowSide
}
