package simd

import (
	"math"
	"unsafe"
)

// This file copies and compares single lanes of a Sweep, so that the sweep engine can merge lanes that are alike.
// A boundary is a list of frames. A lane's pattern is its distance and its path count in each of those frames.
//
// A Frame has one vertex's distance, path count and dependency in every lane, and a FrameRef is its offset
// in bytes within Sweep.Frames. The distances are int32 if the format's width is Whole, and otherwise
// float64. The engine compares summaries to find lanes that may be alike, and confirms that with Matches.
// It then sweeps a cell once for each distinct pattern, and hands the dependencies back to the lanes that
// have merged.

// PatternEntry is the part of a pattern that belongs to one frame.
type PatternEntry struct {
	distance float64
	// amount is the path count, until TakeDependencies replaces that with the dependency.
	amount float64
}

// PatternEntryBytes is the size of a PatternEntry.
const PatternEntryBytes = int(unsafe.Sizeof(PatternEntry{}))

// Summary describes the pattern of each lane in four numbers.
type Summary struct {
	Nearest      [SweepLanes]float64 // the least distance
	LargestCount [SweepLanes]float64 // the largest path count, which is 0 if the lane reaches no frame of the boundary
	// These are checksums of the distances less Nearest and of the path counts. So a shift of all
	// distances leaves the first as it is, and a scale of all path counts scales the second.
	DistanceChecksum, CountChecksum [SweepLanes]float64
}

// checksumRatio multiplies a checksum before each new term is added. Under this ratio no sum of small whole multiples
// of the terms cancels out.
const checksumRatio = 0.9893718263451279

// Summarize describes the patterns of all lanes on a boundary.
func (s *Sweep) Summarize(boundary []FrameRef, into *Summary) {
	if s.format.ISA != None {
		summarizeKernel(s.format.ISA, s.format.Width == Whole, s.Frames, boundary, into, checksumRatio)
		return
	}
	for lane := range SweepLanes {
		nearest, largestCount := math.Inf(1), 0.0
		for _, ref := range boundary {
			f := s.frame(ref)
			nearest = min(nearest, f.distance[lane])
			largestCount = max(largestCount, f.count[lane])
		}
		var distanceSum, countSum float64
		for _, ref := range boundary {
			f := s.frame(ref)
			countSum = countSum*checksumRatio + f.count[lane]
			// A frame that the lane has not reached has no finite distance, and adds the term 0.
			distanceSum *= checksumRatio
			if f.count[lane] > 0 {
				distanceSum += f.distance[lane] - nearest
			}
		}
		into.Nearest[lane] = nearest
		into.LargestCount[lane] = largestCount
		into.DistanceChecksum[lane] = distanceSum
		into.CountChecksum[lane] = countSum
	}
}

// column views one lane of one row in all frames. Like the kernels, it checks no bounds.
type column[T distance] struct{ inFirstFrame unsafe.Pointer }

func (c column[T]) at(ref FrameRef) *T { return (*T)(unsafe.Add(c.inFirstFrame, ref)) }

// laneView views the distances and the path counts of one lane in all frames. D must suit the sweep's Width.
type laneView[D distance] struct {
	distances column[D]
	counts    column[float64]
}

// viewLane returns the view of one lane of a sweep. It is valid until the sweep's frames grow.
func viewLane[D distance](s *Sweep, lane int) laneView[D] {
	f := &s.Frames[0]
	return laneView[D]{
		distances: column[D]{unsafe.Pointer(&distances[D](&f.distance)[lane])},
		counts:    column[float64]{unsafe.Pointer(&f.count[lane])},
	}
}

// TakePattern copies a lane's pattern on a boundary to the start of into.
func (s *Sweep) TakePattern(boundary []FrameRef, lane int, into []PatternEntry) {
	if s.format.Width == Whole {
		viewLane[int32](s, lane).take(boundary, into)
	} else {
		viewLane[float64](s, lane).take(boundary, into)
	}
}

