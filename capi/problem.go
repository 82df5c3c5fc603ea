package main

// This file turns an adaptivebc_problem into the graph and the options of package bc. It checks only what it takes
// to read the caller's memory safely. Package bc checks the values.
//
// The function copyStruct copies a struct of any revision of the header, and copyArray copies a C
// array, or gives nil for NULL. The functions checkSize and checkList fail if a graph or a list is
// too large or lacks its arrays. A job's footprint notes whether the job is tiny, and how much Go had
// allocated when it began.

// #include "adaptivebc.h"
import "C"

import (
	"context"
	"unsafe"

	"adaptivebc/bc"
)

// A problem is an adaptivebc_problem in Go's own memory.
type problem struct {
	graph     bc.Graph
	options   []bc.Option
	footprint footprint
	totals    bc.Measure // the totals of distances that the flags ask for, or 0
	vitality  bool       // whether the flags ask for the losses by closures
}

const (
	// totalsFlags are consecutive bits, from lowestTotalsFlag up, in the order of the constants of bc.Measure.
	totalsFlags = C.ADAPTIVEBC_WANT_REACHED |
		C.ADAPTIVEBC_WANT_SUM |
		C.ADAPTIVEBC_WANT_RECIPROCALS |
		C.ADAPTIVEBC_WANT_FARTHEST |
		C.ADAPTIVEBC_INCOMING |
		C.ADAPTIVEBC_WANT_GRAVITY |
		C.ADAPTIVEBC_SUM_OUTWARD
	lowestTotalsFlag = C.ADAPTIVEBC_WANT_REACHED

	knownFlags = C.ADAPTIVEBC_DIRECTED |
		C.ADAPTIVEBC_WANT_EDGES |
		C.ADAPTIVEBC_ENDPOINTS |
		C.ADAPTIVEBC_HAS_TRIPS |
		C.ADAPTIVEBC_HAS_CUTOFF |
		C.ADAPTIVEBC_HAS_TOLERANCE |
		C.ADAPTIVEBC_WANT_VITALITY |
		totalsFlags
)

func hasFlag(c *C.adaptivebc_problem, flag C.uint64_t) bool { return c.flags&flag != 0 }

// wantsTotals reports whether the problem asks for totals of distances in place of betweenness.
func (p *problem) wantsTotals() bool { return p.totals != 0 }

// launch starts a job on the problem. The work gets the problem's options, and an option that reports progress.
func (p *problem) launch(work func(context.Context, ...bc.Option) (any, error)) *job {
	return launch(p.footprint, func(ctx context.Context, progress bc.Option) (any, error) {
		return work(ctx, append(p.options, progress)...)
	})
}

// copyProblem copies a problem and all its arrays from the caller's memory.
func copyProblem(given *C.adaptivebc_problem) *problem {
	firstReleasedSize := unsafe.Offsetof(given.decay) // The field decay is the first that a later revision added.
	c := copyStruct("problem", given, firstReleasedSize)
	unknownFlags := c.flags &^ knownFlags
	check(unknownFlags == 0, "the flags %#x are unknown to this version of the library", unknownFlags)
	wantsVitality := hasFlag(c, C.ADAPTIVEBC_WANT_VITALITY)
	check(!wantsVitality || !hasFlag(c, totalsFlags), "a job gives either vitality or totals of distances, not both")
	checkSize(int64(c.vertex_count), int64(c.edge_count))
	// Without the flag, the fields for trips are ignored. This changes only the copy.
	if !hasFlag(c, C.ADAPTIVEBC_HAS_TRIPS) {
		c.trip_count = 0
	}
	checkList("trips", int64(c.trip_count), c.origins != nil && c.destinations != nil && c.amounts != nil)
	checkList("zones", int64(c.zone_count), c.zones != nil)

	// The footprint begins before the arrays are copied, so that the copies count towards it. For its
	// size, listItemsPerEdge trips count as one edge.
	sizeInEdges := int(c.edge_count + c.trip_count/listItemsPerEdge)
	return &problem{
		footprint: beginFootprint(int(c.vertex_count), sizeInEdges, int64(c.memory_limit)),
		options:   copyOptions(c),
		graph:     copyGraph(c),
		// The division shifts the flags down to the bits that bc.Measure gives them.
		totals:   bc.Measure((c.flags & totalsFlags) / lowestTotalsFlag),
		vitality: wantsVitality,
	}
}

