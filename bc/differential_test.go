package bc_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/group"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

// The differential test holds whole calls and single engines to the exact reference, on graphs large
// enough for every reduction and engine to switch on. DIFFERENTIAL_TIME=10m makes it go on to new
// seeds for that long.
func TestDifferential(t *testing.T) {
	duration, _ := time.ParseDuration(os.Getenv("DIFFERENTIAL_TIME"))
	seeds := testkit.Rounds(testkit.QuickSeeds)
	for seed, start := 0, time.Now(); seed < seeds || time.Since(start) < duration; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { requireDifferential(t, uint64(seed)) })
	}
}

// A draw is of betweenness for all pairs every other time, and otherwise of one of these. Each gets a
// sample as the reference reads it, and calls rescale before the library does.
var otherMeasures = []func(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64){
	requireTrips, requireDecay, requireGroup, requireDistances, requireDistances,
	requireMatrix, requireRoutes, requireLocalEfficiency, requireExtremes, requireVitality,
	requireSelectLink, requireNearest, requireLoadCentrality, requireHistogram,
}

func requireDifferential(t *testing.T, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 15))
	s, factor := testkit.DrawSample(rng, seed)
	rescale := func() float64 {
		for e := range s.Lengths {
			s.Lengths[e] *= factor
		}
		if s.Cutoff != nil {
			*s.Cutoff *= factor
		}
		s.Decay /= factor
		return factor
	}
	if seed%9 == 8 && !testkit.IsRare(seed) {
		s.DrawZones(rng)
	}
	if seed%4 == 3 && s.Vertices < 1000 && !testkit.IsRare(seed) {
		s.GrowTrees(rng, s.Vertices*(1+rng.IntN(2)))
		s.Name += ", with trees"
	}
	isas := simd.Available
	t.Setenv("ADAPTIVEBC_SIMD", isas[max(0, len(isas)-1-int(seed%5)/2)].String())
	// Shapes take turns by the seed, so the measures skip one at the end of each round of shapes.
	if turn := int(seed) + int(seed)/testkit.ShapeCount; turn%2 == 1 && !testkit.IsRare(seed) {
		otherMeasures[turn/2%len(otherMeasures)](t, rng, s, rescale)
		return
	}
	vertices := requireLoads(t, s, rescale, testkit.IsRare(seed) || s.Vertices < 1000 || seed%4 == 0)
	if s.Lengths != nil && !testkit.IsRare(seed) {
		neighbour := neighbours[rng.IntN(len(neighbours))]
		beside := s.Beside(rng, neighbour.size, neighbour.length)
		got := testkit.Score(t, beside.Graph(), beside.Options()...)
		testkit.RequireClose(t, vertices, got.Vertices[:s.Vertices], neighbour, s)
	}
}

// neighbours are components that are put beside a sample, and must change none of its scores. Their size is a number
// of vertices or lines, and only angular lines turn.
var neighbours = []struct {
	size            int
	length, degrees float64
}{
	{size: 2, length: 1e-10, degrees: 90},
	{size: 3, length: 0, degrees: 0},
	{size: 2000, length: 100, degrees: 1e4},
	{size: 50, length: 1e15, degrees: 90},
}

