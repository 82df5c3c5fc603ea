// Command capi is package bc as a C library, built with -buildmode=c-shared. The header adaptivebc.h is the contract,
// and documents each exported function. The host is the program that has loaded the library, such as Python.
//
// # A call from start to end
//
//  1. A start function copies the caller's problem into Go's memory (problem.go, copy.go), and launches a job, which
//     is a goroutine that calls package bc (job.go). The start functions are in measures.go, groups.go, matrix.go,
//     pairs.go and plan.go.
//  2. The caller gets a handle, a number that stands for the job, because C may not keep Go's pointers (handles.go).
//  3. The caller waits for the job, reads its numbers (results.go) and releases it (exports.go).
//  4. After the release, a large job's memory goes back to the system (footprint.go).
//
// Every export runs its body under the function answer (status.go). Inside such a body, and inside a job, check and
// failOn end the work with an error, which the caller receives as a status. A function here that is said to fail
// ends the work in that way. No panic reaches C.
//
// The files environment.go, heap_linux.go and open_files.go fit Go's runtime to living inside another program.
package main

// main never runs, but Go builds a library only from a command.
func main() {}
