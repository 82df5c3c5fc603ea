package matrix

import (
	"math"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

const tileLanes, tileTargets = 8, 256

// tile has a line for each lane. The padding keeps the lines out of each other's way in the cache.
type tile [tileLanes][tileTargets + 8]float64

var infinity = math.Inf(1)

// batch holds the distances of one batch of searches, by the number of the target.
type batch interface {
	// read sets t[i][k] to the distance of targets[k] in lane firstLane+i, for so many lanes.
	read(t *tile, targets []int32, firstLane, lanes int)
	forget()
}

// nowhere is a batch that has reached nothing.
type nowhere struct{}

func (nowhere) forget() {}

func (nowhere) read(t *tile, targets []int32, _, lanes int) {
	for lane := range lanes {
		for k := range targets {
			t[lane][k] = infinity
		}
	}
}

type held struct {
	*part
	targets int // how many have a number
}

// rows is a batch that came in blocks.
type rows[D simd.Distance] struct {
	held
	lanes     int
	horizon   D
	distances []D // those of a target side by side
	reached   []bool
}

func (r *rows[D]) add(b *simd.Block, lanes int) batch {
	if len(r.distances) < lanes*r.targets {
		r.distances, r.reached = make([]D, lanes*r.targets), make([]bool, r.targets)
	}
	r.lanes, r.horizon = lanes, D(b.Horizon)
	for _, number := range b.Numbers {
		if target := r.to[b.Vertex(number)]; target != graph.None {
			r.reached[target] = true
			copy(r.distances[int(target)*lanes:][:lanes], simd.RowOf[D](b, number))
		}
	}
	return r
}

func (r *rows[D]) forget() { clear(r.reached) }

func (r *rows[D]) read(t *tile, targets []int32, firstLane, lanes int) {
	horizon, unit, none := r.horizon, r.unit, math.Float64bits(infinity)
	for k, target := range targets {
		if !r.reached[target] {
			for lane := range lanes {
				t[lane][k] = infinity
			}
			continue
		}
		for lane, distance := range r.distances[int(target)*r.lanes+firstLane:][:lanes] {
			value := math.Float64bits(float64(distance) * unit) // As an integer, it is chosen without a branch.
			if distance > horizon {
				value = none
			}
			t[lane][k] = math.Float64frombits(value)
		}
	}
}

// depths is a batch that came in levels. Plane k has bit k of each depth, and depth 0 is out of reach.
type depths struct {
	held
	planes [][]simd.Mask
	used   int
	byByte [256]float64 // the distance that goes with each small depth
}

func (d *depths) add(l *engine.Level) batch {
	depth := uint(l.Depth)
	if d.planes == nil {
		for small := range d.byByte {
			d.byByte[small] = d.distance(small)
		}
	}
	for d.used = bits.Len(depth); len(d.planes) < d.used; {
		d.planes = append(d.planes, graph.Zeroed[simd.Mask](d.targets))
	}
	for ; depth != 0; depth &= depth - 1 {
		plane := d.planes[bits.TrailingZeros(depth)]
		for i, number := range l.Numbers {
			if target := d.to[l.Vertex(number)]; target != graph.None {
				for word, lanes := range &l.Masks[i] {
					plane[target][word] |= lanes
				}
			}
		}
	}
	return d
}

func (d *depths) distance(depth int) float64 {
	if depth == 0 {
		return infinity
	}
	return float64(depth) * d.unit
}

func (d *depths) forget() {
	for _, plane := range d.planes[:d.used] {
		clear(plane)
	}
}

// spread has bit i of its index in byte i.
var spread = func() (table [256]uint64) {
	for index := range table {
		for i := range 8 {
			table[index] |= uint64(index) >> i & 1 << (8 * i)
		}
	}
	return table
}()

func (d *depths) read(t *tile, targets []int32, firstLane, lanes int) {
	var digits [4][tileTargets]uint64 // of the depths to the base 256, a byte for each lane
	word, shift := uint(firstLane)/64%uint(len(simd.Mask{})), uint(firstLane)%64
	for bit, plane := range d.planes[:d.used] {
		digit := digits[bit/8][:len(targets)]
		for k, target := range targets {
			digit[k] |= spread[uint8(plane[target][word]>>shift)] << (uint(bit) % 8)
		}
	}
	for lane := range uint(lanes) {
		line, shift := t[lane][:len(targets)], 8*lane%64
		if d.used <= 8 {
			for k, digit := range digits[0][:len(line)] {
				line[k] = d.byByte[uint8(digit>>shift)]
			}
			continue
		}
		for k := range line {
			depth := 0
			for place := range digits {
				depth |= int(uint8(digits[place][k]>>shift)) << (8 * place)
			}
			line[k] = d.distance(depth)
		}
	}
}
