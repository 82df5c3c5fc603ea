package simd

import "unsafe"

// This file shows the tight arcs of a Sweep to a caller that makes passes of its own over them. Such a caller enters
// vertices as usual, and then closes them in place of leaving them.
//
// The tight arcs of all open vertices are on a stack, in the order in which those vertices were entered. Here they are
// numbered from 0, whether plain Go or a kernel has written the stack.
//
// Sweep.stacked is how much of the stack is in use. Plain Go counts it in entries, and the kernels count
// it in bytes. Likewise a frame's firstTightArc is an index for plain Go, and an address for the kernels.

// kernelTightArc is an entry of the stack as the kernels write it.
type kernelTightArc struct {
	mask uint64
	arc  *Arc
}

const kernelTightArcBytes = int(unsafe.Sizeof(kernelTightArc{}))

// PathCount is the number of shortest paths to the frame's vertex in a lane.
func (f *Frame) PathCount(lane int) float64 { return f.count[lane] }

// Index is the number of the frame, from which FrameAt has made the reference.
func (ref FrameRef) Index() int { return int(ref) / FrameBytes }

// TightArcCount is the number of tight arcs into all open vertices.
func (s *Sweep) TightArcCount() int {
	if s.format.ISA == None {
		return s.stacked
	}
	return s.stacked / kernelTightArcBytes
}

// FirstTightArc is the number of the first tight arc into an open vertex. Its arcs end where those of the next open
// vertex begin, or else at TightArcCount.
func (s *Sweep) FirstTightArc(ref FrameRef) int {
	first := s.frame(ref).firstTightArc
	if s.format.ISA == None {
		return int(first)
	}
	bottom := uintptr(unsafe.Pointer(unsafe.SliceData(s.stack))) // The kernels record an address.
	return int(uintptr(first)-bottom) / kernelTightArcBytes
}

// TightArc returns the tight arc with the number i, and a bit for each lane in which that arc is tight.
func (s *Sweep) TightArc(i int) (arc *Arc, lanes uint64) {
	if s.format.ISA == None {
		return &s.stack[i].arc, s.stack[i].mask
	}
	entry := (*kernelTightArc)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s.stack)), i*kernelTightArcBytes))
	return entry.arc, entry.mask
}

// Close pops the tight arcs of the open vertex that was entered last, and passes no dependencies back.
func (s *Sweep) Close(ref FrameRef) {
	s.stacked = s.FirstTightArc(ref)
	if s.format.ISA != None {
		s.stacked *= kernelTightArcBytes
	}
}

// NoteCount tells LargestCount of a path count by which the caller has split traffic.
func (s *Sweep) NoteCount(count float64) { s.maximum.note(count) }
