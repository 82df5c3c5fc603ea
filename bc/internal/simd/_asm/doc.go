// Command _asm generates the vector kernels of package simd, for AVX2, AVX-512 and NEON, and the Go functions that
// choose among them. It runs in that package's folder, and writes to the folder that its argument names.
//
// Each kernel has a reference in plain Go in package simd, which defines what the kernel computes. Here the kernel is
// described once for all instruction sets. A description is a Go function that runs at generation time and computes
// nothing itself: each operation that it calls appends instructions to a listing. A Go loop in a description is
// therefore unrolled, and a Go condition chooses which instructions are written. Loops and branches that the kernel
// takes at run time are written with the helpers of loops.go, or with labels and jumps.
//
// # From a description to assembly
//
//  1. An init function passes the description to define, with the kernel's name and Go signature (kernel.go).
//  2. The signature is read with the types of package simd, so sizes and offsets follow that package's source
//     (layout.go, address.go). Each bool, Width or countKind parameter is settled here and not at run time: the kernel
//     gets one assembly function, a form, for each combination of their values.
//  3. For each form and each instruction set, the description runs with the global cpu set to the back end of that
//     instruction set. The back end turns each named operation (operations.go, numbers.go) into lines of the
//     listing (assembly.go). The back ends are avx2.go and avx512.go, which share x86.go, and neon.go, which builds
//     on arm64.go.
//  4. Integer registers are unlimited in a description, and are mapped to the processor's afterwards (allocate.go).
//     Vector registers are few, and descriptions assign them by hand (vectors.go).
//  5. The listings and their constant tables (tables.go) go to kernels_GOARCH.s. Their declarations go to
//     kernels_GOARCH.go, with a function nameKernel that calls the right form for its arguments.
//
// The descriptions are in along.go, bitbfs.go, delays.go, distance_rows.go, distance_sweep.go, floyd_warshall.go,
// labels.go, levels.go, pattern.go, radius.go, scan.go, trace.go, unpack.go and the files whose names begin with
// search, sweep or tally. Kernels are written in the order of those files' names.
//
// # Terms
//
//   - A lane is one source's place in a vector, and a row holds one vertex's values in all lanes of a batch.
//   - A chunk is as much of a row as fills one vector, so the number of chunks depends on the instruction set.
//   - A span is a run of a row's chunks that the vector registers hold at one time.
//   - The mask is the set of lanes to which masked operations apply. There is one mask at a time.
//   - Whole distances are int32, and the other distances are float64.
package main
