package simd

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// These tests use the diamond 0>1, 0>2, 1>3, 2>3, with vertex 0 as the source of every lane.

const everyLane = math.MaxUint32

func TestLevelKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		// Vertex 0 has enough arcs for the kernels to take them in rounds, and has some left over.
		start := fenced[int32](f, 0, 11, 11, 12)
		neighbours := fenced[int32](f, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 0)
		offered := fenced[uint32](f, 0, 8, 0)
		OfferTopDown(f.isa, fenced(f, Visit{0, 1 << 31}, Visit{1, 2}, Visit{2, 4}), start, neighbours, offered)
		require.Equal(f, []uint32{4, 1<<31 | 8, 1 << 31}, offered)

		seen := fenced[uint32](f, 1, 1<<31, 4)
		OfferBottomUp(f.isa, fenced[int32](f, 0, 1, 2), start, neighbours, seen, everyLane, offered)
		require.Equal(f, []uint32{1<<31 | 5, 1 << 31, 5}, offered)
		seen[1] = everyLane
		for _, lanesInUse := range []uint32{7, everyLane} {
			OfferBottomUp(f.isa, fenced[int32](f, 0), start, neighbours, seen, lanesInUse, offered)
			require.Equal(f, lanesInUse, offered[0])
		}
	})
}

func TestAdmitStaysInBounds(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		const last = StripSize - 1
		offered := &fenced(f, [StripSize]uint32{0: 1, 1: 3, 40: 1, last: 7})[0]
		seen := &fenced(f, [StripSize]uint32{1: 1, 2: everyLane, 40: 1, last: 2})[0]
		got := &fenced(f, Admission{})[0]
		Admit(f.isa, offered, seen, 7, got)
		require.Equal(f, Admission{
			Lanes:    [StripSize]uint32{0: 1, 1: 2, last: 5},
			Entered:  1 | 1<<1 | 1<<last,
			Unseen:   ^uint64(1<<1 | 1<<2 | 1<<40 | 1<<last),
			Finished: 1<<2 | 1<<last,
		}, *got)
		require.Equal(f, [StripSize]uint32{0: 1, 1: 3, 2: everyLane, 40: 1, last: 7}, *seen)
		require.Zero(f, *offered)
	})
}

func TestScanningKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, withArcs bool) {
		scanner := Scanner{
			ISA:     f.isa,
			Start:   fenced[int32](f, 0, 2, 3, 4, 4),
			Heads:   fenced(f, Padded([]int32{1, 2, 3, 3})[:4+StepPadding]...)[:4],
			Targets: fenced[uint32](f, 0, 0, 0, 8),
			Needed:  fenced[uint32](f, 0, 1<<31, 0, 3),
		}
		visits := fenced(f, Visit{0, everyLane}, Visit{1, 4}, Visit{2, 6}, Visit{3, everyLane})
		want := []TracedVisit{{0, 1 << 31, 1}, {2, 2, 2}, {3, 8, 2}}

		traced := fenced(f, make([]TracedVisit, 4)...)
		trace := fenced(f, make([]Step, 4+StepPadding)...)
		require.Equal(f, want, traced[:scanner.PrependSteps(visits, trace, 0, traced)])
		require.Equal(f, []Step{{3, 2, 3, 2}, {0, 0, 1, 1 << 31}}, trace[len(trace)-2:])

		clear(traced)
		heads := fenced(f, make([]int32, 4+StepPadding)...)
		var arcs []int32
		if withArcs {
			arcs = fenced(f, heads...)
		}
		require.Equal(f, want, traced[:scanner.AppendHeads(visits, heads, arcs, 0, traced)])
		require.Equal(f, []int32{1, 3}, heads[:2])
		if withArcs {
			require.Equal(f, []int32{0, 3}, arcs[:2])
		}
	})
}

