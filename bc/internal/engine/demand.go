package engine

// This file lists the kinds of demand, and has those that ask for the loads of all pairs. The others
// are in trips.go, distances.go, along.go and tight_arcs.go. Each kind of Traffic knows which backward
// pass of a paths.Search routes it, so that scalar search can serve them all.

import (
	"adaptivebc/bc/internal/paths"
)

// Demand is what a problem asks of an engine. It is exactly one of these:
//
//	AllPairs    loads, when every pair sends the product of its two vertex weights
//	*Trips      loads, when only the pairs in a table send anything
//	Decaying    as AllPairs, but the traffic of a pair falls with its distance
//	Avoiding    as AllPairs, but only the paths that avoid a group of vertices carry their traffic
//	Meeting     the total traffic that Avoiding would lose
//	Distances   no loads, but the distances, which go to a measure's Consumer
//	Along       as Distances, but with the sums of a second value along the shortest paths
//	TightArcs   no loads, but each source's shortest paths, which go to a measure's Reader
type Demand interface {
	// Needs are the traits by which an engine may refuse this kind of demand.
	Needs() Needs
}

// Traffic is a demand for loads.
type Traffic interface {
	Demand
	// CountsLost reports whether the answer includes the total of the traffic that no path carries.
	CountsLost() bool
	// route adds to loads the dependencies of the source from which search has just searched. The source has
	// the weight send, and the targets have the weights in receive.
	route(search *paths.Search, send float64, receive []float64, loads paths.Loads)
}

// AllPairs is the plain demand: the pair (s, t) sends Send[s]*Receive[t].
type AllPairs struct{}

// Needs implements Demand.
func (AllPairs) Needs() Needs { return Loads }

// CountsLost implements Traffic.
func (AllPairs) CountsLost() bool { return false }

func (AllPairs) route(search *paths.Search, send float64, receive []float64, loads paths.Loads) {
	search.Route(send, receive, loads)
}

// Factored is traffic in which each edge has a factor from 0 to 1. A path carries only a share of its traffic,
// which is the product of the factors on its edges. The rest is lost before it sets out.
type Factored interface {
	Traffic
	// Factors has the factor of each edge.
	Factors() []float64
	// WithFactors returns a demand of the same kind with other factors.
	WithFactors(factors []float64) Factored
}

// Decaying has factors that fall exponentially with the lengths that the user gave, so routes that tie have
// the same product.
type Decaying []float64

// Needs implements Demand.
func (Decaying) Needs() Needs { return Loads | Factors }

// CountsLost implements Traffic.
func (Decaying) CountsLost() bool { return false }

// Factors implements Factored.
func (d Decaying) Factors() []float64 { return d }

// WithFactors implements Factored.
func (Decaying) WithFactors(factors []float64) Factored { return Decaying(factors) }

func (d Decaying) route(search *paths.Search, send float64, receive []float64, loads paths.Loads) {
	search.RouteDecaying(send, receive, d, loads)
}

// Avoiding has the factor 0 on the edges at the members of a group, and 1 on all other edges.
type Avoiding []float64

// Needs implements Demand.
func (Avoiding) Needs() Needs { return Loads | Factors }

// CountsLost implements Traffic.
func (Avoiding) CountsLost() bool { return false }

// Factors implements Factored.
func (a Avoiding) Factors() []float64 { return a }

// WithFactors implements Factored.
func (Avoiding) WithFactors(factors []float64) Factored { return Avoiding(factors) }

func (a Avoiding) route(search *paths.Search, send float64, receive []float64, loads paths.Loads) {
	search.RouteAvoiding(send, receive, a, loads)
}

// Meeting has the factors of Avoiding, but asks only how much traffic is lost, which is the traffic that would
// meet the group. Engines may leave the loads of vertices and edges unfinished.
type Meeting []float64

// Needs implements Demand.
func (Meeting) Needs() Needs { return Loads | Factors }

// CountsLost implements Traffic.
func (Meeting) CountsLost() bool { return true }

// Factors implements Factored.
func (m Meeting) Factors() []float64 { return m }

// WithFactors implements Factored.
func (Meeting) WithFactors(factors []float64) Factored { return Meeting(factors) }

func (m Meeting) route(search *paths.Search, send float64, receive []float64, loads paths.Loads) {
	search.RouteAvoiding(send, receive, m, loads)
}

// ForPart returns the demand with which a part of a problem starts out, before it has any edges. Factors are
// added with the edges, by AppendFactors. A table of trips names the vertices of the whole problem, so the part
// has AllPairs until its own trips are set.
func ForPart(whole Demand) Demand {
	switch whole := whole.(type) {
	case Factored:
		return whole.WithFactors(nil)
	case *Trips:
		return AllPairs{}
	default:
		return whole
	}
}

// Route adds to loads the dependencies of the source from which search has just searched. The weights in receive
// take the place of p.Receive. The problem's demand must be Traffic.
func (p *Problem) Route(search *paths.Search, receive []float64, loads paths.Loads) {
	source := search.Order[0]
	p.Demand.(Traffic).route(search, p.Send[source], receive, loads)
}

// WantsLoads reports whether the demand is Traffic.
func (p *Problem) WantsLoads() bool {
	_, ok := p.Demand.(Traffic)
	return ok
}

// AllPairs reports whether the demand is AllPairs.
func (p *Problem) AllPairs() bool {
	_, ok := p.Demand.(AllPairs)
	return ok
}

// WantsOnlyLost reports whether the demand is Meeting.
func (p *Problem) WantsOnlyLost() bool {
	_, ok := p.Demand.(Meeting)
	return ok
}

// HasFactors reports whether the demand is Factored.
func (p *Problem) HasFactors() bool {
	_, ok := p.Demand.(Factored)
	return ok
}

// Factors returns the factor of each edge, or nil if the demand is not Factored.
func (p *Problem) Factors() []float64 {
	if factored, ok := p.Demand.(Factored); ok {
		return factored.Factors()
	}
	return nil
}

// Factor returns the factor of edge e, or 1 if the demand is not Factored.
func (p *Problem) Factor(e int32) float64 {
	if factors := p.Factors(); factors != nil {
		return factors[e]
	}
	return 1
}

// SetFactors replaces the factors of a demand that is Factored.
func (p *Problem) SetFactors(factors []float64) {
	p.Demand = p.Demand.(Factored).WithFactors(factors)
}

// AppendFactors extends the factors of a demand that is Factored, for edges that were appended to the problem.
func (p *Problem) AppendFactors(factors []float64) {
	p.SetFactors(append(p.Factors(), factors...))
}
