package simd

import (
	"math"
	"math/bits"
	"unsafe"
)

// SweepLanes is the number of sources that are swept together.
const SweepLanes = 64

// Frame is the state of one vertex while a sweep is inside it.
type Frame struct {
	count [SweepLanes]float64
	// Load is the traffic that goes on from here.
	Load  [SweepLanes]float64
	dist  [SweepLanes]float64 // whole distances are packed at its start
	tight uint64              // where the vertex's tight arcs begin on the stack
	// tied are the lanes with more than one tight arc. Only there do counts decide anything.
	tied   uint64
	_      [48]byte
	weight [SweepLanes]float64 // only in programs with Factors
}

// Reached reports whether a lane has a path to the frame's vertex.
func (f *Frame) Reached(lane int) bool { return f.count[lane] != 0 }

// FrameRef names a frame by its offset in bytes.
type FrameRef int32

// FrameBytes is the size of a Frame, and MaxFrames how many a FrameRef can tell apart.
const (
	FrameBytes = int(unsafe.Sizeof(Frame{}))
	MaxFrames  = math.MaxInt32 / FrameBytes
)

// Ref names frame number i.
func Ref(i int) FrameRef { return FrameRef(i * FrameBytes) }

// Arc leads into the vertex being entered from the frame Tail. It stands for Count paths.
type Arc struct {
	Tail   FrameRef
	Flow   int32 // where their traffic is summed
	Length Length
	Count  float64
}

// Length is an arc's length in the format of one sweep.
type Length uint64

func (f *Format) horizon() Length { return min(f.Length(f.Horizon), f.Length(math.Inf(1))-1) }

func (l Length) float() float64 { return math.Float64frombits(uint64(l)) }

// Format is how a sweep holds distances.
type Format struct {
	ISA     ISA
	Stretch float64
	// Horizon is the longest distance at which a vertex is reached. It is finite.
	Horizon float64
	// Width is Float, or Whole if the Horizon or every shortest path is below MaxWholeDistance.
	Width Width
	// LeastForward is 0, or 1 if Factors are to apply only on the way back.
	LeastForward float64
}

// Length converts a length.
func (f *Format) Length(x float64) Length {
	if f.Width == Float {
		return Length(math.Float64bits(x))
	}
	if infinity := infinities[f.Width]; x > infinity {
		x = infinity
	}
	return Length(int64(x))
}

// infinities are, by Width, the distance of a lane that a sweep has not reached.
var infinities = [...]float64{Float: math.Inf(1), Whole: MaxWholeDistance}

// Op is one instruction of a sweep. Enters and leaves nest like brackets.
type Op struct {
	frame FrameRef
	arg   int32
}

// Enter fills a frame with the distances and counts that the next arcs give.
func Enter(frame FrameRef, arcs int) Op { return Op{frame, int32(arcs)} }

// Leave pushes the load of the vertex in a frame back along the arcs that were tight.
func Leave(frame FrameRef, vertex int32) Op { return Op{frame, ^vertex} }

// Program is a sequence of ops and the arrays that they refer to.
type Program struct {
	Ops              []Op
	Arcs             []Arc
	Receive, Through []float64 // per vertex: input and output
	Flow             []float64
	Factors          []float64 // nil, or that of each arc by its Flow
}

// Sweep runs programs for one batch of sources.
type Sweep struct {
	Send    [SweepLanes]float64
	Lanes   uint64 // those in use
	Frames  []Frame
	format  Format
	horizon Length
	maximum maximum
	stack   []tightArc
	stacked int // entries in use, or with kernels bytes
	probe   [1]Op
	nowhere [SweepLanes]float64 // the distances of an empty frame
}

// tightArc is an arc on shortest paths in the lanes of mask. The kernels need only the first two
// words, and store the arc's address in the second.
type tightArc struct {
	mask uint64
	arc  Arc
}

// NewSweep returns a sweep with no frames yet.
func NewSweep(format Format) *Sweep {
	var f Frame
	for lane := range SweepLanes {
		f.setDist(format.Width, lane, infinities[format.Width])
	}
	return &Sweep{format: format, horizon: format.horizon(), nowhere: f.dist}
}

// Reserve makes room for frames, and for the arcs of the vertices that are open at one time.
// It keeps the frames' contents, and must not be called while any is open.
func (s *Sweep) Reserve(frames, openArcs int) {
	if frames > len(s.Frames) {
		grown := make([]Frame, min(frames+frames/8, MaxFrames))
		copy(grown, s.Frames)
		s.Frames = grown
	}
	if openArcs >= len(s.stack) {
		s.stack = make([]tightArc, openArcs+openArcs/4+1)
	}
}

// Seed makes a frame the start of one lane: at distance 0 there, and unreachable in the others.
func (s *Sweep) Seed(frame, lane int) {
	f := &s.Frames[frame]
	s.empty(f)
	f.count[lane], f.weight[lane] = 1, 1
	f.setDist(s.format.Width, lane, 0)
}

// distance is a number in which a Width holds distances.
type distance interface{ float64 | int32 }

