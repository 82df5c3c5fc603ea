package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// fencedRadiusLabels returns labels on a graph in which vertex 0 is the source of the first and the last lane, and
// vertex 1 that of lane 9. The lowest four bits of a length are its second cost, and the limit on that is 6. Vertex 7
// has more arcs in than a pullRecord holds.
func fencedRadiusLabels(f fence) *RadiusLabels {
	const turn = 16
	out := Arcs{
		Start:   fenced[int32](f, 0, 2, 3, 5, 7, 8, 9, 10, 10),
		Heads:   fencedWithin[int32](f, 0, StepPadding, 2, 3, 6, 4, 7, 4, 7, 7, 7, 7),
		Lengths: fenced[float64](f, turn+1, 4, 2, 1, 9*turn+1, 1, 9*turn+1, 2, 1, 3),
		Width:   Float,
	}
	in := NewInArcs(Arcs{
		Start:   []int32{0, 0, 0, 0, 0, 2, 2, 2, 7},
		Heads:   []int32{2, 3, 2, 3, 5, 6, 4},
		Lengths: []float64{1, 1, 9*turn + 1, 9*turn + 1, 1, 3, 2},
	}, func(int32) RadiusLimit { return NewRadiusLimit(turn-1, 6) })
	in.records, in.extras = fenced(f, in.records...), fenced(f, in.extras...)

	r := NewRadiusLabels(f.isa, out, in)
	r.labels.rows = fenced(f, r.labels.rows...)
	r.Start(0, 0)
	r.Start(0, SearchLanes-1)
	r.Start(1, 9)
	r.firstOffers, r.firstOffersOf = fenced(f, r.firstOffers...), fenced(f, r.firstOffersOf...)
	return r
}

func TestRadiusKernelsStayInBounds(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		const ends = 1 | 1<<(SearchLanes-1)
		r := fencedRadiusLabels(f)
		requireLabels := func(v int32, fromVertex0, fromVertex1 float64) {
			want := Row(slices.Repeat([]float64{radiusUnreached}, SearchLanes))
			want[0], want[SearchLanes-1], want[9] = fromVertex0, fromVertex0, fromVertex1
			require.Equal(f, want, r.labels.rows[v])
		}
		require.Empty(f, r.Pull(fenced[int32](f, 7)[:0]))
		require.Equal(f, []int32{2, 4, 6, 7}, r.Pull(fenced[int32](f, 2, 5, 4, 6, 7, 7)))
		requireLabels(4, 16+2, radiusUnreached)
		requireLabels(7, 16+4, 5)

		// The route through vertex 3 turns less, but is too long to go on from vertex 4. So the label of 7 rises.
		require.Equal(f, []int32{3, 4, 7}, r.Pull(fenced[int32](f, 3, 4, 2, 7)))
		requireLabels(4, 5, radiusUnreached)
		requireLabels(7, 9*16+5, 5)

		visits := fenced(f, make([]Visit, 8)...)
		for v := range visits {
			visits[v] = Visit{int32(v), math.MaxUint32}
		}
		trace, leaving := fencedTrace(f, true, 10), fenced(f, make([]uint32, 8)...)
		want := []listedStep{
			{0, 0, 2, ends}, {1, 0, 3, ends}, {2, 1, 6, 1 << 9}, {5, 3, 4, ends}, {6, 3, 7, ends}, {9, 6, 7, 1 << 9},
		}
		r.Tight(fencedWithin(f, 0, VertexPadding, visits...), trace, leaving)
		requireSteps(f, trace, want...)
		require.Equal(f, []uint32{ends, 1 << 9, 0, ends, 0, 0, 1 << 9, 0}, leaving)
	})
}

func TestUnpackRowStaysInBounds(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		const turningShift, lengthShift = 30, 3
		unpacker := &fenced(f, Unpacker{
			TurningMask:       -1 << turningShift,
			LengthMask:        1<<turningShift - 1<<lengthShift,
			HundredthsPerCost: 1.0 / (1 << turningShift),
			LengthPerCost:     0.25 / (1 << lengthShift),
		})[0]
		rng := rand.New(rand.NewPCG(36, 1))
		var costs, degrees, lengths Row
		for lane := range costs {
			hundredths, units := rng.Int64N(1<<(52-turningShift)), rng.Int64N(1<<(turningShift-lengthShift))
			costs[lane] = float64(hundredths<<turningShift | units<<lengthShift | rng.Int64N(1<<lengthShift))
			degrees[lane], lengths[lane] = float64(hundredths)/100, float64(units)/4
		}
		costs[3], degrees[3], lengths[3] = 0, 0, 0
		costs[9], degrees[9], lengths[9] = math.Inf(1), math.Inf(1), math.Inf(1)

		row, along := fenced(f, costs[:]...), fenced(f, make([]float64, SearchLanes)...)
		unpacker.UnpackRow(f.isa, row, along)
		require.Equal(f, degrees[:], row)
		require.Equal(f, lengths[:], along)
	})
}
