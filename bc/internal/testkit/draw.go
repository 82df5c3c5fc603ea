package testkit

// This file draws the samples of the differential test: a shape, with lengths, vertex weights and a cutoff. A seed must
// go on giving the same sample, so the order of the random draws matters.
//
// The helper pick chooses one of its arguments at random, Drawn(rng, count, values...) makes count
// such choices, and oneIn(rng, n) is true with the probability 1/n. The list shapes has the kinds of
// graphs, each with a name and a function that makes one of about a given size. Sample.Path adds
// edges, and Send and Receive are the vertex weights, which are all 1 if they are nil.

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// QuickSeeds is the number of seeds that every run of the tests takes. Their samples give the oracle less work than
// those of later seeds do.
const QuickSeeds = 60

// A lengthFamily draws lengths as the oracle reads them. The library gets them times a multiplier, which rounds them
// and hides their unit, yet must change no score.
type lengthFamily struct {
	name       string
	multiplier float64
	draw       func(rng *rand.Rand) float64 // nil for a graph without lengths
}

// lengthFamilies begins with the family that has no lengths.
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

// oddLengths lists sets of awkward values. A sample takes one set, whose values replace some of its lengths. Only the
// value penalty is added to a length instead. Under a nil set, no length is odd.
var oddLengths = [][]float64{
	nil, nil, nil, {0}, {1e-9}, {2.2e-16}, {0, 1e-20, 3e-20}, {1e-6, 1e-9, 1e-12, 1e-15}, {math.Inf(1)},
	{1e18}, {0, 1e-9, 1e18}, {1e22, 1.2345678e22}, {5e-300, 1e300}, {penalty}, {0, penalty},
}

// penalty is a huge length, such as users add to the edges that routes should avoid.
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

// sampleTraits are the choices from which a sample is made.
type sampleTraits struct {
	shape    shapeKind
	size     int // roughly the number of vertices
	directed bool
	family   lengthFamily
	odd      []float64 // one set of oddLengths
	oddShare float64   // the share of the edges that get an odd length
	// oracleVisits is about how many edges the oracle's searches may visit in all.
	oracleVisits float64
}

// DrawSample returns a sample for the oracle to score, and the multiplier by which the library's
// lengths are to differ. It draws the traits, builds a graph of that shape, shuffles the numbers of
// its vertices, and then adds lengths, vertex weights and a cutoff. Last, it silences as many sources
// as it takes to keep the oracle quick.
func DrawSample(rng *rand.Rand, seed uint64) (s *Sample, multiplier float64) {
	traits := drawTraits(rng, seed)
	if IsRare(seed) { // The draws above are made all the same, as the later draws depend on them.
		traits = rareTraits(seed)
	}

	s = traits.shape.make(rng, traits.size)
	s.Directed = traits.directed
	if s.Directed {
		s.addEdgesBack(rng)
	}
	// The shuffle keeps engines from relying on the order in which a shape was built.
	s = s.renumbered(rng.Perm(s.Vertices))
	const leastOddEdges = 5 // Even a small sample is to have some odd lengths.
	traits.oddShare = max(traits.oddShare, leastOddEdges/float64(len(s.Tails)))
	if traits.family.draw != nil {
		for range s.Tails {
			s.Lengths = append(s.Lengths, traits.drawLength(rng))
		}
	}

	s.Endpoints = oneIn(rng, 6)
	if !IsRare(seed) {
		s.maybeWeighVertices(rng)
		s.maybeLimitDistance(rng, traits.family)
	}
	// A tiny weight lowers the number of paths that engines accept, and layers have very many paths.
	if traits.shape.name == "layers" && slices.Contains(s.Receive, tinyWeight) {
		s.MayGiveUp = true
	}
	spareSources(rng, s, traits.oracleVisits)
	s.Name = fmt.Sprintf("%s of %d, directed %v, lengths %s with %v in %.3f, cutoff %v",
		traits.shape.name, s.Vertices, s.Directed, traits.family.name, traits.odd, traits.oddShare, s.Request().Cutoff)
	return s, traits.family.multiplier
}

// drawTraits draws all traits but the shape. The seeds take the shapes in turn, so that a short run meets them all.
func drawTraits(rng *rand.Rand, seed uint64) sampleTraits {
	const (
		// Sizes run from leastSize to sizeRange times that, evenly on a logarithmic scale.
		leastSize, sizeRange = 100, 30
		// Graphs without lengths have engines of their own, so their family gets so many more chances than the others.
		extraChances = 3
		// The oracle's visits are few for the quick seeds, and otherwise vary.
		fewVisits, someVisits, manyVisits = 4e5, 2e6, 2e7
	)
	t := sampleTraits{shape: shapes[seed%uint64(len(shapes))], oracleVisits: fewVisits}
	t.size = int(leastSize * math.Pow(sizeRange, rng.Float64()))
	t.directed = pick(rng, true, true, false, false, false)
	// The extra chances all give the index 0, which is the family without lengths.
	t.family = lengthFamilies[max(0, rng.IntN(len(lengthFamilies)+extraChances)-extraChances)]
	t.odd = pick(rng, oddLengths...)
	t.oddShare = pick(rng, 0, 0.02, 0.2)
	if seed >= QuickSeeds {
		t.oracleVisits = pick(rng, fewVisits, fewVisits, someVisits, someVisits, someVisits, manyVisits)
	}
	return t
}

