package simd

import (
	"math"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

func TestBitBFSKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		// Vertex 0 is the source of the last lane, and has many arcs into 1 and one into 2.
		const many = 37
		var lane Mask
		lane.Set(MaskLanes - 1)
		search := BitBFS{
			ISA: f.isa, Start: fenced[int32](f, 0, 0, many, many+1), Tails: fenced(f, make([]int32, many+1)...),
			Seen: fenced(f, lane, Mask{}, Mask{}), LiveLanes: lane,
		}
		found, fresh := fenced(f, make([]int32, 3)...), fenced(f, make([]Mask, 3)...)
		require.Equal(f, 2, search.Gather(fenced[int32](f, 0, 1, 2), found, fresh))
		search.LiveLanes = Mask{}
		search.MarkSeen(fenced(f, found[:2]...), fenced(f, fresh[:2]...))
		require.Equal(f, []Mask{lane, lane, lane, lane}, append(search.Seen[:3:3], search.LiveLanes))

		counter, masks := &fenced(f, LaneCounter{ISA: f.isa})[0], fenced(f, make([]Mask, MasksPerAdd)...)
		for i := range MasksPerAdd - 1 {
			masks[i] = lane
		}
		counter.Add(masks, 0)
		counter.Add(masks, 28)
		var counts, want [MaskLanes]uint32
		want[MaskLanes-1] = (MasksPerAdd - 1) * (1 + 1<<28)
		counter.Take(&counts)
		require.Equal(f, want, counts)
	})
}

func TestDistanceSweepKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, narrow bool) {
		format := Format{ISA: f.isa, Horizon: 6}
		if narrow {
			format.Width = Whole
		}
		tally := NewTally(f.isa, Wanted{Sums: true, Reciprocals: true, Farthest: true})
		sweep := NewDistanceSweep(format, 4, func(b *DistanceRows) { tally.Add(b, SearchLanes) })
		sweep.rows = fenced(f, sweep.rows...)
		if narrow {
			sweep.rows = fenced(f, sweep.rows[:2]...)
		}
		sweep.output = &fenced(f, *sweep.output)[0]
		sweep.view.rows = unsafe.Pointer(sweep.output)
		arc := func(row int32, length float64) RowArc { return RowArc{Row: row, Length: format.Length(length)} }
		sweep.SetUnreached(0)
		sweep.SetUnreached(3)
		for lane := range SweepLanes {
			sweep.SetSource(0, lane)
		}
		sweep.RelaxUpward(0, fenced(f, arc(0, 2)), fenced[int32](f, 3))
		require.True(f, sweep.Reaches(fenced(f, arc(3, 4))))
		require.False(f, sweep.Reaches(fenced(f, arc(3, 5))))
		require.True(f, sweep.AllLanesHave(Offsets{0, fenced(f, arc(0, 0), arc(3, 2))}))
		require.False(f, sweep.AllLanesHave(Offsets{0, fenced(f, arc(0, 0), arc(3, 3))}))

		relaxations, arcs := fenced(f, Relaxation{1, 2}, Relaxation{2, 1}), fenced(f, arc(0, 5), arc(3, 2), arc(1, 3))
		for range outputRows {
			sweep.RelaxDownward(relaxations, arcs, []int32{1, 2}, []float64{2, 1})
		}
		sweep.Flush()
		require.Equal(f, [5]float64{2 * outputRows, 8 * outputRows, outputRows / 2, 4}, tally.Take(SearchLanes-1))
	})
}

func TestTallyKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, whole bool) {
		rows := unsafe.Pointer(&fenced(f, Row{SearchLanes - 1: 4})[0])
		if whole {
			rows = unsafe.Pointer(&fenced(f, wholeRow{SearchLanes - 1: 4})[0])
		}
		tally := &fenced(f, *NewTally(f.isa, Wanted{Sums: true, Reciprocals: true, Farthest: true}))[0]
		tally.Add(&DistanceRows{
			Numbers: fenced[int32](f, 0, 1), Targets: Targets{Weights: fenced(f, 0.0, 3)},
			Lanes: SearchLanes, Horizon: math.MaxInt32, rows: rows, whole: whole,
		}, 0)
		require.Equal(f, [5]float64{3, 12, 0.75, 4}, tally.Take(SearchLanes-1))
		require.Equal(f, [5]float64{3, 0, 0, 0}, tally.Take(0))
	})
}

func TestAlongSweepKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		format := Format{ISA: f.isa, Stretch: 1, Horizon: 6}
		arcPaths := fenced(f, ArcPaths{Count: 1}, ArcPaths{Count: 2, Total: -6}, ArcPaths{Count: 1, Total: 12})
		var means []float64 // of the last lane
		sweep := NewAlongSweep(format, 4, arcPaths, func(rows *DistanceRows) {
			for _, number := range rows.Numbers {
				means = append(means, rows.At(number, SweepLanes-1))
			}
		})
		sweep.rows = fenced(f, sweep.rows...)
		sweep.along.paths = fenced(f, sweep.along.paths...)
		sweep.along.largestCounts = &fenced(f, sweepRow{})[0]
		sweep.output = &fenced(f, *sweep.output)[0]
		sweep.view.rows = unsafe.Pointer(sweep.output)
		arc := func(row, paths int32, length float64) RowArc { return RowArc{row, paths, format.Length(length)} }
		sweep.SetUnreached(0)
		sweep.SetUnreached(3)
		sweep.SetSource(0, SweepLanes-1)
		// The second arc beats the first, and so row 3 has two paths with the mean -3.
		sweep.RelaxUpward(0, fenced(f, arc(0, 2, 3), arc(0, 1, 2)), fenced[int32](f, 3))

		// Row 2 has those two paths and one more. Row 1 is beyond the horizon.
		relaxations := fenced(f, Relaxation{2, 2}, Relaxation{1, 1})
		arcs := fenced(f, arc(0, 2, 4), arc(3, 0, 2), arc(2, 0, 3))
		var want []float64
		for range outputRows {
			sweep.RelaxDownward(relaxations, arcs, []int32{2, 1}, []float64{1, 1})
			want = append(want, 2, math.Inf(1))
		}
		sweep.Flush()
		require.Equal(f, want, means)
		require.Equal(f, [SweepLanes]float64{SweepLanes - 1: 3}, sweep.TakeLargestCounts())
	})
}
