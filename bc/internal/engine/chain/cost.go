package chain

// This file estimates the time and memory of a job, for the contest, before the skeleton is built. The job
// has one unit for each junction. A unit searches the skeleton from the junction and from the far ends of
// the chains that the junction owns, and then scans all targets to sum the traffic. A worker keeps its
// last cachedSearches searches, so that it seldom repeats one.
//
// The fitted constants are in times.go. paths.Nanoseconds and paths.Bytes estimate scalar searches.
// Problem.Pieces holds 0, and then the end of each piece's range of vertices.

import (
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// These sizes are estimates, in bytes.
const (
	// The skeleton is shared by all threads.
	sharedBytesPerVertex       = 64
	sharedBytesPerFeedbackEdge = 100
	sharedBytesPerSkeletonArc  = 100
	// A junctionSearch adds an amount for each junction, and a watershed for each chain, to its paths.Search.
	searchBytesPerJunctionOrArc = 8
	// A worker has two sums for each inner vertex of its source chain, which may be nearly the whole graph.
	workerBytesPerVertex = 16
)

// sumsPerInnerVertex is how many numbers the traffic has for each inner vertex: two kinds for each of two ends.
const sumsPerInnerVertex = 4

// estimateCost predicts the cost of the job for p, whose adjacency is g. It looks only at degrees, so it is cheap to
// find out that a graph has no long chains.
func estimateCost(p *engine.Problem, g *graph.Adjacency) engine.Cost {
	var parallelTime float64
	var junctions, skeletonArcs int
	for i, end := range p.Pieces[1:] {
		size := measurePiece(p, g, p.Pieces[i], end)
		parallelTime += size.nanoseconds(p.TieRule)
		junctions += size.junctions
		skeletonArcs += size.skeletonArcs
	}
	// The feedback edges are those outside a spanning forest.
	feedbackEdges := p.M() - p.N + len(p.Pieces) // about so many, if each piece is connected
	searchBytes := paths.Bytes(p.TieRule, junctions, skeletonArcs) +
		searchBytesPerJunctionOrArc*int64(junctions+skeletonArcs)
	return engine.Cost{
		Serial:   times.SerialPerVertex * float64(p.N),
		Parallel: parallelTime,
		Units:    junctions,
		// The skeleton does not exist yet, so the sums are estimated as if every vertex were an inner
		// one.
		Sums: sumsPerInnerVertex * p.N,
		SharedBytes: sharedBytesPerVertex*int64(p.N) +
			sharedBytesPerFeedbackEdge*int64(feedbackEdges) +
			sharedBytesPerSkeletonArc*int64(skeletonArcs),
		WorkerBytes: cachedSearches*searchBytes + workerBytesPerVertex*int64(p.N),
	}
}

// pieceSize is the expected size of the skeleton of one piece of a problem.
type pieceSize struct {
	junctions, skeletonArcs int
	chains                  int // only those that have inner vertices
	innerVertices           int
	senders                 int // vertices that send anything
}

// measurePiece counts the piece that has the vertices first to end-1. In case the piece is a cycle, which has no
// junction until newSkeleton makes two, it always allows for two more junctions with two chains between them.
func measurePiece(p *engine.Problem, g *graph.Adjacency, first, end int32) pieceSize {
	size := pieceSize{junctions: 2, skeletonArcs: 4, chains: 2}
	chainEnds := 0
	for v := first; v < end; v++ {
		if p.Send[v] > 0 {
			size.senders++
		}
		if g.Degree(v) == 2 {
			size.innerVertices++
			continue
		}
		size.junctions++
		size.skeletonArcs += g.Degree(v)
		for _, w := range g.Neighbours(v) {
			if g.Degree(w) == 2 {
				chainEnds++
			}
		}
	}
	// Each chain with inner vertices was counted from the junctions at both of its ends.
	size.chains += chainEnds / 2
	return size
}

// nanoseconds estimates the time of all units of the piece, which search the skeleton and scan the targets.
func (s pieceSize) nanoseconds(rule paths.TieRule) float64 {
	junctions, chains := float64(s.junctions), float64(s.chains)
	// A chain has two ends, so no sender causes more than two searches or two scans.
	mostForSenders := 2 * float64(s.senders)

	// Each junction is searched once. The estimate allows one more search, a miss of the cache, for every two chains.
	searches := min(junctions+chains/2, mostForSenders)
	const hasLengths = true // The skeleton has lengths even if the problem has none.
	// The last three arguments are the searches, and the vertices and arcs that they visit in all.
	searchTime := paths.Nanoseconds(rule, hasLengths, searches, searches*junctions, searches*float64(s.skeletonArcs))

	// A junction scans the targets once, and a chain counts as one scan for each end.
	scans := min(junctions+2*chains, mostForSenders)
	timePerScan := times.ScanPerJunction*junctions + times.ScanPerChain*chains +
		times.ScanPerInnerVertex*float64(s.innerVertices)
	return searchTime + scans*timePerScan
}
