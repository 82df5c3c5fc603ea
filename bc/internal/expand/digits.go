package expand

import (
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// Digits tells how the costs of angular routes are packed into whole numbers, which every engine ranks exactly.
// From the highest digit down, a packed cost holds
//
//  1. the turning, in hundredths of a degree;
//  2. the length along the lines, in whole units;
//  3. a count of the half lines that measure less than a unit, and of the last arc. By this digit no arc has the
//     cost 0, and of routes that otherwise tie, those with the fewest zeros win.
//
// Each connected component of the map has a packing of its own, which depends on no other component.
type Digits struct {
	packings    []packing // by component
	componentOf []int32   // by vertex
}

// packing is the format of one component. A packed cost is hundredths<<turningShift + units<<lengthShift + count.
type packing struct {
	turningShift, lengthShift uint
	// unit is the length that one unit stands for.
	unit float64
	// limit is the most that the two lower digits of a route within the radius can hold. It is infinite if the
	// radius cuts off no route of this component.
	limit float64
}

const (
	hundredthsPerDegree = simd.HundredthsPerDegree
	// largestDistance bounds the packed cost of the best routes. Sums of four of those are still exact in float64.
	largestDistance = 0x1p51
)

// perHundredth is the packed cost of turning by a hundredth of a degree.
func (p packing) perHundredth() float64 { return float64(int64(1) << p.turningShift) }

// perUnit is the packed cost of one unit of length.
func (p packing) perUnit() float64 { return float64(int64(1) << p.lengthShift) }

// mask selects the two lower digits.
func (p packing) mask() int64 { return 1<<p.turningShift - 1 }

// unpacker returns what takes the costs of this packing apart. Its masks select the bits of the turning
// and of the length, and its factors turn those bits into hundredths of a degree and into the user's
// length.
func (p packing) unpacker() simd.Unpacker {
	return simd.Unpacker{
		TurningMask:       ^p.mask(),
		LengthMask:        p.mask() >> p.lengthShift << p.lengthShift,
		HundredthsPerCost: 1 / p.perHundredth(),
		LengthPerCost:     p.unit / p.perUnit(),
	}
}

func (d *Digits) packingAt(v int32) *packing { return &d.packings[d.componentOf[v]] }

// Degrees unpacks the turning from the cost of an arc or a route that has the vertex v.
func (d *Digits) Degrees(v int32, packed float64) float64 {
	unpacker := d.packingAt(v).unpacker()
	return unpacker.Degrees(packed)
}

// Along unpacks the length along the lines from the cost of an arc or a route that has the vertex v.
func (d *Digits) Along(v int32, packed float64) float64 {
	unpacker := d.packingAt(v).unpacker()
	return unpacker.Along(packed)
}

// Turning returns the turning of each arc of angular lines as a whole number, and how many of those make a degree.
func (x *Graph) Turning() (turning []float64, perDegree float64) {
	turning = make([]float64, x.M())
	for a, packed := range x.Lengths {
		turning[a] = math.Floor(packed / x.Digits.packingAt(x.Tails[a]).perHundredth())
	}
	return turning, hundredthsPerDegree
}

// renumbered returns the digits for a graph whose vertex v is the expanded graph's vertex origins[v].
func (d *Digits) renumbered(origins []int32) *Digits {
	return &Digits{packings: d.packings, componentOf: graph.Gather(d.componentOf, origins)}
}

// TieRule is the rule by which packed costs are compared with each other and with the radius.
func (d *Digits) TieRule() paths.TieRule {
	if radius := d.radius(); radius != nil {
		return paths.Exactly().WithinRadius(radius)
	}
	// No route is cut off, so the costs are ordinary whole lengths, with an infinite cutoff.
	return paths.Exactly().ForWholeLengths(math.Inf(1))
}

// radius returns the limits of all components, or nil if the radius cuts off no route at all. Each
// limit has the mask of the two lower digits, and the most that those may hold. Where the radius cuts
// nothing, that is all that fits them.
func (d *Digits) radius() *paths.Radius {
	limits := make([]paths.LengthLimit, len(d.packings))
	cutsAny := false
	for component, p := range d.packings {
		limits[component] = paths.LengthLimit{Mask: p.mask(), Most: p.mask()}
		if !math.IsInf(p.limit, 1) {
			limits[component].Most = int64(p.limit)
			cutsAny = true
		}
	}
	if !cutsAny {
		return nil
	}
	return &paths.Radius{Limits: limits, ComponentOf: d.componentOf}
}
