package engine

import "adaptivebc/bc/internal/paths"

// FactorKind says what the factors of a problem's edges stand for. A path carries only a share of its
// traffic, the product of its edges' factors. The rest is lost before it sets out.
type FactorKind int

const (
	// NoFactors lets every path carry all of its traffic.
	NoFactors FactorKind = iota
	// Decaying factors fall exponentially with the lengths that the user gave, so routes that tie
	// have the same product.
	Decaying
	// Avoiding factors are 0 on the edges at the members of a group, and otherwise 1.
	Avoiding
	// Meeting is Avoiding, but asks only how much is lost: the traffic that would meet the group.
	Meeting
)

// Factor is that of edge e, or 1.
func (p *Problem) Factor(e int32) float64 {
	if p.FactorKind == NoFactors {
		return 1
	}
	return p.Factors[e]
}

// Route adds to loads the traffic of the source that search has just searched from. receive takes
// the place of p.Receive.
func (p *Problem) Route(search *paths.Search, receive []float64, loads paths.Loads) {
	switch source := search.Order[0]; {
	case p.Trips != nil:
		destinations, amounts := p.Trips.From(source)
		search.RouteTrips(destinations, amounts, loads)
	case p.FactorKind == NoFactors:
		search.Route(p.Send[source], receive, loads)
	case p.FactorKind == Decaying:
		search.RouteDecaying(p.Send[source], receive, p.Factors, loads)
	default:
		search.RouteAvoiding(p.Send[source], receive, p.Factors, loads)
	}
}