// TestDifferentialOnLines holds maps to the exact reference as they are drawn, in another unit, and beside another
// component. The reference lists every route, so the maps are small.
func TestDifferentialOnLines(t *testing.T) {
	t.Parallel()
	for seed := range uint64(testkit.Rounds(600)) {
		rng := rand.New(rand.NewPCG(seed, 31))
		m := testkit.RandomMap(rng, 2+rng.IntN(13))
		if seed%2 == 0 {
			m.DrawOddLengths(rng)
		}
		if seed%3 == 0 {
			m.Decay = 0.01
		}
		scores, _ := m.Oracle().Scores()
		reach := m.Oracle().Reach()
		count, depth := m.Oracle().Syntax()
		scaled := m.InOtherUnit(testkit.Drawn(rng, 1, 1.0/3, 1/0.3048, math.Pi*1e-5, 1e4/7)[0])
		neighbour := neighbours[rng.IntN(len(neighbours))]
		for name, variant := range map[string]testkit.Map{
			"as drawn":        m,
			"in another unit": scaled,
			"beside another":  m.Beside(rng, neighbour.size, neighbour.length, neighbour.degrees),
		} {
			options := variant.Options(bc.WithLines(variant.Lines))
			got := testkit.Score(t, variant.Graph(), options...)
			testkit.RequireClose(t, scores, got.Vertices[:m.Vertices], name, seed, m, m.Lines)
			totals, err := bc.Distances(t.Context(), variant.Graph(), bc.Reached|bc.Gravity, options...)
			require.NoError(t, err)
			testkit.RequireClose(t, reach, totals.Reached[:m.Vertices], "reach", name, seed, m, m.Lines)
			if m.Lines.Lengths != nil && m.Decay == 0 {
				segments, err := bc.SpaceSyntax(t.Context(), variant.Graph(), options...)
				require.NoError(t, err)
				testkit.RequireClose(t, scores, segments.Choice[:m.Vertices], "choice", name, seed, m, m.Lines)
				testkit.RequireClose(t, count, segments.Count[:m.Vertices], "count", name, seed, m, m.Lines)
				testkit.RequireClose(t, depth, segments.Depth[:m.Vertices], "depth", name, seed, m, m.Lines)
			}
		}
	}
}

// requireLoads returns the right scores of the vertices.
func requireLoads(t *testing.T, s *testkit.Sample, rescale func() float64, everyJob bool) []float64 {
	vertices, edges := s.Searched()
	rescale()
	testkit.RequireScores(t, s, vertices, edges)
	if everyJob {
		testkit.RequireEveryJob(t, s, vertices, edges, len(edges)%3 > 0)
	}
	return vertices
}

// drawAffordableTrips starts them only where the sample sends, which is all that the reference can afford.
func drawAffordableTrips(rng *rand.Rand, s *testkit.Sample) {
	send := s.Send
	s.DrawTrips(rng, s.Vertices*(1+rng.IntN(30)))
	maps.DeleteFunc(s.Trips, func(pair [2]int32, _ []float64) bool { return send != nil && send[pair[0]] == 0 })
}

func requireSelectLink(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	s.Endpoints = false
	drawAffordableTrips(rng, s)
	through, isSelected := s.DrawThrough(rng)
	want := s.SelectedBySearch(isSelected)
	rescale()
	testkit.RequireSelected(t, s, s.Request(), through, want)
}

func requireNearest(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	raiseTinyLengths(s)
	s.Receive = testkit.Drawn(rng, s.Vertices, append(make([]float64, 4<<rng.IntN(6)), 1)...)
	want := s.DrawNearest(rng, s.Ranked)
	factor := rescale()
	want.Require(t, s, s.Request(), factor)
}

func requireTrips(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	drawAffordableTrips(rng, s)
	unrouted := s.Unrouted()
	requireLoads(t, s, rescale, true)
	testkit.RequireClose(t, []float64{unrouted}, []float64{testkit.Score(t, s.Graph(), s.Options()...).Unrouted}, s)
}

func requireDecay(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	drawMildDecay(rng, s)
	requireLoads(t, s, rescale, true)
}

// drawMildDecay keeps all factors either far above the least float64, or 0.
func drawMildDecay(rng *rand.Rand, s *testkit.Sample) {
	s.Decay = testkit.Drawn(rng, 1, 0.001, 0.05)[0]
	ordinary := slices.DeleteFunc(slices.Clone(s.Lengths), func(x float64) bool { return x > 1e100 })
	if len(ordinary) > 0 {
		s.Decay /= max(1, slices.Max(ordinary))
	}
}

