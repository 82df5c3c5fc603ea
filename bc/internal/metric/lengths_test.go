package metric_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

// These tests follow the rule for lengths in docs/guarantees.md, line by line.

// cycle has the edge from v to v+1 at length lengths[v].
func cycle(lengths ...float64) *testkit.Sample {
	s := new(testkit.Sample)
	s.Chain(s.Vertex(), 0, len(lengths)-1)
	s.Lengths = lengths
	return s
}

// requireVertices checks the first scores with every engine that takes the tolerance.
func requireVertices(t *testing.T, want []float64, s *testkit.Sample, tolerance float64) {
	t.Helper()
	for _, engine := range s.Engines() {
		if tolerance >= 1e-14 && tolerance <= 1e-6 || engine == bc.Auto || engine == bc.Search {
			got := testkit.Score(t, s.Graph(), s.Options(bc.WithEngine(engine), bc.WithTolerance(tolerance))...)
			testkit.RequireClose(t, want, got.Vertices[:len(want)], engine, tolerance, s)
		}
	}
}

func TestARingOfZerosWithTwoChords(t *testing.T) {
	t.Parallel()
	s := cycle(make([]float64, 724)...).With(0, 2, 1).With(1, 3, 1e-9/3)
	requireVertices(t, slices.Repeat([]float64{2 * 65160.5}, 724), s, 1e-12)
}

func TestOtherComponentsChangeNothing(t *testing.T) {
	t.Parallel()
	s := cycle(0.1, 0.5, math.Nextafter(0.3, 1), 0.3)
	s.Add(cycle(1e-12, 1, 1, 1))
	requireVertices(t, []float64{2, 1, 0, 1}, s, 1e-12)
	requireVertices(t, []float64{1, 1, 1, 1}, cycle(100, 100, 101, 101).With(8, 9, 1), 0.02)

	rng := rand.New(rand.NewPCG(17, 17))
	palettes := slices.Concat(testkit.OrdinaryLengths[2:], testkit.AwkwardLengths, [][]float64{
		{1}, {0.1}, {100, 101, 99.5}, {1.0 / 3, 1, 1 + 1e-13},
		{1e12 + 1.5, 1e12 + 2, 1, 2, 3.5}, {1e13, 1e13 + 1, 2e13},
	})
	for range testkit.Rounds(1500) {
		s, other := testkit.RandomSample(rng, 14, palettes), testkit.RandomSample(rng, 14, palettes)
		s.Send, s.Receive = nil, nil
		if rng.IntN(2) == 0 {
			s.Cutoff = &testkit.Drawn(rng, 1, 0.3, 1, 2.5, 300, 1e18)[0]
		}
		tolerance := testkit.Drawn(rng, 1, 0, 1e-15, 1e-12, 1e-12, 1e-9, 0.02, 0.4)[0]
		alone := testkit.Score(t, s.Graph(), s.Options(bc.WithTolerance(tolerance))...)
		s.Add(other)
		requireVertices(t, alone.Vertices, s, tolerance)
	}
}

func TestOddLengthsTakeNoTieAway(t *testing.T) {
	t.Parallel()
	const third = 1.0 / 3
	requireVertices(t, []float64{6, 6, 4, 0, 0}, cycle(third, third, third, 1).With(0, 4, 1e-13).With(4, 3, 5), 1e-12)

	// Vertex 1 has half of the pair 0 and 2, whatever hangs on the far side of those.
	for exponent := -300.0; exponent <= 300; exponent++ {
		for _, tie := range [][4]float64{ // Each has three lengths and a tolerance.
			{0.1, 0.2, 0.3, 1e-12},
			{1, 1, 2 + 1e-13, 1e-12},
			{math.Sqrt2, math.Sqrt2, math.Sqrt(8), 1e-12},
			{1, 1.5, 2.5 + 1e-7, 1e-6},
		} {
			s := cycle(slices.Clone(tie[:3])...).With(0, 3, math.Pow(10, exponent)*math.Pi).With(3, 2, 7)
			s.Send, s.Receive = []float64{1, 0, 0, 0}, []float64{0, 0, 1, 0}
			requireVertices(t, []float64{0, 0.5}, s, tie[3])
		}
	}
}

