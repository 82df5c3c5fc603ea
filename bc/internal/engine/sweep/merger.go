package sweep

// This file finds the lanes that can merge at a cell, and stores the merged lanes. merging.go decides
// when that is done. The simd.Sweep holds the lanes of the current batch: Lanes is the mask of those in
// use, and Send has the weights of their sources. A boundary is a list of the sweep's frames.
//
// A simd.Summary describes the pattern of each lane on a boundary by four numbers: its least distance
// (Nearest), its largest path count, a checksum of its distances less the least, and a checksum of its
// path counts. A shift of the distances leaves the first checksum as it is, and a scale of the path
// counts scales the second.

import (
	"math"
	"math/bits"
	"unsafe"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// merger keeps one worker's merged lanes, and records which lanes have joined them.
//
// A lane's pattern at a cell is its distance and path count at each vertex of the cell's boundary. Two lanes are alike
// if their patterns differ only by a shift of the distances and a scale of the path counts. Then the same arcs inside
// the cell are tight for both, and split traffic in the same proportions. So one merged lane can stand for both.
//
// The slices lanes, entries and assignments are stacks, which never outgrow the capacity that they begin with.
type merger struct {
	sweep       *simd.Sweep
	factorSteps factorSteps
	cells       []cell
	slack       float64 // the share by which distances may differ and yet be taken as equal

	states      []cellState // by cell
	lanes       []mergedLane
	entries     []simd.PatternEntry // the patterns of all merged lanes
	assignments []assignment
	buckets     []int32      // a hash table of merged lanes; each bucket names the last lane of a linked list
	summary     simd.Summary // scratch, for the sweep's lanes on the boundary at hand
}

// mergedLane stands for lanes that are alike at a cell. It has the pattern of the first of them.
type mergedLane struct {
	key          uint64  // the hash of its cell and pattern
	send         float64 // the sum of what its lanes send
	nearest      float64 // the least distance in its pattern
	largestCount float64 // the largest path count in its pattern
	cell         int32
	firstEntry   int32 // where its pattern begins in the merger's entries

	previousInBucket int32 // graph.None ends this list
	previousInCell   int32 // cellState.mergedLanes tells where this list ends
}

// cellState describes the merged lanes that wait at a cell.
type cellState struct {
	mergedLanes int32 // their number
	last        int32 // the newest of them, if there is any
	joinedLanes int32 // the number of lanes that they stand for
}

// assignment records that the lanes of a batch have merged at a cell.
type assignment struct {
	cell int32
	// mergedLane has the merged lane that each lane has joined, or graph.None if the lane does not reach the cell.
	mergedLane [simd.SweepLanes]int32
}

// A merger's room is given as a number of pattern entries. It has room for one merged lane, and for one assignment,
// for every so many entries.
const (
	entriesPerLane       = 8
	entriesPerAssignment = 128
)

// mergerRoom returns the numbers of merged lanes and of assignments that a merger has room for. It
// always has room for the lanes of one batch, and for one assignment at each cell.
func mergerRoom(cells, entries int) (lanes, assignments int) {
	return entries/entriesPerLane + simd.SweepLanes, entries/entriesPerAssignment + cells
}

// mergerBytes bounds the memory of a merger for so many cells, with room for so many pattern entries.
func mergerBytes(cells, entries int) int64 {
	const bucketBytes = 4 // There are no more buckets than lanes.
	lanes, assignments := mergerRoom(cells, entries)
	bytes := entries * simd.PatternEntryBytes
	bytes += lanes * int(unsafe.Sizeof(mergedLane{})+bucketBytes)
	bytes += assignments * int(unsafe.Sizeof(assignment{}))
	bytes += cells * int(unsafe.Sizeof(cellState{}))
	return int64(bytes)
}

// newMerger returns a merger with room for so many pattern entries. The tolerance is that of the rule for ties.
func newMerger(sweep *simd.Sweep, steps factorSteps, cells []cell, entries int, tolerance float64) *merger {
	// The slack covers a few roundings. The error that it lets in must stay far below a tie, even over nested cells.
	const fewRoundings, slacksPerTolerance = 0x1p-50, 32
	lanes, assignments := mergerRoom(len(cells), entries)
	// This is the largest power of two that is not above the number of lanes.
	buckets := 1 << (bits.Len(uint(lanes)) - 1)
	return &merger{
		sweep:       sweep,
		factorSteps: steps,
		cells:       cells,
		slack:       min(fewRoundings, tolerance/slacksPerTolerance),
		states:      make([]cellState, len(cells)),
		lanes:       make([]mergedLane, 0, lanes),
		entries:     make([]simd.PatternEntry, 0, entries),
		assignments: make([]assignment, 0, assignments),
		buckets:     graph.Filled[int32](buckets, graph.None),
	}
}

// checkpoint has the heights of a merger's stacks. The zero value is that of an empty merger.
type checkpoint struct{ lanes, entries, assignments int }

func (m *merger) checkpoint() checkpoint {
	return checkpoint{lanes: len(m.lanes), entries: len(m.entries), assignments: len(m.assignments)}
}

// restore drops the merged lanes and the assignments that were made since a checkpoint. It unlinks the
// lanes from the hash table newest first, so each is the head of its bucket's list when its turn comes.
func (m *merger) restore(to checkpoint) {
	for i := len(m.lanes) - 1; i >= to.lanes; i-- {
		*m.bucket(m.lanes[i].key) = m.lanes[i].previousInBucket
	}
	m.lanes = m.lanes[:to.lanes]
	m.entries = m.entries[:to.entries]
	m.assignments = m.assignments[:to.assignments]
}

// bucket returns the bucket of a key. It reads the key's upper half as a fraction of the table's length.
func (m *merger) bucket(key uint64) *int32 {
	fraction := key >> 32
	return &m.buckets[(fraction*uint64(len(m.buckets)))>>32]
}

// patternOf returns the entries from the start of a merged lane's pattern on. Its boundary tells where it ends.
func (m *merger) patternOf(merged *mergedLane) []simd.PatternEntry {
	return m.entries[merged.firstEntry:]
}

// isHalfFull tells when to take no more sources, so that the cells inside other cells still find room.
func (m *merger) isHalfFull() bool {
	return 2*len(m.lanes) > cap(m.lanes) ||
		2*len(m.entries) > cap(m.entries) ||
		2*len(m.assignments) > cap(m.assignments)
}

// Merging at a cell is in vain if at least lanesToJudgeBy lanes have come, and they have needed at least vainShare
// times as many merged lanes. In a mesh without lengths, for example, hardly two sources are alike.
const (
	lanesToJudgeBy = 256
	vainShare      = 0.8
)

// accepts reports whether there is room for another batch to merge at a cell, and merging there is not
// in vain. The room must do even if every lane of the batch needs a new merged lane.
func (m *merger) accepts(cellNumber int32) bool {
	state := m.states[cellNumber]
	canJudge := state.joinedLanes >= lanesToJudgeBy
	inVain := canJudge && float64(state.mergedLanes) >= vainShare*float64(state.joinedLanes)
	newEntries := simd.SweepLanes * len(m.cells[cellNumber].boundary)
	hasRoom := len(m.lanes)+simd.SweepLanes <= cap(m.lanes) &&
		len(m.entries)+newEntries <= cap(m.entries) &&
		len(m.assignments) < cap(m.assignments)
	return hasRoom && !inVain
}

// mostPaths bounds the path counts of lanes that merge. Comparing patterns multiplies two counts, which must give a
// finite number.
const mostPaths = 0x1p500

// merge assigns each of the sweep's lanes to a merged lane of a cell, and pushes that assignment. The cell must accept
// the lanes, and the frames must hold its ancestors. If any lane has too many paths, merge only returns false.
func (m *merger) merge(cellNumber int32) bool {
	m.sweep.Summarize(m.cells[cellNumber].boundary, &m.summary)
	for lane, largestCount := range &m.summary.LargestCount {
		// A count that is NaN shows only in the checksum, and makes this comparison false.
		if !(largestCount+m.summary.CountChecksum[lane] < mostPaths) {
			return false
		}
	}
	m.assignments = m.assignments[:len(m.assignments)+1]
	a := &m.assignments[len(m.assignments)-1]
	a.cell = cellNumber
	for lane, largestCount := range &m.summary.LargestCount {
		a.mergedLane[lane] = graph.None
		inUse := m.sweep.Lanes>>lane&1 != 0
		// A lane without any path to the boundary does not reach the cell, and joins no merged lane.
		if inUse && largestCount > 0 {
			a.mergedLane[lane] = m.findOrAdd(cellNumber, lane)
			m.states[cellNumber].joinedLanes++
		}
	}
	// This adds what each lane sends to what its merged lane sends.
	m.factorSteps.addToMergedLanes(m, a)
	return true
}

// magnitude rounds a distance down to a power of two. The tolerance for ties is relative, so lanes may merge only if
// they have come about equally far. Without a tolerance that does not matter, and every magnitude is 0.
func (m *merger) magnitude(distance float64) float64 {
	if m.slack == 0 {
		return 0
	}
	const fractionBits = 1<<52 - 1
	// A float64 without the 52 bits of its fraction is the power of two of its exponent.
	return math.Float64frombits(math.Float64bits(distance) &^ fractionBits)
}

// keyOf hashes a cell's number, and the pattern that a lane of the summary has there. The magnitude is that of the
// pattern's least distance. The key ignores the last bits of both checksums, so that rounding seldom gives different
// keys to lanes that are alike.
func (m *merger) keyOf(cellNumber int32, lane int, magnitude float64) uint64 {
	const (
		distanceCoarsening = 0x1p20             // Adding so many magnitudes rounds off the last 20 bits of distances.
		droppedCountBits   = 16                 // of the path counts' checksum
		cellShift          = 48                 // This puts the cell above what is left of that checksum.
		goldenRatio        = 0x9e3779b97f4a7c15 // 2^64 divided by the golden ratio, as in Fibonacci hashing
	)
	distances := m.summary.DistanceChecksum[lane] + distanceCoarsening*magnitude
	// Dividing by the largest count takes out the scale, so lanes that are alike have the same
	// quotient.
	counts := m.summary.CountChecksum[lane] / m.summary.LargestCount[lane]
	key := math.Float64bits(distances) * goldenRatio
	key ^= key >> 32
	key += math.Float64bits(counts) >> droppedCountBits
	key += uint64(cellNumber) << cellShift
	return key * goldenRatio
}

// findOrAdd returns the merged lane of a cell that is like a lane of the summary. If it finds none, it
// adds one. The hash table suggests candidates, and each is then compared with the lane at every vertex
// of the boundary, allowing for the shift between their least distances and the ratio of their largest
// counts.
func (m *merger) findOrAdd(cellNumber int32, lane int) int32 {
	// A missed merge costs only time, and so would a long search.
	const mostTries = 8
	boundary := m.cells[cellNumber].boundary
	nearest := m.summary.Nearest[lane]
	magnitude := m.magnitude(nearest)
	key := m.keyOf(cellNumber, lane, magnitude)
	candidate := *m.bucket(key)
	for tries := 0; candidate != graph.None && tries < mostTries; tries++ {
		merged := &m.lanes[candidate]
		if merged.key == key && merged.cell == cellNumber && m.magnitude(merged.nearest) == magnitude {
			like := simd.Likeness{
				Shift:        nearest - merged.nearest,
				Slack:        m.slack,
				LaneScale:    m.summary.LargestCount[lane],
				PatternScale: merged.largestCount,
			}
			if m.sweep.Matches(boundary, lane, m.patternOf(merged), like) {
				return candidate
			}
		}
		candidate = merged.previousInBucket
	}
	return m.add(cellNumber, lane, key)
}

// add gives a cell a new merged lane, which has the pattern of a lane of the summary and sends nothing
// yet. It puts the merged lane at the head of two linked lists, that of its key's bucket and that of
// its cell, and returns its number.
func (m *merger) add(cellNumber int32, lane int, key uint64) (added int32) {
	boundary := m.cells[cellNumber].boundary
	firstEntry := len(m.entries)
	m.entries = m.entries[:firstEntry+len(boundary)]
	m.sweep.TakePattern(boundary, lane, m.entries[firstEntry:])

	added = int32(len(m.lanes))
	bucket, state := m.bucket(key), &m.states[cellNumber]
	m.lanes = append(m.lanes, mergedLane{
		key:              key,
		nearest:          m.summary.Nearest[lane],
		largestCount:     m.summary.LargestCount[lane],
		cell:             cellNumber,
		firstEntry:       int32(firstEntry),
		previousInBucket: *bucket,
		previousInCell:   state.last,
	})
	*bucket = added
	state.last = added
	state.mergedLanes++
	return added
}

// takeLanes appends the merged lanes that wait at a cell to a list, newest first. The cell then starts afresh.
func (m *merger) takeLanes(cellNumber int32, list []int32) []int32 {
	state := m.states[cellNumber]
	m.states[cellNumber] = cellState{}
	merged := state.last
	for range state.mergedLanes {
		list = append(list, merged)
		merged = m.lanes[merged].previousInCell
	}
	return list
}

// putIntoSweep makes a batch of a cell's merged lanes the sweep's lanes, with their patterns on the
// cell's boundary. The batch lists the numbers of the merged lanes. The sweep can then run the cell's
// ops as if it had come down from real sources.
func (m *merger) putIntoSweep(boundary []simd.FrameRef, batch []int32) {
	var patterns [simd.SweepLanes][]simd.PatternEntry
	clear(m.sweep.Send[:])
	for lane, mergedNumber := range batch {
		merged := &m.lanes[mergedNumber]
		patterns[lane] = m.patternOf(merged)
		m.sweep.Send[lane] = merged.send
	}
	m.sweep.Lanes = firstLanes(len(batch))
	// PutPatterns also clears the dependencies on the boundary, and leaves further lanes unreached.
	m.sweep.PutPatterns(boundary, patterns[:len(batch)])
	// Traffic with factors also needs the factored counts on the boundary. Otherwise this does nothing.
	m.factorSteps.putFactoredCounts(m, boundary, batch)
}

// storeDependencies overwrites the patterns of a batch of merged lanes, which has just swept its cell, with the
// dependencies that the batch has left on the cell's boundary.
func (m *merger) storeDependencies(boundary []simd.FrameRef, batch []int32) {
	for lane, mergedNumber := range batch {
		m.sweep.TakeDependencies(boundary, lane, m.patternOf(&m.lanes[mergedNumber]))
	}
}