// take is TakePattern for one type of distances.
func (l laneView[D]) take(boundary []FrameRef, into []PatternEntry) {
	into = into[:len(boundary)]
	for i, ref := range boundary {
		into[i] = PatternEntry{distance: float64(*l.distances.at(ref)), amount: *l.counts.at(ref)}
	}
}

// Likeness says how a lane may differ from a pattern and still match it.
type Likeness struct {
	// Each of the lane's distances must exceed the pattern's by Shift, give or take Slack times the pattern's.
	Shift, Slack float64
	// Each of the lane's path counts must be to the pattern's as LaneScale is to PatternScale.
	LaneScale, PatternScale float64
}

// Matches reports whether a lane is like a pattern on a boundary. The product of any two path counts must be finite.
func (s *Sweep) Matches(boundary []FrameRef, lane int, pattern []PatternEntry, like Likeness) bool {
	if s.format.Width == Whole {
		return viewLane[int32](s, lane).matches(boundary, pattern, like)
	}
	return viewLane[float64](s, lane).matches(boundary, pattern, like)
}

// matches is Matches for one type of distances. It compares the ratios of path counts by multiplying crosswise, which
// needs no division.
func (l laneView[D]) matches(boundary []FrameRef, pattern []PatternEntry, like Likeness) bool {
	pattern = pattern[:len(boundary)]
	for i, ref := range boundary {
		entry := pattern[i]
		if *l.counts.at(ref)*like.PatternScale != entry.amount*like.LaneScale {
			return false
		}
		// Where neither has a path, the distances mean nothing.
		excess := float64(*l.distances.at(ref)) - entry.distance - like.Shift
		if math.Abs(excess) > like.Slack*entry.distance && entry.amount > 0 {
			return false
		}
	}
	return true
}

// PutPatterns gives lane i the pattern patterns[i] on a boundary. Further lanes do not reach the boundary, and all
// dependencies there become 0.
func (s *Sweep) PutPatterns(boundary []FrameRef, patterns [][]PatternEntry) {
	for _, ref := range boundary {
		f := s.frame(ref)
		// setUnreached gives every lane an infinite distance, no paths and no dependency. The lanes
		// that get no pattern stay that way.
		if len(patterns) < SweepLanes {
			s.setUnreached(f)
		} else { // All else is about to be overwritten.
			clear(f.Dependency[:])
		}
	}
	for lane, pattern := range patterns {
		if s.format.Width == Whole {
			viewLane[int32](s, lane).put(boundary, pattern)
		} else {
			viewLane[float64](s, lane).put(boundary, pattern)
		}
	}
}

// put overwrites the lane's distances and path counts on a boundary with those of a pattern.
func (l laneView[D]) put(boundary []FrameRef, pattern []PatternEntry) {
	pattern = pattern[:len(boundary)]
	for i, ref := range boundary {
		*l.distances.at(ref) = D(pattern[i].distance)
		*l.counts.at(ref) = pattern[i].amount
	}
}

// dependencies views the dependencies of one lane in all frames.
func (s *Sweep) dependencies(lane int) column[float64] {
	return column[float64]{unsafe.Pointer(&s.Frames[0].Dependency[lane])}
}

// TakeDependencies overwrites the path counts of a pattern with a lane's dependencies on a boundary.
func (s *Sweep) TakeDependencies(boundary []FrameRef, lane int, into []PatternEntry) {
	dependencies := s.dependencies(lane)
	into = into[:len(boundary)]
	for i, ref := range boundary {
		into[i].amount = *dependencies.at(ref)
	}
}

// AddDependencies adds a share of what TakeDependencies has taken to a lane's dependencies on a boundary.
func (s *Sweep) AddDependencies(boundary []FrameRef, lane int, taken []PatternEntry, share float64) {
	dependencies := s.dependencies(lane)
	taken = taken[:len(boundary)]
	for i, ref := range boundary {
		*dependencies.at(ref) += share * taken[i].amount
	}
}