func TestOddLengthsRankTheirRoutes(t *testing.T) {
	t.Parallel()
	for exponent := -300.0; exponent <= 300; exponent++ {
		odd := math.Pow(10, exponent) * math.Pi
		for _, s := range []*testkit.Sample{
			cycle(1.0/3, 2.0/3, odd, 2*odd, 0.75, 0.25),
			cycle(0.1, 0.2, odd, odd, 0.15, 0.15+1e-9),
			cycle(0.1, 0.2, 0, odd, 0.15, 0.15),
		} {
			s.Send, s.Receive = []float64{1, 0, 0, 0, 0, 0}, []float64{0, 0, 0, 1, 0, 0}
			requireVertices(t, []float64{0, 1, 1, 0, 0, 0}, s, 1e-12)
		}
	}
}

func TestZerosAmongFloat32Decimals(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(18, 18))
	s := testkit.ThinnedGrid(rng, 700)
	inFloat32 := make([]float64, len(s.Tails))
	for e := range s.Tails {
		if e%100 > 0 {
			inFloat32[e] = float64(float32(5+rng.IntN(40)) / 100)
		}
		s.Lengths = append(s.Lengths, inFloat32[e]*0x1p30) // whole, so the reference reads them to the last bit
	}
	vertices, edges := s.Searched()
	s.Lengths = inFloat32
	testkit.RequireScores(t, s, vertices, edges)
}

// turnedLattice has blocks of 100, whose lengths come from coordinates around an origin.
func turnedLattice(side int32, east, north float64) *testkit.Sample {
	s, sin, cos := testkit.Grid(side, side), math.Sin(0.5), math.Cos(0.5)
	place := func(v int32) (x, y float64) {
		column, row := 100*float64(v%side), 100*float64(v/side)
		return east + (column*cos - row*sin), north + (column*sin + row*cos)
	}
	for e, u := range s.Tails {
		x, y := place(u)
		otherX, otherY := place(s.Heads[e])
		s.Lengths = append(s.Lengths, math.Hypot(x-otherX, y-otherY))
	}
	return s
}

func TestRoundingThatDecidesTiesIsReported(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(19, 19))
	decimals := testkit.ThinnedGrid(rng, 400)
	decimals.Lengths = testkit.Drawn(rng, len(decimals.Tails), 0.1, 0.2, 0.3, 0.7)
	inFloat32 := *decimals
	inFloat32.Lengths = slices.Clone(decimals.Lengths)
	for e, length := range decimals.Lengths {
		inFloat32.Lengths[e] = float64(float32(length))
	}
	for rounded, meant := range map[*testkit.Sample]*testkit.Sample{
		turnedLattice(40, 585000, 4511000): testkit.Grid(40, 40),
		&inFloat32:                         decimals,
	} {
		tying := testkit.Score(t, rounded.Graph()).TyingTolerance
		require.Greater(t, tying, 1e-12, rounded.Lengths[:9])
		plan, err := bc.NewPlan(t.Context(), rounded.Graph())
		require.NoError(t, err)
		assert.Equal(t, tying, plan.Report().TyingTolerance)
		assert.Zero(t, testkit.Score(t, rounded.Graph(), bc.WithTolerance(tying)).TyingTolerance)
		assert.Zero(t, testkit.Score(t, rounded.Graph(), bc.WithTolerance(0)).TyingTolerance)
		requireVertices(t, testkit.Score(t, meant.Graph()).Vertices, rounded, tying)
	}
	requireVertices(t, testkit.Score(t, testkit.Grid(20, 20).Graph()).Vertices, turnedLattice(20, 0, 0), 1e-12)
}

func TestLengthsThatMeanWhatTheySayAreNotReported(t *testing.T) {
	t.Parallel()
	for seed := range uint64(testkit.Rounds(300)) {
		s, factor := testkit.DrawSample(rand.New(rand.NewPCG(seed, 20)), seed)
		for e := range s.Lengths {
			s.Lengths[e] *= factor
		}
		s.Cutoff, s.Send, s.Receive = nil, nil, nil
		_, reduction, err := plan.Reduce(t.Context(), s.Request(), s.Measure(false))
		require.NoError(t, err)
		assert.Zero(t, reduction.TyingTolerance, s.Name)
	}
}

