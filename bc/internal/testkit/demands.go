package testkit

import (
	"maps"
	"math/rand/v2"
	"slices"

	"adaptivebc/bc"
)

func (s *Sample) table() (t bc.Trips) {
	for _, pair := range slices.SortedFunc(maps.Keys(s.Trips), func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) }) {
		for _, amount := range s.Trips[pair] {
			t.Origins, t.Destinations, t.Amounts = append(t.Origins, pair[0]), append(t.Destinations, pair[1]), append(t.Amounts, amount)
		}
	}
	return t
}

// DrawTrips draws a table with few or many origins, and few or many destinations.
func (s *Sample) DrawTrips(rng *rand.Rand, rows int) {
	s.Send, s.Receive, s.Trips = nil, nil, map[[2]int32][]float64{}
	origins, destinations := 1+rng.Int32N(int32(s.Vertices)), 1+rng.Int32N(int32(s.Vertices))
	amounts := [][]float64{{1}, {0, 1, 2.5, 7}, {1e-9, 1e9}, {1e-200, 3e-200}}[rng.IntN(4)]
	for _, amount := range Drawn(rng, rows, amounts...) {
		pair := [2]int32{rng.Int32N(origins), int32(s.Vertices) - 1 - rng.Int32N(destinations)}
		s.Trips[pair] = append(s.Trips[pair], amount)
	}
}

func (s *Sample) DrawCutoff(rng *rand.Rand) {
	if rng.IntN(4) == 0 {
		s.Cutoff = &Drawn(rng, 1, 0, 0.3, 0.6, 1, 2, 2.5, 4, 1e18)[0]
	}
}

// VariedSample is small, or in every fortieth round large enough for several batches of sources.
func VariedSample(rng *rand.Rand, round int) *Sample {
	if round%40 < 39 {
		return RandomSample(rng, 22, append(OrdinaryLengths[:7:7], AwkwardLengths[round%len(AwkwardLengths)]))
	}
	for {
		if s := RandomSample(rng, 110, OrdinaryLengths); s.Vertices > 70 {
			return s
		}
	}
}

// Truth asks the quicker oracle about large samples.
func (s *Sample) Truth() (vertices, edges []float64) {
	if s.Vertices > 40 {
		return s.Searched()
	}
	return s.Scores()
}

// DrawDecay makes the longest edge cost a pair from a few per cent to nearly all.
func (s *Sample) DrawDecay(rng *rand.Rand) {
	s.Decay = Drawn(rng, 1, 0.03, 0.5, 2)[0]
	lengths := slices.DeleteFunc(slices.Clone(s.Lengths), func(x float64) bool { return x < 1e-100 || x > 1e100 })
	if len(lengths) > 0 {
		s.Decay /= slices.Max(lengths) / 2
	}
}

func (s *Sample) DrawGroup(rng *rand.Rand) (group []int32) {
	for range rng.IntN(5) {
		group = append(group, rng.Int32N(int32(s.Vertices)))
	}
	return group
}

// UnevenOptions each make some pairs of g count more than others.
func UnevenOptions(g bc.Graph) []bc.Option {
	weights := make([]float64, g.Vertices)
	return []bc.Option{bc.WithCutoff(2), bc.WithDecay(1), bc.WithTrips(bc.Trips{}), bc.WithVertexWeights(weights, nil), bc.WithVertexWeights(nil, weights)}
}

// DrawZones makes a few or many of the vertices zones.
func (s *Sample) DrawZones(rng *rand.Rand) {
	for range 1 + rng.IntN(1+s.Vertices/(2+rng.IntN(20))) {
		s.Zones = append(s.Zones, rng.Int32N(int32(s.Vertices)))
	}
}

// GrowTrees hangs so many new vertices from the others, as bushes, paths or stars. In a directed graph each has
// an edge one way or both. Lengths and weights are drawn from those that the sample has.
func (s *Sample) GrowTrees(rng *rand.Rand, count int) *Sample {
	symmetric, roots := slices.Equal(s.Send, s.Receive), 1+rng.Int32N(int32(s.Vertices))
	for range count {
		v := s.Vertex()
		parent := []int32{rng.Int32N(roots), rng.Int32N(v), v - 1}[rng.IntN(3)]
		ways := rng.IntN(6)
		if !s.Directed || ways != 0 {
			s.Path(parent, v)
		}
		if s.Directed && ways != 1 {
			s.Path(v, parent)
		}
	}
	extend := func(values []float64, size int) []float64 {
		if len(values) == 0 {
			return nil
		}
		return slices.Concat(values, Drawn(rng, size-len(values), values...))
	}
	s.Lengths, s.Send, s.Receive = extend(s.Lengths, len(s.Tails)), extend(s.Send, s.Vertices), extend(s.Receive, s.Vertices)
	if symmetric {
		s.Receive = s.Send
	}
	return s
}
