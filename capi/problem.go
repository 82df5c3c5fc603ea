package main

// #include "adaptivebc.h"
import "C"

import (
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
		C.ADAPTIVEBC_WANT_FARTHEST | C.ADAPTIVEBC_INCOMING | C.ADAPTIVEBC_WANT_GRAVITY
	knownFlags = C.ADAPTIVEBC_DIRECTED | C.ADAPTIVEBC_WANT_EDGES | C.ADAPTIVEBC_ENDPOINTS | C.ADAPTIVEBC_HAS_TRIPS |
		C.ADAPTIVEBC_HAS_CUTOFF | C.ADAPTIVEBC_HAS_TOLERANCE | measureFlags
)

// copyProblem checks only what it takes to read c. Package bc checks the values.
func copyProblem(given *C.adaptivebc_problem) (p problem, err error) {
	c, err := copyStruct("problem", given, unsafe.Offsetof(given.decay))
	if err != nil {
		return p, err
	}
	if c.flags&^knownFlags != 0 {
		return p, invalid("the flags %#x are unknown to this version of the library", c.flags&^knownFlags)
	}
	if err := checkSize(int64(c.vertex_count), int64(c.edge_count)); err != nil {
		return p, err
	}
	trips, rows, err := copyTrips(c)
	if err != nil {
		return p, err
	}
	if err := checkList("zones", int64(c.zone_count), c.zones != nil); err != nil {
		return p, err
	}
	p.scale = newScale(int(c.vertex_count), int(c.edge_count)+rows/4, int64(c.memory_limit))
	p.options = append(copyOptions(c), trips)
	p.measure = bc.Measure(c.flags & measureFlags / C.ADAPTIVEBC_WANT_REACHED)
	p.graph, err = copyGraph(c)
	return p, err
}

// copyPathProblem is copyProblem for the jobs that only score paths.
func copyPathProblem(c *C.adaptivebc_problem) (problem, error) {
	p, err := copyProblem(c)
	if err == nil && p.measure != 0 {
		err = invalid("only a scores job or a plan job takes the flags for totals of distances")
	}
	return p, err
}

// copyStruct reads a struct that begins with its size, and had firstSize bytes when it was first released.
// From an earlier header, the fields that it lacks are zero. From a later one, it must not use what is new.
func copyStruct[T any](name string, given *T, firstSize uintptr) (*T, error) {
	const alignment, plausibleSize = 8, 4096
	if given == nil {
		return nil, invalid("%s is NULL", name)
	}
	known, size := new(T), *(*uint64)(unsafe.Pointer(given))
	if size < uint64(firstSize) || size > plausibleSize || size%alignment != 0 {
		return nil, invalid("the %s's size is %d; set it to sizeof(adaptivebc_%s), which is %d", name, size, name, unsafe.Sizeof(*known))
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(given)), size)
	copied := copy(unsafe.Slice((*byte)(unsafe.Pointer(known)), unsafe.Sizeof(*known)), bytes)
	if slices.ContainsFunc(bytes[copied:], func(b byte) bool { return b != 0 }) {
		return nil, invalid("the %s sets a field that is unknown to this version of the library", name)
	}
	return known, nil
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
	return options
}

// copyTrips returns nil, which bc ignores, for a problem without trips.
func copyTrips(c *C.adaptivebc_problem) (option bc.Option, rows int, err error) {
	if c.flags&C.ADAPTIVEBC_HAS_TRIPS == 0 {
		return nil, 0, nil
	}
	count := int64(c.trip_count)
	if err := checkList("trips", count, c.origins != nil && c.destinations != nil && c.amounts != nil); err != nil {
		return nil, 0, err
	}
	return bc.WithTrips(bc.Trips{
		Origins: copyArray((*int32)(c.origins), int(count)), Destinations: copyArray((*int32)(c.destinations), int(count)),
		Amounts: copyArray((*float64)(c.amounts), int(count)),
	}), int(count), nil
}

func copyGraph(c *C.adaptivebc_problem) (g bc.Graph, err error) {
	g.Vertices, g.Directed = int(c.vertex_count), c.flags&C.ADAPTIVEBC_DIRECTED != 0
	edges := int(c.edge_count)
	switch {
	case edges > 0 && c.heads == nil:
		return g, invalid("heads is NULL")
	case edges > 0 && (c.tails == nil) == (c.degrees == nil):
		return g, invalid("exactly one of tails and degrees must be set")
	case c.degrees != nil:
		g.Tails, err = tailsOf(unsafe.Slice((*int32)(c.degrees), g.Vertices), edges)
	default:
		g.Tails = copyArray((*int32)(c.tails), edges)
	}
	if err != nil {
		return g, err
	}
	g.Heads, g.Lengths = copyArray((*int32)(c.heads), edges), copyArray((*float64)(c.lengths), edges)
	return g, nil
}

func tailsOf(degrees []int32, edges int) ([]int32, error) {
	if err := checkDegrees(degrees, edges); err != nil {
		return nil, err
	}
	tails := make([]int32, 0, edges)
	for v, degree := range degrees {
		for range degree {
			tails = append(tails, int32(v))
		}
	}
	return tails, nil
}

func checkDegrees(degrees []int32, edges int) error {
	left := edges
	for v, degree := range degrees {
		if degree < 0 || int(degree) > left {
			return invalidVertex(v, "its degree is %d, with %d of the %d edges left", degree, left, edges)
		}
		left -= int(degree)
	}
	if left > 0 {
		return invalid("the degrees add up to %d, but there are %d edges", edges-left, edges)
	}
	return nil
}

// checkList tells whether a list can be copied. Four of its items take less room than an edge.
func checkList(name string, count int64, present bool) error {
	switch {
	case count < 0 || count >= 1<<30:
		return invalid("there are %d %s; there must be from 0 to %d", count, name, 1<<30-1)
	case count > 0 && !present:
		return invalid("there are %d %s, but an array of theirs is NULL", count, name)
	}
	return checkSize(0, count/4)
}

// copyArray turns NULL into nil.
func copyArray[T any](first *T, length int) []T {
	if first == nil {
		return nil
	}
	return slices.Clone(unsafe.Slice(first, length))
}
