package metric

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
)

// ChooseUnit completes the tie rule of a problem of distances, and divides its lengths by the unit that it
// returns. It may wrap the Consumer, so that a cutoff follows the same rule as for loads. Unlike
// Calibrate it keeps their ratios, as here the distances themselves are the result.
func ChooseUnit(p *engine.Problem) (unit float64, err error) {
	if p.TieRule.IsWhole() {
		return 1, nil
	}
	const huge, tiny, shift = 0x1p940, 0x1p-900, 0x1p150
	shortest, longest, zeros, whole := math.Inf(1), 0.0, false, true
	for _, length := range p.Lengths {
		zeros = zeros || length == 0
		if length > 0 && length < shortest {
			shortest = length
		}
		longest, whole = max(longest, length), whole && length == math.Trunc(length)
	}
	// The kernels need sums and reciprocals that are well within float64.
	switch {
	case len(p.Lengths) == 0:
		p.Lengths, unit = nil, 1
	case shortest == longest && !zeros:
		p.Lengths, unit = nil, longest
	case longest > huge && shortest < tiny*shift || shortest < tiny && longest > huge/shift:
		return 0, fault.Input("the lengths range from %v to %v, too widely to add up both them and their reciprocals", shortest, longest)
	case longest > huge:
		unit = shift
	case shortest < tiny:
		unit = 1 / shift
	default:
		unit = 1
	}
	if unit != 1 && p.Lengths != nil {
		p.Lengths = slices.Clone(p.Lengths)
		for e := range p.Lengths {
			p.Lengths[e] /= unit
		}
	}

	// Whole distances are held to a whole cutoff exactly. Others may exceed theirs by rounding.
	r, given := &p.TieRule, p.TieRule
	isWhole := p.Lengths == nil || whole && unit == 1 && longest*float64(p.N) <= 0x1p53
	exact := whole && r.Cutoff == math.Trunc(r.Cutoff)
	r.Cutoff /= unit
	if isWhole {
		if !exact {
			r.Cutoff = min(r.Cutoff*r.Stretch(), math.Ceil(r.Cutoff))
		}
		*r = r.ForWholeLengths(math.Floor(r.Cutoff))
	} else if r.HasCutoff() && (shortest < 0x1p-22*given.Cutoff || given.Cutoff*given.Tolerance > 0x1p-10) {
		// The tolerance could hide a small length beside the cutoff, or the last digit of a whole one.
		p.Demand = engine.Distances{Consumer: &screen{Consumer: p.Consumer(), rule: given, unit: unit}}
	}
	return unit, nil
}
