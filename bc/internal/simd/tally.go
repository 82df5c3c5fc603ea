package simd

import (
	"math"
	"unsafe"
)

// Wanted tells which totals of distances to keep.
type Wanted struct{ Sums, Reciprocals, Farthest bool }

// Tally keeps, for each lane of a Row, totals over the distances up to a horizon.
type Tally struct {
	// totals are how many are reached and the sum, both kept for Wanted.Sums; then the sum of
	// reciprocals, and the largest.
	totals  [4]Row
	level   Level
	wanted  Wanted
	whole   bool
	horizon float64
}

func newTally(level Level, wanted Wanted, whole bool, horizon float64) *Tally {
	return &Tally{level: level, wanted: wanted, whole: whole, horizon: horizon}
}

// NewTally returns a tally for TallyRows.
func (d *Distances) NewTally(wanted Wanted) *Tally {
	if d.width != Float {
		return newTally(d.level, wanted, true, float64(d.wholeBeyond[0]-1))
	}
	return newTally(d.level, wanted, false, math.Nextafter(d.beyond[0], 0))
}

// TallyRows takes in the distances of the vertices, each weights[v] times.
func (d *Distances) TallyRows(t *Tally, vertices []int32, weights []float64) {
	if d.width != Float {
		t.add(unsafe.Pointer(&d.wholeRows[0]), int(unsafe.Sizeof(wholeRow{})), vertices, weights)
	} else {
		t.add(unsafe.Pointer(&d.rows[0]), int(unsafe.Sizeof(Row{})), vertices, weights)
	}
}

// Take returns the totals of a lane, and starts it afresh.
func (t *Tally) Take(lane int) (totals [4]float64) {
	for i := range totals {
		totals[i], t.totals[i][lane] = t.totals[i][lane], 0
	}
	return totals
}

// add takes in some of the rows that lie stride bytes apart.
func (t *Tally) add(rows unsafe.Pointer, stride int, numbers []int32, weights []float64) {
	if t.level != None {
		if t.wanted.Sums {
			tallySumsKernel(t.level, t.whole, rows, stride, numbers, weights, t.totals[:], t.horizon)
		}
		if t.wanted.Reciprocals {
			tallyReciprocalsKernel(t.level, t.whole, rows, stride, numbers, weights, t.totals[:], t.horizon)
		}
		if t.wanted.Farthest {
			tallyFarthestKernel(t.level, t.whole, rows, stride, numbers, weights, t.totals[:], t.horizon)
		}
		return
	}
	reached, sums, reciprocals, farthest := &t.totals[0], &t.totals[1], &t.totals[2], &t.totals[3]
	for _, number := range numbers {
		weight := weights[number]
		if weight == 0 {
			continue
		}
		for lane, distance := range (*Row)(unsafe.Add(rows, int(number)*stride)) {
			if distance > t.horizon {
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