// fencedDiamond returns a search with the steps of the diamond, and its three levels. The vertices 1 and 2 each stand
// for so many twins.
func fencedDiamond(f fence, twins float64) (s *LevelSearch, levels []Run) {
	general := NewSearch(f.isa, fenced(f, 1.0, 1, 1, 4), fenced(f, 1, twins, twins, 1))
	s = NewLevelSearch(general)
	s.arriving, s.twins = fenced(f, s.arriving...), fenced(f, s.twins...)
	s.rows = [2][]halfRow{fenced(f, s.rows[0]...), fenced(f, s.rows[1]...)}
	s.StepHeads = fenced(f, append([]int32{3, 3, 1, 2}, make([]int32, HeadPadding)...)...)
	s.StepArcs = fenced(f, append([]int32{2, 3, 0, 1}, make([]int32, HeadPadding)...)...)
	for lane := range SearchLanes {
		s.SetSource(0, lane)
		general.Send[lane] = 1
	}
	run := func(depth, stepsBefore int, visits ...TracedVisit) Run {
		padded := fenced(f, slices.Concat(visits, make([]TracedVisit, VisitPadding))...)
		counts := fenced(f, make([]ShortRow, len(visits))...)
		return Run{Visits: padded[:len(visits)], Counts: counts, Depth: depth, StepsBefore: stepsBefore}
	}
	return s, []Run{
		run(0, 2, TracedVisit{0, everyLane, 4}),
		run(1, 0, TracedVisit{1, everyLane, 1}, TracedVisit{2, everyLane, 2}),
		run(2, 0, TracedVisit{3, everyLane, 0}),
	}
}

func TestLevelSearchKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, withArcs bool) {
		s, levels := fencedDiamond(f, 1)
		for _, level := range levels {
			require.True(f, s.TakeCounts(level))
			require.True(f, s.PassCounts(level))
		}
		require.Equal(f, make([]ShortRow, 4), s.arriving)

		vertexLoads, arcLoads := fenced(f, 0.0, 0, 0, 0), fenced(f, 0.0, 0, 0, 0)
		if !withArcs {
			arcLoads = arcLoads[:0]
		}
		for _, firstLane := range []int{0, HalfLanes} {
			for _, level := range slices.Backward(levels) {
				s.Accumulate(level, firstLane, vertexLoads, arcLoads)
			}
		}
		require.Equal(f, []float64{6 * 32, 2 * 32, 2 * 32, 0}, vertexLoads)
		require.Equal(f, []float64{3 * 32, 3 * 32, 2 * 32, 2 * 32}[:len(arcLoads)], arcLoads)
	})
}

func TestABackwardPassSkipsVisitsWithoutItsLanes(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		s, levels := fencedDiamond(f, 1)
		levels[1].Visits[0].Mask = 1<<HalfLanes - 1 // In the upper lanes, the only path leads through vertex 2.
		for _, level := range levels {
			require.True(f, s.TakeCounts(level) && s.PassCounts(level))
		}
		vertexLoads := fenced(f, 0.0, 0, 0, 0)
		for _, firstLane := range []int{0, HalfLanes} {
			for _, level := range slices.Backward(levels) {
				s.Accumulate(level, firstLane, vertexLoads, nil)
			}
		}
		require.Equal(f, []float64{(6 + 5) * HalfLanes, 2 * HalfLanes, (2 + 4) * HalfLanes, 0}, vertexLoads)
	})
}

func TestShortCountsReportTheirOverflow(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		// Vertex 3 has two paths for each twin. The last number of twins overflows before it is added to anything.
		for twins, wantFits := range map[float64]bool{MaxShortCount / 2: true, 1 << 15: false, 1<<16 + 1: false} {
			s, levels := fencedDiamond(f, twins)
			fits := true
			for _, level := range levels {
				fits = s.TakeCounts(level) && fits
				fits = s.PassCounts(level) && fits
			}
			require.Equal(f, wantFits, fits, twins)
		}
	})
}
