//go:build !amd64

package simd

const noKernels = "simd: a vector level was chosen on a processor without kernels"

func scanVisits([]Visit, []int32, []int32, []uint32, []Step) int { panic(noKernels) }
func (*Search) countVector([]Step)                               { panic(noKernels) }
func (*Search) weighVector([]Step)                               { panic(noKernels) }
func (*Search) ownVector([]int32)                                { panic(noKernels) }
func (*Search) spreadVector([]Step, []float64, []float64)        { panic(noKernels) }
func (*Distances) relaxVector(int32, []uint32)                   { panic(noKernels) }
func (*Distances) tightVector(int32, []uint32)                   { panic(noKernels) }
func (*Sweep) runVector(*Program)                                { panic(noKernels) }
func (*Sweep) summarizeVector([]FrameRef, *Summary)              { panic(noKernels) }