func TestAFewOddLengthsKeepTheFastEngines(t *testing.T) {
	if testing.Short() {
		t.Skip("plans many large graphs")
	}
	t.Parallel()
	for name, odd := range map[string][]float64{
		"zeros": {0}, "connectors": {1e-9}, "unequal connectors": {1.234e-9, 1.9e-9, math.Pi * 1e-9}, "markers": {1e18},
		"a ladder": {1e-3, 1e-6, 1e-9, 1e-12}, "all of them": {0, 2.2e-16, 1e18},
		"a penalty": {1e12 + 61.5, 1e12 + 130.25},
	} {
		for _, cutoff := range []*float64{nil, new(900.0)} {
			rng, s := rand.New(rand.NewPCG(8, 8)), testkit.Grid(16, 25)
			s.Cutoff, s.Name = cutoff, name
			for e := range s.Tails {
				s.Lengths = append(s.Lengths, 50+100*rng.Float64())
				if e%70 == 0 {
					s.Lengths[e] = odd[e/70%len(odd)]
				}
			}
			s.Lengths[0], s.Lengths[24] = odd[len(odd)-1], odd[len(odd)-1] // the only ways out of a corner
			plan, err := bc.NewPlan(t.Context(), s.Graph(), s.Options(bc.WithEngine(bc.Sweep))...)
			require.NoError(t, err)
			assert.Equal(t, "sweep", plan.Report().LargestBlocks[0].Engine, name, cutoff)
			vertices, edges := s.Searched()
			testkit.RequireScores(t, s, vertices, edges)
		}
	}
}

func TestEqualLengthsAndAnIdleCutoffPlanLikeNone(t *testing.T) {
	s := testkit.Attachment(rand.New(rand.NewPCG(21, 21)), 700, 2)
	blocks := func(lengths []float64, options ...bc.Option) []bc.BlockReport {
		s.Lengths = lengths
		plan, err := bc.NewPlan(t.Context(), s.Graph(), options...)
		require.NoError(t, err)
		return plan.Report().LargestBlocks
	}
	equal := slices.Repeat([]float64{0.7}, len(s.Tails))
	assert.Equal(t, blocks(nil), blocks(equal, bc.WithCutoff(100)))
	assert.Equal(t, blocks(nil), blocks(equal, bc.WithTolerance(0)))
	assert.Equal(t, blocks(nil, bc.WithCutoff(3)), blocks(equal, bc.WithCutoff(2.1)))
}

func TestTinyDemandsOverManyPaths(t *testing.T) {
	t.Parallel()
	const layers = 490
	s, _, _ := testkit.Layered(layers, true)
	s.MayGiveUp = true
	s.Send, s.Receive = make([]float64, s.Vertices), make([]float64, s.Vertices)
	s.Send[0], s.Receive[3], s.Receive[s.Vertices-1] = 1, 1, 1e-100
	vertices, edges := s.Searched()
	require.InEpsilon(t, 1e-100/3, vertices[s.Vertices/2], 1e-11)
	testkit.RequireScores(t, s, vertices, edges)
	testkit.RequireEveryJob(t, s, vertices, edges, true)
}

func TestWholeLengthsAtTheLimitsOfNarrowRows(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(22, 22))
	for round := range testkit.Rounds(120) {
		limit := float64(simd.MaxWholeDistance)
		step := math.Floor(limit / float64(1+rng.IntN(12)))
		s := testkit.RandomSample(rng, 12, [][]float64{{1, step - 1, step, step + 1}})
		if round%3 == 0 {
			s.Cutoff = &testkit.Drawn(rng, 1, limit-1, limit, limit+1, step)[0]
		}
		vertices, edges := s.Scores()
		testkit.RequireEveryJob(t, s, vertices, edges, true)
	}
}

