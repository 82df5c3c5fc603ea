// Package simd holds the vector kernels, their plain Go twins and the choice between them.
//
// The twins define what the kernels do. The program in _asm generates the assembly, and the functions
// named ...Kernel that call it. Kernels check no bounds and cannot be preempted, so callers hand them
// valid indices and small batches.
package simd

//go:generate go run ./_asm .

import (
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"unsafe"

	"github.com/pkg/errors"
	"golang.org/x/sys/cpu"
)

// ISA is a set of vector instructions.
type ISA int

// The instruction sets, by the width of their vectors. A plan can be made for any of them on any processor.
const (
	None ISA = iota // plain Go
	NEON
	AVX2
	AVX512
	isaCount
)

// Slowdown tells the planner how many times longer each family of kernels takes than with AVX-512.
type Slowdown struct {
	Sweep, BitBFS float64
	// Search leaves out the work that plain Go does lane by lane, which the planner adds for None.
	Search float64
}

var isas = [isaCount]struct {
	name     string
	slowdown Slowdown
}{
	None:   {"none", Slowdown{Sweep: 10, BitBFS: 2.5, Search: 1}},
	NEON:   {"neon", Slowdown{Sweep: 2.25, BitBFS: 1.4, Search: 1.4}}, // AVX2's, scaled by counts of instructions
	AVX2:   {"avx2", Slowdown{Sweep: 1.45, BitBFS: 1.1, Search: 1.3}},
	AVX512: {"avx512", Slowdown{Sweep: 1, BitBFS: 1, Search: 1}},
}

func (i ISA) String() string { return isas[i].name }

// Slowdown is that of its kernels.
func (i ISA) Slowdown() Slowdown { return isas[i].slowdown }

// Available lists the instruction sets that this processor can run, in order. Supported is the last of them.
var (
	Available = detect()
	Supported = Available[len(Available)-1]
)

func detect() []ISA {
	switch x := cpu.X86; {
	case runtime.GOARCH == "arm64": // Go itself needs NEON there.
		return []ISA{None, NEON}
	case !x.HasAVX2 || !x.HasFMA || !x.HasBMI1 || !x.HasPOPCNT:
		return []ISA{None}
	case !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512BW || !x.HasAVX512VL:
		return []ISA{None, AVX2}
	default:
		return []ISA{None, AVX2, AVX512}
	}
}

// Chosen is the widest available set that is no wider than ADAPTIVEBC_SIMD. Any set can be named
// on any processor, so that one setting serves a cluster of several kinds.
func Chosen() (ISA, error) {
	name := os.Getenv("ADAPTIVEBC_SIMD")
	if name == "" {
		return Supported, nil
	}
	chosen := None
	for isa := range isaCount {
		if slices.Contains(Available, isa) {
			chosen = isa
		}
		if strings.EqualFold(name, isa.String()) {
			return chosen, nil
		}
	}
	return None, errors.Errorf("ADAPTIVEBC_SIMD is %q; it must be avx512, avx2, neon or none", name)
}

const noKernel = "simd: this processor has no kernels for that instruction set"

// raw hands a slice to a kernel whose forms take items of different types.
func raw[T any](items []T) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(items)) }

// maximum tracks the largest path count that a kernel has met. Kernels keep the maxima of 32-bit
// words, which orders the upper halves of floats correctly and puts NaN above infinity.
type maximum [4]uint64

func (p *maximum) note(count float64) { p[0] = max(p[0], math.Float64bits(count)) }

// take returns the largest count, to 20 bits, and starts afresh.
func (p *maximum) take() float64 {
	largest := min(slices.Max(p[:]), math.Float64bits(math.Inf(1)))
	*p = maximum{}
	return math.Float64frombits(largest)
}