// rareTraits returns the traits of one of the rare combinations, all of which are undirected.
func rareTraits(seed uint64) sampleTraits {
	fixed := rare[seed]
	isShape := func(s shapeKind) bool { return s.name == fixed.shape }
	isFamily := func(f lengthFamily) bool { return f.name == fixed.family }
	t := sampleTraits{
		shape:        shapes[slices.IndexFunc(shapes, isShape)],
		size:         fixed.size,
		family:       lengthFamilies[slices.IndexFunc(lengthFamilies, isFamily)],
		odd:          fixed.odd,
		oddShare:     0.2,
		oracleVisits: 1e6,
	}
	if strings.HasPrefix(fixed.shape, "dense") { // These samples keep all their sources.
		t.oracleVisits = math.Inf(1)
	}
	return t
}

// addEdgesBack gives none, most or all of the edges of a directed sample an opposite edge.
func (s *Sample) addEdgesBack(rng *rand.Rand) {
	twoWayShare := pick(rng, 0, 0, 0.8, 1)
	// The range was fixed before the loop, so the new edges get no opposites in their turn.
	for e, u := range s.Tails {
		if rng.Float64() < twoWayShare {
			s.Path(s.Heads[e], u)
		}
	}
}

// drawLength draws the length of one edge from the family, and sometimes makes that length odd.
func (t sampleTraits) drawLength(rng *rand.Rand) float64 {
	length := t.family.draw(rng)
	if t.odd == nil || rng.Float64() >= t.oddShare {
		return length
	}
	if value := pick(rng, t.odd...); value != penalty {
		return value
	}
	// The sum with a penalty has room for only a few decimals. So a length gets none if it has more digits than those.
	hasFewDecimals := t.family.multiplier == 1 && length >= 0.1 && !strings.HasSuffix(t.family.name, " decades")
	if hasFewDecimals {
		return length + penalty
	}
	return length
}

// tinyWeight is a vertex weight whose traffic would underflow if it were divided among very many paths.
const tinyWeight = 1e-100

// maybeWeighVertices gives half of the samples vertex weights, of one of three kinds.
func (s *Sample) maybeWeighVertices(rng *rand.Rand) {
	const symmetric, extreme, fewTargets, kinds = 0, 1, 2, 3
	switch rng.IntN(2 * kinds) {
	case symmetric:
		s.Send = Drawn(rng, s.Vertices, 0, 1, 2.5)
		s.Receive = s.Send
	case extreme:
		s.Send = Drawn(rng, s.Vertices, 1e-60, 1e9, 0)
		s.Receive = Drawn(rng, s.Vertices, tinyWeight, 1, 0)
	case fewTargets: // One vertex in eight receives anything.
		s.Receive = Drawn(rng, s.Vertices, 0, 0, 0, 0, 0, 0, 0, 1)
	}
}

// maybeLimitDistance gives a third of the samples a cutoff, which is as long as some number of the family's edges.
func (s *Sample) maybeLimitDistance(rng *rand.Rand, family lengthFamily) {
	if !oneIn(rng, 3) {
		return
	}
	const beyondAllRoutes = 1e6
	cutoff := pick(rng, 2, 4, 10, 40, beyondAllRoutes)
	if family.draw != nil {
		// The oracle reads a number as the decimal that it prints as, so the product's rounding error is taken off.
		const sixDecimals = 1e6
		cutoff = math.Round(cutoff*family.draw(rng)*sixDecimals) / sixDecimals
	}
	s.Cutoff = &cutoff
}

// spareSources makes random vertices send nothing, until the oracle, which is slow, visits about so many edges.
func spareSources(rng *rand.Rand, s *Sample, visits float64) {
	// A search from every vertex would visit about every edge.
	affordableShare := visits / float64(len(s.Tails)*s.Vertices)
	if affordableShare >= 1 {
		return
	}
	s.Send = slices.Clone(s.Send) // Receive may be the same slice.
	if s.Send == nil {
		s.Send = Drawn(rng, s.Vertices, 1)
	}
	for v := range s.Send {
		if rng.Float64() > affordableShare {
			s.Send[v] = 0
		}
	}
	if s.Receive == nil && oneIn(rng, 3) { // Some samples stay symmetric, since engines save work on those.
		s.Receive = s.Send
	}
}

// IsRare reports whether a seed stands for one of the rare combinations.
func IsRare(seed uint64) bool { return rare[seed].size > 0 }

// InOtherUnit returns a copy of the sample with its lengths and its cutoff times a multiplier, and its decay to match.
// That must change no score.
func (s *Sample) InOtherUnit(multiplier float64) *Sample {
	other := *s
	other.Lengths = times(s.Lengths, multiplier)
	other.Decay = s.Decay / multiplier
	if s.Cutoff != nil {
		other.Cutoff = new(*s.Cutoff * multiplier)
	}
	return &other
}

// Beside returns a copy of a sample that has lengths, with one more component: a path of count vertices, which send
// and receive nothing, and whose edges have about the given length. That must change no score.
func (s *Sample) Beside(rng *rand.Rand, count int, length float64) *Sample {
	other := *s
	other.Tails, other.Heads = slices.Clone(s.Tails), slices.Clone(s.Heads)
	// The path has two new ends and count-2 new vertices between them, and so count-1 edges.
	other.Chain(other.Vertex(), other.Vertex(), count-2)
	other.Lengths = slices.Concat(s.Lengths, lengthsNear(rng, count-1, length))
	// A sample with trips has no weights, and none of its trips names a new vertex.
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

// lengthsNear draws so many lengths that have no common unit, from half to one and a half times the
// given length.
func lengthsNear(rng *rand.Rand, count int, length float64) []float64 {
	lengths := make([]float64, count)
	for i := range lengths {
		lengths[i] = length * (0.5 + rng.Float64())
	}
	return lengths
}

// times returns a copy of the lengths, each times the multiplier.
func times(lengths []float64, multiplier float64) []float64 {
	scaled := slices.Clone(lengths)
	for i := range scaled {
		scaled[i] *= multiplier
	}
	return scaled
}
