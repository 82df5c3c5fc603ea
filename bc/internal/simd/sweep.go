package simd

import (
	"cmp"
	"math"
	"math/bits"
	"unsafe"
)

// This file runs Brandes' algorithm for a batch of sources at once, each in its own lane, over a graph without
// cycles whose vertices come in an order that suits all lanes. The caller writes that order as a Program of two
// kinds of op, which nest like brackets:
//
//   - To enter a vertex is to find its distances, tight arcs and path counts from the vertices entered before.
//   - To leave a vertex is to pass its dependencies back along those tight arcs.
//
// A vertex is open from when it is entered until it is left. Its state is meanwhile in a Frame.
//
// A Format, from format.go, has the instruction set and the tie rule: a route ties with a distance if it
// is at most Stretch times as long, and counts only up to the Horizon. The methods enter and leave are the
// plain Go reference of the kernel that runs a whole program.

// SweepLanes is the number of sources that are swept together.
const SweepLanes = 64

// Frame holds the state of an open vertex, in every lane. Like a frame on a call stack, it then serves another vertex.
type Frame struct {
	count [SweepLanes]float64 // the path counts; 0 in a lane that has not reached the vertex
	// Dependency has, in each lane, the traffic that passes the vertex on its way to the vertices left so far.
	Dependency [SweepLanes]float64
	distance   [SweepLanes]float64 // the distances; if they are Whole, they are int32 and fill only the first half
	// firstTightArc tells where the vertex's tight arcs begin on the stack.
	firstTightArc uint64
	// tiedLanes has a bit for each lane with more than one tight arc. Only in those lanes do path counts split traffic.
	tiedLanes uint64
	_         [48]byte // This pads the two words above to a cache line, so that all rows are aligned.
	// factoredCount has the factored counts, which only a program with Factors uses. See sweep_factors.go.
	factoredCount [SweepLanes]float64
}

// Reached reports whether a lane has a path to the frame's vertex.
func (f *Frame) Reached(lane int) bool { return f.count[lane] != 0 }

// FrameRef names a frame by its offset in bytes, which spares the kernels a multiplication.
type FrameRef int32

const (
	// FrameBytes is the size of a Frame.
	FrameBytes = int(unsafe.Sizeof(Frame{}))
	// MaxFrames is the number of frames that a FrameRef can tell apart.
	MaxFrames = math.MaxInt32 / FrameBytes
)

// FrameAt names frame number i.
func FrameAt(i int) FrameRef { return FrameRef(i * FrameBytes) }

// Arc leads into the vertex that is being entered.
type Arc struct {
	Tail      FrameRef // the frame of the vertex that the arc comes from
	LoadIndex int32    // the arc's index in Program.ArcLoads and Program.Factors
	Length    Length
	Count     float64 // the number of paths that the arc stands for
}

// Op is one instruction of a Program. Enter and Leave make the two kinds.
type Op struct {
	frame FrameRef
	// arg is the number of arcs for an op that enters. For an op that leaves it is the vertex with all bits
	// inverted, and so negative.
	arg int32
}

// Enter is the op that fills a frame from the program's next so many arcs.
func Enter(frame FrameRef, arcs int) Op { return Op{frame: frame, arg: int32(arcs)} }

// Leave is the op that leaves the vertex in a frame. Of all open vertices, it must be the last that was entered.
func Leave(frame FrameRef, vertex int32) Op { return Op{frame: frame, arg: ^vertex} }

// Program is a sequence of ops, and the slices that they refer to.
type Program struct {
	Ops  []Op
	Arcs []Arc // those of each op that enters, one op after another
	// Receive has the weight of each vertex as a target.
	Receive []float64
	// Factors has the factor of each arc, or is nil if the traffic has no factors.
	Factors []float64
	// VertexLoads and ArcLoads are the output. The traffic of all lanes is added to them.
	VertexLoads, ArcLoads []float64
}

