package simd

import "unsafe"

// raw hands a slice of structs to a kernel. The generator has their layouts in _asm/layout.go.
func raw[T any](items []T) *byte { return (*byte)(unsafe.Pointer(unsafe.SliceData(items))) }

func scanVisits(visits []Visit, start, heads []int32, seen []uint32, steps []Step) int {
	return scan(raw(visits), len(visits), raw(start), raw(heads), raw(seen), raw(steps))
}

var (
	countKernels = [...]func(steps *byte, stepCount int, counts, copies *byte){
		countAVX2, countAVX512, countNarrowAVX2, countNarrowAVX512,
	}
	ownKernels = [...]func(vertices *byte, vertexCount int, counts, rows, send, receive, peak *byte){
		ownAVX2, ownAVX512, ownNarrowAVX2, ownNarrowAVX512,
	}
	spreadKernels = [...]func(steps *byte, stepCount int, counts, rows, copies, through, along *byte){
		spreadAVX2, spreadAVX512, spreadNarrowAVX2, spreadNarrowAVX512,
		spreadArcsAVX2, spreadArcsAVX512, spreadArcsNarrowAVX2, spreadArcsNarrowAVX512,
	}
	weighKernels         = [...]func(steps *byte, stepCount int, weights, factors *byte){countWeighedAVX2, countWeighedAVX512}
	spreadWeighedKernels = [...]func(steps *byte, stepCount int, weights, rows, factors, through, along *byte){
		spreadWeighedAVX2, spreadWeighedAVX512, spreadArcsWeighedAVX2, spreadArcsWeighedAVX512,
	}
)

func (s *Search) counts() *byte {
	if s.Narrow() {
		return raw(s.narrow)
	}
	return raw(s.wide)
}

func (s *Search) countVector(steps []Step) {
	copies := raw(s.copies)
	if s.Narrow() {
		copies = raw(s.narrowCopies)
	}
	countKernels[variant(s.level, s.Narrow())](raw(steps), len(steps), s.counts(), copies)
}

func (s *Search) ownVector(vertices []int32) {
	ownKernels[variant(s.level, s.Narrow())](
		raw(vertices), len(vertices), s.counts(), raw(s.Rows), raw(s.Send[:]), raw(s.receive), raw(s.peak[:]))
}

func (s *Search) weighVector(steps []Step) {
	weighKernels[s.level-AVX2](raw(steps), len(steps), raw(s.weights), raw(s.factors))
}

func (s *Search) spreadVector(steps []Step, through, along []float64) {
	if s.weights != nil {
		spreadWeighedKernels[variant(s.level, len(along) > 0)](
			raw(steps), len(steps), raw(s.weights), raw(s.Rows), raw(s.factors), raw(through), raw(along))
		return
	}
	kernels := spreadKernels[:]
	if len(along) > 0 {
		kernels = kernels[len(kernels)/2:]
	}
	kernels[variant(s.level, s.Narrow())](
		raw(steps), len(steps), s.counts(), raw(s.Rows), raw(s.copies), raw(through), raw(along))
}

// variant numbers four kernels: AVX2 and AVX-512, then their other forms, such as the narrow ones.
func variant(level Level, other bool) int {
	if other {
		return int(level-AVX2) + 2
	}
	return int(level - AVX2)
}

var (
	relaxKernels = [...]func(rows, heads, lengths *byte, tail, first, end int, changed *byte){
		relaxAVX2, relaxAVX512, relaxWholeAVX2, relaxWholeAVX512, relaxShortAVX2, relaxShortAVX512,
	}
	tightKernels = [...]func(rows, heads, lengths *byte, tail, first, end int, masks *byte, stretch float64){
		tightAVX2, tightAVX512, tightWholeAVX2, tightWholeAVX512, tightShortAVX2, tightShortAVX512,
	}
)

func (d *Distances) operands() (kernel int, rows, lengths *byte) {
	switch kernel = 2*int(d.width) + int(d.level-AVX2); d.width {
	case Short:
		return kernel, raw(d.shortRows), raw(d.wholeLengths)
	case Whole:
		return kernel, raw(d.wholeRows), raw(d.wholeLengths)
	}
	return kernel, raw(d.rows), raw(d.lengths)
}

func (d *Distances) relaxVector(v int32, changed []uint32) {
	kernel, rows, lengths := d.operands()
	relaxKernels[kernel](rows, raw(d.heads), lengths, int(v), int(d.start[v]), int(d.start[v+1]), raw(changed))
}

func (d *Distances) tightVector(v int32, masks []uint32) {
	kernel, rows, lengths := d.operands()
	tightKernels[kernel](rows, raw(d.heads), lengths, int(v), int(d.start[v]), int(d.start[v+1]), raw(masks), d.stretch)
}

var sweepKernels = [...]func(frames, ops *byte, opCount int, arcs, stack *byte, stacked int, send, receive, through, flow, peak *byte, stretch float64, horizon, lanes uint64, factors *byte, leastForward float64) int{
	sweepAVX2, sweepAVX512, sweepNarrowAVX2, sweepNarrowAVX512,
	sweepWeighedAVX2, sweepWeighedAVX512, sweepWeighedNarrowAVX2, sweepWeighedNarrowAVX512,
}

// runVector counts s.stacked in bytes.
func (s *Sweep) runVector(p *Program) {
	kernels := sweepKernels[:]
	if p.Factors != nil {
		kernels = kernels[len(kernels)/2:]
	}
	s.stacked = kernels[variant(s.format.Level, s.format.Narrow)](
		raw(s.Frames), raw(p.Ops), len(p.Ops), raw(p.Arcs), raw(s.stack), s.stacked,
		raw(s.Send[:]), raw(p.Receive), raw(p.Through), raw(p.Flow), raw(s.peak[:]), s.format.Stretch, uint64(s.format.horizon()), s.Lanes,
		raw(p.Factors), s.format.LeastForward)
}

var summarizeKernels = [...]func(frames, rim *byte, rimCount int, summary *byte, fade float64){
	summarizeAVX2, summarizeAVX512, summarizeNarrowAVX2, summarizeNarrowAVX512,
}

func (s *Sweep) summarizeVector(rim []FrameRef, into *Summary) {
	summarizeKernels[variant(s.format.Level, s.format.Narrow)](raw(s.Frames), raw(rim), len(rim), raw(into.Nearest[:]), fade)
}
