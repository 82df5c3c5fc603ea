package bc

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

// The differential test holds whole calls and single engines to the exact reference, on graphs large
// enough for every reduction and engine to switch on. DIFFERENTIAL_TIME=10m makes it go on to new
// seeds for that long.
func TestDifferential(t *testing.T) {
	duration, _ := time.ParseDuration(os.Getenv("DIFFERENTIAL_TIME"))
	seeds := rounds(quickSeeds)
	for seed, start := 0, time.Now(); seed < seeds || time.Since(start) < duration; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { requireDifferential(t, uint64(seed)) })
	}
}

// The first seeds are for every run of the tests, and spare the reference more of its work.
const quickSeeds = 60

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
	quickSeeds:     {"dense", "costs", 1400, nil},
	quickSeeds + 1: {"layers", "equal", 3000, nil},
	quickSeeds + 2: {"dense without hubs", "costs", 900, []float64{penalty}},
	quickSeeds + 3: {"dense without hubs", "costs", 900, nil},
}

// drawSample returns what the reference is to score, and the factor for its lengths.
func drawSample(rng *rand.Rand, seed uint64) (s *sample, factor float64, description string) {
	shape, size, directed := shapes[seed%uint64(len(shapes))], int(100*math.Pow(30, rng.Float64())), rng.IntN(5) < 2
	family, odd := lengthFamilies[max(0, rng.IntN(len(lengthFamilies)+3)-3)], oddLengths[rng.IntN(len(oddLengths))]
	oddShare, visits := drawn(rng, 1, 0, 0.02, 0.2)[0], 4e5
	if seed >= quickSeeds {
		visits = drawn(rng, 1, 4e5, 4e5, 2e6, 2e6, 2e6, 2e7)[0]
	}
	fixed, isRare := rare[seed]
	if isRare {
		shape = shapes[slices.IndexFunc(shapes, func(s shapeKind) bool { return s.name == fixed.shape })]
		family = lengthFamilies[slices.IndexFunc(lengthFamilies, func(f lengthFamily) bool { return f.name == fixed.family })]
		if size, directed, odd, oddShare, visits = fixed.size, false, fixed.odd, 0.2, 1e6; strings.HasPrefix(fixed.shape, "dense") {
			visits = math.Inf(1)
		}
	}

	s = shape.make(rng, size)
	if s.Directed = directed; directed {
		twoWay := drawn(rng, 1, 0, 0, 0.8, 1)[0]
		for e, u := range s.Tails {
			if rng.Float64() < twoWay {
				s.path(s.Heads[e], u)
			}
		}
	}
	s = s.renumbered(rng.Perm(s.Vertices))
	oddShare = max(oddShare, 5/float64(len(s.Tails)))
	for e := 0; e < len(s.Tails) && family.draw != nil; e++ {
		length := family.draw(rng)
		if odd != nil && rng.Float64() < oddShare {
			if value := drawn(rng, 1, odd...)[0]; value != penalty {
				length = value
			} else if family.factor == 1 && length >= 0.1 && family.name[2:] != " decades" {
				length += penalty
			}
		}
		s.Lengths = append(s.Lengths, length)
	}

	if s.Endpoints = rng.IntN(6) == 0; !isRare {
		drawDemand(rng, s, family)
	}
	spareSources(rng, s, visits)
	description = fmt.Sprintf("%s of %d, directed %v, lengths %s with %v in %.3f, cutoff %v",
		shape.name, s.Vertices, s.Directed, family.name, odd, oddShare, newSettings(s.options()).cutoff)
	return s, family.factor, description
}

func drawDemand(rng *rand.Rand, s *sample, family lengthFamily) {
	switch rng.IntN(6) {
	case 0:
		s.Send = drawn(rng, s.Vertices, 0, 1, 2.5)
		s.Receive = s.Send
	case 1:
		s.Send, s.Receive = drawn(rng, s.Vertices, 1e-60, 1e9, 0), drawn(rng, s.Vertices, 1e-100, 1, 0)
	case 2:
		s.Receive = drawn(rng, s.Vertices, 0, 0, 0, 0, 0, 0, 0, 1)
	}
	if rng.IntN(3) == 0 {
		s.Cutoff = &drawn(rng, 1, 2, 4, 10, 40, 1e6)[0]
		if family.draw != nil {
			*s.Cutoff = math.Round(*s.Cutoff*family.draw(rng)*1e6) / 1e6
		}
	}
}

// spareSources silences vertices until the reference, which is slow, visits about so many edges.
func spareSources(rng *rand.Rand, s *sample, visits float64) {
	affordable := visits / float64(len(s.Tails)*s.Vertices)
	if affordable >= 1 {
		return
	}
	if s.Send = slices.Clone(s.Send); s.Send == nil {
		s.Send = drawn(rng, s.Vertices, 1)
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

func requireDifferential(t *testing.T, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 15))
	s, factor, description := drawSample(rng, seed)
	s.name = description
	vertices, edges := s.Searched()
	for e := range s.Lengths {
		s.Lengths[e] *= factor
	}
	if s.Cutoff != nil {
		*s.Cutoff *= factor
	}

	levels := supportedLevels()
	t.Setenv("ADAPTIVEBC_SIMD", levels[max(0, len(levels)-1-int(seed%5)/2)].String())
	requireScores(t, s, vertices, edges)
	if _, isRare := rare[seed]; isRare || s.Vertices < 1000 || seed%4 == 0 {
		requireEveryJob(t, s, vertices, edges, seed%3 > 0)
	}
}

func TestTheTwoReferencesAgree(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(16, 16))
	for round := range rounds(300) {
		s := randomSample(rng, 14, slices.Concat(ordinaryLengths, awkwardLengths))
		if s.Endpoints = round%3 == 0; round%2 == 0 {
			s.Cutoff = &drawn(rng, 1, 0, 0.3, 2, 2.5, 1e18)[0]
		}
		wantVertices, wantEdges := s.Scores()
		vertices, edges := s.Searched()
		requireClose(t, wantVertices, vertices, s)
		requireClose(t, wantEdges, edges, s)
	}
}