func requireGroup(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	s.Cutoff = nil
	members := append(s.DrawGroup(rng), s.Tails[rng.IntN(len(s.Tails))])
	want, candidate := s.Meeting(members), s.Heads[rng.IntN(len(s.Heads))]
	withCandidate := s.Meeting(append(slices.Clone(members), candidate))
	rescale()
	r, meeting := group.Meeting(*s.Request(), members, true)
	got, err := plan.Compute(t.Context(), r, meeting)
	require.NoError(t, err)
	testkit.RequireClose(t, []float64{want}, []float64{got.Lost}, members, s)
	r, meeting = group.Meeting(*s.Request(), members, true) // A measure serves one request, and remembers its trees.
	testkit.CheckEveryJob(t, s, testkit.NewWhole(t, r, meeting), func(method string, got *betweenness.Result) {
		testkit.RequireClose(t, []float64{want}, []float64{got.Lost}, method, members, s)
	})
	gains := testkit.NewWhole(t, r, group.Gains(members))
	testkit.CheckEveryJob(t, s, gains, func(method string, got *betweenness.Result) {
		withGain := want + got.Vertices[candidate]
		testkit.RequireClose(t, []float64{withCandidate}, []float64{withGain}, method, members, candidate, s)
	})
}

func requireDistances(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	s.Endpoints = false
	raiseTinyLengths(s)
	const all = bc.Reached | bc.Sum | bc.Reciprocals | bc.Farthest
	measures := []bc.Measure{bc.Reached | bc.Sum, bc.Reached | bc.Farthest, bc.Reciprocals, all, all | bc.Gravity}
	measure := measures[rng.IntN(len(measures))]
	if measure&bc.Gravity != 0 {
		drawMildDecay(rng, s)
	}
	want, incoming := s.Totals(false), s.Totals(true)
	factor := rescale()
	for _, totals := range []*bc.Totals{want, incoming} {
		for v := range s.Vertices {
			totals.Sum[v] *= factor
			totals.Reciprocals[v] /= factor
			totals.Farthest[v] *= factor
		}
	}
	got, err := bc.Distances(t.Context(), s.Graph(), measure|bc.Incoming, s.Options()...)
	require.NoError(t, err)
	testkit.RequireTotals(t, incoming, got, measure, s)
	testkit.RequireEveryTotals(t, s, want, measure)
}

// raiseTinyLengths is for measures of distances, which would refuse them beside 1e300.
func raiseTinyLengths(s *testkit.Sample) {
	for e, length := range s.Lengths {
		if length > 0 && length < 1e-200 {
			s.Lengths[e] = 1e-200
		}
	}
}

func requireMatrix(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	raiseTinyLengths(s)
	if rng.IntN(2) == 0 {
		s.Receive = testkit.Drawn(rng, s.Vertices, append(make([]float64, 1<<rng.IntN(8)), 1)...)
	}
	want := s.Matrix(rng)
	want.Require(t, s, rescale())
}

func requireRoutes(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	raiseTinyLengths(s)
	want := s.Routes(rng)
	want.Require(t, s, rescale())
}

func requireLoadCentrality(t *testing.T, _ *rand.Rand, s *testkit.Sample, rescale func() float64) {
	want := s.Load()
	rescale()
	testkit.RequireLoadCentrality(t, s, want)
}

// requireHistogram mostly draws a width near some edge's length. Whole lengths may get none, and then keep their unit.
func requireHistogram(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	raiseTinyLengths(s)
	isFractional := func(length float64) bool { return length != math.Trunc(length) }
	if !slices.ContainsFunc(s.Lengths, isFractional) && rng.IntN(2) == 0 {
		testkit.RequireHistogram(t, s, 0, s.RightHistogram(0))
		return
	}
	width := testkit.Drawn(rng, 1, 0.01, 0.5, 1, 10)[0]
	if s.Lengths != nil {
		width *= min(max(testkit.Drawn(rng, 1, s.Lengths...)[0], 1e-3), 1e15)
	}
	want := s.RightHistogram(width)
	if factor := rescale(); s.Lengths != nil {
		width *= factor
	}
	testkit.RequireHistogram(t, s, width, want)
}

