package histogram

import (
	"context"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/plan"
)

// mostBins limits the bins that hold a pair. Long whole lengths could otherwise give every pair a bin of its own.
const mostBins = 1 << 22

const (
	// The lanes of a row often fall into one bin. Each addition would then have to wait for the one before, so the
	// lanes take turns among this many counters.
	countersPerBin = 4
	// These bound the number of near bins, so that a sink's memory stays in proportion to its part of the graph.
	nearBinsPerVertex = 64
	mostNearBins      = 1 << 20
	bytesPerNearBin   = 8 * countersPerBin
	// A far bin is an entry of a map. This covers the room that a growing map leaves empty.
	bytesPerFarBin = 48
)

// nearBin has counters whose sum is the number of pairs in a bin.
type nearBin [countersPerBin]int64

// counts has the number of pairs in each bin. The near bins, which have low numbers, are kept in an array that grows as
// it is needed. The far bins are kept in a map, which is much slower, but has no entries for empty bins.
type counts struct {
	near []nearBin
	far  map[int64]int64
	// firstFar is the lowest far bin.
	firstFar  int64
	allowance *plan.Allowance
}

// newCounts returns empty counts for a graph of so many vertices. With 0 vertices, all bins are far.
func newCounts(vertices int, allowance *plan.Allowance) *counts {
	return &counts{
		far:       map[int64]int64{},
		firstFar:  min(nearBinsPerVertex*int64(vertices), mostNearBins),
		allowance: allowance,
	}
}

// add puts a positive number of pairs into a bin. It ends the run if there are too many bins.
func (c *counts) add(bin, pairs int64) {
	if bin >= c.firstFar {
		c.addFar(bin, pairs)
		return
	}
	if bin >= int64(len(c.near)) {
		// The array at least doubles, up to its limit. Take ends the run if the memory does not fit.
		size := min(2*bin+1, c.firstFar)
		c.allowance.Take(bytesPerNearBin * (size - int64(len(c.near))))
		c.near = append(make([]nearBin, 0, size), c.near...)[:size]
	}
	// Any of the bin's counters would do, since only their sum is read.
	c.near[bin][0] += pairs
}

// addFar adds pairs to a far bin. A new bin takes its memory from the allowance, and ends the run if it
// is one too many.
func (c *counts) addFar(bin, pairs int64) {
	binsBefore := len(c.far)
	c.far[bin] += pairs
	if len(c.far) == binsBefore {
		return
	}
	c.allowance.Take(bytesPerFarBin)
	if len(c.far) > mostBins {
		halt.Unwind(fault.Input("the histogram would have over %d bins; choose a larger width", mostBins))
	}
}

// addTo adds all of these counts to the total.
func (c *counts) addTo(ctx context.Context, total *counts) {
	for bin := range c.near {
		halt.PollEvery(ctx, bin)
		var pairs int64
		for _, counter := range &c.near[bin] {
			pairs += counter
		}
		if pairs > 0 {
			total.add(int64(bin), pairs)
		}
	}
	added := 0
	for bin, pairs := range c.far {
		halt.PollEvery(ctx, added)
		total.add(bin, pairs)
		added++
	}
}
