package testkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// The first seeds are for every run of the tests, and spare the reference more of its work.
const QuickSeeds = 60

// A lengthFamily draws lengths as the reference reads them. The library gets them times a factor,
// which rounds them and hides their unit, yet must change no score.
type lengthFamily struct {
	name   string
	factor float64
	draw   func(rng *rand.Rand) float64
}

var lengthFamilies = []lengthFamily{
	{"none", 1, nil},
	{"equal", 0.7, func(*rand.Rand) float64 { return 1 }},
	{"small whole", 1, func(rng *rand.Rand) float64 { return float64(1 + rng.IntN(4)) }},
	{"large whole", 1, func(rng *rand.Rand) float64 { return float64(1<<33*(1+rng.IntN(3)) + rng.IntN(2)) }},
	{"huge whole", 1, func(rng *rand.Rand) float64 { return float64(1<<48*(1+rng.IntN(3)) + rng.IntN(2)) }},
	{"costs", 1, func(rng *rand.Rand) float64 { return float64(150 + rng.IntN(100)*rng.IntN(9)) }},
	{"decimals", 1, func(rng *rand.Rand) float64 { return float64(1+rng.IntN(7)) / 10 }},
	{"metres", 1, func(rng *rand.Rand) float64 { return float64(50000+rng.IntN(100000)) / 1000 }},
	{"thirds", 1.0 / 3, func(rng *rand.Rand) float64 { return float64(2 + rng.IntN(4)) }},
	{"unrounded", math.Pi, func(rng *rand.Rand) float64 { return float64(5000+rng.IntN(10000)) / 100 }},
	{"14 decades", 1, func(rng *rand.Rand) float64 { return math.Pow(10, -14*rng.Float64()) }},
	{"90 decades", 1, func(rng *rand.Rand) float64 { return math.Pow(10, -90*rng.Float64()) }},
}

// oddLengths replace some of the others. A penalty is added instead.
var oddLengths = [][]float64{
	nil, nil, nil, {0}, {1e-9}, {2.2e-16}, {0, 1e-20, 3e-20}, {1e-6, 1e-9, 1e-12, 1e-15}, {math.Inf(1)},
	{1e18}, {0, 1e-9, 1e18}, {1e22, 1.2345678e22}, {5e-300, 1e300}, {penalty}, {0, penalty},
}

const penalty = 1e12

// rare holds combinations that chance seldom draws, by seed. They have no cutoff and no vertex weights.
var rare = map[uint64]struct {
	shape, family string
	size          int
	odd           []float64
}{
	0:              {"streets", "metres", 400, []float64{penalty}},
	1:              {"streets", "metres", 400, []float64{penalty, penalty, 1e-6, 1e-9, 1e-12, 1e-15}},
	2:              {"layers", "none", 1600, nil},
	3:              {"hubs", "90 decades", 300, nil},
	4:              {"dense", "metres", 300, nil},
	5:              {"streets", "huge whole", 150, []float64{1e18}},
	QuickSeeds:     {"dense", "costs", 1400, nil},
	QuickSeeds + 1: {"layers", "equal", 3000, nil},
	QuickSeeds + 2: {"dense without hubs", "costs", 900, []float64{penalty}},
	QuickSeeds + 3: {"dense without hubs", "costs", 900, nil},
}

// DrawSample returns what the reference is to score, and the factor for its lengths.
func DrawSample(rng *rand.Rand, seed uint64) (s *Sample, factor float64) {
	shape, size, directed := shapes[seed%uint64(len(shapes))], int(100*math.Pow(30, rng.Float64())), rng.IntN(5) < 2
	family, odd := lengthFamilies[max(0, rng.IntN(len(lengthFamilies)+3)-3)], oddLengths[rng.IntN(len(oddLengths))]
	oddShare, visits := Drawn(rng, 1, 0, 0.02, 0.2)[0], 4e5
	if seed >= QuickSeeds {
		visits = Drawn(rng, 1, 4e5, 4e5, 2e6, 2e6, 2e6, 2e7)[0]
	}
	fixed, isRare := rare[seed]
	if isRare {
		shape = shapes[slices.IndexFunc(shapes, func(s shapeKind) bool { return s.name == fixed.shape })]
		isFixedFamily := func(f lengthFamily) bool { return f.name == fixed.family }
		family = lengthFamilies[slices.IndexFunc(lengthFamilies, isFixedFamily)]
		size, directed, odd, oddShare, visits = fixed.size, false, fixed.odd, 0.2, 1e6
		if strings.HasPrefix(fixed.shape, "dense") {
			visits = math.Inf(1)
		}
	}

	s = shape.make(rng, size)
	s.Directed = directed
	if directed {
		twoWay := Drawn(rng, 1, 0, 0, 0.8, 1)[0]
		for e, u := range s.Tails {
			if rng.Float64() < twoWay {
				s.Path(s.Heads[e], u)
			}
		}
	}
	s = s.renumbered(rng.Perm(s.Vertices))
	oddShare = max(oddShare, 5/float64(len(s.Tails)))
	for e := 0; e < len(s.Tails) && family.draw != nil; e++ {
		length := family.draw(rng)
		if odd != nil && rng.Float64() < oddShare {
			if value := Drawn(rng, 1, odd...)[0]; value != penalty {
				length = value
			} else if family.factor == 1 && length >= 0.1 && family.name[2:] != " decades" {
				length += penalty
			}
		}
		s.Lengths = append(s.Lengths, length)
	}

	s.Endpoints = rng.IntN(6) == 0
	if !isRare {
		drawDemand(rng, s, family)
	}
	if shape.name == "layers" && slices.Contains(s.Receive, tinyDemand) { // Then engines count fewer paths.
		s.MayGiveUp = true
	}
	spareSources(rng, s, visits)
	s.Name = fmt.Sprintf("%s of %d, directed %v, lengths %s with %v in %.3f, cutoff %v",
		shape.name, s.Vertices, s.Directed, family.name, odd, oddShare, s.Request().Cutoff)
	return s, family.factor
}