func distances[D distance](f *Frame) *[SweepLanes]D { return (*[SweepLanes]D)(unsafe.Pointer(&f.dist)) }

func (f *Frame) setDist(width Width, lane int, dist float64) {
	if width == Whole {
		distances[int32](f)[lane] = int32(dist)
	} else {
		f.dist[lane] = dist
	}
}

// empty makes a frame unreachable in every lane.
func (s *Sweep) empty(f *Frame) {
	clear(f.count[:])
	clear(f.Load[:])
	clear(f.weight[:])
	f.dist = s.nowhere
}

// LargestCount is the largest path count that has divided traffic since the last call.
func (s *Sweep) LargestCount() float64 { return s.maximum.take() }

// Run executes a program. Arcs must stay unchanged until the vertex they enter has been left, and
// that must happen in a program with the same Flow.
func (s *Sweep) Run(p *Program) {
	if f := &s.format; f.ISA != None {
		s.stacked = sweepKernel(f.ISA, p.Factors != nil, f.Width == Whole, s.Frames, p.Ops, p.Arcs, s.stack, s.stacked,
			&s.Send, p.Receive, p.Through, p.Flow, p.Factors, &s.maximum, f.Stretch, f.LeastForward, s.horizon)
		return
	}
	arcs := p.Arcs
	for _, op := range p.Ops {
		switch {
		case op.arg >= 0:
			s.enter(s.frame(op.frame), arcs[:op.arg])
			if p.Factors != nil {
				s.weigh(s.frame(op.frame), p.Factors)
			}
			arcs = arcs[op.arg:]
		case p.Factors != nil:
			p.Through[^op.arg] += s.leaveWeighed(s.frame(op.frame), p.Receive[^op.arg], p)
		default:
			p.Through[^op.arg] += s.leave(s.frame(op.frame), p.Receive[^op.arg], p.Flow)
		}
	}
}

// Abandon forgets the vertices that are open. Their frames keep their distances and counts.
func (s *Sweep) Abandon() { s.stacked = 0 }

// Reaches reports whether any lane is within the horizon after one of the arcs. It needs a frame
// that is not open.
func (s *Sweep) Reaches(spare FrameRef, arcs []Arc) bool {
	before := s.stacked
	s.probe[0] = Enter(spare, len(arcs))
	s.Run(&Program{Ops: s.probe[:], Arcs: arcs})
	reached := s.stacked > before
	s.stacked = before
	return reached
}

func (s *Sweep) frame(ref FrameRef) *Frame { return &s.Frames[int(ref)/FrameBytes] }

func (s *Sweep) enter(f *Frame, arcs []Arc) {
	for lane := range f.dist {
		f.dist[lane] = math.Inf(1)
	}
	for _, arc := range arcs {
		from, length := &s.frame(arc.Tail).dist, arc.Length.float()
		for lane := range from {
			f.dist[lane] = math.Float64frombits(min(math.Float64bits(f.dist[lane]), math.Float64bits(from[lane]+length)))
		}
	}
	f.count, f.Load, f.tight, f.tied = [SweepLanes]float64{}, [SweepLanes]float64{}, uint64(s.stacked), 0
	reached := uint64(0)
	var limit [SweepLanes]float64
	for lane := range limit {
		limit[lane] = math.Float64frombits(min(math.Float64bits(f.dist[lane]*s.format.Stretch), math.Float64bits(s.format.Horizon)))
	}
	for _, arc := range arcs {
		tail := s.frame(arc.Tail)
		mask := tightLanes(tail.dist[:], limit[:], arc.Length.float(), 1)
		if mask == 0 {
			continue
		}
		s.stack[s.stacked] = tightArc{mask, arc}
		s.stacked++
		f.tied |= reached & mask
		for reached |= mask; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros64(mask) % SweepLanes
			f.count[lane] += tail.count[lane] * arc.Count
		}
	}
}

func (s *Sweep) leave(f *Frame, receive float64, flow []float64) (through float64) {
	for _, tight := range s.stack[f.tight:s.stacked] {
		tail, sum := s.frame(tight.arc.Tail), 0.0
		for mask := tight.mask &^ f.tied; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros64(mask) % SweepLanes
			amount := f.Load[lane] + s.Send[lane]*receive
			sum, tail.Load[lane] = sum+amount, tail.Load[lane]+amount
		}
		for mask := tight.mask & f.tied; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros64(mask) % SweepLanes
			s.maximum.note(f.count[lane])
			amount := (f.Load[lane] + s.Send[lane]*receive) * (tail.count[lane] * tight.arc.Count / f.count[lane])
			sum, tail.Load[lane] = sum+amount, tail.Load[lane]+amount
		}
		flow[tight.arc.Flow] += sum
	}
	s.stacked = int(f.tight)
	for lane := 0; lane < SweepLanes; lane += 4 {
		through += (f.Load[lane] + f.Load[lane+1]) + (f.Load[lane+2] + f.Load[lane+3])
	}
	return through
}
