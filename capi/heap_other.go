//go:build !linux

package main

// warmHeap prepares Go's heap for a job on Linux (heap_linux.go), and does nothing on other systems.
func warmHeap(vertices, edges int, memoryLimit int64) {}