func TestClosedDetoursCarryNothing(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(23, 23))
	for _, directed := range []bool{false, true} {
		s := new(testkit.Sample)
		s.Vertices, s.Directed = 1200, directed
		for e := range 14 * s.Vertices {
			s.With(int32(e/14), rng.Int32N(1200), float64(1+rng.IntN(300)))
		}
		p := testkit.Calibrated(t, s, true).Problem
		metric.CloseDetours(t.Context(), p)
		open := new(testkit.Sample)
		open.Vertices, open.Directed, open.Tails, open.Heads, open.Lengths = p.N, directed, p.Tails, p.Heads, p.Lengths
		closed := len(slices.DeleteFunc(slices.Clone(p.Lengths), func(x float64) bool { return !math.IsInf(x, 1) }))
		require.Greater(t, closed, p.M()/50)

		s.Send = testkit.Drawn(rng, s.Vertices, append(make([]float64, 100), 1)...)
		open.Send = s.Send
		want, _ := s.Searched()
		got, _ := open.Searched()
		testkit.RequireClose(t, want, got)
	}
}

func TestWholeLengthsStayExactBesideLargerOnes(t *testing.T) {
	t.Parallel()
	for whole := 0x1p40; whole < 0x1p53; whole *= 2 {
		for _, larger := range []float64{0x1p54, 1e17, 1e18, 0x1p60, 1e19} {
			s := cycle(whole, whole, whole, whole+1).With(0, 4, larger).With(4, 2, larger)
			s.With(4, 5, whole).With(5, 2, larger)
			s.Send, s.Receive = []float64{1, 0, 0, 0, 0, 0}, []float64{0, 0, 1, 0, 0, 0}
			requireVertices(t, []float64{0, 1, 0, 0}, s, 1e-12)
		}
	}
}

func TestACutoffBeyond2To53KeepsItsLastDigits(t *testing.T) {
	t.Parallel()
	const long = 1 << 52
	for spare, want := range map[float64][]float64{0: {0, 2, 2, 0}, 2: {0, 2, 2, 0}, 4: {0, 4, 4, 0}, 6: {0, 4, 4, 0}} {
		s := new(testkit.Sample).With(0, 1, long+1).With(1, 2, long+2).With(2, 3, long+1)
		s.Cutoff = new(3*long + spare)
		requireVertices(t, want, s, 1e-12)
	}
}

func TestATieAcrossTheBorderOfTwoTiers(t *testing.T) {
	t.Parallel()
	// Under one of the long lengths, a tier ends between 0.2 and 0.1. The tiny ones leave no room to
	// rank routes by one number.
	for long := 25.1; long < 1000; long *= 2 {
		s, last := cycle(0.1, 0.2, 0.3).With(0, 3, long), int32(3)
		for length := long / math.Pi; length > 1e-40; length, last = length/(7*math.E), last+1 {
			s = s.With(last, last+1, length)
		}
		s = s.With(last, 2, long)
		require.True(t, testkit.Calibrated(t, s, true).Problem.TieRule.HasTiers())
		testkit.RequireOracle(t, s)
	}
}

func TestZerosDoNotMoveTheCutoff(t *testing.T) {
	t.Parallel()
	const edges = 2000
	rng := rand.New(rand.NewPCG(24, 24))
	for _, odd := range []float64{0, 1e-30} {
		s, total := testkit.Grid(1, edges+1), 0.0
		for range edges / 2 {
			length := 1 + rng.Float64()
			s.Lengths = append(s.Lengths, length, odd)
			total += length
		}
		s.Trips = map[[2]int32][]float64{{0, edges}: {1}}
		for cutoff, unrouted := range map[float64]float64{total * (1 - 1e-9): 1, total * (1 + 1e-9): 0} {
			s.Cutoff = &cutoff
			assert.Equal(t, unrouted, testkit.Score(t, s.Graph(), s.Options()...).Unrouted, odd)
		}
	}
}

func TestManyZerosKeepTheFastEnginesIfEachRouteHasFew(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(25, 25))
	s := testkit.Grid(50, 50)
	s.Cutoff = new(400.0)
	for e := range s.Tails {
		s.Lengths = append(s.Lengths, 50+100*rng.Float64())
		if e%11 == 0 {
			s.Lengths[e] = 0
		}
	}
	// A target exactly at the cutoff, behind two zeros.
	end := int32(s.Vertices)
	s.With(0, end, 0).With(end, end+1, 400).With(end+1, end+2, 0)
	assert.True(t, testkit.Calibrated(t, s, true).Problem.TieRule.Plain())
	vertices, edges := s.Searched()
	testkit.RequireScores(t, s, vertices, edges)
}
