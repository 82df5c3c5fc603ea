package matrix

// This file holds the distances of one batch of bit-parallel searches, until they are copied into the
// matrix. They are read back in tiles of up to 64 lanes by tileEnds ends. A line is the stretch of the
// matrix that one lane of a tile fills. The partView has each vertex's number as an end, or graph.None,
// and the unit, which is the user's length of one step.

import (
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

const (
	bitsPerByte  = 8
	lanesPerWord = 64 // in one word of a simd.Mask
	// maxDepthBytes is enough for any depth, since vertices are numbered by 32 bits.
	maxDepthBytes = 4
)

// depthBatch is the heldBatch for bit-parallel search, which delivers a mask of lanes for each vertex at each depth.
//
// It keeps the depths in bit planes: planes[digit][end] is a mask of the lanes in which the depth of that end has that
// binary digit set. A whole mask is then stored by a few logical operations. The depth 0 stands for no route.
type depthBatch[T Float] struct {
	*partView
	endCount int
	planes   [][]simd.Mask
	// planesInUse is the number of binary digits in the greatest depth of the current batch.
	planesInUse int
	// distanceOfByte has the distance for each depth that fits one byte.
	distanceOfByte [1 << bitsPerByte]T
}

// add stores the depth of a frontier for those of its vertices that are ends. Depths never fall within a batch.
func (b *depthBatch[T]) add(frontier *engine.Frontier) {
	if isFirstUse := b.planes == nil; isFirstUse {
		for depth := range b.distanceOfByte {
			b.distanceOfByte[depth] = b.distanceOf(depth)
		}
	}
	depth := uint(frontier.Depth)
	// The latest depth is the greatest so far, so this number starts afresh with each batch.
	b.planesInUse = bits.Len(depth)
	for len(b.planes) < b.planesInUse {
		b.planes = append(b.planes, graph.Zeroed[simd.Mask](b.endCount))
	}
	// Each binary digit of the depth that is 1 adds the frontier's masks to its plane.
	for digits := depth; digits != 0; digits &= digits - 1 {
		plane := b.planes[bits.TrailingZeros(digits)]
		for i, number := range frontier.Numbers {
			if end := b.endNumber[frontier.Vertex(number)]; end != graph.None {
				// This is the union of two masks, written out because Go does not unroll loops.
				held, found := &plane[end], &frontier.Masks[i]
				*held = simd.Mask{
					held[0] | found[0], held[1] | found[1], held[2] | found[2], held[3] | found[3],
					held[4] | found[4], held[5] | found[5], held[6] | found[6], held[7] | found[7],
				}
			}
		}
	}
}

// distanceOf turns a stored depth into a distance in the user's unit of length.
func (b *depthBatch[T]) distanceOf(depth int) T {
	if depth == 0 {
		return T(infinity)
	}
	return T(float64(depth) * b.unit)
}

func (b *depthBatch[T]) forget() {
	for _, plane := range b.planes[:b.planesInUse] {
		clear(plane)
	}
}

// readTile implements heldBatch. It sets lines[i][k] to the distance of ends[k] in lane firstLane+i.
// The lanes of a tile are one word of each mask. If all depths fit one byte, their distances come from
// a table.
func (b *depthBatch[T]) readTile(lines [][]T, ends []int32, firstLane int) {
	word := firstLane / lanesPerWord
	if b.planesInUse > bitsPerByte {
		b.readDeepTile(lines, ends, word)
		return
	}
	var depths byteTile
	depths.fill(b.planes[:b.planesInUse], ends, word)
	for lane, line := range lines {
		lookUpLane(line, depths[:len(ends)], uint(lane), &b.distanceOfByte)
	}
}

// readDeepTile is readTile for depths that need more than one byte. It puts each depth together from its bytes.
func (b *depthBatch[T]) readDeepTile(lines [][]T, ends []int32, word int) {
	var onStack [maxDepthBytes]byteTile
	tiles := onStack[:(b.planesInUse+bitsPerByte-1)/bitsPerByte] // from the lowest byte to the highest
	for i := range tiles {
		firstPlane := i * bitsPerByte
		tiles[i].fill(b.planes[firstPlane:min(firstPlane+bitsPerByte, b.planesInUse)], ends, word)
	}
	for lane, line := range lines {
		index, shift := locateLane(uint(lane))
		for k := range line {
			depth := 0
			for i := len(tiles) - 1; i >= 0; i-- {
				depth = depth<<bitsPerByte | int(uint8(tiles[i][k][index]>>shift))
			}
			line[k] = b.distanceOf(depth)
		}
	}
}

// laneBytes has one byte for each of 64 lanes. The byte of lane 8j+i is byte j of word i.
type laneBytes [bitsPerByte]uint64

// locateLane tells which word of a laneBytes has the byte of a lane, and by how many bits that byte is
// shifted. For lane 8j+i, those are i and 8j.
func locateLane(lane uint) (index, shift uint) {
	return lane % bitsPerByte, lane & (lanesPerWord - bitsPerByte)
}

// byteTile has one byte of each depth in a tile, by the position of the end in the tile.
type byteTile [tileEnds]laneBytes

// fill takes the bits of each byte from up to eight planes, and the lanes from one word of their masks. The tile must
// be all zeros.
func (t *byteTile) fill(planes [][]simd.Mask, ends []int32, word int) {
	// Word d of an end first holds digit d of all 64 lanes, and is then transposed into bytes.
	for k, end := range ends {
		for digit, plane := range planes {
			t[k][digit] = plane[end][word]
		}
		transposeBits(&t[k])
	}
}

// transposeBits turns eight words, of which word d has digit d of 64 lanes, into a byte for each lane.
//
// The bytes at one position of the eight words form a matrix of 8 by 8 bits, and all eight such matrices are transposed
// at once. Three rounds swap the squares off the diagonal: those of 1 by 1 bits, of 2 by 2, and of 4 by 4.
func transposeBits(words *laneBytes) {
	// swap exchanges the bits of high that the mask selects with the bits of low that lie shift places further up.
	swap := func(low, high uint64, shift uint, mask uint64) (uint64, uint64) {
		differing := (low>>shift ^ high) & mask
		return low ^ differing<<shift, high ^ differing
	}
	const evenBits, evenPairs, evenNibbles = 0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f
	w0, w1 := swap(words[0], words[1], 1, evenBits)
	w2, w3 := swap(words[2], words[3], 1, evenBits)
	w4, w5 := swap(words[4], words[5], 1, evenBits)
	w6, w7 := swap(words[6], words[7], 1, evenBits)
	w0, w2 = swap(w0, w2, 2, evenPairs)
	w1, w3 = swap(w1, w3, 2, evenPairs)
	w4, w6 = swap(w4, w6, 2, evenPairs)
	w5, w7 = swap(w5, w7, 2, evenPairs)
	words[0], words[4] = swap(w0, w4, 4, evenNibbles)
	words[1], words[5] = swap(w1, w5, 4, evenNibbles)
	words[2], words[6] = swap(w2, w6, 4, evenNibbles)
	words[3], words[7] = swap(w3, w7, 4, evenNibbles)
}

// lookUpLane sets line[k] to the distance that goes with one lane's byte in depths[k]. If it were inlined, the loop
// would have to share its registers with the caller, and would be slower.
//
//go:noinline
func lookUpLane[T Float](line []T, depths []laneBytes, lane uint, distanceOfByte *[1 << bitsPerByte]T) {
	index, shift := locateLane(lane)
	for k := range line[:len(depths)] {
		line[k] = distanceOfByte[uint8(depths[k][index]>>shift)]
	}
}
