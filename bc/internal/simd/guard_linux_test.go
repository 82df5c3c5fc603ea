package simd

import (
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// fence places slices against inaccessible pages, so that a kernel that strays by one byte faults.
type fence struct {
	*testing.T
	isa   ISA
	atEnd bool
}

func fenced[T any](f fence, items ...T) []T {
	page, size := os.Getpagesize(), len(items)*int(unsafe.Sizeof(items[0]))
	room := (size + page - 1) / page * page
	mapping, err := unix.Mmap(-1, 0, room+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	require.NoError(f, err)
	f.Cleanup(func() { require.NoError(f, unix.Munmap(mapping)) })
	open := mapping[page : page+room]
	require.NoError(f, unix.Mprotect(open, unix.PROT_READ|unix.PROT_WRITE))
	if f.atEnd {
		open = open[room-size:]
	}
	placed := unsafe.Slice((*T)(unsafe.Pointer(&open[0])), len(items))
	copy(placed, items)
	return placed
}

func behindFences(t *testing.T, test func(f fence, narrow bool)) {
	for _, isa := range Available {
		for variant := range 4 {
			atEnd, narrow := variant&1 != 0, variant&2 != 0 && isa != None
			t.Run(fmt.Sprint(isa, variant), func(t *testing.T) {
				defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
				test(fence{t, isa, atEnd}, narrow)
			})
		}
	}
}

// inEachWidth runs a test in the widths that all kernels take.
func inEachWidth(t *testing.T, test func(f fence, width Width)) {
	behindFences(t, func(f fence, whole bool) {
		if whole {
			test(f, Whole)
		} else {
			test(f, Float)
		}
	})
}

// All tests use the diamond 0>1, 0>2, 1>3, 2>3, with vertex 0 as the source of every lane.

func TestDistanceKernelsStayInBounds(t *testing.T) {
	test := func(f fence, width Width) {
		const ends = 1 | 1<<(SearchLanes-1)
		arcs := Arcs{Start: fenced[int32](f, 0, 2, 3, 3), Width: width}
		arcs.Heads = fencedWithin[int32](f, 0, StepPadding, 1, 2, 2)
		arcs.Lengths = fenced(f, 1.0, 1, 1)
		arcs.WholeLengths = fenced[int32](f, 1, 1, 1)
		d := NewLabels(f.isa, arcs, 1, 9)
		switch width {
		case Float:
			d.rows = fenced(f, d.rows...)
		case Hops:
			d.hopRows = fenced(f, d.hopRows...)
		case Whole:
			d.wholeRows = fenced(f, d.wholeRows...)
		}
		d.Start(0, 0)
		d.Start(0, SearchLanes-1)
		d.Start(1, 9)
		pending, seen, stirred := fenced[uint32](f, ends, 1<<9, 0), fenced[uint32](f, 0, 0, 0), fenced[uint32](f, 0)
		d.Relax(fencedWithin[int32](f, 0, VertexPadding, 0, 1), pending, seen, stirred)
		require.Equal(f, []uint32{0, 0, ends | 1<<9}, pending)
		require.Equal(f, []uint32{ends, ends | 1<<9, 0}, seen)
		require.Equal(f, []uint32{1}, stirred)

		for _, withArcs := range []bool{false, true} {
			trace := fencedTrace(f, withArcs, 3)
			visits := fencedWithin(f, 0, VertexPadding, Visit{0, ends}, Visit{1, seen[1]}, Visit{2, ends})
			d.Tight(visits, trace, pending)
			require.Equal(f, []uint32{ends, 1 << 9, 0}, pending)
			d.Tight(fencedWithin(f, 0, VertexPadding, Visit{1, ends}), trace, pending)
			requireSteps(f, trace, listedStep{0, 0, 1, ends}, listedStep{1, 0, 2, ends}, listedStep{2, 1, 2, 1 << 9})
		}

		if width == Hops {
			d.hopRows[2][SearchLanes-1] = MaxHops
			require.False(f, d.Saturated(fenced[int32](f, 0, 1)))
			require.True(f, d.Saturated(fenced[int32](f, 2, 1)))
		}
	}
	inEachWidth(t, test)
	behindFences(t, func(f fence, _ bool) { test(f, Hops) })
}

func TestSweepKernelsStayInBounds(t *testing.T) {
	inEachWidth(t, func(f fence, width Width) {
		format := Format{ISA: f.isa, Stretch: 1, Horizon: 9, Width: width}
		s := NewSweep(format)
		s.Frames, s.stack = fenced(f, make([]Frame, 4)...), fenced(f, make([]tightArc, 4)...)
		for lane := range SweepLanes {
			s.Frames[0].count[lane], s.Send[lane] = 1, 1
		}
		arc := func(tail int, load int32) Arc { return Arc{FrameAt(tail), load, format.Length(1), 1} }
		// After the diamond, the last frame serves a leaf that hangs from vertex 2.
		p := Program{
			Ops: fenced(f,
				Enter(FrameAt(1), 1), Enter(FrameAt(2), 1), Enter(FrameAt(3), 2), Leave(FrameAt(3), 3),
				Enter(FrameAt(3), 1), Leave(FrameAt(3), 0), Leave(FrameAt(2), 2), Leave(FrameAt(1), 1)),
			Arcs:        fenced(f, arc(0, 0), arc(0, 1), arc(1, 2), arc(2, 3), arc(2, 4)),
			Receive:     fenced(f, 8.0, 1, 1, 4),
			VertexLoads: fenced(f, 0.0, 0, 0, 0),
			ArcLoads:    fenced(f, 0.0, 0, 0, 0, 0),
		}
		s.Run(&p)
		require.Equal(f, []float64{0, 2 * 64, 10 * 64, 0}, p.VertexLoads)
		require.Equal(f, []float64{3 * 64, 11 * 64, 2 * 64, 2 * 64, 8 * 64}, p.ArcLoads)
		require.Equal(f, 2.0, s.LargestCount())

		// With factors: a path of two arcs that each halve the traffic.
		for lane := range SweepLanes {
			s.Frames[0].factoredCount[lane] = 1
		}
		factored := Program{
			Ops: fenced(f,
				Enter(FrameAt(1), 1), Enter(FrameAt(3), 1), Leave(FrameAt(3), 1), Leave(FrameAt(1), 0)),
			Arcs:        fenced(f, arc(0, 0), arc(1, 1)),
			Factors:     fenced(f, 0.5, 0.5),
			Receive:     fenced(f, 1.0, 4),
			VertexLoads: fenced(f, 0.0, 0),
			ArcLoads:    fenced(f, 0.0, 0),
		}
		s.Run(&factored)
		require.Equal(f, []float64{64, 0}, factored.VertexLoads)
		require.Equal(f, []float64{3 * 64, 2 * 64}, factored.ArcLoads)
	})
}

func TestPatternKernelsStayInBounds(t *testing.T) {
	inEachWidth(t, func(f fence, width Width) {
		s := NewSweep(Format{ISA: f.isa, Width: width})
		s.Frames = fenced(f, make([]Frame, 3)...)
		boundary := fenced(f, FrameAt(2), FrameAt(0), FrameAt(1))
		unreached := PatternEntry{distance: infinities[width]}
		pattern := fenced(f, PatternEntry{7, 2}, unreached, PatternEntry{4, 6})
		patterns := slices.Repeat([][]PatternEntry{pattern}, SweepLanes)
		const last = SweepLanes - 1
		patterns[last] = fenced(f, PatternEntry{17, 1}, unreached, PatternEntry{14, 3})
		s.PutPatterns(boundary, patterns)

		summary := &fenced(f, Summary{})[0]
		s.Summarize(boundary, summary)
		require.Equal(f, []float64{4, 14}, []float64{summary.Nearest[0], summary.Nearest[last]})
		require.Equal(f, []float64{6, 3}, []float64{summary.LargestCount[0], summary.LargestCount[last]})
		require.InEpsilon(f, 3*checksumRatio*checksumRatio, summary.DistanceChecksum[last], 1e-15)
		require.InEpsilon(f, checksumRatio*checksumRatio+3, summary.CountChecksum[last], 1e-15)

		like := Likeness{Shift: 10, LaneScale: 3, PatternScale: 6}
		require.True(f, s.Matches(boundary, last, patterns[0], like))
		require.False(f, s.Matches(boundary, last, []PatternEntry{{8, 2}, unreached, {4, 6}}, like))
		require.False(f, s.Matches(boundary, last, []PatternEntry{{7, 3}, unreached, {4, 6}}, like))
		require.False(f, s.Matches(boundary, last, []PatternEntry{{7, 2}, {9, 1}, {4, 6}}, like))
	})
}
