package simd

// This file has the kernels of the sweep engine for distances alone. A Format, from format.go, tells which
// instructions run and whether distances are float64 or, in the width Whole, int32. Each method calls its
// kernel, unless the ISA is None. The plain Go that follows does the same, and needs only float64, because
// the width Whole is used only with kernels.

import (
	"math"
	"unsafe"

	"adaptivebc/bc/internal/graph"
)

// DistanceSweep finds the distances from a batch of sources, as PHAST does: by an upward search and a downward sweep
// in a contraction hierarchy. Unlike a Sweep, it has no backward pass. It has numbered rows, each with one vertex's
// distance in every lane, and the caller decides which vertex is in which row.
//
// The downward sweep soon overwrites a row with that of another vertex. So each finished row is also copied to an
// output buffer, which goes to a consumer whenever it is full.
type DistanceSweep struct {
	format  Format
	whole   bool // whether the format's Width is Whole
	rows    []sweepRow
	nowhere sweepRow    // the row of a vertex that no lane has reached
	along   *alongState // nil unless the sweep sums a second value; see along.go

	output   *[outputRows]sweepRow
	buffered int          // the number of rows in output
	view     DistanceRows // output, as the consumer sees it
	consume  func(*DistanceRows)
}

// sweepRow holds a distance for each lane. Whole distances take half the room, so two rows of them share a sweepRow.
type sweepRow [SweepLanes]float64

// SweepRowBytes is the largest size of a row of a DistanceSweep.
const SweepRowBytes = int(unsafe.Sizeof(sweepRow{}))

// outputRows is the number of rows that go to the consumer at a time. They must fit the first-level cache.
const outputRows = 32

// RowArc is an arc between the row at hand and the row Row.
type RowArc struct {
	Row    int32
	Paths  int32 // the number of the arc's ArcPaths, which only a sweep from NewAlongSweep reads
	Length Length
}

// Relaxation tells the downward sweep to compute one vertex's distances, by relaxing all arcs into the vertex.
type Relaxation struct {
	Row  int32 // where the distances go
	Arcs int32 // the number of those arcs
}

// NewDistanceSweep returns a sweep with so many rows, whose output goes to consume.
func NewDistanceSweep(format Format, rows int, consume func(*DistanceRows)) *DistanceSweep {
	s := &DistanceSweep{
		format:  format,
		whole:   format.Width == Whole,
		rows:    make([]sweepRow, rows),
		nowhere: format.unreachedRow(),
		output:  new([outputRows]sweepRow),
		consume: consume,
	}
	// In the view, a target's number is the place of its row in the output. RelaxDownward fills in the
	// vertex and the weight of each place, and Flush cuts Numbers to the places in use.
	s.view = DistanceRows{
		Numbers: graph.Ascending(outputRows),
		Targets: Targets{Weights: make([]float64, outputRows), Vertices: make([]int32, outputRows)},
		Lanes:   SweepLanes,
		Horizon: format.Horizon,
		rows:    unsafe.Pointer(s.output),
		stride:  s.rowBytes(),
		whole:   s.whole,
	}
	if s.whole {
		// The whole infinity is an ordinary number. This horizon is capped below it, so that the
		// consumer does not take it for a distance.
		s.view.Horizon = float64(format.horizon())
	}
	return s
}

// rowBytes is the size of a row in the sweep's format.
func (s *DistanceSweep) rowBytes() int {
	if s.whole {
		return SweepRowBytes / 2
	}
	return SweepRowBytes
}

// wholeRow views a row of a sweep whose distances are whole.
func (s *DistanceSweep) wholeRow(row int32) *[SweepLanes]int32 {
	pair, half := row/2, row%2
	return (*[SweepLanes]int32)(unsafe.Pointer(&s.rows[pair][half*SweepLanes/2]))
}

// SetUnreached gives a row an infinite distance in every lane.
func (s *DistanceSweep) SetUnreached(row int32) {
	if s.whole {
		*s.wholeRow(row) = *(*[SweepLanes]int32)(unsafe.Pointer(&s.nowhere))
	} else {
		s.rows[row] = s.nowhere
	}
	// A sweep that sums a second value also keeps the path counts and totals of each row, which are 0
	// where a lane has no path.
	if s.along != nil {
		s.along.paths[row] = pathRows{}
	}
}

// SetSource gives a row the distance 0 in one lane.
func (s *DistanceSweep) SetSource(row int32, lane int) {
	if s.whole {
		s.wholeRow(row)[lane] = 0
	} else {
		s.rows[row][lane] = 0
	}
	// A sweep that sums a second value also counts paths, and a source has one path to itself.
	if s.along != nil {
		s.along.paths[row].counts[lane] = 1
	}
}

// RelaxUpward relaxes arcs that leave the row from. Each arc names its head by an index into rowOf.
func (s *DistanceSweep) RelaxUpward(from int32, arcs []RowArc, rowOf []int32) {
	// sumUpward relaxes the arcs too, and also carries the path counts and the second value along
	// them.
	if s.along != nil {
		s.sumUpward(from, arcs, rowOf)
		return
	}
	if s.format.ISA != None {
		relaxUpwardKernel(s.format.ISA, s.whole, s.rows, from, arcs, rowOf)
		return
	}
	for _, arc := range arcs {
		s.rows[rowOf[arc.Row]].relax(&s.rows[from], arc.Length.float())
	}
}

// relax lowers each distance in the row to that in from plus the length, if that is less.
func (r *sweepRow) relax(from *sweepRow, length float64) {
	for lane := range r {
		r[lane] = minDistance(r[lane], from[lane]+length)
	}
}

