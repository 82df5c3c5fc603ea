package sampling

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/oracle"
	"adaptivebc/bc/internal/paths"
)

// tyingLengths go through each kind of tie rule: none, whole, with a tolerance, lifted, and in tiers.
var tyingLengths = [][]float64{
	nil, nil, {1, 2}, {1, 2, 3, 7}, {0.1, 0.2, 0.3}, {0.1234567890123, 0.2469135780246, 0.3703703670369},
	{0, 1, 2}, {0, 0.1234567890123, 0.2469135780246}, {0.1, 0.2, 0.3, 1e18}, {1e-20, 0.1, 0.2, 0.3},
	{5e-324, 1, 1e308}, {1e15, 1e15 + 1, 2e15, 9e15},
}

func randomProblem(t *testing.T, rng *rand.Rand) *engine.Problem {
	g := graph.Edges{N: 3 + rng.IntN(14), Directed: rng.IntN(2) == 0}
	values := tyingLengths[rng.IntN(len(tyingLengths))]
	for range g.N + rng.IntN(2*g.N) {
		g.Tails, g.Heads = append(g.Tails, rng.Int32N(int32(g.N))), append(g.Heads, rng.Int32N(int32(g.N)))
		if values != nil {
			g.Lengths = append(g.Lengths, values[rng.IntN(len(values))])
		}
	}
	g, _ = g.Simple(t.Context())
	ones := graph.Filled(g.N, 1.0)
	p := &engine.Problem{
		Edges:   g,
		Demand:  engine.AllPairs{},
		Send:    ones,
		Receive: ones,
		Pieces:  []int32{0, int32(g.N)},
		TieRule: paths.Exactly(),
	}
	p.TieRule.Tolerance, p.WantEdges = metric.DefaultTolerance, rng.IntN(2) == 0
	return p
}

func calibratedParts(t *testing.T, split *block.Split) (parts []*block.Part) {
	for _, part := range split.Parts {
		if metric.Calibrate(t.Context(), &part.Problem) {
			parts = append(parts, part)
			continue
		}
		for _, piece := range part.Apart() {
			metric.Calibrate(t.Context(), &piece.Problem)
			parts = append(parts, piece)
		}
	}
	return parts
}

// everySample yields each sample that st can give, with the traffic that decides its chance.
func everySample(t *testing.T, st *stratum, yield func(traffic float64, credits []credit)) {
	drawer := st.newDrawer(t.Context())
	for source := range int32(st.N) {
		traffic := st.sending.weight(source)
		if traffic == 0 {
			continue
		}
		switch d := drawer.(type) {
		case sources:
			credits, _ := d.from(source, nil)
			yield(traffic, credits)
		case *pairs:
			for target := range int32(st.N) {
				if share := st.receiving.weight(target) / st.receiving.without(source); target != source && share > 0 {
					credits, _ := d.between(source, target, nil)
					yield(traffic*share, credits)
				}
			}
		}
	}
}

func TestMeanOfAllSamplesIsTheOraclesScore(t *testing.T) {
	rng, tiered, metByLength, rounds := rand.New(rand.NewPCG(16, 1)), 0, 0, 500
	if testing.Short() {
		rounds = 50
	}
	for range rounds {
		p := randomProblem(t, rng)
		definition := oracle.Problem{
			Vertices: p.N,
			Directed: p.Directed,
			Tails:    p.Tails,
			Heads:    p.Heads,
			Lengths:  slices.Clone(p.Lengths),
		}
		want, wantEdges := definition.Searched()
		split := block.Reduce(t.Context(), p)
		if rng.IntN(3) == 0 {
			split = block.Components(t.Context(), p)
		}
		settled, parts := split.Settled.Vertex, calibratedParts(t, split)
		if p.WantEdges {
			want, settled = wantEdges, split.Settled.Edge
		}
		for _, method := range []Method{Sources, Pairs} {
			s, got := New(t.Context(), parts, len(want), 0, method), slices.Clone(settled)
			for _, st := range s.strata {
				if st.TieRule.HasTiers() {
					tiered++
				} else if st.byPairs && st.Lengths != nil {
					metByLength++
				}
				everySample(t, st, func(traffic float64, credits []credit) {
					credited := map[int32]bool{}
					for _, c := range credits {
						if c.load > 1+1e-12 || credited[c.item] || s.Ways[c.item] == 0 {
							require.Failf(
								t,
								"a credit breaks the premises of the bound",
								"%v in %#v",
								credits,
								definition,
							)
						}
						got[c.item], credited[c.item] = got[c.item]+traffic*c.load, true
					}
				})
			}
			require.InDeltaSlice(t, want, got, 1e-10, "method %d, edges %v: %#v", method, p.WantEdges, definition)
		}
	}
	require.Positive(t, tiered)
	require.Positive(t, metByLength)
}

func TestPicksFollowTheWeights(t *testing.T) {
	const picks = 40000
	var sums runningSums
	weights, random := []float64{0, 3, 0, 1, 4, 2, 0}, rand.New(rand.NewPCG(16, 2))
	for _, weight := range weights {
		sums = sums.extended(weight)
	}
	for barred := int32(graph.None); int(barred) < len(weights); barred++ {
		want, total, counts := slices.Clone(weights), sums.total(), make([]float64, len(weights))
		pick := func() int32 { return sums.pick(random) }
		if barred != graph.None {
			want[barred], total = 0, total-weights[barred]
			pick = func() int32 { return sums.pickOther(random, barred) }
		}
		for range picks {
			counts[pick()]++
		}
		for i, weight := range want {
			expected := picks * weight / total
			require.InDelta(t, expected, counts[i], 4*math.Sqrt(expected), "index %d without %d", i, barred)
		}
	}
}

func TestPairWithMorePathsThanFloat64Counts(t *testing.T) {
	const diamonds = 1100
	g := graph.Edges{N: 3*diamonds + 1}
	for v := int32(0); v < 3*diamonds; v += 3 {
		g.Tails, g.Heads = append(g.Tails, v, v, v+1, v+2), append(g.Heads, v+1, v+2, v+3, v+3)
	}
	ones := graph.Filled(g.N, 1.0)
	part := block.Whole(
		&engine.Problem{Edges: g, Demand: engine.AllPairs{}, Send: ones, Receive: ones, TieRule: paths.Exactly()},
	)
	credits, _ := newPairs(t.Context(), newStratum(t.Context(), part)).between(0, 3*diamonds, nil)
	require.Len(t, credits, g.N-2)
	for _, c := range credits {
		require.Equal(t, []float64{1, 0.5, 0.5}[c.item%3], c.load)
	}
}
