package main

// #include "adaptivebc.h"
import "C"

import (
	"context"
	"slices"
	"unsafe"

	"adaptivebc/bc"
)

// problem is an adaptivebc_problem in Go's own memory.
type problem struct {
	graph   bc.Graph
	options []bc.Option
	scale   scale
	measure bc.Measure // 0 for betweenness
}

const (
	// These are in the order of bc.Measure's constants.
	measureFlags = C.ADAPTIVEBC_WANT_REACHED | C.ADAPTIVEBC_WANT_SUM | C.ADAPTIVEBC_WANT_RECIPROCALS |
		C.ADAPTIVEBC_WANT_FARTHEST | C.ADAPTIVEBC_INCOMING | C.ADAPTIVEBC_WANT_GRAVITY | C.ADAPTIVEBC_SUM_OUTWARD
	knownFlags = C.ADAPTIVEBC_DIRECTED | C.ADAPTIVEBC_WANT_EDGES | C.ADAPTIVEBC_ENDPOINTS | C.ADAPTIVEBC_HAS_TRIPS |
		C.ADAPTIVEBC_HAS_CUTOFF | C.ADAPTIVEBC_HAS_TOLERANCE | measureFlags
)

// launch starts work on the problem. The options that it is handed include that for progress.
func (p *problem) launch(work func(context.Context, ...bc.Option) (any, error)) *job {
	return launch(p.scale, func(ctx context.Context, progress bc.Option) (any, error) {
		return work(ctx, append(p.options, progress)...)
	})
}

// copyProblem checks only what it takes to read c. Package bc checks the values.
func copyProblem(given *C.adaptivebc_problem) *problem {
	c := copyStruct("problem", given, unsafe.Offsetof(given.decay))
	check(c.flags&^knownFlags == 0, "the flags %#x are unknown to this version of the library", c.flags&^knownFlags)
	checkSize(int64(c.vertex_count), int64(c.edge_count))
	if c.flags&C.ADAPTIVEBC_HAS_TRIPS == 0 {
		c.trip_count = 0
	}
	checkList("trips", int64(c.trip_count), c.origins != nil && c.destinations != nil && c.amounts != nil)
	checkList("zones", int64(c.zone_count), c.zones != nil)
	return &problem{
		scale:   newScale(int(c.vertex_count), int(c.edge_count+c.trip_count/4), int64(c.memory_limit)),
		options: copyOptions(c),
		graph:   copyGraph(c),
		measure: bc.Measure(c.flags & measureFlags / C.ADAPTIVEBC_WANT_REACHED),
	}
}

// copyPathProblem is copyProblem for the jobs that only score paths.
func copyPathProblem(c *C.adaptivebc_problem) *problem {
	p := copyProblem(c)
	check(p.measure == 0, "only a scores job or a plan job takes the flags for totals of distances")
	return p
}

// copyStruct reads a struct that begins with its size, and had firstSize bytes when it was first released.
// From an earlier header, the fields that it lacks are zero. From a later one, it must not use what is new.
func copyStruct[T any](name string, given *T, firstSize uintptr) *T {
	const alignment, plausibleSize = 8, 4096
	check(given != nil, "%s is NULL", name)
	known, size := new(T), *(*uint64)(unsafe.Pointer(given))
	check(size >= uint64(firstSize) && size <= plausibleSize && size%alignment == 0,
		"the %s's size is %d; set it to sizeof(adaptivebc_%s), which is %d", name, size, name, unsafe.Sizeof(*known))
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(given)), size)
	copied := copy(unsafe.Slice((*byte)(unsafe.Pointer(known)), unsafe.Sizeof(*known)), bytes)
	usesUnknown := slices.ContainsFunc(bytes[copied:], func(b byte) bool { return b != 0 })
	check(!usesUnknown, "the %s sets a field that is unknown to this version of the library", name)
	return known
}

