// Package simd holds the inner loops of the engines, which work on many sources at once, and chooses the vector
// instructions in which they run. Each source has a lane, which is its place in a vector or its bit in a mask.
//
// A kernel is such a loop in vector instructions. Each kernel has a reference in plain Go, which defines what the
// kernel does and runs where there are no vector instructions. The program in _asm generates the kernels' assembly, and
// the functions named ...Kernel that call it. Kernels check no bounds and cannot be preempted, so callers must hand
// them valid indices and little work at a time.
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

// The instruction sets are in the order of the width of their vectors. A plan can be made for any of them on any
// processor.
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
	// Search is for the search in lanes. It leaves out the work that plain Go does lane by lane, which that engine's
	// estimate adds for None.
	Search float64
}

// isas describes each instruction set. The slowdowns are fitted, except that NEON's are those of AVX2, scaled by counts
// of instructions.
var isas = [isaCount]struct {
	name     string
	slowdown Slowdown
}{
	None:   {"none", Slowdown{Sweep: 10, BitBFS: 2.5, Search: 1}},
	NEON:   {"neon", Slowdown{Sweep: 2.25, BitBFS: 1.4, Search: 1.4}},
	AVX2:   {"avx2", Slowdown{Sweep: 1.45, BitBFS: 1.1, Search: 1.3}},
	AVX512: {"avx512", Slowdown{Sweep: 1, BitBFS: 1, Search: 1}},
}

// String returns the name by which ADAPTIVEBC_SIMD selects the instruction set.
func (i ISA) String() string { return isas[i].name }

// Slowdown tells how many times longer the instruction set's kernels take than those of AVX-512.
func (i ISA) Slowdown() Slowdown { return isas[i].slowdown }

var (
	// Available lists the instruction sets that this processor can run, from the narrowest to the widest.
	Available = detectAvailable()
	// Supported is the widest available instruction set.
	Supported = Available[len(Available)-1]
)

// detectAvailable asks the processor for every extension that the kernels of each instruction set use.
func detectAvailable() []ISA {
	if runtime.GOARCH == "arm64" {
		// Go itself needs NEON on arm64.
		return []ISA{None, NEON}
	}
	x86 := cpu.X86
	runsAVX2 := x86.HasAVX2 && x86.HasFMA && x86.HasBMI1 && x86.HasPOPCNT
	runsAVX512 := runsAVX2 && x86.HasAVX512F && x86.HasAVX512DQ && x86.HasAVX512BW && x86.HasAVX512VL
	switch {
	case runsAVX512:
		return []ISA{None, AVX2, AVX512}
	case runsAVX2:
		return []ISA{None, AVX2}
	default:
		return []ISA{None}
	}
}

// Chosen returns the widest available instruction set that is no wider than the one that the environment variable
// ADAPTIVEBC_SIMD names. Any set can be named on any processor, so that one setting serves a cluster of several kinds.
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

// noKernel is the panic of a generated function that is asked for an instruction set of another processor.
const noKernel = "simd: this processor has no kernels for that instruction set"

// raw returns the address of a slice's first item. It serves the kernels that take several types of item.
func raw[T any](items []T) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(items)) }

// maximum tracks the largest path count that a kernel has met, as the bits of float64 values. It has the size of a
// vector register, in which a kernel keeps several running maxima.
//
// The kernels compare 32-bit words. That orders the upper halves of the floats correctly, and puts NaN above infinity.
// The lower half of a maximum may come from another count, so only the upper 20 bits of its fraction are right.
type maximum [4]uint64

// note takes in a count, for the plain Go references.
func (m *maximum) note(count float64) { m[0] = max(m[0], math.Float64bits(count)) }

// take returns the largest count, and sets the maximum back to 0. A count that was NaN comes back as infinity.
func (m *maximum) take() float64 {
	largestBits := min(slices.Max(m[:]), math.Float64bits(math.Inf(1)))
	*m = maximum{}
	return math.Float64frombits(largestBits)
}