// copyProblemWithoutTotals is copyProblem for the jobs that refuse the flags for totals of distances or vitality.
func copyProblemWithoutTotals(given *C.adaptivebc_problem) *problem {
	p := copyProblem(given)
	check(!p.wantsTotals(), "only a scores job or a plan job takes the flags for totals of distances")
	check(!p.vitality, "only a scores job or a plan job takes the flag for vitality")
	return p
}

// copyOptions returns the options that a problem stands for. A field whose zero value means the default always
// becomes an option. The other options depend on a flag.
func copyOptions(c *C.adaptivebc_problem) []bc.Option {
	vertices := int(c.vertex_count)
	send := copyArray((*float64)(c.send), vertices)
	receive := copyArray((*float64)(c.receive), vertices)
	options := []bc.Option{
		bc.WithEngine(bc.Engine(c.engine)), // The header numbers the engines as package bc does.
		bc.WithThreads(int(c.threads)),
		bc.WithMemoryLimit(int64(c.memory_limit)),
		bc.WithDecay(float64(c.decay)),
		bc.WithZones(copyArray((*int32)(c.zones), int(c.zone_count))),
		bc.WithLines(copyLines(c)),
		bc.WithRecipe(C.GoString(c.recipe)),
		bc.WithVertexWeights(send, receive),
		bc.WithAlong(copyArray((*float64)(c.along), int(c.edge_count))),
	}
	if hasFlag(c, C.ADAPTIVEBC_WANT_EDGES) {
		options = append(options, bc.WithEdgeScores())
	}
	if hasFlag(c, C.ADAPTIVEBC_ENDPOINTS) {
		options = append(options, bc.WithEndpoints())
	}
	if hasFlag(c, C.ADAPTIVEBC_HAS_CUTOFF) {
		options = append(options, bc.WithCutoff(float64(c.cutoff)))
	}
	if hasFlag(c, C.ADAPTIVEBC_HAS_TOLERANCE) {
		options = append(options, bc.WithTolerance(float64(c.tolerance)))
	}
	if hasFlag(c, C.ADAPTIVEBC_HAS_TRIPS) {
		options = append(options, bc.WithTrips(copyTrips(c)))
	}
	return options
}

func copyLines(c *C.adaptivebc_problem) bc.Lines {
	return bc.Lines{
		Ends:    copyArray((*int32)(c.line_ends), int(c.edge_count)),
		Lengths: copyArray((*float64)(c.line_lengths), int(c.vertex_count)),
	}
}

func copyTrips(c *C.adaptivebc_problem) bc.Trips {
	count := int(c.trip_count)
	return bc.Trips{
		Origins:      copyArray((*int32)(c.origins), count),
		Destinations: copyArray((*int32)(c.destinations), count),
		Amounts:      copyArray((*float64)(c.amounts), count),
	}
}

// copyGraph copies a problem's edges. The caller gives either each edge's tail or each vertex's degree.
func copyGraph(c *C.adaptivebc_problem) bc.Graph {
	edges := int(c.edge_count)
	hasTails := c.tails != nil
	hasDegrees := c.degrees != nil
	check(edges == 0 || c.heads != nil, "heads is NULL")
	check(edges == 0 || hasTails != hasDegrees, "exactly one of tails and degrees must be set")

	g := bc.Graph{Vertices: int(c.vertex_count), Directed: hasFlag(c, C.ADAPTIVEBC_DIRECTED)}
	if hasDegrees {
		g.Tails = tailsFromDegrees(unsafe.Slice((*int32)(c.degrees), g.Vertices), edges)
	} else {
		g.Tails = copyArray((*int32)(c.tails), edges)
	}
	g.Heads = copyArray((*int32)(c.heads), edges)
	g.Lengths = copyArray((*float64)(c.lengths), edges)
	return g
}

// tailsFromDegrees returns the tail of each edge, given that the edges are sorted by tail and that vertex v has
// degrees[v] of them.
func tailsFromDegrees(degrees []int32, edges int) []int32 {
	checkDegrees(degrees, edges)
	tails := make([]int32, 0, edges)
	for v, degree := range degrees {
		for range degree {
			tails = append(tails, int32(v))
		}
	}
	return tails
}

// checkDegrees fails unless no degree is negative and the degrees add up to the number of edges.
func checkDegrees(degrees []int32, edges int) {
	edgesLeft := edges
	for v, degree := range degrees {
		if degree < 0 || int(degree) > edgesLeft {
			failOn(invalidInput(v, "its degree is %d, with %d of the %d edges left", degree, edgesLeft, edges))
		}
		edgesLeft -= int(degree)
	}
	check(edgesLeft == 0, "the degrees add up to %d, but there are %d edges", edges-edgesLeft, edges)
}