func copyOptions(c *C.adaptivebc_problem) []bc.Option {
	vertices := int(c.vertex_count)
	options := []bc.Option{
		bc.WithEngine(bc.Engine(c.engine)), // The header has the same numbers.
		bc.WithThreads(int(c.threads)),
		bc.WithMemoryLimit(int64(c.memory_limit)),
		bc.WithDecay(float64(c.decay)),
		bc.WithZones(copyArray((*int32)(c.zones), int(c.zone_count))),
		bc.WithLines(bc.Lines{
			Ends: copyArray((*int32)(c.line_ends), int(c.edge_count)), Lengths: copyArray((*float64)(c.line_lengths), vertices),
		}),
		bc.WithRecipe(C.GoString(c.recipe)),
		bc.WithVertexWeights(copyArray((*float64)(c.send), vertices), copyArray((*float64)(c.receive), vertices)),
	}
	if c.flags&C.ADAPTIVEBC_WANT_EDGES != 0 {
		options = append(options, bc.WithEdgeScores())
	}
	if c.flags&C.ADAPTIVEBC_ENDPOINTS != 0 {
		options = append(options, bc.WithEndpoints())
	}
	if c.flags&C.ADAPTIVEBC_HAS_CUTOFF != 0 {
		options = append(options, bc.WithCutoff(float64(c.cutoff)))
	}
	if c.flags&C.ADAPTIVEBC_HAS_TOLERANCE != 0 {
		options = append(options, bc.WithTolerance(float64(c.tolerance)))
	}
	if c.flags&C.ADAPTIVEBC_HAS_TRIPS != 0 {
		trips := int(c.trip_count)
		options = append(options, bc.WithTrips(bc.Trips{
			Origins: copyArray((*int32)(c.origins), trips), Destinations: copyArray((*int32)(c.destinations), trips),
			Amounts: copyArray((*float64)(c.amounts), trips),
		}))
	}
	return options
}

func copyGraph(c *C.adaptivebc_problem) bc.Graph {
	g, edges := bc.Graph{Vertices: int(c.vertex_count), Directed: c.flags&C.ADAPTIVEBC_DIRECTED != 0}, int(c.edge_count)
	check(edges == 0 || c.heads != nil, "heads is NULL")
	check(edges == 0 || (c.tails == nil) != (c.degrees == nil), "exactly one of tails and degrees must be set")
	if c.degrees != nil {
		g.Tails = tailsOf(unsafe.Slice((*int32)(c.degrees), g.Vertices), edges)
	} else {
		g.Tails = copyArray((*int32)(c.tails), edges)
	}
	g.Heads, g.Lengths = copyArray((*int32)(c.heads), edges), copyArray((*float64)(c.lengths), edges)
	return g
}

func tailsOf(degrees []int32, edges int) []int32 {
	checkDegrees(degrees, edges)
	tails := make([]int32, 0, edges)
	for v, degree := range degrees {
		for range degree {
			tails = append(tails, int32(v))
		}
	}
	return tails
}

func checkDegrees(degrees []int32, edges int) {
	left := edges
	for v, degree := range degrees {
		if degree < 0 || int(degree) > left {
			failOn(invalid(v, "its degree is %d, with %d of the %d edges left", degree, left, edges))
		}
		left -= int(degree)
	}
	check(left == 0, "the degrees add up to %d, but there are %d edges", edges-left, edges)
}

// checkList fails unless a list can be copied. Four of its items take less room than an edge.
func checkList(name string, count int64, present bool) {
	check(0 <= count && count < 1<<30, "there are %d %s; there must be from 0 to %d", count, name, 1<<30-1)
	check(count == 0 || present, "there are %d %s, but an array of theirs is NULL", count, name)
	checkSize(0, count/4)
}

// copyArray turns NULL into nil.
func copyArray[T any](first *T, length int) []T {
	if first == nil {
		return nil
	}
	return slices.Clone(unsafe.Slice(first, length))
}
