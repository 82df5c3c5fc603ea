package engine

// This file decides which engines can serve a problem. A problem has a set of traits, its Needs, and
// each engine lists the combinations of traits that it refuses.

import (
	"fmt"

	"adaptivebc/bc/internal/paths"
)

// Needs is a set of the traits of a problem that some engine cannot serve.
type Needs uint

// A problem needs exactly one of Loads, DistanceRows, Paths and SumsAlong. It is either Directed or Undirected, and has
// either Lengths or NoLengths.
const (
	Loads        Needs = 1 << iota // The demand is Traffic.
	DistanceRows                   // The demand is Distances.
	Directed
	Undirected
	Lengths
	NoLengths
	Cutoff
	TripTable  // The demand is Trips.
	SelectLink // The demand is Trips, of which only the paths that meet some selected edges are loaded.
	Factors    // The demand is Factored.
	Expanded   // The user's graph has zones or lines.
	Twins      // Some vertices stand for several twins.
	Outward    // Lengths must be summed from the source outward, and not regrouped.
	Radius     // A second cost of routes is limited; see paths.Radius.
	Tiers      // One float64 cannot rank the routes.
	Optimistic // One float64 can rank the routes until two come close; see TieRule.IsOptimistic.
	Paths      // The demand is TightArcs.
	SumsAlong  // The demand is Along.
	Multigraph // The graph may have loops and parallel edges.
)

// If returns the needs if the condition holds, and otherwise the empty set.
func (n Needs) If(condition bool) Needs {
	if condition {
		return n
	}
	return 0
}

// Needs returns the problem's traits, which are those of its demand, its graph and its tie rule. A rule
// with a radius has the trait Radius in place of Outward, and an optimistic rule has the trait
// Optimistic in place of Tiers, since an engine may serve the special case and refuse the general one.
func (p *Problem) Needs() Needs {
	rule := p.TieRule
	return p.Demand.Needs() |
		Directed.If(p.Directed) |
		Undirected.If(!p.Directed) |
		Lengths.If(p.Lengths != nil) |
		NoLengths.If(p.Lengths == nil) |
		Multigraph.If(p.IsMultigraph) |
		Twins.If(p.Copies != nil) |
		Cutoff.If(rule.HasCutoff()) |
		Outward.If(rule.SumsOutward() && !rule.HasRadius()) |
		Radius.If(rule.HasRadius()) |
		Tiers.If(rule.HasTiers() && !rule.IsOptimistic()) |
		Optimistic.If(rule.IsOptimistic())
}

// Refusal turns away the problems that have all of its Needs.
type Refusal struct {
	Needs Needs
	// Reason completes a sentence that begins with "the sweep engine", or the like.
	Reason string
}

// Several engines make these refusals.
var (
	// NoOutward is the refusal of an engine that regroups sums of lengths.
	NoOutward = Refusal{
		Needs: Outward,
		Reason: fmt.Sprintf("regroups sums of lengths, so it needs a tolerance from %v to %v",
			paths.MinRegroupTolerance, paths.MaxRegroupTolerance),
	}
	// NoRadius is the refusal of an engine that joins routes from parts, which a radius may have cut off.
	NoRadius = Refusal{Needs: Radius, Reason: "cannot limit routes of least turning by their length"}
	// NoTiers is the refusal of an engine that keeps each distance in one number.
	NoTiers = Refusal{Needs: Tiers, Reason: "needs lengths that one float64 can rank"}
	// NoMultigraph is the refusal of an engine that needs a simple graph.
	NoMultigraph = Refusal{Needs: Multigraph, Reason: "needs a simple graph"}
	// NoPaths is the refusal of an engine that never holds the tight arcs of a single source.
	NoPaths = Refusal{Needs: Paths, Reason: "does not show the routes themselves"}
	// NoSumsAlong is the refusal of an engine that carries no second value along its paths.
	NoSumsAlong = Refusal{Needs: SumsAlong, Reason: "does not sum values along routes"}
)

// Refuses returns the reason of the engine's first refusal that applies, or "" if it can serve the needs.
func (e *Engine) Refuses(needs Needs) string {
	for _, refusal := range e.Refusals {
		if needs&refusal.Needs == refusal.Needs {
			return refusal.Reason
		}
	}
	return ""
}
