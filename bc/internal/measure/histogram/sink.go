package histogram

// This file counts the distances that the engines deliver. The position of a distance is that distance
// divided by the width of a bin, so its whole part is the bin. Measure.binAt takes that whole part, and
// ends the run if float64 cannot tell the bin from its neighbours. The near bins, which have low
// numbers, are an array with several counters for each bin, so that additions to one bin need not wait
// for each other. counts.add serves any bin, and grows that array.

import (
	"context"
	"math"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/simd"
)

// consumer implements engine.Consumer for one part of the graph.
type consumer struct {
	measure *Measure
	// binsPerLength turns a distance in the part into its position among the bins; see Measure.binsPer.
	binsPerLength float64
	// staysInRange is set if no such position can overflow, so that an infinite position means that there is no route.
	staysInRange bool
}

// Sums is 0, because the sinks keep their own counts.
func (*consumer) Sums(int) int { return 0 }

// ExtraNanoseconds implements engine.Consumer. Counting a distance takes about half a nanosecond.
func (*consumer) ExtraNanoseconds() float64 { return 0.5 * simd.SweepLanes }

// SinkBytes is 0, because the counts take their memory from the allowance.
func (*consumer) SinkBytes(int, int) int64 { return 0 }

// NewSink implements engine.Consumer.
func (c *consumer) NewSink(_ context.Context, p *engine.Problem, isa simd.ISA) engine.Sink {
	return &sink{consumer: c, isa: isa, counts: c.measure.newCounts(p.N)}
}

// sink implements engine.Sink.
type sink struct {
	*consumer
	isa    simd.ISA
	counts *counts
	// lanesInUse is the number of sources in the current batch.
	lanesInUse int
}

// Begin starts a batch.
func (s *sink) Begin(sources []int32, _ []float64) { s.lanesInUse = len(sources) }

// End has nothing to finish, since the counts are those of all batches together.
func (*sink) End() {}

// Frontier counts the bits of the masks, each of which is a pair at the frontier's depth.
func (s *sink) Frontier(frontier *engine.Frontier) {
	pairs := 0
	for i, number := range frontier.Numbers {
		if frontier.Weights[number] > 0 {
			for _, word := range &frontier.Masks[i] {
				pairs += bits.OnesCount64(word)
			}
		}
	}
	if pairs > 0 {
		s.counts.add(s.measure.binAt(frontier.Depth*s.binsPerLength), int64(pairs))
	}
}

// Rows counts the distances to some targets. A vector kernel turns a whole row into positions, if there is one.
func (s *sink) Rows(rows *simd.DistanceRows) {
	if s.isa == simd.None || !s.staysInRange {
		s.countOneByOne(rows)
		return
	}
	var positions [simd.SweepLanes]float64
	for _, number := range rows.Numbers {
		if rows.Weights[number] > 0 {
			// Read multiplies the row by the factor, and makes each distance beyond the horizon
			// infinite. A target counts once, whatever its positive weight is.
			rows.Read(s.isa, number, s.binsPerLength, positions[:rows.Lanes])
			s.countPositions(positions[:s.lanesInUse])
		}
	}
}

// countOneByOne is Rows without a kernel.
func (s *sink) countOneByOne(rows *simd.DistanceRows) {
	for _, number := range rows.Numbers {
		if rows.Weights[number] == 0 {
			continue
		}
		for lane := range s.lanesInUse {
			// A distance beyond the horizon stands for no route.
			if distance := rows.At(number, lane); distance <= rows.Horizon {
				s.counts.add(s.measure.binAt(distance*s.binsPerLength), 1)
			}
		}
	}
}

// countPositions counts one pair at each of the positions that is finite.
func (s *sink) countPositions(positions []float64) {
	near := s.counts.near
	for _, position := range positions[countWhileNear(near, positions):] {
		if bin := truncate(position); bin < uint64(len(near)) {
			near[bin][0]++
		} else if position <= math.MaxFloat64 {
			s.counts.add(s.measure.binAt(position), 1)
			near = s.counts.near // The array may have grown.
		}
	}
}

// countWhileNear is the hot loop. It counts the first positions, four at a time, as long as all four lie within the
// array. It returns the number of positions that it has counted.
//
//go:noinline
func countWhileNear(near []nearBin, positions []float64) (counted int) {
	end := uint64(len(near))
	for i := 0; i < len(positions)-3; i += countersPerBin {
		a, b := truncate(positions[i]), truncate(positions[i+1])
		c, d := truncate(positions[i+2]), truncate(positions[i+3])
		if a >= end || b >= end || c >= end || d >= end {
			return i
		}
		near[a][0]++
		near[b][1]++
		near[c][2]++
		near[d][3]++
	}
	return len(positions) - len(positions)%countersPerBin
}

// truncate returns the whole part of a position. On amd64 and arm64, a float that is too large for int64 turns into one
// of its extremes, and both of those lie beyond any array.
func truncate(position float64) uint64 { return uint64(int64(position)) }