// Sweep is one thread's state for running programs.
type Sweep struct {
	Send   [SweepLanes]float64 // the weight of each lane's source
	Lanes  uint64              // a bit for each lane in use; only the caller reads it
	Frames []Frame

	format  Format
	horizon Length              // format.Horizon, as the kernels take it
	nowhere [SweepLanes]float64 // the distances of a frame that no lane has reached
	maximum maximum             // of the path counts that have split traffic

	stack   []tightArc // the tight arcs of the open vertices
	stacked int        // how much of the stack is in use: plain Go counts entries, and the kernels count bytes
	probe   [1]Op      // scratch for Reaches
}

// tightArc is an arc that is tight in the lanes of mask. The kernels use only the first two words, and store the
// arc's address in the second.
type tightArc struct {
	mask uint64
	arc  Arc
}

// NewSweep returns a sweep that has no frames yet.
func NewSweep(format Format) *Sweep {
	format.LeastCount = cmp.Or(format.LeastCount, 1)
	return &Sweep{format: format, horizon: format.horizon(), nowhere: format.unreachedRow()}
}

// Reserve makes room for so many frames, and for the arcs into all vertices that are open at one time. It keeps the
// contents of the frames, and must not be called while any vertex is open.
func (s *Sweep) Reserve(frames, openArcs int) {
	// Both slices get some room to spare, so that they seldom have to grow again.
	if frames > len(s.Frames) {
		grown := make([]Frame, min(frames+frames/8, MaxFrames))
		copy(grown, s.Frames)
		s.Frames = grown
	}
	// The stack needs one entry more than there are arcs, since a kernel writes each arc there before
	// it knows whether to keep it.
	if openArcs >= len(s.stack) {
		s.stack = make([]tightArc, openArcs+openArcs/4+1)
	}
}

// SetSource makes a frame the source of one lane. That lane has one path of length 0 to it, and the others have none.
func (s *Sweep) SetSource(ref FrameRef, lane int) {
	f := s.frame(ref)
	s.setUnreached(f)
	f.count[lane] = 1
	// The path of no arcs has no factors, so their product is 1.
	f.factoredCount[lane] = 1
	if s.format.Width == Whole {
		distances[int32](&f.distance)[lane] = 0
	} else {
		f.distance[lane] = 0
	}
}

// setUnreached puts a frame into the state of a vertex that no lane has reached.
func (s *Sweep) setUnreached(f *Frame) {
	clear(f.count[:])
	clear(f.Dependency[:])
	clear(f.factoredCount[:])
	f.distance = s.nowhere
}

// LargestCount returns the largest path count that has split traffic since the last call.
func (s *Sweep) LargestCount() float64 { return s.maximum.take() }

// Run executes a program. A vertex may stay open for a later program to leave, if that program has the same
// ArcLoads. The arcs into a vertex must not change or move while the vertex is open.
func (s *Sweep) Run(p *Program) {
	// With factors, a path carries only the product of its arcs' factors. Entering then also sums
	// those products over the paths to the vertex, and leaving uses the sums; see sweep_factors.go.
	hasFactors := p.Factors != nil
	if f := &s.format; f.ISA != None {
		s.stacked = sweepKernel(f.ISA, hasFactors, f.Width == Whole, s.Frames, p.Ops, p.Arcs, s.stack, s.stacked,
			&s.Send, p.Receive, p.VertexLoads, p.ArcLoads, p.Factors, &s.maximum,
			f.Stretch, f.LeastForwardFactor, f.LeastCount, s.horizon)
		return
	}
	arcs := p.Arcs
	for _, op := range p.Ops {
		frame := s.frame(op.frame)
		if enters := op.arg >= 0; enters {
			s.enter(frame, arcs[:op.arg])
			arcs = arcs[op.arg:]
			if hasFactors {
				s.sumFactoredCounts(frame, p.Factors)
			}
			continue
		}
		v := ^op.arg
		if hasFactors {
			p.VertexLoads[v] += s.leaveWithFactors(frame, p.Receive[v], p)
		} else {
			p.VertexLoads[v] += s.leave(frame, p.Receive[v], p.ArcLoads)
		}
	}
}

// Abandon forgets all open vertices without leaving them. Their frames keep their distances and path counts.
func (s *Sweep) Abandon() { s.stacked = 0 }

