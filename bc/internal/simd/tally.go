package simd

import "unsafe"

// Wanted tells which totals of distances to keep.
type Wanted struct{ Sums, Reciprocals, Farthest bool }

// Tally keeps, for each lane of a Row, totals over the distances up to a horizon.
type Tally struct {
	// totals are how many are reached and the sum, both kept for Wanted.Sums; then the sum of
	// reciprocals, and the largest.
	totals [4]Row
	level  Level
	wanted Wanted
}

// NewTally returns a tally whose totals are 0.
func NewTally(level Level, wanted Wanted) *Tally { return &Tally{level: level, wanted: wanted} }

// Take returns the totals of a lane, and starts it afresh.
func (t *Tally) Take(lane int) (totals [4]float64) {
	for i := range totals {
		totals[i], t.totals[i][lane] = t.totals[i][lane], 0
	}
	return totals
}

// Add takes in the lanes of a block from firstLane on, as many as a Row has. A block of fewer needs the level None.
func (t *Tally) Add(b *Block, firstLane int) {
	rows := unsafe.Add(b.rows, firstLane*b.stride/b.Lanes)
	if t.level != None {
		if t.wanted.Sums {
			tallySumsKernel(t.level, b.whole, rows, b.stride, b.Numbers, b.Weights, t.totals[:], b.Horizon)
		}
		if t.wanted.Reciprocals {
			tallyReciprocalsKernel(t.level, b.whole, rows, b.stride, b.Numbers, b.Weights, t.totals[:], b.Horizon)
		}
		if t.wanted.Farthest {
			tallyFarthestKernel(t.level, b.whole, rows, b.stride, b.Numbers, b.Weights, t.totals[:], b.Horizon)
		}
		return
	}
	reached, sums, reciprocals, farthest := &t.totals[0], &t.totals[1], &t.totals[2], &t.totals[3]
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
		}
	}
}
