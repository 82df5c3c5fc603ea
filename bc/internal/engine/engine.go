// Package engine says what an engine is given and what it must offer. The engines are in the folders
// below, and none imports another. Planning, threads, progress, ordered summation, shards and recovery
// from overflow are written once, against this contract.
package engine

import (
	"context"
	"fmt"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// Engine is a way of traversing graphs.
type Engine struct {
	// Name is what users force it by. Several engines may share one.
	Name string
	// Refusals are all that the engine cannot do. Errors, the contest and the tests read them.
	Refusals []Refusal
	// Floor, unless nil, quickly gives a cost that Plan cannot beat. The engine is then asked for a job
	// only once that could matter.
	Floor func(context.Context, *Brief) Cost
	// Plan returns a job for a problem that the engine does not refuse: a LoadsJob, unless the problem
	// has a Consumer. It returns nil if the graph has the wrong shape, or the referee ends its work.
	Plan func(context.Context, *Brief) Job
}

// Needs are the traits of a problem that some engine cannot serve.
type Needs uint

// A problem needs either Loads or Distances, and is either Directed or Undirected.
const (
	Loads Needs = 1 << iota
	Distances
	Directed
	Undirected
	Lengths
	NoLengths
	Cutoff
	TripTable
	Factors
	Expanded // the user's graph has zones or lines
	Twins    // vertices stand for several
	Outward  // lengths must be summed from the source, as TieRule.Outward says
	Tiers    // one float64 cannot rank the routes
	Trial    // it can, as long as no two routes come close; see TieRule.OnTrial
)

// If returns the needs under a condition, and otherwise none.
func (n Needs) If(condition bool) Needs {
	if condition {
		return n
	}
	return 0
}

// Needs lists the problem's traits.
func (p *Problem) Needs() Needs {
	return Loads.If(p.Consumer == nil) | Distances.If(p.Consumer != nil) | Directed.If(p.Directed) | Undirected.If(!p.Directed) |
		Lengths.If(p.Lengths != nil) | NoLengths.If(p.Lengths == nil) | Cutoff.If(p.TieRule.HasCutoff()) |
		TripTable.If(p.Trips != nil) | Factors.If(p.FactorKind != NoFactors) | Twins.If(p.Copies != nil) |
		Outward.If(p.TieRule.Outward) | Tiers.If(p.TieRule.Tiers != nil && !p.TieRule.OnTrial) | Trial.If(p.TieRule.OnTrial)
}

// Refusal turns away the problems that have all of some needs. Its reason goes on from "the x engine".
type Refusal struct {
	Needs  Needs
	Reason string
}

// Engines that regroup sums or run in vector lanes make these two refusals.
var (
	NoOutward = Refusal{Outward, fmt.Sprintf("regroups sums of lengths, so it needs a tolerance from %v to %v",
		paths.MinRegroupTolerance, paths.MaxRegroupTolerance)}
	NoTiers = Refusal{Tiers, "needs lengths that one float64 can rank"}
)

// Refuses returns the first reason that applies, or "".
func (e *Engine) Refuses(needs Needs) string {
	for _, refusal := range e.Refusals {
		if needs&refusal.Needs == refusal.Needs {
			return refusal.Reason
		}
	}
	return ""
}

// Brief is what an engine plans from.
type Brief struct {
	Problem *Problem
	Graph   *graph.Adjacency // the problem's
	// Costs and choices go by the Planned instruction set, so that another machine can repeat them. Kernels use ISA.
	Planned, ISA simd.ISA
	Referee      Referee

	workload *Workload
}

// Referee tells an engine whose planning is costly when to stop.
type Referee interface {
	// Beaten reports whether another engine does better than this Cost.Score.
	Beaten(score float64) bool
	Fits(bytes int64) bool
	// Took notes the memory that planning has taken so far.
	Took(bytes int64)
	// Lacked notes that the engine withdrew because it would have needed this much.
	Lacked(bytes int64)
}
