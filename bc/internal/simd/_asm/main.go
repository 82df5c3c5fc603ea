// Command _asm generates the AVX2 and AVX-512 kernels of package simd from one description.
// Each kernel does what its plain Go twin there does.
package main

import . "github.com/mmcloughlin/avo/build"

func main() {
	declareLaneShifts()
	for _, x := range []isa{avx2, avx512} {
		x.count()
		x.spread("spread", false)
		x.spread("spreadEdges", true)
		x.relax()
		x.tight()
		x.sweep("sweep", x.wideDistances())
		x.sweep("sweepNarrow", x.narrowDistances())
	}
	Generate()
}