// requireLocalEfficiency closes some triangles, and keeps as many edges as the reference can afford.
func requireLocalEfficiency(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	edges, degrees, work := 0, make([]int, s.Vertices), 0
	for ; edges < len(s.Tails) && work < 30_000; edges++ {
		for _, v := range []int32{s.Tails[edges], s.Heads[edges]} {
			degrees[v], work = degrees[v]+1, work+degrees[v]
		}
	}
	s.Tails, s.Heads = s.Tails[:edges], s.Heads[:edges]
	for e := 1; e < edges; e += 1 + rng.IntN(6) {
		s.Path(s.Heads[e-1], s.Heads[e])
	}
	if s.Lengths != nil {
		s.Lengths = testkit.Drawn(rng, len(s.Tails), s.Lengths...)
	}
	for e, length := range s.Lengths {
		s.Lengths[e] = max(length, 1e-200)
	}
	rescale()
	want := s.LocalEfficiency()
	for _, e := range []bc.Engine{bc.Auto, bc.Search, bc.Sweep} {
		got, err := bc.LocalEfficiency(t.Context(), s.Graph(), bc.WithEngine(e), bc.WithZones(s.Zones))
		require.NoError(t, err)
		testkit.RequireClose(t, want, got, e, s)
	}
}

// requireExtremes mostly makes the graph connected. The reference cannot afford all sources, so it goes by the
// totals, which other draws hold to that.
func requireExtremes(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	s.Zones = nil
	if s.Directed || rng.IntN(2) == 0 {
		for v := range int32(s.Vertices) {
			s.Path(v, (v+1)%int32(s.Vertices))
		}
	}
	if s.Lengths != nil {
		s.Lengths = append(s.Lengths, testkit.Drawn(rng, len(s.Tails)-len(s.Lengths), s.Lengths...)...)
	}
	raiseTinyLengths(s)
	rescale()
	all, err := bc.Distances(t.Context(), s.Graph(), bc.Reached|bc.Farthest)
	require.NoError(t, err)
	testkit.RequireExtremes(t, s, all)
}

// requireVitality keeps a few sources, since the reference searches from each of them again for each closure.
func requireVitality(t *testing.T, rng *rand.Rand, s *testkit.Sample, rescale func() float64) {
	const sources, closures = 6, 9
	s.Endpoints = false
	raiseTinyLengths(s)
	send := make([]float64, s.Vertices)
	for range sources {
		send[rng.IntN(s.Vertices)] = testkit.Drawn(rng, 1, 1, 2.5)[0]
	}
	s.Send = send
	if rng.IntN(3) == 0 { // In an undirected graph, one pair then counts for its opposite too.
		s.Receive = send
	}
	if rng.IntN(4) == 0 {
		s.DrawTrips(rng, 30*s.Vertices)
		maps.DeleteFunc(s.Trips, func(pair [2]int32, _ []float64) bool { return pair[0] >= sources })
	}
	if rng.IntN(2) == 0 {
		drawMildDecay(rng, s)
	}
	asDrawn := s.InOtherUnit(1)
	testkit.RequireLosses(t, rng, asDrawn, closures, rescale())
}

func TestTheTwoReferencesAgree(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(16, 16))
	for round := range testkit.Rounds(300) {
		s := testkit.RandomSample(rng, 14, slices.Concat(testkit.OrdinaryLengths, testkit.AwkwardLengths))
		s.Endpoints = round%3 == 0
		if round%2 == 0 {
			s.Cutoff = &testkit.Drawn(rng, 1, 0, 0.3, 2, 2.5, 1e18)[0]
		}
		wantVertices, wantEdges := s.Scores()
		vertices, edges := s.Searched()
		testkit.RequireClose(t, wantVertices, vertices, s)
		testkit.RequireClose(t, wantEdges, edges, s)
	}
}
