package simd

// This file has the kernels that add up distances for closeness and its kin, with one set of totals for each source.
//
// The distances come as DistanceRows, whose Numbers list the targets that are shown. A target's row is
// number*stride bytes after the address rows, and its weight is Weights[number]. A distance above the
// Horizon stands for no route.

import (
	"math"
	"unsafe"
)

// These are the slots of a lane's totals. Each total is over the targets within the horizon. The kernels in _asm rely
// on this order.
const (
	// TotalReached is the sum of the targets' weights.
	TotalReached = iota
	// TotalSum is the sum of weight * distance.
	TotalSum
	// TotalReciprocals is the sum of weight / distance, over the distances that are not 0.
	TotalReciprocals
	// TotalFarthest is the largest distance of a target whose weight is not 0.
	TotalFarthest
	// TotalGravity is the sum of weight * exp(-Decay * distance). The kernels take an exponential below 2e-308 for 0.
	TotalGravity
	// TotalCount is the number of slots.
	TotalCount
)

// Wanted tells which totals a Tally must keep. The slots of the other totals may hold anything.
type Wanted struct {
	// Sums asks for both TotalReached and TotalSum.
	Sums        bool
	Reciprocals bool
	Farthest    bool
	Gravity     bool
	// Decay is the rate in the exponent of TotalGravity.
	Decay float64
}

// Tally keeps the totals of distances for as many sources as a Row has lanes.
type Tally struct {
	// totals has a row for each slot.
	totals [TotalCount]Row
	// scratch is working memory for the kernel that keeps all totals.
	scratch Row
	isa     ISA
	wanted  Wanted
}

// NewTally returns a tally whose totals are 0.
func NewTally(isa ISA, wanted Wanted) *Tally { return &Tally{isa: isa, wanted: wanted} }

// Take returns the totals of a lane, by slot, and sets them back to 0.
func (t *Tally) Take(lane int) (totals [TotalCount]float64) {
	for slot := range totals {
		totals[slot] = t.totals[slot][lane]
		t.totals[slot][lane] = 0
	}
	return totals
}

// Add adds the distances of all targets that are shown to the totals. It takes SearchLanes lanes of each row, from
// firstLane on. Rows may have fewer lanes than that only if the tally's instruction set is None.
func (t *Tally) Add(rows *DistanceRows, firstLane int) {
	if rows.Decaying == nil || !t.wanted.Gravity {
		t.addToAllSlots(rows, firstLane)
		return
	}
	// Gravity goes by other distances than the remaining totals. So there are two passes, and each pass's changes to
	// the slots of the other pass are undone.
	// rows.Decaying shows the same targets at the distances for gravity, such as the metres of routes
	// that were chosen by their turning.
	before := t.totals
	t.addToAllSlots(rows.Decaying, firstLane)
	gravity := t.totals[TotalGravity]
	t.totals = before
	t.addToAllSlots(rows, firstLane)
	t.totals[TotalGravity] = gravity
}

// addToAllSlots is Add for all wanted totals from the same distances. It ignores r.Decaying.
func (t *Tally) addToAllSlots(r *DistanceRows, firstLane int) {
	// This is the address of firstLane in the row of number 0.
	base := unsafe.Add(r.rows, firstLane*r.stride/r.Lanes)
	if t.isa == None {
		t.addInPlainGo(r, base)
		return
	}
	// The kernels read the distances as int32 if r.whole is set, and otherwise as float64.
	totals := t.totals[:]
	if t.wanted.Gravity {
		// One kernel keeps all totals. It works in powers of two: exp(-Decay*d) = 2^(doublings*d).
		// The rate is kept finite, because infinity times the distance 0 would be NaN.
		doublings := -min(t.wanted.Decay*math.Log2E, math.MaxFloat64)
		tallyAllKernel(t.isa, r.whole, base, r.stride, r.Numbers, r.Weights, totals, &t.scratch, r.Horizon, doublings)
		return
	}
	if t.wanted.Sums {
		tallySumsKernel(t.isa, r.whole, base, r.stride, r.Numbers, r.Weights, totals, r.Horizon)
	}
	if t.wanted.Reciprocals {
		tallyReciprocalsKernel(t.isa, r.whole, base, r.stride, r.Numbers, r.Weights, totals, r.Horizon)
	}
	if t.wanted.Farthest {
		tallyFarthestKernel(t.isa, r.whole, base, r.stride, r.Numbers, r.Weights, totals, r.Horizon)
	}
}

// addInPlainGo is the plain Go reference of the kernels. The distances must be float64, and base is the address of the
// first lane to be taken in the row of number 0.
func (t *Tally) addInPlainGo(r *DistanceRows, base unsafe.Pointer) {
	totals := &t.totals
	lanes := min(r.Lanes, SearchLanes)
	for _, number := range r.Numbers {
		weight := r.Weights[number]
		if weight == 0 {
			continue
		}
		row := (*float64)(unsafe.Add(base, int(number)*r.stride))
		for lane, distance := range unsafe.Slice(row, lanes) {
			if distance > r.Horizon {
				continue
			}
			if t.wanted.Sums {
				totals[TotalReached][lane] += weight
				totals[TotalSum][lane] += weight * distance
			}
			if t.wanted.Reciprocals && distance > 0 {
				totals[TotalReciprocals][lane] += weight / distance
			}
			if t.wanted.Farthest && distance > totals[TotalFarthest][lane] {
				totals[TotalFarthest][lane] = distance
			}
			if t.wanted.Gravity {
				totals[TotalGravity][lane] += weight * math.Exp(-t.wanted.Decay*distance)
			}
		}
	}
}

// AddWeightsByLane adds weights[i] to the sum of each lane that masks[i] has. The weights must be finite, because the
// kernels multiply each weight by 0 for the other lanes.
func AddWeightsByLane(isa ISA, masks []Mask, weights []float64, sums *[MaskLanes]float64) {
	if isa != None {
		addWeightsByLaneKernel(isa, masks, weights[:len(masks)], sums)
		return
	}
	for i := range masks {
		for word, lanes := range &masks[i] {
			for ; lanes != 0; lanes &= lanes - 1 {
				sums[lowestLaneOfWord(word, lanes)] += weights[i]
			}
		}
	}
}
