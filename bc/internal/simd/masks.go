package simd

import "math/bits"

// MaskLanes is the number of breadth-first searches that run together when only distances matter.
const MaskLanes = 512

// Mask has a bit for each lane.
type Mask [MaskLanes / 64]uint64

// Set sets the bit of a lane.
func (m *Mask) Set(lane int) { m[lane/64] |= 1 << (lane % 64) }

// BitBFS is the state of a batch of breadth-first searches.
type BitBFS struct {
	ISA ISA
	// The arcs into v come from Tails[Start[v]:Start[v+1]].
	Start, Tails []int32
	Seen         []Mask // the lanes that have reached each vertex
	Lanes        Mask   // those that have not come to an end
}

// Gather lists the candidates that some lane has not seen but has seen a tail of, and those lanes.
// It returns how many it found, and needs room for all candidates.
func (f *BitBFS) Gather(candidates, found []int32, fresh []Mask) (count int) {
	if f.ISA != None {
		return gatherKernel(f.ISA, f.Seen, f.Start, f.Tails, &f.Lanes, candidates, found[:len(candidates)], fresh[:len(candidates)])
	}
	for _, v := range candidates {
		seen := &f.Seen[v]
		missing := uint64(0)
		for word, lanes := range &f.Lanes {
			missing |= lanes &^ seen[word]
		}
		if missing == 0 {
			continue
		}
		var a, b, c, d, e, g, h, i uint64 // An array would be kept in memory.
		for _, tail := range f.Tails[f.Start[v]:f.Start[v+1]] {
			m := &f.Seen[tail]
			a, b, c, d, e, g, h, i = a|m[0], b|m[1], c|m[2], d|m[3], e|m[4], g|m[5], h|m[6], i|m[7]
		}
		found[count] = v
		fresh[count] = Mask{a &^ seen[0], b &^ seen[1], c &^ seen[2], d &^ seen[3], e &^ seen[4], g &^ seen[5], h &^ seen[6], i &^ seen[7]}
		if fresh[count] != (Mask{}) {
			count++
		}
	}
	return count
}

// Arrive adds what Gather found to Seen, and those lanes to Lanes.
func (f *BitBFS) Arrive(found []int32, fresh []Mask) {
	if f.ISA != None {
		arriveKernel(f.ISA, f.Seen, &f.Lanes, found, fresh[:len(found)])
		return
	}
	for i, v := range found {
		for word, lanes := range &fresh[i] {
			f.Seen[v][word], f.Lanes[word] = f.Seen[v][word]|lanes, f.Lanes[word]|lanes
		}
	}
}

// CensusBatch is the number of masks that a Census adds at a time.
const CensusBatch = 16

// Census counts, for each lane, the masks that have its bit. Plane k holds bit k of every count, so
// one instruction adds in all lanes (the carry-save method of Harley and Seal). Counts stay below 2^32.
type Census struct {
	planes [32 + 4]Mask
	ISA    ISA
}

// Add counts each mask 2^shift times. Their number is a multiple of CensusBatch.
func (c *Census) Add(masks []Mask, shift int) {
	planes := c.planes[shift:]
	if c.ISA != None {
		censusKernel(c.ISA, masks, planes)
		return
	}
	for ; len(masks) > 0; masks = masks[4:] {
		for word := range masks[0] {
			ones, a := fullAdder(planes[0][word], masks[0][word], masks[1][word])
			ones, b := fullAdder(ones, masks[2][word], masks[3][word])
			twos, carry := fullAdder(planes[1][word], a, b)
			planes[0][word], planes[1][word] = ones, twos
			for k := 2; carry != 0; k++ {
				planes[k][word], carry = planes[k][word]^carry, planes[k][word]&carry
			}
		}
	}
}

func fullAdder(a, b, c uint64) (sum, carry uint64) { return a ^ b ^ c, a&b | (a^b)&c }

// Take adds the counts to counts, and starts afresh.
func (c *Census) Take(counts *[MaskLanes]uint32) {
	for k := range c.planes {
		for word, lanes := range &c.planes[k] {
			for ; lanes != 0; lanes &= lanes - 1 {
				counts[(64*word+bits.TrailingZeros64(lanes))%MaskLanes] += 1 << k
			}
		}
	}
	clear(c.planes[:])
}
