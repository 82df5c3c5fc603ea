package simd

import (
	"math"
	"math/bits"
	"unsafe"
)

// Wanted tells which totals of distances to keep.
type Wanted struct {
	Sums, Reciprocals, Farthest bool
	// Gravity is the sum of weight * exp(-Decay * distance). The kernels take an exponential below 2e-308 for 0.
	Gravity bool
	Decay   float64
}

// Tally keeps, for each lane of a Row, totals over the distances up to a horizon.
type Tally struct {
	// totals are how many are reached and the sum, both kept for Wanted.Sums; then the sum of
	// reciprocals, the largest, and the gravity. Those that are not wanted may hold anything.
	totals  [5]Row
	scratch Row
	isa     ISA
	wanted  Wanted
}

// NewTally returns a tally whose totals are 0.
func NewTally(isa ISA, wanted Wanted) *Tally { return &Tally{isa: isa, wanted: wanted} }

// Take returns the totals of a lane, and starts it afresh.
func (t *Tally) Take(lane int) (totals [5]float64) {
	for i := range totals {
		totals[i], t.totals[i][lane] = t.totals[i][lane], 0
	}
	return totals
}

// Add takes in the lanes from firstLane on, as many as a Row has. Fewer need the ISA None.
func (t *Tally) Add(b *DistanceRows, firstLane int) {
	if b.Decaying == nil || !t.wanted.Gravity {
		t.add(b, firstLane)
		return
	}
	// Each pass keeps only its own share of the totals.
	before := t.totals
	t.add(b.Decaying, firstLane)
	t.totals, before[4] = before, t.totals[4]
	t.add(b, firstLane)
	t.totals[4] = before[4]
}

func (t *Tally) add(b *DistanceRows, firstLane int) {
	rows := unsafe.Add(b.rows, firstLane*b.stride/b.Lanes)
	if t.isa != None && t.wanted.Gravity {
		doublings := -min(t.wanted.Decay*math.Log2E, math.MaxFloat64)
		tallyAllKernel(t.isa, b.whole, rows, b.stride, b.Numbers, b.Weights, t.totals[:], &t.scratch, b.Horizon, doublings)
		return
	}
	if t.isa != None {
		if t.wanted.Sums {
			tallySumsKernel(t.isa, b.whole, rows, b.stride, b.Numbers, b.Weights, t.totals[:], b.Horizon)
		}
		if t.wanted.Reciprocals {
			tallyReciprocalsKernel(t.isa, b.whole, rows, b.stride, b.Numbers, b.Weights, t.totals[:], b.Horizon)
		}
		if t.wanted.Farthest {
			tallyFarthestKernel(t.isa, b.whole, rows, b.stride, b.Numbers, b.Weights, t.totals[:], b.Horizon)
		}
		return
	}
	reached, sums, reciprocals, farthest, gravity := &t.totals[0], &t.totals[1], &t.totals[2], &t.totals[3], &t.totals[4]
	for _, number := range b.Numbers {
		weight := b.Weights[number]
		if weight == 0 {
			continue
		}
		for lane, distance := range unsafe.Slice((*float64)(unsafe.Add(rows, int(number)*b.stride)), min(b.Lanes, SearchLanes)) {
			if distance > b.Horizon {
				continue
			}
			if t.wanted.Sums {
				reached[lane], sums[lane] = reached[lane]+weight, sums[lane]+weight*distance
			}
			if t.wanted.Reciprocals && distance > 0 {
				reciprocals[lane] += weight / distance
			}
			if t.wanted.Farthest && distance > farthest[lane] {
				farthest[lane] = distance
			}
			if t.wanted.Gravity {
				gravity[lane] += weight * math.Exp(-t.wanted.Decay*distance)
			}
		}
	}
}

// WeighMasks adds the weight of each mask to the sums of the lanes that it has. The weights are finite.
func WeighMasks(isa ISA, masks []Mask, weights []float64, sums *[MaskLanes]float64) {
	if isa != None {
		weighMasksKernel(isa, masks, weights[:len(masks)], sums)
		return
	}
	for i := range masks {
		for word, lanes := range &masks[i] {
			for ; lanes != 0; lanes &= lanes - 1 {
				sums[(64*word+bits.TrailingZeros64(lanes))%MaskLanes] += weights[i]
			}
		}
	}
}
