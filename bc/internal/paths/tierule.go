package paths

import "math"

// Between these tolerances, the sum of a route may be regrouped into blocks, chains and shortcuts. Below them, the
// rounding of that would show. Above them, a tie would depend on where a route was cut.
const MinRegroupTolerance, MaxRegroupTolerance = 1e-14, 1e-6

// TieRule says how the lengths of routes are compared with each other and with the cutoff. A rule is of exactly one
// of these kinds, and is made by the function beside it:
//
//	floats       Exactly, ForFractions   One float64 ranks routes, within the tolerance, in any order of addition.
//	whole        ForWholeLengths         All lengths are whole numbers, and sums are compared exactly.
//	outward      SummedOutward           As floats, but each route must be summed from its source outward.
//	radius       WithinRadius            As whole and outward, and a second cost is limited; see Radius.
//	tiered       InTiers                 A route has one sum for each magnitude of the lengths; see Tiers.
//	optimistic   OptimisticallyInTiers   As tiered, but engines may use one float64 until two routes come close.
//
// Rules can be compared with ==.
type TieRule struct {
	// Tolerance lets a route tie with the shortest, of length d, if it exceeds that by at most d*Tolerance. Only the
	// constructors set it, except in a rule from Exactly. It is 0 for the kinds whole and radius.
	Tolerance float64
	// Cutoff is the distance beyond which targets are out of reach. It is infinite if there is none.
	Cutoff float64

	kind     ruleKind
	radius   *Radius // only for the kind radius
	tiers    *Tiers  // only for the kinds tiered and optimistic
	maxCount float64 // the largest number of paths among which an amount may be divided in plain float64
}

type ruleKind uint8

const (
	floatsKind ruleKind = iota
	wholeKind
	outwardKind
	radiusKind
	tieredKind
	optimisticKind
)

// Exactly returns the rule that compares sums of floats as they come, with no tolerance and no cutoff.
func Exactly() TieRule { return TieRule{Cutoff: math.Inf(1), maxCount: MaxCount} }

// ofKind returns a rule of another kind, with the same tolerance, cutoff and limit on path counts.
func (r TieRule) ofKind(kind ruleKind) TieRule {
	return TieRule{Tolerance: r.Tolerance, Cutoff: r.Cutoff, kind: kind, maxCount: r.maxCount}
}

// ForFractions returns the rule for lengths that need not be whole, and that tie within the given tolerance.
func (r TieRule) ForFractions(tolerance float64) TieRule {
	r = r.ofKind(floatsKind)
	r.Tolerance = tolerance
	return r
}

// ForWholeLengths returns the rule for whole lengths under the given cutoff, which is whole or infinite.
func (r TieRule) ForWholeLengths(cutoff float64) TieRule {
	r = r.ofKind(wholeKind)
	r.Tolerance = 0
	r.Cutoff = cutoff
	return r
}

// SummedOutward returns the rule for floats whose sums must not be regrouped, because the tolerance would show that.
func (r TieRule) SummedOutward() TieRule { return r.ofKind(outwardKind) }

// WithinRadius returns the rule for whole lengths that hold a second cost, which the radius limits.
func (r TieRule) WithinRadius(radius *Radius) TieRule {
	// The cutoff cuts nothing. It is finite to tell the planner that a search reaches only a part of the graph.
	const beyondAllRoutes = 0x1p52
	r = r.ForWholeLengths(beyondAllRoutes).ofKind(radiusKind)
	r.radius = radius
	return r
}

// InTiers returns the rule for lengths that one float64 cannot rank. The tiers must be those of the searched graph.
func (r TieRule) InTiers(tiers *Tiers) TieRule {
	r = r.ofKind(tieredKind)
	r.tiers = tiers
	return r
}

// OptimisticallyInTiers is as InTiers, but lets engines that know only one float64 try. Stretch then takes in every
// route that the tiers might rank otherwise, and AcceptsCount makes the engines give up wherever there is one.
func (r TieRule) OptimisticallyInTiers(tiers *Tiers) TieRule {
	r = r.ofKind(optimisticKind)
	r.tiers = tiers
	return r
}

// ForLeastAmount returns the rule with a limit on path counts that suits the least amount which any pair sends.
// Brandes' backward pass divides an amount by its number of paths, and under this limit the quotient does not
// underflow. A pair with more paths is left to scalar search, which scales its counts.
func (r TieRule) ForLeastAmount(amount float64) TieRule {
	const (
		leastPerPath = 0x1p-1000 // This is near the least float64 that has all of its digits.
		// The limit never falls below lowestLimit, or the fast engines would give up on ordinary graphs. Only amounts
		// below 2^-960 would need a lower limit.
		lowestLimit = 0x1p40
	)
	r.maxCount = min(MaxCount, max(lowestLimit, amount/leastPerPath))
	return r
}

// IsWhole reports whether all lengths are whole numbers, which are compared exactly.
func (r TieRule) IsWhole() bool { return r.kind == wholeKind || r.kind == radiusKind }

// SumsOutward reports whether lengths must be summed from the source outward, and not regrouped.
func (r TieRule) SumsOutward() bool { return r.kind == outwardKind || r.kind == radiusKind }

// HasRadius reports whether a second cost is limited, as the metres of a route of least turning are.
func (r TieRule) HasRadius() bool { return r.kind == radiusKind }

// Radius returns the limit on the second cost, or nil if there is none.
func (r TieRule) Radius() *Radius { return r.radius }

// HasTiers reports whether the lengths span more than one float64 can rank.
func (r TieRule) HasTiers() bool { return r.kind == tieredKind || r.kind == optimisticKind }

// IsOptimistic reports whether engines may use one float64 in spite of tiers, until two routes come close.
func (r TieRule) IsOptimistic() bool { return r.kind == optimisticKind }

// Plain reports whether a relative tolerance is all there is to ties, and every length is more than it hides.
func (r TieRule) Plain() bool { return r.kind == floatsKind || r.kind == wholeKind }

// Regroups reports whether engines may regroup sums and run in vector lanes.
func (r TieRule) Regroups() bool { return r.Plain() || r.IsOptimistic() }

// HasCutoff reports whether Cutoff is finite.
func (r TieRule) HasCutoff() bool { return !math.IsInf(r.Cutoff, 1) }

// Stretch is the factor by which a route may exceed the shortest, and still tie with it.
func (r TieRule) Stretch() float64 {
	if r.IsOptimistic() {
		return OptimisticStretch(r.Tolerance)
	}
	return 1 + r.Tolerance
}

// OptimisticStretch is the Stretch of an optimistic rule. Each tier is allowed the tolerance of its own sum, so all
// tiers together are allowed no more than the tolerance of the route. A margin covers the rounding of one float64.
func OptimisticStretch(tolerance float64) float64 {
	const rounding = 0x1p-44
	return 1 + tolerance + rounding
}

// Horizon is the longest length that counts as within the cutoff. It is finite.
func (r TieRule) Horizon() float64 { return min(r.Cutoff*r.Stretch(), math.MaxFloat64) }

// AcceptsCount reports whether an engine may go on after it has found so many shortest paths between a pair.
func (r TieRule) AcceptsCount(count float64) bool {
	if r.IsOptimistic() {
		// Two routes that seem to tie may differ in exact arithmetic, which only scalar search can tell.
		return count <= 1
	}
	return count <= r.maxCount
}
