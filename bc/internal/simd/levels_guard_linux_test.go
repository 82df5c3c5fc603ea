package simd

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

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
		const first, count, last = 100, 2 * AdmitWidth, 2*AdmitWidth - 1
		offered := fenced(f, []uint32{0: 1, 1: 3, 20: 1, last: 7}...)
		seen := fenced(f, slices.Repeat([]uint32{everyLane}, count)...)
		seen[0], seen[1], seen[20], seen[last] = 0, 1, 1, 2
		degrees := fenced(f, []int32{0: 1, 1: 10, 2: 5, 20: 100, last: 1000}...)
		got := Admission{
			Visits:     fencedWithin(f, 0, count+AdmitWidth, Visit{9, 9}),
			Reached:    fencedWithin[int32](f, 0, count+AdmitWidth, 9),
			Unfinished: fencedWithin[int32](f, 0, count+AdmitWidth),
		}
		Admit(f.isa, first, offered, seen, degrees, 7, &got)
		require.Equal(f, Admission{
			Visits:         []Visit{{9, 9}, {first, 1}, {first + 1, 2}, {first + last, 5}},
			Arcs:           1011,
			Reached:        []int32{9, first},
			Unfinished:     []int32{first, first + 1, first + 20},
			UnfinishedArcs: 111,
		}, got)
		require.Equal(f, []uint32{1, 3, everyLane, 1, 7}, []uint32{seen[0], seen[1], seen[2], seen[20], seen[last]})
		require.Equal(f, make([]uint32, count), offered)
	})
}

func TestScanningKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, withArcs bool) {
		// The graph is the diamond 0>1, 0>2, 1>3, 2>3.
		scanner := Scanner{
			ISA:     f.isa,
			Start:   fenced[int32](f, 0, 2, 3, 4, 4),
			Heads:   fencedWithin[int32](f, 0, StepPadding, 1, 2, 3, 3),
			Targets: fenced[uint32](f, 0, 0, 0, 8),
			Needed:  fenced[uint32](f, 0, 1<<31, 0, 3),
		}
		visits := fenced(f, Visit{0, everyLane}, Visit{1, 4}, Visit{2, 6}, Visit{3, 12})
		trace := fencedTrace(f, withArcs, 4)
		scanner.Scan(visits, trace)
		requireSteps(f, trace, listedStep{0, 0, 1, 1 << 31}, listedStep{3, 2, 3, 2})

		scanner.Needed[0], scanner.Needed[2] = 1<<31, 2
		kept, arcs := scanner.KeepNeeded(visits)
		require.Equal(f, []Visit{{0, 1 << 31}, {2, 2}, {3, 8}}, kept)
		require.Equal(f, 3, arcs)
		require.Equal(f, []uint32{1 << 31, 1 << 31, 2, 11}, scanner.Needed)
	})
}

func TestListNonZeroStaysInBounds(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		masks := fenced(f, []uint32{0: 1, 9: 1 << 31, 2*AdmitWidth - 1: 4}...)
		list := fencedWithin[int32](f, 0, 3+AdmitWidth, 7)
		require.Equal(f, []int32{7, 100, 109, 100 + 2*AdmitWidth - 1}, ListNonZero(f.isa, list, 100, masks))
	})
}
