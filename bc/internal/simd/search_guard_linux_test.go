package simd

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// These tests use the diamond 0>1, 0>2, 1>3, 2>3, with vertex 0 as the source of every lane.

const everyLane = math.MaxUint32

// listedStep is a step of a trace, with its arc and its tail.
type listedStep struct {
	arc, tail, head int32
	mask            uint32
}

// fencedWithin returns the items in memory that has exactly so many more items before and after them.
func fencedWithin[T any](f fence, before, after int, items ...T) []T {
	return fenced(f, slices.Concat(make([]T, before), items, make([]T, after))...)[before:][:len(items)]
}

// fencedTrace returns a trace of some steps. It has room for so many runs and steps in all, and no more padding than
// the kernels are promised.
func fencedTrace(f fence, withArcs bool, room int, steps ...listedStep) *Trace {
	t := NewTrace(room, withArcs)
	t.Reserve(room, room)
	lanes := uint32(0)
	for i, s := range steps {
		t.Put(s.arc, Step{s.head, s.mask})
		lanes |= s.mask
		if i == len(steps)-1 || steps[i+1].tail != s.tail {
			t.EndRun(s.tail, lanes)
			lanes = 0
		}
	}
	t.Runs = fencedWithin(f, RunPadding, room-len(t.Runs)+RunPadding, t.Runs...)
	t.Steps = fencedWithin(f, StepPadding, room-len(steps)+StepPadding, t.Steps...)
	if withArcs {
		t.Arcs = fencedWithin(f, StepPadding, room-len(steps)+StepPadding, t.Arcs...)
	}
	return t
}

// requireSteps holds a trace to its steps, and checks that each run is whole and has the lanes of its steps.
func requireSteps(f fence, t *Trace, want ...listedStep) {
	expected := fencedTrace(f, t.hasArcs(), len(want), want...)
	require.Equal(f, expected.Runs, t.Runs)
	require.Equal(f, expected.Steps, t.Steps)
	require.Equal(f, expected.Arcs, t.Arcs)
}

// inEachKind runs a test for each kind of count that the instruction set has, with a count that needs that kind.
func inEachKind(t *testing.T, test func(f fence, withArcs bool, expectedCount float64)) {
	behindFences(t, func(f fence, withArcs bool) {
		for _, count := range []float64{MaxShortCount, MaxNarrowCount, MaxNarrowCount + 1} {
			test(f, withArcs, count)
		}
	})
}

// countedDiamond returns a search that has counted the paths of the diamond, and its trace. The vertices 1 and 2 each
// stand for so many twins, and vertex 2 is reached only in the given lanes.
func countedDiamond(f fence, withArcs bool, expectedCount, twins float64, lanes uint32) (*Search, *Trace) {
	s := NewSearch(f.isa, fenced(f, 1.0, 1, 1, 4), fenced(f, 1, twins, twins, 1))
	s.ExpectCountsUpTo(expectedCount)
	s.rows = fenced(f, s.rows...)
	c := &s.counts
	c.twins = fenced(f, c.twins...)
	switch c.kind {
	case shortCounts:
		c.short = fenced(f, c.short...)
	case narrowCounts:
		c.narrow = fenced(f, c.narrow...)
	default:
		c.wide = fenced(f, c.wide...)
	}
	trace := fencedTrace(f, withArcs, 4, listedStep{2, 1, 3, everyLane}, listedStep{3, 2, 3, lanes},
		listedStep{0, 0, 1, everyLane}, listedStep{1, 0, 2, lanes})
	for lane := range SearchLanes {
		s.SetSource(0, lane)
		s.Send[lane] = 1
	}
	s.CountPaths(trace, trace.Runs)
	return s, trace
}

// loadsOfDiamond runs both backward passes.
func loadsOfDiamond(f fence, s *Search, trace *Trace, withArcs bool) (vertexLoads, arcLoads []float64) {
	vertexLoads = fenced(f, 0.0, 0, 0, 0)
	if withArcs {
		arcLoads = fenced(f, 0.0, 0, 0, 0)
	}
	for _, firstLane := range []int{0, HalfLanes} {
		s.InitDependencies(firstLane, fencedWithin[int32](f, 0, VertexPadding, 0, 1, 2, 3))
		s.Accumulate(trace, trace.Runs, vertexLoads, arcLoads)
	}
	return vertexLoads, arcLoads
}