const tinyDemand = 1e-100

func drawDemand(rng *rand.Rand, s *Sample, family lengthFamily) {
	switch rng.IntN(6) {
	case 0:
		s.Send = Drawn(rng, s.Vertices, 0, 1, 2.5)
		s.Receive = s.Send
	case 1:
		s.Send, s.Receive = Drawn(rng, s.Vertices, 1e-60, 1e9, 0), Drawn(rng, s.Vertices, tinyDemand, 1, 0)
	case 2:
		s.Receive = Drawn(rng, s.Vertices, 0, 0, 0, 0, 0, 0, 0, 1)
	}
	if rng.IntN(3) == 0 {
		s.Cutoff = &Drawn(rng, 1, 2, 4, 10, 40, 1e6)[0]
		if family.draw != nil {
			*s.Cutoff = math.Round(*s.Cutoff*family.draw(rng)*1e6) / 1e6
		}
	}
}

// spareSources silences vertices until the reference, which is slow, visits about so many edges.
func spareSources(rng *rand.Rand, s *Sample, visits float64) {
	affordable := visits / float64(len(s.Tails)*s.Vertices)
	if affordable >= 1 {
		return
	}
	s.Send = slices.Clone(s.Send)
	if s.Send == nil {
		s.Send = Drawn(rng, s.Vertices, 1)
	}
	for v := range s.Send {
		if rng.Float64() > affordable {
			s.Send[v] = 0
		}
	}
	if s.Receive == nil && rng.IntN(3) == 0 {
		s.Receive = s.Send
	}
}

// IsRare reports whether a seed stands for one of the rare combinations.
func IsRare(seed uint64) bool { return rare[seed].size > 0 }

// InOtherUnit returns a copy of the sample with its lengths and its cutoff times a factor, and its decay to match.
// That must change no score.
func (s *Sample) InOtherUnit(factor float64) *Sample {
	other := *s
	other.Lengths = times(s.Lengths, factor)
	other.Decay = s.Decay / factor
	if s.Cutoff != nil {
		other.Cutoff = new(*s.Cutoff * factor)
	}
	return &other
}

// Beside returns a copy of a sample that has lengths, with one more component: a path of count vertices, which send
// and receive nothing, and whose edges have about the given length. That must change no score.
func (s *Sample) Beside(rng *rand.Rand, count int, length float64) *Sample {
	other := *s
	other.Tails, other.Heads = slices.Clone(s.Tails), slices.Clone(s.Heads)
	other.Chain(other.Vertex(), other.Vertex(), count-2)
	other.Lengths = slices.Concat(s.Lengths, lengthsNear(rng, count-1, length))
	if s.Trips != nil {
		return &other
	}
	extended := func(weights []float64) []float64 {
		if weights == nil {
			weights = slices.Repeat([]float64{1}, s.Vertices)
		}
		return slices.Concat(weights, make([]float64, count))
	}
	other.Send, other.Receive = extended(s.Send), extended(s.Receive)
	return &other
}

// lengthsNear draws lengths that have no common unit.
func lengthsNear(rng *rand.Rand, count int, length float64) []float64 {
	lengths := make([]float64, count)
	for i := range lengths {
		lengths[i] = length * (0.5 + rng.Float64())
	}
	return lengths
}

func times(lengths []float64, factor float64) []float64 {
	scaled := slices.Clone(lengths)
	for i := range scaled {
		scaled[i] *= factor
	}
	return scaled
}
