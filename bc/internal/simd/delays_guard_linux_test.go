package simd

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

// The source 0 has tight arcs to 1 and on to 2. The way round enters 2 with the slack 3, and leads back to 1 with the
// slack 4. The last lane closes the arc from 0 to 1.
func TestDelayKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		const closed, open, lane = 0, 1, DelayLanes - 1
		d := &Delays{
			ISA: f.isa,
			Ranges: fenced(f,
				ArcRanges{},
				ArcRanges{Bound: math.Inf(1), EndEntering: 2, EndLeaving: 1},
				ArcRanges{Bound: 3, FirstEntering: 2, EndEntering: 3, FirstLeaving: 1, EndBackward: 2, EndLeaving: 2},
			),
			Entering: fenced(f,
				SlackArc{0, closed, 0}, SlackArc{2, open, 4}, SlackArc{1, open, 0}),
			Leaving:   fenced(f, SlackArc{2, open, 0}, SlackArc{1, open, 4}),
			Rows:      fenced(f, NewDelayRows(2)...),
			RowOf:     fenced[int32](f, UndelayedRow, WaitingRow, WaitingRow),
			BarrierOf: fenced(f, BarrierFor(lane), UndelayedRow),
			Listed:    fenced[int32](f, 0, 0, 0),
		}
		vertices := fenced[int32](f, 1, 2)
		improved := d.Add(vertices, FirstOwnRow, fenced[int32](f, 0)[:0])
		require.Equal(f, []int32{1}, improved)
		require.Empty(f, d.Relax(improved, fenced[int32](f, 0)[:0]))
		require.Equal(f, []int32{0, 0, 0}, d.Listed)
		rows := d.Rows[FirstOwnRow:]
		require.Equal(f, []DelayRow{{lane: 7}, {lane: 3}}, rows)

		delayed := fenced(f,
			DelayedVertex{},
			DelayedVertex{Weight: 2, Allowance: 6, Distance: 1, EndTarget: 1},
			DelayedVertex{Weight: 5, Allowance: 3, Distance: 0, FirstTarget: 1, EndTarget: 3},
		)
		stranded, detour := SumDelays(f.isa, rows, vertices, delayed)
		require.Equal(f, DelayRow{lane: 2}, stranded)
		require.Equal(f, DelayRow{lane: 15}, detour)
		require.Equal(f, []DelayRow{{lane: math.Inf(1)}, {lane: 3}}, rows)

		targets := fenced(f, Endpoint{Weight: 2}, Endpoint{Weight: 1}, Endpoint{Offset: 1, Weight: 4})
		require.Equal(f, DelayRow{lane: 2 + 0 + 3}, SumReciprocalLosses(f.isa, rows, vertices, delayed, targets, 0))
		require.InDelta(f, 1+0.75+1.2, SumReciprocalLosses(f.isa, rows, vertices, delayed, targets, 1)[lane], 1e-15)
	})
}