// Reaches reports whether any lane is still within the horizon at the head of any of the arcs. It overwrites the
// spare frame, which must not hold an open vertex.
func (s *Sweep) Reaches(spare FrameRef, arcs []Arc) bool {
	// Entering pushes a tight arc exactly if some lane arrives within the horizon.
	before := s.stacked
	s.probe[0] = Enter(spare, len(arcs))
	s.Run(&Program{Ops: s.probe[:], Arcs: arcs})
	foundTightArc := s.stacked > before
	s.stacked = before
	return foundTightArc
}

func (s *Sweep) frame(ref FrameRef) *Frame { return &s.Frames[int(ref)/FrameBytes] }

// enter fills a frame with the distances and path counts that the arcs give, and pushes the tight arcs on the stack.
func (s *Sweep) enter(f *Frame, arcs []Arc) {
	f.distance = s.nowhere
	for _, arc := range arcs {
		from, length := &s.frame(arc.Tail).distance, arc.Length.float()
		for lane := range from {
			f.distance[lane] = minDistance(f.distance[lane], from[lane]+length)
		}
	}
	var limit [SweepLanes]float64 // An arc is tight in a lane if the route along it is no longer than this.
	for lane := range limit {
		limit[lane] = minDistance(f.distance[lane]*s.format.Stretch, s.format.Horizon)
	}

	clear(f.count[:])
	clear(f.Dependency[:])
	f.firstTightArc = uint64(s.stacked)
	f.tiedLanes = 0
	reached := uint64(0) // the lanes that have a tight arc so far
	for _, arc := range arcs {
		tail := s.frame(arc.Tail)
		// These are the lanes in which the tail's distance plus the arc's length is within the limit.
		// The stretch 1 is passed because the limits have been stretched already.
		mask := tightLanes(tail.distance[:], limit[:], arc.Length.float(), 1)
		if mask == 0 {
			continue
		}
		s.stack[s.stacked] = tightArc{mask: mask, arc: arc}
		s.stacked++
		f.tiedLanes |= reached & mask
		reached |= mask
		for ; mask != 0; mask &= mask - 1 {
			lane := lowestSweepLane(mask)
			f.count[lane] += tail.count[lane] * arc.Count
		}
	}
}

// lowestSweepLane is the lowest lane in a mask that is not 0. The remainder spares its users a check of bounds.
func lowestSweepLane(mask uint64) int { return bits.TrailingZeros64(mask) % SweepLanes }

// leave passes the traffic that enters a frame's vertex back to the predecessors, and pops the vertex's tight arcs.
// That traffic is the dependency, plus what the vertex itself receives. The result sums the dependencies of all lanes.
func (s *Sweep) leave(f *Frame, receive float64, arcLoads []float64) (load float64) {
	for _, tight := range s.stack[f.firstTightArc:s.stacked] {
		tail := s.frame(tight.arc.Tail)
		arcLoad := 0.0
		// Where this is the only tight arc, it carries all the traffic.
		for mask := tight.mask &^ f.tiedLanes; mask != 0; mask &= mask - 1 {
			lane := lowestSweepLane(mask)
			traffic := f.Dependency[lane] + s.Send[lane]*receive
			arcLoad += traffic
			tail.Dependency[lane] += traffic
		}
		// Elsewhere it carries the same share of the traffic as of the paths.
		for mask := tight.mask & f.tiedLanes; mask != 0; mask &= mask - 1 {
			lane := lowestSweepLane(mask)
			// The caller checks afterwards, by LargestCount, that no count was too large to divide by.
			s.maximum.note(f.count[lane])
			share := tail.count[lane] * tight.arc.Count / f.count[lane]
			traffic := (f.Dependency[lane] + s.Send[lane]*receive) * share
			arcLoad += traffic
			tail.Dependency[lane] += traffic
		}
		arcLoads[tight.arc.LoadIndex] += arcLoad
	}
	s.stacked = int(f.firstTightArc)
	for lane := 0; lane < SweepLanes; lane += 4 { // in pairs, so that fewer additions wait for each other
		load += (f.Dependency[lane] + f.Dependency[lane+1]) + (f.Dependency[lane+2] + f.Dependency[lane+3])
	}
	return load
}
