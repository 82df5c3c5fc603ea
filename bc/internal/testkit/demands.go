package testkit

// This file draws what a sample asks beyond plain betweenness: trips, a cutoff, a decay, zones or a
// group.
//
// The helper pick chooses one of its arguments at random, Drawn(rng, count, values...) makes count
// such choices, and oneIn(rng, n) is true with the probability 1/n. Sample.Trips maps each pair of an
// origin and a destination to the amounts of its trips. Send and Receive are the vertex weights.

import (
	"maps"
	"math/rand/v2"
	"slices"

	"adaptivebc/bc"
)

// table returns the sample's trips as package bc takes them, sorted by origin and destination.
func (s *Sample) table() (trips bc.Trips) {
	pairs := slices.SortedFunc(maps.Keys(s.Trips), func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) })
	for _, pair := range pairs {
		for _, amount := range s.Trips[pair] {
			trips.Origins = append(trips.Origins, pair[0])
			trips.Destinations = append(trips.Destinations, pair[1])
			trips.Amounts = append(trips.Amounts, amount)
		}
	}
	return trips
}

// amountPalettes are the sets of values from one of which all amounts of a table of trips are drawn.
var amountPalettes = [][]float64{{1}, {0, 1, 2.5, 7}, {1e-9, 1e9}, {1e-200, 3e-200}}

// DrawTrips replaces the sample's vertex weights with so many trips. Their origins are among the first vertices and
// their destinations among the last, and there may be few or many of either.
func (s *Sample) DrawTrips(rng *rand.Rand, count int) {
	s.Send = nil
	s.Receive = nil
	s.Trips = map[[2]int32][]float64{}
	// These are the numbers of vertices, from 1 up to all, among which the ends of the trips are
	// drawn.
	origins := 1 + s.anyVertex(rng)
	destinations := 1 + s.anyVertex(rng)
	lastVertex := int32(s.Vertices) - 1
	palette := pick(rng, amountPalettes...)
	for _, amount := range Drawn(rng, count, palette...) {
		pair := [2]int32{rng.Int32N(origins), lastVertex - rng.Int32N(destinations)}
		s.Trips[pair] = append(s.Trips[pair], amount)
	}
}

// DrawCutoff gives one sample in four a cutoff. Most of the values are sums of ordinary lengths, so that some routes
// end exactly at the cutoff.
func (s *Sample) DrawCutoff(rng *rand.Rand) {
	if oneIn(rng, 4) {
		s.Cutoff = new(pick(rng, 0, 0.3, 0.6, 1, 2, 2.5, 4, 1e18))
	}
}

// DrawDecay sets a decay under which the longest edge costs a pair from a few per cent to nearly all
// of its traffic. Extreme lengths do not count as the longest. A pair counts exp(-Decay * distance)
// times, and the exponent for the longest edge is twice the number that is drawn.
func (s *Sample) DrawDecay(rng *rand.Rand) {
	s.Decay = pick(rng, 0.03, 0.5, 2)
	isExtreme := func(length float64) bool { return length < 1e-100 || length > 1e100 }
	lengths := slices.DeleteFunc(slices.Clone(s.Lengths), isExtreme)
	if len(lengths) > 0 {
		s.Decay /= slices.Max(lengths) / 2
	}
}

// DrawGroup returns up to four vertices, which may repeat.
func (s *Sample) DrawGroup(rng *rand.Rand) (group []int32) {
	for range rng.IntN(5) {
		group = append(group, s.anyVertex(rng))
	}
	return group
}

// DrawZones makes a few or many of the vertices zones, up to about half.
func (s *Sample) DrawZones(rng *rand.Rand) {
	verticesPerZone := 2 + rng.IntN(20)
	count := 1 + rng.IntN(1+s.Vertices/verticesPerZone)
	for range count {
		s.Zones = append(s.Zones, s.anyVertex(rng))
	}
}

// UnevenOptions lists options of which each makes some pairs of g count more than others. A measure that takes all
// pairs alike must refuse every one.
func UnevenOptions(g bc.Graph) []bc.Option {
	weights := make([]float64, g.Vertices)
	return []bc.Option{
		bc.WithCutoff(2),
		bc.WithDecay(1),
		bc.WithTrips(bc.Trips{}),
		bc.WithVertexWeights(weights, nil),
		bc.WithVertexWeights(nil, weights),
	}
}
