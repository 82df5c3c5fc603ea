package simd

import (
	"math"
	"unsafe"
)

// A boundary is a list of frames, and a lane's pattern is its distance and count in each of them.

// Point is a pattern's entry for one frame.
type Point struct {
	dist float64
	// amount is the count, until TakeLoads makes it a load.
	amount float64
}

// PointBytes is the size of a Point.
const PointBytes = int(unsafe.Sizeof(Point{}))

// Summary describes the pattern of each lane.
type Summary struct {
	// Nearest is the least distance, and Most the largest count, which is 0 if nothing is reached.
	Nearest, Most [SweepLanes]float64
	// These are weighted sums of the distances beyond Nearest, and of the counts.
	Distances, Counts [SweepLanes]float64
}

// fade is the ratio of neighbouring weights in a Summary. No small whole numbers cancel under it.
const fade = 0.9893718263451279

// Summarize describes the patterns on a boundary.
func (s *Sweep) Summarize(boundary []FrameRef, into *Summary) {
	if s.format.ISA != None {
		summarizeKernel(s.format.ISA, s.format.Width == Whole, s.Frames, boundary, into, fade)
		return
	}
	for lane := range SweepLanes {
		nearest, most, distances, counts := math.Inf(1), 0.0, 0.0, 0.0
		for _, ref := range boundary {
			f := s.frame(ref)
			nearest, most = min(nearest, f.dist[lane]), max(most, f.count[lane])
		}
		for _, ref := range boundary {
			f := s.frame(ref)
			distances, counts = distances*fade, counts*fade+f.count[lane]
			if f.count[lane] > 0 {
				distances += f.dist[lane] - nearest
			}
		}
		into.Nearest[lane], into.Most[lane], into.Distances[lane], into.Counts[lane] = nearest, most, distances, counts
	}
}

// column is one lane of all frames. Like the kernels, it checks no bounds.
type column[D distance] struct{ dists, counts unsafe.Pointer }

func columnOf[D distance](s *Sweep, lane int) column[D] {
	f := &s.Frames[0]
	return column[D]{unsafe.Pointer(&distances[D](f)[lane]), unsafe.Pointer(&f.count[lane])}
}

func (c column[D]) dist(ref FrameRef) *D        { return (*D)(unsafe.Add(c.dists, ref)) }
func (c column[D]) count(ref FrameRef) *float64 { return (*float64)(unsafe.Add(c.counts, ref)) }

// TakePattern copies a lane's pattern.
func (s *Sweep) TakePattern(boundary []FrameRef, lane int, into []Point) {
	if s.format.Width == Whole {
		columnOf[int32](s, lane).take(boundary, into)
	} else {
		columnOf[float64](s, lane).take(boundary, into)
	}
}

func (c column[D]) take(boundary []FrameRef, into []Point) {
	into = into[:len(boundary)]
	for i, ref := range boundary {
		into[i] = Point{float64(*c.dist(ref)), *c.count(ref)}
	}
}

// Likeness says how a lane may differ from a pattern. Its distances exceed the pattern's by Shift,
// give or take a share Slack of them, and its counts are to the pattern's as Own is to Other.
type Likeness struct{ Shift, Slack, Own, Other float64 }

// Matches reports whether a lane is like a pattern. The product of two counts must be finite.
func (s *Sweep) Matches(boundary []FrameRef, lane int, pattern []Point, like Likeness) bool {
	if s.format.Width == Whole {
		return columnOf[int32](s, lane).matches(boundary, pattern, like)
	}
	return columnOf[float64](s, lane).matches(boundary, pattern, like)
}

func (c column[D]) matches(boundary []FrameRef, pattern []Point, like Likeness) bool {
	pattern = pattern[:len(boundary)]
	for i, ref := range boundary {
		p := pattern[i]
		if *c.count(ref)*like.Other != p.amount*like.Own {
			return false
		}
		if gap := float64(*c.dist(ref)) - p.dist - like.Shift; math.Abs(gap) > like.Slack*p.dist && p.amount > 0 {
			return false
		}
	}
	return true
}

// PutPatterns starts a boundary afresh, with one of the patterns in each lane in use and no loads.
func (s *Sweep) PutPatterns(boundary []FrameRef, patterns [][]Point) {
	for _, ref := range boundary {
		if f := s.frame(ref); len(patterns) < SweepLanes {
			s.empty(f)
		} else {
			clear(f.Load[:])
		}
	}
	for lane, pattern := range patterns {
		if s.format.Width == Whole {
			columnOf[int32](s, lane).put(boundary, pattern)
		} else {
			columnOf[float64](s, lane).put(boundary, pattern)
		}
	}
}

func (c column[D]) put(boundary []FrameRef, pattern []Point) {
	pattern = pattern[:len(boundary)]
	for i, ref := range boundary {
		*c.dist(ref), *c.count(ref) = D(pattern[i].dist), pattern[i].amount
	}
}

func (s *Sweep) loads(lane int) unsafe.Pointer { return unsafe.Pointer(&s.Frames[0].Load[lane]) }

// TakeLoads replaces a pattern with the loads that a lane has on the boundary.
func (s *Sweep) TakeLoads(boundary []FrameRef, lane int, into []Point) {
	loads, into := s.loads(lane), into[:len(boundary)]
	for i, ref := range boundary {
		into[i].amount = *(*float64)(unsafe.Add(loads, ref))
	}
}

// AddLoads adds a share of what TakeLoads took to a lane.
func (s *Sweep) AddLoads(boundary []FrameRef, lane int, taken []Point, share float64) {
	loads, taken := s.loads(lane), taken[:len(boundary)]
	for i, ref := range boundary {
		*(*float64)(unsafe.Add(loads, ref)) += share * taken[i].amount
	}
}