func TestSearchKernelsStayInBounds(t *testing.T) {
	inEachKind(t, func(f fence, withArcs bool, expectedCount float64) {
		s, trace := countedDiamond(f, withArcs, expectedCount, 1, everyLane)
		require.Equal(f, 2.0, s.LargestCount(fenced[int32](f, 0, 1, 2, 3)))
		vertexLoads, arcLoads := loadsOfDiamond(f, s, trace, withArcs)
		require.Equal(f, []float64{6 * 32, 2 * 32, 2 * 32, 0}, vertexLoads)
		if withArcs {
			require.Equal(f, []float64{3 * 32, 3 * 32, 2 * 32, 2 * 32}, arcLoads)
		}
	})
}

func TestEachBackwardPassKeepsToItsOwnLanes(t *testing.T) {
	inEachKind(t, func(f fence, withArcs bool, expectedCount float64) {
		// Only the last lane has a path through vertex 2.
		s, trace := countedDiamond(f, withArcs, expectedCount, 1, 1<<31)
		require.Equal(f, 2.0, s.LargestCount(fenced[int32](f, 3)))
		vertexLoads, _ := loadsOfDiamond(f, s, trace, withArcs)
		require.Equal(f, []float64{5*31 + 6, 4*31 + 2, 2, 0}, vertexLoads)
	})
}

func TestCountsAreExactOrSayThatTheyAreNot(t *testing.T) {
	inEachKind(t, func(f fence, _ bool, expectedCount float64) {
		// Vertex 3 has two paths for each twin. From 1<<16 on, even the product of one path overflows 16 bits.
		for _, twins := range []float64{MaxShortCount / 2, 1 << 15, 1 << 16, 1<<16 + 1, 1<<23 - 1, 1 << 23, 1<<24 + 1} {
			s, _ := countedDiamond(f, false, expectedCount, twins, everyLane)
			largest := s.LargestCount(fenced[int32](f, 3))
			fits := f.isa == None || 2*twins <= expectedCount || expectedCount > MaxNarrowCount
			require.Equal(f, fits, s.HoldsExactly(largest), twins)
			if fits {
				require.Equal(f, 2*twins, largest)
			}
		}
	})
}

func TestFactorKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, withArcs bool) {
		s, trace := countedDiamond(f, true, 1, 1, everyLane)
		copy(s.receive, []float64{0, 0, 0, 8})
		s.SetFactors(fenced(f, 0.5, 1, 0.5, 0))
		s.products = fenced(f, s.products...)
		for lane := range SearchLanes {
			s.SetSource(0, lane)
		}
		s.SumFactorProducts(trace, trace.Runs)
		vertexLoads, arcLoads := loadsOfDiamond(f, s, trace, withArcs)
		require.Equal(f, []float64{32, 32, 0, 0}, vertexLoads)
		if withArcs {
			require.Equal(f, []float64{32, 0, 32, 0}, arcLoads)
		}
	})
}

func TestTraceKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, withArcs bool) {
		const last = 1 << (SearchLanes - 1)
		masks := &fenced(f, [StripSize]uint32{0: 1, 33: 1 << 8, StripSize - 1: last})[0]
		require.Equal(f, uint64(1|1<<33|1<<63), NonZeroMasks(f.isa, masks))

		// The first lane goes 0>1>2, and the last 1>0>2.
		steps := []listedStep{{0, 0, 1, 1}, {1, 0, 2, last}, {2, 1, 0, last}, {3, 1, 2, 1}}
		from := fencedTrace(f, withArcs, 4, steps...)
		sorted, later := fencedTrace(f, withArcs, 4), fencedTrace(f, withArcs, 4)
		unplaced := fenced[uint32](f, last|1, last|1, 0)
		PlaceReadySteps(f.isa, from, from.Runs, sorted, later, unplaced)
		requireSteps(f, sorted, steps[3], steps[0], steps[1])
		requireSteps(f, later, steps[2])
		require.Equal(f, []uint32{0, last, 0}, unplaced)
	})
}
