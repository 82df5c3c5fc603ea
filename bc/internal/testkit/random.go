package testkit

// This file draws the small random samples of property tests. They are full of what reductions and engines treat
// specially: chains, trees, twins, loops, parallel edges and ties.
//
// Sample.Vertex adds a vertex, Sample.Path adds edges along some vertices, and Sample.Chain joins two
// vertices by way of so many new ones. Send and Receive are the vertex weights.

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Drawn returns count numbers, each picked at random from the values. Repeating a value makes it likelier.
func Drawn(rng *rand.Rand, count int, values ...float64) []float64 {
	picks := make([]float64, count)
	for i := range picks {
		picks[i] = pick(rng, values...)
	}
	return picks
}

// pick returns one of the choices at random.
func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// oneIn is true with the probability 1/n.
func oneIn(rng *rand.Rand, n int) bool { return rng.IntN(n) == 0 }

// anyVertex returns one of the sample's vertices at random.
func (s *Sample) anyVertex(rng *rand.Rand) int32 { return rng.Int32N(int32(s.Vertices)) }

// OrdinaryLengths lists palettes: sets of values, from one of which all lengths of a sample are drawn. A nil palette
// stands for no lengths. These palettes are rich in ties, and every engine can handle them in its own arithmetic.
var OrdinaryLengths = [][]float64{
	nil,
	nil,
	{1, 2},
	{1, 2, 3, 7},
	{0.1, 0.2, 0.3},
	{1e9, 2e9, 3e9 + 1},
	{7e15, 14e15, 21e15},
	{0.1234567890123, 0.2469135780246, 0.3703703670369},
	{1e-30, 2e-30, 3e-30},
}

// AwkwardLengths lists palettes that have zeros, closed edges, or a range that float64 cannot add up.
var AwkwardLengths = [][]float64{
	{0},
	{0, 1, 2},
	{0, 0.1, 0.2, 0.3},
	{0, 0.1234567890123, 0.2469135780246},
	{1, 2, math.Inf(1)},
	{1, 2, 3, 1e18},
	{0.1, 0.2, 0.3, 1e18},
	{0, 0.1, 0.2, 1e17, 1e18},
	{1e-20, 0.1, 0.2, 0.3},
	{5e-324, 1, 1e308},
	{1, 1 << 49, 1<<49 + 1, 1 << 50},
	{1e15, 1e15 + 1, 2e15, 9e15},
	{1e308, 5e307},
	{1e-310, 2e-310},
}

// drawLengths picks one of the palettes, and draws each edge's length from that palette.
func (s *Sample) drawLengths(rng *rand.Rand, palettes [][]float64) {
	if palette := pick(rng, palettes...); palette != nil {
		s.Lengths = Drawn(rng, len(s.Tails), palette...)
	}
}

// RandomSample draws a graph of up to about size vertices, with lengths from one of the palettes. It starts from a
// few hubs, and adds small pieces at random. A third of the samples are directed, and some have vertex weights.
func RandomSample(rng *rand.Rand, size int, palettes [][]float64) *Sample {
	s := new(Sample)
	hubs := 1 + rng.IntN(1+size/3)
	s.Vertices = hubs
	s.Directed = oneIn(rng, 3)
	longestChain := 1 + rng.IntN(1+size/4)
	wantedVertices := 1 + rng.IntN(size)
	for s.Vertices < wantedVertices || len(s.Tails) < hubs {
		s.addRandomPiece(rng, int32(hubs), longestChain)
	}
	// The vertices are shuffled, so that the hubs are no longer the first.
	s = s.renumbered(rng.Perm(s.Vertices))
	s.drawLengths(rng, palettes)
	s.drawVertexWeights(rng)
	return s
}

// addRandomPiece adds a few edges, and perhaps vertices. The hubs are the first vertices of the sample.
func (s *Sample) addRandomPiece(rng *rand.Rand, hubs int32, longestChain int) {
	u := rng.Int32N(hubs)
	v := rng.Int32N(hubs)
	other := s.anyVertex(rng)
	switch rng.IntN(9) {
	case 0, 1, 2: // an edge between hubs, or a loop
		s.Path(u, v)
	case 3: // an edge there and an edge back, which are parallel if the graph is undirected
		s.Path(u, other, u)
	case 4, 5: // one chain between hubs, or two chains with equally many edges
		inner := rng.IntN(longestChain + 1)
		for range 1 + rng.IntN(2) {
			s.Chain(u, v, inner)
		}
	case 6: // a leaf with an edge in
		s.Path(other, s.Vertex())
	case 7: // a leaf with an edge out
		s.Path(s.Vertex(), other)
	case 8: // two vertices with the same neighbours, which may be joined to each other too
		first, second := s.Vertex(), s.Vertex()
		s.Path(u, first, v, second, u)
		if oneIn(rng, 2) {
			s.Path(first, second)
		}
	}
}

