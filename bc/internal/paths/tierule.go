// Package paths searches from one source at a time and routes demand along the shortest paths it
// finds (Brandes 2001). It is the only code that copes with every numeric case, so the engines
// build on it and fall back to it.
package paths

import "math"

// TieRule says how the lengths of routes are compared.
type TieRule struct {
	// A route ties with the shortest, of length d, if it exceeds it by at most d*Tolerance.
	Tolerance float64
	// Targets further than Cutoff are out of reach.
	Cutoff float64
	// Whole is set if all lengths are whole numbers and Tolerance is 0.
	Whole bool
	// Outward is set if lengths must be summed from the source outward, and not regrouped.
	Outward bool
	// Radius, unless nil, limits a second cost. The rule is then Whole and Outward, with a Cutoff beyond all routes.
	Radius *Radius
	// Tiers is set where one float64 cannot rank the routes.
	Tiers *Tiers
	// OnTrial lets engines that know only one float64 try in spite of Tiers. Stretch then takes in every
	// route that Tiers might rank otherwise, and they give up wherever there is one; see AcceptsCount.
	OnTrial bool
	// MaxCount is the largest number of paths by which a demand may be divided. It is at most the
	// constant of that name.
	MaxCount float64
}

// Exactly compares sums of lengths as they come.
func Exactly() TieRule { return TieRule{Cutoff: math.Inf(1), MaxCount: MaxCount} }

// Plain reports whether a relative tolerance is all there is to ties, and every length is more than
// it hides.
func (r TieRule) Plain() bool { return r.Tiers == nil && !r.Outward }

// Regroups reports whether engines may regroup sums and run in vector lanes.
func (r TieRule) Regroups() bool { return r.Plain() || r.OnTrial }

// PutOnTrial returns the rule with OnTrial set.
func (r TieRule) PutOnTrial() TieRule {
	r.OnTrial = true
	return r
}

// HasCutoff reports whether Cutoff is finite.
func (r TieRule) HasCutoff() bool { return !math.IsInf(r.Cutoff, 1) }

// Stretch is the factor by which a route may exceed the shortest.
func (r TieRule) Stretch() float64 {
	if r.OnTrial {
		// Each tier is allowed the tolerance of its own sum, so all together no more than that of the route.
		const rounding = 0x1p-44
		return 1 + r.Tolerance + rounding
	}
	return 1 + r.Tolerance
}

// Horizon is the longest length that counts. It is finite.
func (r TieRule) Horizon() float64 { return min(r.Cutoff*r.Stretch(), math.MaxFloat64) }

// AcceptsCount reports whether an engine may go on after it has found so many shortest paths between a pair.
func (r TieRule) AcceptsCount(count float64) bool {
	if r.OnTrial {
		// Two routes that seem to tie may differ in exact arithmetic, which only scalar search can tell.
		return count <= 1
	}
	return count <= r.MaxCount
}

// ForLeastDemand returns the rule with a limit on path counts under which no demand of at least this size
// underflows when it is divided among its paths.
func (r TieRule) ForLeastDemand(demand float64) TieRule {
	r.MaxCount = MaxCountFor(demand)
	return r
}

// ForFractions returns the rule for lengths that are no longer all whole, and tie within the given tolerance.
func (r TieRule) ForFractions(tolerance float64) TieRule {
	r.Whole = false
	r.Tolerance = tolerance
	return r
}

// IsWhole reports whether all lengths are whole numbers, which are compared exactly.
func (r TieRule) IsWhole() bool { return r.Whole }

// SumsOutward reports whether lengths must be summed from the source outward, and not regrouped.
func (r TieRule) SumsOutward() bool { return r.Outward }

// HasRadius reports whether a second cost is limited, as the metres of a route of least turning are.
func (r TieRule) HasRadius() bool { return r.Radius != nil }

// HasTiers reports whether the lengths span more than one float64 can rank.
func (r TieRule) HasTiers() bool { return r.Tiers != nil }

// IsOptimistic reports whether engines may use one float64 in spite of tiers, until two routes come close.
func (r TieRule) IsOptimistic() bool { return r.OnTrial }
