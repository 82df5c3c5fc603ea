package plan

import (
	"math"
	"sync"

	"github.com/pkg/errors"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/memory"
)

// SizeLimit bounds the numbers of vertices and of edges, so that the arcs of an undirected graph fit in int32.
const SizeLimit = 1 << 30

// smallNeed is so little memory that any system has it, unless a limit on its address space says otherwise.
const smallNeed = 16 << 20

// budget is the memory that one call may take.
type budget struct {
	// Needs up to granted pass without asking the system, which would slow small calls.
	granted int64
	// available asks the system once, and keeps to the caller's limit.
	available func() int64
}

// newBudget returns the budget under the caller's limit in bytes. A limit of 0 leaves it to the system.
func newBudget(limit int64) budget {
	if limit <= 0 {
		limit = math.MaxInt64
	}
	b := budget{available: sync.OnceValue(func() int64 { return min(limit, memory.Available()) })}
	// Under a limit on the address space, even a small need must be checked.
	if !memory.MappingIsLimited() {
		b.granted = min(limit, smallNeed)
	}
	return b
}

func (b budget) fits(bytes int64) bool { return bytes <= b.granted || bytes <= b.available() }

// size is the largest need that fits.
func (b budget) size() int64 { return max(b.granted, b.available()) }

// require returns a MemoryError unless the bytes fit.
func (b budget) require(bytes int64) error {
	if b.fits(bytes) {
		return nil
	}
	return b.refuse(bytes)
}

// refuse returns the MemoryError for a need of so many bytes. Work can outgrow the engines' 32-bit indices before it
// outgrows the memory, so the error never says that the need was available.
func (b budget) refuse(bytes int64) error {
	return errors.WithStack(&fault.MemoryError{Needed: bytes, Available: min(b.size(), bytes-1)})
}

// threadsThatFit returns the most threads, up to those wanted, on which the work's memory fits. It unwinds if the
// work does not fit even on one thread.
func (b budget) threadsThatFit(wanted int, bytesOn func(threads int) int64) int {
	for threads := wanted; threads > 1; threads-- {
		if b.fits(bytesOn(threads)) {
			return threads
		}
	}
	// Unwind does nothing if the error is nil.
	halt.Unwind(b.require(bytesOn(1)))
	return 1
}

// CheckSize tells, without allocating, whether a graph of this size would be refused under a memory limit.
func CheckSize(vertices, edges, memoryLimit int64) error {
	return newBudget(memoryLimit).checkSize(vertices, edges)
}

// checkSize returns an error if a graph of this size is beyond SizeLimit, or if its linear memory does
// not fit.
func (b budget) checkSize(vertices, edges int64) error {
	if min(vertices, edges) < 0 || max(vertices, edges) >= SizeLimit {
		return fault.Input("the graph has %d vertices and %d edges; each must be from 0 to %d",
			vertices, edges, SizeLimit-1)
	}
	return b.require(linearBytes(vertices, edges))
}

// linearBytes estimates all that is allocated before an engine is chosen: the copies of the graph that the
// reductions make, and their scratch. It assumes that no garbage is collected meanwhile.
func linearBytes(vertices, edges int64) int64 {
	const bytesPerVertex, bytesPerEdge = 200, 150
	return bytesPerVertex*vertices + bytesPerEdge*edges
}
