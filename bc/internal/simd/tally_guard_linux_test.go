package simd

import (
	"math"
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

func TestGravityKernelStaysInBounds(t *testing.T) {
	behindFences(t, func(f fence, whole bool) {
		rows := unsafe.Pointer(&fenced(f, Row{1: math.Inf(1), SearchLanes - 1: 4})[0])
		if whole {
			rows = unsafe.Pointer(&fenced(f, wholeRow{1: math.MaxInt32, SearchLanes - 1: 4})[0])
		}
		wanted := Wanted{Sums: true, Reciprocals: true, Farthest: true, Gravity: true, Decay: math.Ln2}
		tally := &fenced(f, *NewTally(f.isa, wanted))[0]
		tally.Add(&DistanceRows{
			Numbers: fenced[int32](f, 0, 1),
			Targets: Targets{Weights: fenced(f, 0.0, 3)},
			Lanes:   SearchLanes,
			Horizon: 4,
			rows:    rows,
			whole:   whole,
		}, 0)
		last := tally.Take(SearchLanes - 1)
		require.InEpsilonSlice(f, []float64{3, 12, 0.75, 4, 3.0 / 16}, last[:], 1e-15)
		require.Equal(f, [5]float64{3, 0, 0, 0, 3}, tally.Take(0))
		require.Equal(f, [5]float64{}, tally.Take(1))
	})
}

// Rounding the exponent alone costs a relative 1e-16 for each unit of it.
func TestGravityIsAsAccurateAsExp(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 1))
	for _, isa := range Available {
		gravity := func(decay float64, row Row) (got Row) {
			tally := NewTally(isa, Wanted{Gravity: true, Decay: decay})
			rows := NewDistanceRows(row[:], SearchLanes, Targets{Weights: []float64{1}})
			rows.Numbers = []int32{0}
			tally.Add(rows, 0)
			for lane := range got {
				got[lane] = tally.Take(lane)[TotalGravity]
			}
			return got
		}
		for range 300 {
			decay, row := math.Pow(10, 40*rng.Float64()-20), Row{}
			for lane := range row {
				row[lane] = 700 * math.Pow(rng.Float64(), 6) / decay
			}
			for lane, got := range gravity(decay, row) {
				require.InEpsilon(t, math.Exp(-decay*row[lane]), got, 1e-15+5e-16*decay*row[lane], isa)
			}
		}
		far := Row{746, 1e4, 1e19, math.MaxFloat64}
		wantByDecay := map[float64][]float64{0: {1, 1, 1, 1, 1}, 1: {0, 0, 0, 0, 1}, math.MaxFloat64: {0, 0, 0, 0, 1}}
		for decay, want := range wantByDecay {
			got := gravity(decay, far)
			require.Equal(t, want, got[:5], isa)
		}
	}
}

func TestWeighMasksStaysInBounds(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		rng, masks, weights := rand.New(rand.NewPCG(24, 2)), make([]Mask, 4), []float64{0.1, 1e-300, 0, 7e200}
		var want [MaskLanes]float64
		for i := range masks {
			for range 3 << (2 * i) {
				masks[i].Set(MaskLanes - 1 - rng.IntN(MaskLanes))
			}
			for lane := range want {
				want[lane] += weights[i] * float64(masks[i][lane/64]>>(lane%64)&1)
			}
		}
		sums := &fenced(f, [MaskLanes]float64{})[0]
		AddWeightsByLane(f.isa, fenced(f, masks...), fenced(f, weights...), sums)
		AddWeightsByLane(f.isa, nil, nil, sums)
		require.Equal(f, want, *sums)
	})
}

// In a one-way ring, the distance is the difference of the numbers.
func TestPivotKernelStaysInBounds(t *testing.T) {
	behindFences(t, func(f fence, _ bool) {
		const n = SearchLanes + 3
		square := NewDistanceMatrix(f.isa)
		square.Reset(n)
		square.rows = fenced(f, square.rows...)
		for v := range int32(n) {
			square.Set(v, (v+1)%n, 1)
		}
		for v := 0; v < n; v += Pivots {
			square.AdmitPivots(v)
		}
		for source := range n {
			view := square.View(source, nil)
			for _, target := range view.Numbers {
				require.Equal(f, float64((n+int(target)-source)%n), view.At(target, source%SearchLanes))
			}
		}
	})
}
