package simd

// This file has the parts of a DistanceSweep that sum a second value along the shortest paths, such as the metres of
// the quickest routes. Beside its distances, each row then has two more numbers in each lane: the path count, and the
// total of the value over all those paths. The sweep's output is their quotient, the mean over the shortest paths.
//
// If an arc stands for c paths with the total t, and its tail has σ paths with the total T, then the arc brings σc
// paths with the total Tc + σt to its head.
//
// The rest of the sweep is in distance_sweep.go. Its s.rows hold the distances, and a RowArc names the row
// at an arc's other end. A route ties with a distance if it is at most format.Stretch times as long. Each
// finished row also goes to s.output, of which s.buffered rows are in use. Each method calls its kernel,
// unless the ISA is None; the plain Go that follows does the same.

import (
	"math"
	"unsafe"
)

// ArcPaths describes the paths that an arc stands for. A shortcut can stand for many.
type ArcPaths struct {
	Count float64 // the number of those paths, which must be positive and finite
	Total float64 // the sum of the value over all edges of all those paths, which must be finite
}

// pathRows describes the shortest paths to one vertex, as ArcPaths does, in every lane. Both numbers are 0 in a lane
// that has not reached the vertex.
type pathRows struct {
	counts, totals sweepRow
}

// PathRowsBytes is the memory that summing a value adds to each row of a DistanceSweep.
const PathRowsBytes = int(unsafe.Sizeof(pathRows{}))

// alongState is what a DistanceSweep needs to sum a value.
type alongState struct {
	arcPaths []ArcPaths // by RowArc.Paths
	paths    []pathRows // by row
	// largestCounts has each lane's largest path count in the rows that the downward sweep has finished.
	largestCounts *sweepRow
}

// NewAlongSweep returns a sweep whose output is not the distances, but the mean sum of a value along the shortest
// paths. That is infinite where a lane has no path within the horizon. The format's Width must be Float, all lengths
// must be positive but for those of arcs between two rows of one vertex, and each RowArc must name its entry of
// arcPaths.
func NewAlongSweep(format Format, rows int, arcPaths []ArcPaths, consume func(*DistanceRows)) *DistanceSweep {
	s := NewDistanceSweep(format, rows, consume)
	s.along = &alongState{arcPaths: arcPaths, paths: make([]pathRows, rows), largestCounts: new(sweepRow)}
	// The consumer reads the output through s.view, and takes a number above its Horizon for no route.
	s.view.Horizon = math.MaxFloat64 // The format's horizon limits the lengths, and not the value.
	return s
}

// TakeLargestCounts returns each lane's largest path count since the last call. The output of a lane whose counts
// have overflowed means nothing, but the other lanes are unharmed. The sweep must come from NewAlongSweep.
func (s *DistanceSweep) TakeLargestCounts() [SweepLanes]float64 {
	largest := *s.along.largestCounts
	clear(s.along.largestCounts[:])
	return largest
}

// extend adds, in one lane, the paths that lead to a tail and go on along an arc.
func (p *pathRows) extend(lane int, tail *pathRows, arc ArcPaths) {
	p.counts[lane] += tail.counts[lane] * arc.Count
	p.totals[lane] += tail.totals[lane]*arc.Count + tail.counts[lane]*arc.Total
}

// sumUpward is one step of the upward search. It relaxes arcs that leave the row from, and extends that
// row's paths along each arc in the lanes where the arc ties with the head's label. The row of an arc's
// head is rowOf[arc.Row]. The head's label is not final yet, so the head drops its earlier paths in the
// lanes where the arc beats them.
func (s *DistanceSweep) sumUpward(from int32, arcs []RowArc, rowOf []int32) {
	along, stretch := s.along, s.format.Stretch
	if s.format.ISA != None {
		sumUpwardKernel(s.format.ISA, s.rows, along.paths, from, arcs, along.arcPaths, rowOf, stretch)
		return
	}
	for _, arc := range arcs {
		head := rowOf[arc.Row]
		labels, headPaths := &s.rows[head], &along.paths[head]
		for lane, label := range labels {
			route := s.rows[from][lane] + arc.Length.float()
			labels[lane] = minDistance(label, route)
			limit := labels[lane] * stretch
			if label > limit {
				headPaths.counts[lane] = 0
				headPaths.totals[lane] = 0
			}
			if route <= limit {
				headPaths.extend(lane, &along.paths[from], along.arcPaths[arc.Paths])
			}
		}
	}
}

// sumDownward is a part of the downward sweep. Each relaxation fills one row from the next so many arcs,
// which enter that row's vertex. The means of the value go to the output, which must have room for them.
// The result is the number of arcs that the relaxations have used.
func (s *DistanceSweep) sumDownward(relaxations []Relaxation, arcs []RowArc) (usedArcs int) {
	along, format := s.along, &s.format
	if format.ISA != None {
		usedBytes := sumDownwardKernel(format.ISA, s.rows, along.paths, relaxations, arcs, along.arcPaths,
			s.output[s.buffered:], along.largestCounts, format.Stretch, format.Horizon)
		return usedBytes / int(unsafe.Sizeof(RowArc{}))
	}
	for i, relaxation := range relaxations {
		s.sumOverTightArcs(relaxation.Row, arcs[usedArcs:][:relaxation.Arcs])
		usedArcs += int(relaxation.Arcs)

		paths, means := &along.paths[relaxation.Row], &s.output[s.buffered+i]
		for lane, count := range &paths.counts {
			along.largestCounts[lane] = max(along.largestCounts[lane], count)
			means[lane] = math.Inf(1)
			if count > 0 {
				means[lane] = paths.totals[lane] / count
			}
		}
	}
	return usedArcs
}

// sumOverTightArcs fills a row from all arcs into its vertex: first the distances, and then the shortest paths.
func (s *DistanceSweep) sumOverTightArcs(row int32, arcs []RowArc) {
	distances := &s.rows[row]
	// The distances start infinite in every lane. Each arc then lowers them to the distances of its
	// tail plus its length.
	*distances = s.nowhere
	for _, arc := range arcs {
		distances.relax(&s.rows[arc.Row], arc.Length.float())
	}
	var limits sweepRow // An arc is tight in a lane if the route along it is no longer than this.
	for lane, distance := range distances {
		limits[lane] = minDistance(distance*s.format.Stretch, s.format.Horizon)
	}

	paths := &s.along.paths[row]
	*paths = pathRows{}
	for _, arc := range arcs {
		// These are the lanes in which the tail's distance plus the arc's length is within the limit.
		// The stretch 1 is passed because the limits have been stretched already.
		mask := tightLanes(s.rows[arc.Row][:], limits[:], arc.Length.float(), 1)
		for ; mask != 0; mask &= mask - 1 {
			paths.extend(lowestSweepLane(mask), &s.along.paths[arc.Row], s.along.arcPaths[arc.Paths])
		}
	}
}
