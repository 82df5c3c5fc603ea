package totals

import (
	"math"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/simd"
)

// laneCounter adds up, for each lane of a bit-parallel search, the weights of the targets that the lane reaches. Each
// target comes with a mask, which has a bit for each lane that has just reached the target.
type laneCounter interface {
	// add counts the targets of a frontier. It may overwrite the frontier's masks.
	add(*engine.Frontier)
	// take returns the sum of each lane, and sets the sums back to 0.
	take() [simd.MaskLanes]float64
}

// newLaneCounter returns a counter for targets with these weights. Counting in integers is quicker, but needs weights
// that are whole and whose total fits 32 bits.
func newLaneCounter(weights []float64, isa simd.ISA) laneCounter {
	total := 0.0
	for _, weight := range weights {
		total += weight
		if hasFraction(weight) || total > math.MaxUint32 {
			return &floatCounter{isa: isa}
		}
	}
	return &integerCounter{counts: simd.LaneCounter{ISA: isa}}
}

func hasFraction(x float64) bool { return x != math.Trunc(x) }

// floatCounter is the laneCounter for any weights. Each lane has a float of its own, so a tiny weight keeps its digits
// in the lanes that reach no huge weight.
type floatCounter struct {
	isa     simd.ISA
	sums    [simd.MaskLanes]float64
	weights []float64 // scratch memory for add
}

// add moves the masks of the targets that have any weight to the front, and hands those to the kernel.
func (c *floatCounter) add(frontier *engine.Frontier) {
	c.weights = c.weights[:0]
	for i, number := range frontier.Numbers {
		if weight := frontier.Weights[number]; weight > 0 {
			frontier.Masks[len(c.weights)] = frontier.Masks[i]
			c.weights = append(c.weights, weight)
		}
	}
	simd.AddWeightsByLane(c.isa, frontier.Masks[:len(c.weights)], c.weights, &c.sums)
}

func (c *floatCounter) take() [simd.MaskLanes]float64 {
	sums := c.sums
	clear(c.sums[:])
	return sums
}

// integerCounter is the laneCounter for whole weights. The kernel can count a mask any power of two times, so a mask
// is counted once for each binary digit of its target's weight that is 1.
type integerCounter struct {
	counts simd.LaneCounter
	// waiting[digit] has masks that are to be counted 2^digit times, once there are enough for a call of the kernel.
	waiting [32][]simd.Mask
}

// add counts the targets of a frontier. It counts the lowest binary digit of all weights in the
// frontier's own masks, so the usual weight of 1 needs no copying.
func (c *integerCounter) add(frontier *engine.Frontier) {
	for i, number := range frontier.Numbers {
		if weight := frontier.Weights[number]; weight != 1 {
			c.setHigherDigitsAside(&frontier.Masks[i], uint32(weight))
		}
	}
	c.counts.Add(padForKernel(frontier.Masks), 0) // Each of these masks counts 2^0 times.
}

// setHigherDigitsAside copies a mask to the waiting list of each digit of its weight that is 1, except the lowest. If
// the lowest digit is 0, it empties the mask, so that counting the mask in place adds nothing.
func (c *integerCounter) setHigherDigitsAside(mask *simd.Mask, weight uint32) {
	const fullList = 2 * simd.MasksPerAdd
	for digits := weight &^ 1; digits != 0; digits &= digits - 1 {
		digit := bits.TrailingZeros32(digits)
		c.waiting[digit] = append(c.waiting[digit], *mask)
		if len(c.waiting[digit]) == fullList {
			c.countWaiting(digit)
		}
	}
	if weight%2 == 0 {
		*mask = simd.Mask{}
	}
}

// countWaiting counts the masks on the waiting list of one digit, and empties that list.
func (c *integerCounter) countWaiting(digit int) {
	c.counts.Add(padForKernel(c.waiting[digit]), digit)
	c.waiting[digit] = c.waiting[digit][:0]
}

// take counts the masks that are still waiting, and returns the sum of each lane. The counter then starts again from 0.
func (c *integerCounter) take() (sums [simd.MaskLanes]float64) {
	for digit, masks := range &c.waiting {
		if len(masks) > 0 {
			c.countWaiting(digit)
		}
	}
	var counts [simd.MaskLanes]uint32
	// Take adds the counts to this array of zeros, and clears the kernel's counter.
	c.counts.Take(&counts)
	for lane, count := range &counts {
		sums[lane] = float64(count)
	}
	return sums
}

// padForKernel appends empty masks up to a multiple of simd.MasksPerAdd, as the kernel requires.
func padForKernel(masks []simd.Mask) []simd.Mask {
	missing := -len(masks) & (simd.MasksPerAdd - 1) // MasksPerAdd is a power of two, so this is a remainder.
	return append(masks, make([]simd.Mask, missing)...)
}
