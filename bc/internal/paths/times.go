package paths

// Times is scalar search's table of fitted constants; see engine.Engine.Times. Times are in nanoseconds, for data that
// is in the cache. A name that ends in Ratio multiplies a time.
var Times = struct {
	// The time of a search with routing: in all, and for each vertex and arc that it visits.
	PerSearch, PerVertex, PerArc float64

	// With lengths, a vertex takes this long for each level of the heap, times the width of the search's frontier.
	PerHeapLevel float64

	// DistancesRatio is for a search that is followed by no routing.
	DistancesRatio float64

	// LeastNearbyRatio is for a tiny search by a Nearby. The more arcs that goes over, the more of them it has to go
	// over again, so the ratio rises by 1 for every ArcsPerNearbyRatio arcs of a search.
	LeastNearbyRatio, ArcsPerNearbyRatio float64
}{
	PerSearch: 40,
	PerVertex: 15,
	PerArc:    2.8,

	PerHeapLevel: 2.5,

	DistancesRatio: 0.7,

	LeastNearbyRatio:   0.45,
	ArcsPerNearbyRatio: 600,
}