// drawVertexWeights gives three samples in five vertex weights.
func (s *Sample) drawVertexWeights(rng *rand.Rand) {
	switch rng.IntN(5) {
	case 0: // Each vertex receives what it sends.
		s.Send = Drawn(rng, s.Vertices, 0, 1, 2.5)
		s.Receive = s.Send
	case 1: // The two weights are unrelated.
		s.Send = Drawn(rng, s.Vertices, 0, 1, 1, 3)
		s.Receive = Drawn(rng, s.Vertices, 0, 1, 0.7)
	case 2: // The weights span so wide a range that subtracting sums of them would lose the small ones.
		s.Send = Drawn(rng, s.Vertices, 1e-9, 1e9, 0)
		s.Receive = Drawn(rng, s.Vertices, 1e-9, 1e9, 1)
	}
}

// VariedSample draws the sample for one round of a property test. It is small, and may have one of the awkward
// palettes, which take turns. In every fortieth round it is instead large enough for several batches of sources.
func VariedSample(rng *rand.Rand, round int) *Sample {
	const (
		roundsPerLargeSample = 40
		smallSize            = 22
		largeSize            = 110
		fewestLargeVertices  = 71
		ordinaryPalettes     = 7 // how many of OrdinaryLengths a small sample chooses from
	)
	if (round+1)%roundsPerLargeSample != 0 {
		awkward := AwkwardLengths[round%len(AwkwardLengths)]
		return RandomSample(rng, smallSize, append(slices.Clone(OrdinaryLengths[:ordinaryPalettes]), awkward))
	}
	for {
		if s := RandomSample(rng, largeSize, OrdinaryLengths); s.Vertices >= fewestLargeVertices {
			return s
		}
	}
}

// LongChains draws three chains between three junctions, with few vertices that send anything. The
// junctions begin as a path, and each chain has up to 11 inner vertices.
func LongChains(rng *rand.Rand) *Sample {
	const junctions = 3
	// A grid of one row is a path.
	s := Grid(1, junctions)
	for range 3 {
		s.Chain(rng.Int32N(junctions), rng.Int32N(junctions), rng.IntN(12))
	}
	s.Directed = oneIn(rng, 2)
	if s.Directed { // Most edges get a reverse.
		for e, u := range s.Tails {
			if !oneIn(rng, 8) {
				s.Path(s.Heads[e], u)
			}
		}
	}
	s.drawLengths(rng, OrdinaryLengths)
	s.Send = Drawn(rng, s.Vertices, 0, 0, 0, 0, 0, 2)
	s.Receive = Drawn(rng, s.Vertices, 0, 1, 3)
	return s
}

// GrowTrees hangs so many new vertices from the others, as stars, bushes or paths. In a directed graph each new vertex
// has an edge one way or both. New lengths and weights are drawn from those that the sample has.
func (s *Sample) GrowTrees(rng *rand.Rand, count int) *Sample {
	sendsWhatItReceives := slices.Equal(s.Send, s.Receive)
	// Each new vertex hangs from one of the first few vertices, which makes stars, or from any
	// earlier vertex, which makes bushes, or from the latest vertex, which makes paths.
	roots := 1 + s.anyVertex(rng)
	for range count {
		v := s.Vertex()
		starParent := rng.Int32N(roots)
		bushParent := rng.Int32N(v)
		pathParent := v - 1
		parent := pick(rng, starParent, bushParent, pathParent)

		const onlyUpward, onlyDownward = 0, 1 // The other four values stand for both ways.
		ways := rng.IntN(6)
		if !s.Directed || ways != onlyUpward {
			s.Path(parent, v)
		}
		if s.Directed && ways != onlyDownward {
			s.Path(v, parent)
		}
	}
	s.Lengths = extendedAtRandom(rng, s.Lengths, len(s.Tails))
	s.Send = extendedAtRandom(rng, s.Send, s.Vertices)
	s.Receive = extendedAtRandom(rng, s.Receive, s.Vertices)
	if sendsWhatItReceives {
		s.Receive = s.Send
	}
	return s
}

// extendedAtRandom returns the values followed by random repeats of them, up to a size. No values give nil.
func extendedAtRandom(rng *rand.Rand, values []float64, size int) []float64 {
	if len(values) == 0 {
		return nil
	}
	return slices.Concat(values, Drawn(rng, size-len(values), values...))
}
