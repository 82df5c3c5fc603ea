package simd

import (
	"math/bits"
	"unsafe"
)

// In a program with Factors, each path of an arc carries only the arc's factor of its traffic. The
// weight of a frame is its count with each path taken at the product of its factors. Loads are then
// per path, which needs no division by a weight, and the flow of an arc leaves out its own factor.

// weigh completes enter.
func (s *Sweep) weigh(f *Frame, factors []float64) {
	clear(f.weight[:])
	for _, tight := range s.stack[f.tight:s.stacked] {
		tail, weight := s.frame(tight.arc.Tail), tight.arc.Count*max(factors[tight.arc.Flow], s.format.LeastForward)
		for mask := tight.mask; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros64(mask) % SweepLanes
			f.weight[lane] += tail.weight[lane] * weight
		}
	}
}

func (s *Sweep) leaveWeighed(f *Frame, receive float64, p *Program) (through float64) {
	var perPath [SweepLanes]float64
	for lane, load := range &f.Load {
		s.maximum.note(f.count[lane])
		through, perPath[lane] = through+f.weight[lane]*load, load+s.Send[lane]*receive/max(1, f.count[lane])
	}
	for _, tight := range s.stack[f.tight:s.stacked] {
		arc, tail, flow := tight.arc, s.frame(tight.arc.Tail), 0.0
		weight := arc.Count * p.Factors[arc.Flow]
		for mask := tight.mask; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros64(mask) % SweepLanes
			flow += tail.weight[lane] * perPath[lane]
			tail.Load[lane] += weight * perPath[lane]
		}
		p.Flow[arc.Flow] += arc.Count * flow
	}
	s.stacked = int(f.tight)
	return through
}

func (s *Sweep) weights(lane int) unsafe.Pointer { return unsafe.Pointer(&s.Frames[0].weight[lane]) }

// AddWeights adds a multiple of a lane's weights on a boundary to sums.
func (s *Sweep) AddWeights(boundary []FrameRef, lane int, sums []float64, times float64) {
	weights, sums := s.weights(lane), sums[:len(boundary)]
	for i, ref := range boundary {
		sums[i] += times * *(*float64)(unsafe.Add(weights, ref))
	}
}

// PutWeights completes PutPatterns for one lane, whose weights are sums divided by total.
func (s *Sweep) PutWeights(boundary []FrameRef, lane int, sums []float64, total float64) {
	weights, sums := s.weights(lane), sums[:len(boundary)]
	for i, ref := range boundary {
		*(*float64)(unsafe.Add(weights, ref)) = sums[i] / total
	}
}