// Reaches reports whether any lane is still within the horizon at the head of any of the arcs. Each arc names the row
// of its tail.
func (s *DistanceSweep) Reaches(arcs []RowArc) bool {
	if s.format.ISA != None {
		return reachesKernel(s.format.ISA, s.whole, s.rows, arcs, s.format.horizon()) != 0
	}
	for _, arc := range arcs {
		for _, distance := range &s.rows[arc.Row] {
			if distance+arc.Length.float() <= s.format.Horizon {
				return true
			}
		}
	}
	return false
}

// RelaxDownward computes a row for each relaxation in turn, and adds the row to the output. The arcs are those of one
// relaxation after another, and each names the row of its tail. The consumer is told that the i-th row is that of
// vertices[i], whose weight as a target is weights[i].
func (s *DistanceSweep) RelaxDownward(relaxations []Relaxation, arcs []RowArc, vertices []int32, weights []float64) {
	for len(relaxations) > 0 {
		if s.buffered == outputRows {
			s.Flush()
		}
		count := min(len(relaxations), outputRows-s.buffered)
		copy(s.view.Weights[s.buffered:], weights[:count])
		copy(s.view.Vertices[s.buffered:], vertices[:count])
		usedArcs := s.relaxIntoOutput(relaxations[:count], arcs)
		s.buffered += count

		relaxations = relaxations[count:]
		vertices = vertices[count:]
		weights = weights[count:]
		arcs = arcs[usedArcs:]
	}
}

// relaxIntoOutput runs relaxations for whose rows the output has room. It returns the number of their arcs.
func (s *DistanceSweep) relaxIntoOutput(relaxations []Relaxation, arcs []RowArc) (usedArcs int) {
	// sumDownward fills the same rows, but outputs the means of the second value and not the
	// distances.
	if s.along != nil {
		return s.sumDownward(relaxations, arcs)
	}
	if s.format.ISA != None {
		output := unsafe.Add(unsafe.Pointer(s.output), s.buffered*s.rowBytes())
		usedBytes := relaxDownwardKernel(s.format.ISA, s.whole, s.rows, relaxations, arcs, output)
		return usedBytes / int(unsafe.Sizeof(RowArc{}))
	}
	for i, relaxation := range relaxations {
		row := &s.output[s.buffered+i]
		*row = s.nowhere
		for _, arc := range arcs[usedArcs:][:relaxation.Arcs] {
			row.relax(&s.rows[arc.Row], arc.Length.float())
		}
		// The output is for the consumer. This copy is for later relaxations, whose arcs may leave the
		// vertex.
		s.rows[relaxation.Row] = *row
		usedArcs += int(relaxation.Arcs)
	}
	return usedArcs
}

// HideLast makes the last row of the output look unreached in one lane. That keeps a source from being its own target.
func (s *DistanceSweep) HideLast(lane int) { s.view.Hide(int32(s.buffered-1), lane) }

// Flush gives the consumer the rows in the output, and empties the output.
func (s *DistanceSweep) Flush() {
	s.view.Numbers = s.view.Numbers[:s.buffered]
	s.buffered = 0
	s.consume(&s.view)
}

// Offsets describe one lane's distances to a list of rows, the boundary, up to a shift.
type Offsets struct {
	// Nearest is the row of the boundary that has the least distance.
	Nearest int32
	// Boundary names the rows. Each Length is that row's distance minus the least distance.
	Boundary []RowArc
}

// offsetStretch is the ratio within which two distances agree. It covers the rounding of sums that have their last
// few terms in common.
const offsetStretch = 1 + 0x1p-47

// ReadOffsets stores in offsets lane 0's distance to each row of the boundary, minus the least of them. The caller
// must have set each Row of the boundary. The result is false if lane 0 reaches none of those rows.
func (s *DistanceSweep) ReadOffsets(offsets *Offsets) bool {
	least := math.Inf(1)
	for _, entry := range offsets.Boundary {
		if distance := s.inFirstLane(entry.Row); distance < least {
			least = distance
			offsets.Nearest = entry.Row
		}
	}
	if math.IsInf(least, 1) {
		return false
	}
	for i, entry := range offsets.Boundary {
		offsets.Boundary[i].Length = s.format.Length(s.inFirstLane(entry.Row) - least)
	}
	return true
}

// inFirstLane is the distance that a row has in lane 0.
func (s *DistanceSweep) inFirstLane(row int32) float64 {
	if s.whole {
		return s.format.Float(Length(s.wholeRow(row)[0]))
	}
	return s.rows[row][0]
}

// AllLanesHave reports whether every lane has the offsets, up to rounding, or else reaches no row of the boundary.
// If so, all lanes have the same distances below the boundary but for a shift, and the subtree there can
// fold.
func (s *DistanceSweep) AllLanesHave(offsets Offsets) bool {
	if s.format.ISA != None {
		uncheckedBytes := allLanesHaveKernel(
			s.format.ISA, s.whole, s.rows, offsets.Nearest, offsets.Boundary, offsetStretch)
		return uncheckedBytes == 0 // The kernel stops at the first row that does not agree.
	}
	nearest := &s.rows[offsets.Nearest]
	for _, entry := range offsets.Boundary {
		for lane, distance := range &s.rows[entry.Row] {
			expected := nearest[lane] + entry.Length.float()
			if expected > distance*offsetStretch || distance > expected*offsetStretch {
				return false
			}
		}
	}
	return true
}
