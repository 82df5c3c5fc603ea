package simd

// This file has the kernels for breadth-first searches that find only distances. Each search then needs just one bit,
// its lane, for each vertex.
//
// A level is found bottom-up: each candidate vertex looks at the tails of the arcs into it. The second
// half of the file counts how many vertices each lane has found.

import "math/bits"

// MaskLanes is the number of breadth-first searches that run together when only distances matter.
const MaskLanes = 512

// lanesPerWord is the number of lanes in each word of a Mask.
const lanesPerWord = 64

// Mask has a bit for each lane.
type Mask [MaskLanes / lanesPerWord]uint64

// Set sets the bit of a lane.
func (m *Mask) Set(lane int) { m[lane/lanesPerWord] |= 1 << (lane % lanesPerWord) }

// Has reports whether a lane's bit is set.
func (m *Mask) Has(lane int) bool { return m[lane/lanesPerWord]&(1<<(lane%lanesPerWord)) != 0 }

// lowestLaneOfWord returns the lowest of some lanes, which are bits from the word of a Mask with the given index.
func lowestLaneOfWord(word int, lanes uint64) int {
	// The remainder changes nothing. It tells the compiler that the lane is below MaskLanes.
	return (lanesPerWord*word + bits.TrailingZeros64(lanes)) % MaskLanes
}

// BitBFS is the state of a batch of breadth-first searches. For each level, the caller calls Gather on all candidates,
// clears LiveLanes, and then calls MarkSeen on all that was found.
type BitBFS struct {
	ISA ISA
	// The arcs into v come from Tails[Start[v]:Start[v+1]].
	Start, Tails []int32
	// Seen has, for each vertex, the lanes that have reached the vertex.
	Seen []Mask
	// LiveLanes are the lanes whose frontier is not empty. A vertex that all of them have seen can be passed over.
	LiveLanes Mask
}

// Gather finds the candidates that belong to the next level. A lane arrives at a candidate if it has seen the tail of
// an arc into the candidate, but not the candidate itself. Gather writes each candidate at which any lane arrives to
// found, and those lanes to arriving. It returns their number. Both slices need room for all candidates.
func (b *BitBFS) Gather(candidates, found []int32, arriving []Mask) (count int) {
	if b.ISA != None {
		room := len(candidates)
		return gatherKernel(b.ISA, b.Seen, b.Start, b.Tails, &b.LiveLanes, candidates, found[:room], arriving[:room])
	}
	for _, v := range candidates {
		seen := &b.Seen[v]
		// A vertex that every live lane has seen needs no look at its arcs.
		missing := uint64(0)
		for word, live := range &b.LiveLanes {
			missing |= live &^ seen[word]
		}
		if missing == 0 {
			continue
		}
		// These are the words of the union of the tails' masks. Go would keep an array in memory, and not in registers.
		var w0, w1, w2, w3, w4, w5, w6, w7 uint64
		for _, tail := range b.Tails[b.Start[v]:b.Start[v+1]] {
			m := &b.Seen[tail]
			w0, w1, w2, w3 = w0|m[0], w1|m[1], w2|m[2], w3|m[3]
			w4, w5, w6, w7 = w4|m[4], w5|m[5], w6|m[6], w7|m[7]
		}
		// The candidate is written in any case, and the next one overwrites it if no lane arrives.
		found[count] = v
		arriving[count] = Mask{
			w0 &^ seen[0], w1 &^ seen[1], w2 &^ seen[2], w3 &^ seen[3],
			w4 &^ seen[4], w5 &^ seen[5], w6 &^ seen[6], w7 &^ seen[7],
		}
		if arriving[count] != (Mask{}) {
			count++
		}
	}
	return count
}

// MarkSeen takes vertices and lanes that Gather has found. It adds the lanes to each vertex's Seen, and to LiveLanes.
func (b *BitBFS) MarkSeen(found []int32, arriving []Mask) {
	if b.ISA != None {
		markSeenKernel(b.ISA, b.Seen, &b.LiveLanes, found, arriving[:len(found)])
		return
	}
	for i, v := range found {
		for word, lanes := range &arriving[i] {
			b.Seen[v][word] |= lanes
			b.LiveLanes[word] |= lanes
		}
	}
}

// MasksPerAdd is the number of masks that the kernel of a LaneCounter adds at a time.
const MasksPerAdd = 16

const (
	// countBits is the number of binary digits in the counts of a LaneCounter.
	countBits = 32
	// sparePlanes are for the kernel, which touches log2(MasksPerAdd) planes above the plane that it starts at, even
	// if no carry gets that far.
	sparePlanes = 4
)

// LaneCounter counts, for each lane, the masks that have the lane's bit. The counts must stay below 2^32.
//
// The counts are bit-sliced: plane k holds binary digit k of the counts of all lanes. A few logical operations on
// whole masks then add in all lanes at once. This is the carry-save method of Harley and Seal.
type LaneCounter struct {
	planes [countBits + sparePlanes]Mask
	ISA    ISA
}

// Add counts each mask 2^shift times. The number of masks must be a multiple of MasksPerAdd.
func (c *LaneCounter) Add(masks []Mask, shift int) {
	// Starting so many planes higher multiplies by 2^shift.
	planes := c.planes[shift:]
	if c.ISA != None {
		countLanesKernel(c.ISA, masks, planes)
		return
	}
	// Each round adds four masks. Two pairs go into the plane of ones, and their two carries into the plane of twos.
	// Only the carry out of that plane has to ripple further.
	for ; len(masks) > 0; masks = masks[4:] {
		for word := range masks[0] {
			ones, firstCarry := fullAdder(planes[0][word], masks[0][word], masks[1][word])
			ones, secondCarry := fullAdder(ones, masks[2][word], masks[3][word])
			twos, carry := fullAdder(planes[1][word], firstCarry, secondCarry)
			planes[0][word] = ones
			planes[1][word] = twos
			for k := 2; carry != 0; k++ {
				digits := planes[k][word]
				planes[k][word] = digits ^ carry
				carry &= digits
			}
		}
	}
}

// fullAdder adds three bits in each position of a word, and returns the two binary digits of each total.
func fullAdder(a, b, c uint64) (sum, carry uint64) { return a ^ b ^ c, a&b | (a^b)&c }

// Take adds the count of each lane to its entry in counts, and sets the counter back to zero.
func (c *LaneCounter) Take(counts *[MaskLanes]uint32) {
	// Each bit that is set in plane k is worth 2^k in the count of its lane.
	for k := range c.planes {
		for word, lanes := range &c.planes[k] {
			for ; lanes != 0; lanes &= lanes - 1 {
				counts[lowestLaneOfWord(word, lanes)] += 1 << k
			}
		}
	}
	clear(c.planes[:])
}
