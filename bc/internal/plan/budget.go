package plan

import (
	"math"
	"sync"

	"github.com/pkg/errors"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/memory"
)

// budget is the memory that one computation may take.
type budget struct {
	// Needs up to granted pass without a look at the system, which would slow small calls.
	granted   int64
	available func() int64
}

func newBudget(limit int64) budget {
	if limit <= 0 {
		limit = math.MaxInt64
	}
	b := budget{available: sync.OnceValue(func() int64 { return min(limit, memory.Available()) })}
	if !memory.MappingIsLimited() {
		b.granted = min(limit, smallNeed)
	}
	return b
}

const smallNeed = 16 << 20

func (b budget) fits(bytes int64) bool { return bytes <= b.granted || bytes <= b.available() }

func (b budget) size() int64 { return max(b.granted, b.available()) }

func (b budget) require(bytes int64) error {
	if b.fits(bytes) {
		return nil
	}
	return b.refuse(bytes)
}

// threadsThatFit is the most threads, up to those wanted, whose work fits. It unwinds if not even one's does.
func (b budget) threadsThatFit(wanted int, bytes func(threads int) int64) int {
	for threads := wanted; threads > 1; threads-- {
		if b.fits(bytes(threads)) {
			return threads
		}
	}
	halt.Unwind(b.require(bytes(1)))
	return 1
}

// refuse also serves work that outgrows the engines' 32-bit indices before it outgrows memory.
func (b budget) refuse(bytes int64) error {
	return errors.WithStack(&fault.MemoryError{Needed: bytes, Available: min(b.size(), bytes-1)})
}

// linearBytes estimates all that is allocated before an engine is chosen. It assumes that nothing
// is collected meanwhile.
func linearBytes(vertices, edges int64) int64 { return 200*vertices + 150*edges }
