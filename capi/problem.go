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

var engines = map[C.int32_t]bc.Engine{
	C.ADAPTIVEBC_ENGINE_AUTO:   bc.Auto,
	C.ADAPTIVEBC_ENGINE_CHAIN:  bc.Chain,
	C.ADAPTIVEBC_ENGINE_SEARCH: bc.Search,
	C.ADAPTIVEBC_ENGINE_SWEEP:  bc.Sweep,
}

// copyProblem checks only what it takes to read c. Package bc checks the values.
func copyProblem(c *C.adaptivebc_problem) (p problem, err error) {
	c = widened(c)
	if err := checkLayout(c); err != nil {
		return p, err
	}
	if err := checkSize(int64(c.vertex_count), int64(c.edge_count)); err != nil {
		return p, err
	}
	trips, rows, err := copyTrips(c)
	if err != nil {
		return p, err
	}
	p.scale = newScale(int(c.vertex_count), int(c.edge_count)+rows/4, int64(c.memory_limit))
	if p.options, err = copyOptions(c); err != nil {
		return p, err
	}
	p.options = append(p.options, trips)
	p.measure = measureOf(c.flags)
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

// widened gives a problem of revision 1 the later fields, all zero.
func widened(c *C.adaptivebc_problem) *C.adaptivebc_problem {
	const firstSize = unsafe.Offsetof(c.decay)
	if c == nil || uintptr(c.size) != firstSize {
		return c
	}
	wide := new(C.adaptivebc_problem)
	*(*[firstSize]byte)(unsafe.Pointer(wide)) = *(*[firstSize]byte)(unsafe.Pointer(c))
	wide.size = C.sizeof_adaptivebc_problem
	return wide
}

func checkLayout(c *C.adaptivebc_problem) error {
	const knownFlags = C.ADAPTIVEBC_DIRECTED | C.ADAPTIVEBC_WANT_EDGES | C.ADAPTIVEBC_ENDPOINTS | C.ADAPTIVEBC_HAS_TRIPS |
		C.ADAPTIVEBC_HAS_CUTOFF | C.ADAPTIVEBC_HAS_TOLERANCE | measureFlags
	if c == nil {
		return invalid("problem is NULL")
	}
	if err := checkGrowth("problem", unsafe.Pointer(c), uint64(c.size), C.sizeof_adaptivebc_problem); err != nil {
		return err
	}
	if c.flags&^knownFlags != 0 {
		return invalid("the flags %#x are unknown to this version of the library", c.flags&^knownFlags)
	}
	return nil
}

// checkGrowth lets a struct from a later header through, unless it uses what is new there.
func checkGrowth(name string, first unsafe.Pointer, size, knownSize uint64) error {
	const plausibleSize = 4096
	if size < knownSize || size > plausibleSize {
		return invalid("the %s's size is %d; set it to sizeof(adaptivebc_%s), which is %d", name, size, name, knownSize)
	}
	if slices.ContainsFunc(unsafe.Slice((*byte)(first), size)[knownSize:], func(b byte) bool { return b != 0 }) {
		return invalid("the %s sets a field that is unknown to this version of the library", name)
	}
	return nil
}

func copyOptions(c *C.adaptivebc_problem) ([]bc.Option, error) {
	engine, known := engines[c.engine]
	if !known {
		return nil, invalid("there is no engine number %d", c.engine)
	}
	vertices := int(c.vertex_count)
	options := []bc.Option{
		bc.WithEngine(engine),
		bc.WithThreads(int(c.threads)),
		bc.WithMemoryLimit(int64(c.memory_limit)),
		bc.WithDecay(float64(c.decay)),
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
	return options, nil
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
