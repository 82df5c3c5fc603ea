package sweep

import (
	"math"
	"math/bits"
	"unsafe"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// merger keeps the merged lanes of the cells, and which lanes went into them. Its lists are stacks
// that never grow beyond the room they begin with.
type merger struct {
	sweep *simd.Sweep
	cells []cell
	slack float64 // the share by which distances may differ and yet be taken as equal

	states    []cellState // by cell
	lanes     []mergedLane
	points    []simd.Point
	weights   []float64 // beside points, if paths have any
	handovers []handover
	buckets   []int32 // of lanes, by the top bits of their keys
	summary   simd.Summary
}

// mergedLane stands for the lanes that have the same pattern on a cell's boundary, but for a shift of
// the distances and a scale of the counts. It has the first one's pattern, and sends their sum.
type mergedLane struct {
	key                  uint64
	send, nearest, most  float64
	cell, points         int32
	inBucket, inSameCell int32 // the lanes before it
}

// cellState is the state of a cell's merged lanes.
type cellState struct{ last, merged, offered int32 }

// handover says that a group has left a cell to merged lanes.
type handover struct {
	cell  int32
	lanes [simd.SweepLanes]int32 // graph.None for a lane that does not get there
}

// A merger has room for so many lanes, buckets and handovers for each point.
const pointsPerLane, pointsPerHandover = 8, 128

func mergerBytes(cells, points int) int64 {
	lanes, handovers := points/pointsPerLane+simd.SweepLanes, points/pointsPerHandover+cells
	return int64(points*simd.PointBytes + lanes*int(unsafe.Sizeof(mergedLane{})+4) +
		handovers*int(unsafe.Sizeof(handover{})) + cells*int(unsafe.Sizeof(cellState{})))
}

func newMerger(sweep *simd.Sweep, cells []cell, points int, tolerance float64) *merger {
	lanes := points/pointsPerLane + simd.SweepLanes
	return &merger{
		sweep: sweep, cells: cells,
		// A few roundings. What is lost must stay far below a tie, even over nested cells.
		slack:  min(0x1p-50, tolerance/32),
		states: make([]cellState, len(cells)), buckets: graph.Filled[int32](1<<(bits.Len(uint(lanes))-1), graph.None),
		lanes: make([]mergedLane, 0, lanes), points: make([]simd.Point, 0, points),
		handovers: make([]handover, 0, points/pointsPerHandover+len(cells)),
	}
}

// mark is a state of a merger to return to.
type mark struct{ lanes, points, handovers int }

func (m *merger) mark() mark { return mark{len(m.lanes), len(m.points), len(m.handovers)} }

func (m *merger) release(to mark) {
	for i := len(m.lanes) - 1; i >= to.lanes; i-- {
		*m.bucket(m.lanes[i].key) = m.lanes[i].inBucket
	}
	m.lanes, m.points, m.handovers = m.lanes[:to.lanes], m.points[:to.points], m.handovers[:to.handovers]
}

func (m *merger) bucket(key uint64) *int32 { return &m.buckets[key>>32*uint64(len(m.buckets))>>32] }

// halfFull tells when to take no more sources, so that the cells further down still find room.
func (m *merger) halfFull() bool {
	return 2*len(m.lanes) > cap(m.lanes) || 2*len(m.points) > cap(m.points) || 2*len(m.handovers) > cap(m.handovers)
}

// accepts reports whether a cell has room for another group, and has not proved to be in vain. In a
// mesh without lengths, say, hardly two sources have counts in the same proportions.
func (m *merger) accepts(number int32) bool {
	t := m.states[number]
	return (t.offered < trial || float64(t.merged) < vain*float64(t.offered)) &&
		len(m.lanes)+simd.SweepLanes <= cap(m.lanes) && len(m.handovers) < cap(m.handovers) &&
		len(m.points)+simd.SweepLanes*len(m.cells[number].boundary) <= cap(m.points)
}

// A cell is in vain if, of the first so many lanes, more than this share found none like them.
const trial, vain = 256, 0.8

// mostPaths keeps the product of two counts finite.
const mostPaths = 0x1p500

// handOver merges the sweep's lanes into those of a cell that accepts them, unless they have too
// many paths to compare.
func (m *merger) handOver(number int32) bool {
	m.sweep.Summarize(m.cells[number].boundary, &m.summary)
	for lane, most := range &m.summary.Most {
		if !(most+m.summary.Counts[lane] < mostPaths) { // only the sum would show a NaN
			return false
		}
	}
	m.handovers = m.handovers[:len(m.handovers)+1]
	h := &m.handovers[len(m.handovers)-1]
	h.cell = number
	for lane, most := range &m.summary.Most {
		h.lanes[lane] = graph.None
		if most > 0 && m.sweep.Lanes>>lane&1 != 0 {
			h.lanes[lane] = m.find(number, lane)
			if m.weights != nil {
				m.addWeights(lane, &m.lanes[h.lanes[lane]])
			}
			m.lanes[h.lanes[lane]].send += m.sweep.Send[lane]
			m.states[number].offered++
		}
	}
	return true
}

// magnitude is the power of two below a distance, where ties depend on it. The tolerance is
// relative, so only lanes that have come about equally far may merge.
func (m *merger) magnitude(distance float64) float64 {
	if m.slack == 0 {
		return 0
	}
	return math.Float64frombits(math.Float64bits(distance) >> 52 << 52)
}

// find returns the merged lane for a lane of the summary, which may be a new one.
func (m *merger) find(number int32, lane int) int32 {
	boundary, nearest, most := m.cells[number].boundary, m.summary.Nearest[lane], m.summary.Most[lane]
	// The key is coarse, so that rounding seldom parts lanes that are alike.
	magnitude := m.magnitude(nearest)
	distances, counts := m.summary.Distances[lane]+0x1p20*magnitude, m.summary.Counts[lane]/most
	const mix = 0x9e3779b97f4a7c15
	key := math.Float64bits(distances) * mix
	key = (key ^ key>>32 + math.Float64bits(counts)>>16 + uint64(number)<<48) * mix

	// A missed merge costs only time, and so would a long search.
	const mostTries = 8
	bucket := m.bucket(key)
	for i, tries := *bucket, 0; i != graph.None && tries < mostTries; i, tries = m.lanes[i].inBucket, tries+1 {
		if other := &m.lanes[i]; other.key == key && other.cell == number && m.magnitude(other.nearest) == magnitude {
			like := simd.Likeness{Shift: nearest - other.nearest, Slack: m.slack, Own: most, Other: other.most}
			if m.sweep.Matches(boundary, lane, m.points[other.points:], like) {
				return i
			}
		}
	}
	t, at := &m.states[number], len(m.points)
	m.points = m.points[:at+len(boundary)]
	m.sweep.TakePattern(boundary, lane, m.points[at:])
	m.lanes = append(m.lanes, mergedLane{key: key, nearest: nearest, most: most, cell: number, points: int32(at), inBucket: *bucket, inSameCell: t.last})
	*bucket = int32(len(m.lanes) - 1)
	t.last, t.merged = *bucket, t.merged+1
	return t.last
}

// takeLanes appends the merged lanes of a cell to a list. The cell then starts afresh.
func (m *merger) takeLanes(number int32, list []int32) []int32 {
	t := m.states[number]
	m.states[number] = cellState{}
	for i := t.last; t.merged > 0; i, t.merged = m.lanes[i].inSameCell, t.merged-1 {
		list = append(list, i)
	}
	return list
}

// start makes merged lanes of a cell the sweep's lanes.
func (m *merger) start(boundary []simd.FrameRef, lanes []int32) {
	var patterns [simd.SweepLanes][]simd.Point
	clear(m.sweep.Send[:])
	for lane, i := range lanes {
		patterns[lane], m.sweep.Send[lane] = m.points[m.lanes[i].points:], m.lanes[i].send
	}
	m.sweep.Lanes = 1<<len(lanes) - 1
	m.sweep.PutPatterns(boundary, patterns[:len(lanes)])
	if m.weights != nil {
		m.putWeights(boundary, lanes)
	}
}

// keepLoads stores what the lanes of start have left on the boundary, in place of their patterns.
func (m *merger) keepLoads(boundary []simd.FrameRef, lanes []int32) {
	for lane, i := range lanes {
		m.sweep.TakeLoads(boundary, lane, m.points[m.lanes[i].points:])
	}
}

// takeBack gives each lane its share, by what it sends, of the loads of its merged lane.
func (m *merger) takeBack(h *handover) {
	if m.weights != nil {
		m.takeBackPerPath(h)
		return
	}
	for lane, i := range &h.lanes {
		if i != graph.None {
			merged := &m.lanes[i]
			m.sweep.AddLoads(m.cells[h.cell].boundary, lane, m.points[merged.points:], m.sweep.Send[lane]/merged.send)
		}
	}
}
