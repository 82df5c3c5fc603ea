package simd

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Supported is the best level of this processor.
var Supported = detect()

func detect() Level {
	switch x := cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return None
	case !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512BW || !x.HasAVX512VL:
		return AVX2
	default:
		return AVX512
	}
}

// raw hands a slice of structs to a kernel. The generator has their layouts in _asm/layout.go.
func raw[T any](items []T) *byte { return (*byte)(unsafe.Pointer(unsafe.SliceData(items))) }

func (s *Search) countVector(visits []Visit, steps []Step) {
	kernel := countAVX512
	if s.Level == AVX2 {
		kernel = countAVX2
	}
	kernel(raw(s.Rows), raw(s.Targets), raw(visits), len(visits), raw(steps), raw(s.peak[:]))
}

func (s *Search) spreadVector(visits []Visit, steps []Step, edges []int32, through, along []float64) {
	kernels := [...]func(rows, targets, visits *byte, visitCount int, steps *byte, stepCount int, send, through, edges, along *byte){
		spreadAVX2, spreadAVX512, spreadEdgesAVX2, spreadEdgesAVX512,
	}
	kernels[variant(s.Level, edges != nil)](raw(s.Rows), raw(s.Targets), raw(visits), len(visits),
		raw(steps), len(steps), raw(s.Send[:]), raw(through), raw(edges), raw(along))
}

// variant numbers four kernels: AVX2 and AVX-512, then the same with an option.
func variant(level Level, option bool) int {
	if option {
		return int(level-AVX2) + 2
	}
	return int(level - AVX2)
}

func (s *Search) relaxVector(from *Row, heads []int32, lengths []float64, changed []uint32) {
	if s.Level == AVX2 {
		relaxAVX2(raw(s.Rows), raw(from[:]), raw(heads), raw(lengths), len(heads), raw(changed))
	} else {
		relaxAVX512(raw(s.Rows), raw(from[:]), raw(heads), raw(lengths), len(heads), raw(changed))
	}
}

func (s *Search) tightVector(from *Row, heads []int32, lengths []float64, stretch float64, masks []uint32) {
	if s.Level == AVX2 {
		tightAVX2(raw(s.Rows), raw(from[:]), raw(heads), raw(lengths), len(heads), raw(masks), stretch)
	} else {
		tightAVX512(raw(s.Rows), raw(from[:]), raw(heads), raw(lengths), len(heads), raw(masks), stretch)
	}
}

var sweepKernels = [...]func(frames, ops *byte, opCount int, arcs, stack *byte, stacked int, send, receive, through, flow, peak *byte, stretch float64) int{
	sweepAVX2, sweepAVX512, sweepNarrowAVX2, sweepNarrowAVX512,
}

// runVector counts s.stacked in bytes.
func (s *Sweep) runVector(p *Program) {
	s.stacked = sweepKernels[variant(s.format.Level, s.format.Narrow)](
		raw(s.Frames), raw(p.Ops), len(p.Ops), raw(p.Arcs), raw(s.stack), s.stacked,
		raw(s.Send[:]), raw(p.Receive), raw(p.Through), raw(p.Flow), raw(s.peak[:]), s.format.Stretch)
}
