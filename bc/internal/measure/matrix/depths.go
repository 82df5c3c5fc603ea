package matrix

import (
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// depths is a batch that came in levels. Plane k has bit k of each depth, and depth 0 is out of reach.
type depths[T Float] struct {
	held
	planes [][]simd.Mask
	used   int
	byByte [256]T // the distance that goes with each small depth
}

func (d *depths[T]) add(l *engine.Frontier) {
	depth := uint(l.Depth)
	if d.planes == nil {
		for small := range d.byByte {
			d.byByte[small] = d.distance(small)
		}
	}
	d.used = bits.Len(depth)
	for len(d.planes) < d.used {
		d.planes = append(d.planes, graph.Zeroed[simd.Mask](d.targets))
	}
	for ; depth != 0; depth &= depth - 1 {
		plane := d.planes[bits.TrailingZeros(depth)]
		for i, number := range l.Numbers {
			if target := d.to[l.Vertex(number)]; target != graph.None {
				a, b := &plane[target], &l.Masks[i]
				*a = simd.Mask{a[0] | b[0], a[1] | b[1], a[2] | b[2], a[3] | b[3], a[4] | b[4], a[5] | b[5], a[6] | b[6], a[7] | b[7]}
			}
		}
	}
}

func (d *depths[T]) distance(depth int) T {
	if depth == 0 {
		return T(infinity)
	}
	return T(float64(depth) * d.unit)
}

func (d *depths[T]) forget() {
	for _, plane := range d.planes[:d.used] {
		clear(plane)
	}
}

// digits has one byte of each depth in a tile, by target, as transposeBits leaves them.
type digits [tileTargets][8]uint64

func (d *digits) fill(planes [][]simd.Mask, targets []int32, word int) {
	for k, target := range targets {
		for bit, plane := range planes {
			d[k][bit] = plane[target][word]
		}
		transposeBits(&d[k])
	}
}

func (d *depths[T]) read(lines [][]T, targets []int32, firstLane int) {
	if d.used > 8 {
		d.readDeep(lines, targets, firstLane/64)
		return
	}
	var bytes digits
	bytes.fill(d.planes[:d.used], targets, firstLane/64)
	for lane, line := range lines {
		lookUp(line, bytes[:len(targets)], uint(lane), &d.byByte)
	}
}

// transposeBits turns 8 planes of 64 lanes into a byte for each lane: that of lane 8j+i is byte j of word i.
func transposeBits(w *[8]uint64) {
	swap := func(a, b uint64, shift uint, mask uint64) (uint64, uint64) {
		differing := (a>>shift ^ b) & mask
		return a ^ differing<<shift, b ^ differing
	}
	const ones, twos, fours = 0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f
	a, b := swap(w[0], w[1], 1, ones)
	c, d := swap(w[2], w[3], 1, ones)
	e, f := swap(w[4], w[5], 1, ones)
	g, h := swap(w[6], w[7], 1, ones)
	a, c = swap(a, c, 2, twos)
	b, d = swap(b, d, 2, twos)
	e, g = swap(e, g, 2, twos)
	f, h = swap(f, h, 2, twos)
	w[0], w[4] = swap(a, e, 4, fours)
	w[1], w[5] = swap(b, f, 4, fours)
	w[2], w[6] = swap(c, g, 4, fours)
	w[3], w[7] = swap(d, h, 4, fours)
}

// lookUp would lose its registers if it were inlined.
//
//go:noinline
func lookUp[T Float](line []T, bytes [][8]uint64, lane uint, table *[256]T) {
	word, shift := lane%8, lane&56
	for k := range line[:len(bytes)] {
		line[k] = table[uint8(bytes[k][word]>>shift)]
	}
}

// readDeep serves depths of more than a byte.
func (d *depths[T]) readDeep(lines [][]T, targets []int32, word int) {
	var room [4]digits
	bytes := room[:(d.used+7)/8]
	for place := range bytes {
		bytes[place].fill(d.planes[8*place:min(8*place+8, d.used)], targets, word)
	}
	for lane, line := range lines {
		for k := range line {
			depth := 0
			for place := len(bytes) - 1; place >= 0; place-- {
				depth = depth<<8 | int(uint8(bytes[place][k][lane&7]>>(lane&56)))
			}
			line[k] = d.distance(depth)
		}
	}
}
