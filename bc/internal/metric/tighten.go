package metric

import (
	"context"
	"math"
)

// tighten pays for a few searches to learn how far apart vertices can really be. It then closes
// edges too long to be used, and shortens a huge length that marks roads of last resort.
func (c *calibration) tighten(ctx context.Context) {
	enough := func() bool { return (!c.mayBePlain() || c.Ruler.HasCutoff()) && c.floatsSuffice() }
	if enough() {
		return
	}
	bound, _ := distanceBounds(ctx, c.Edges)
	c.closeAbove(2 * bound)
	c.far = min(c.far, bound)
	if enough() || c.Ruler.HasCutoff() || c.longest < 0x1p20*c.shortest {
		return
	}

	// If one marker outweighs all other edges of any shortest path, routes are ranked by their
	// number of markers first. Any value that also outweighs them ranks alike.
	marker, lengths := c.longest, c.Lengths
	c.rewrite(func(x float64) float64 { return closedFrom(x, marker) })
	_, others := distanceBounds(ctx, c.Edges)
	c.Lengths = lengths
	if smaller := math.Exp2(math.Ceil(math.Log2(2 * others))); others > 0 && smaller < marker {
		c.rewrite(func(x float64) float64 {
			if x == marker {
				return smaller
			}
			return x
		})
		c.survey()
		bound, _ = distanceBounds(ctx, c.Edges)
		c.far = min(c.far, bound)
	}
}

func closedFrom(length, limit float64) float64 {
	if length >= limit {
		return math.Inf(1)
	}
	return length
}

func (c *calibration) closeAbove(limit float64) {
	if c.longest > limit && limit >= c.shortest {
		c.rewrite(func(x float64) float64 { return closedFrom(x, math.Nextafter(limit, math.Inf(1))) })
		c.survey()
	}
}
