package testkit

// This file holds calls of bc.Vitality to the oracle, which finds all routes again for each closure.
//
// A closure is one vertex or one edge that routes may no longer use. Its losses are sums over the
// pairs: Stranded is the weight of those left without a route, Detour is the extra distance of the
// others, Harmonic is the fall in 1/distance, and Gravity is the fall in exp(-Decay * distance). A
// Map is a sample whose vertices are lines and whose edges are turns.

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/oracle"
)

// Vitality calls bc.Vitality, and fails the test on an error.
func Vitality(t testing.TB, g bc.Graph, ofEdges bool, options ...bc.Option) *bc.Losses {
	t.Helper()
	if ofEdges {
		options = append(slices.Clone(options), bc.WithEdgeScores())
	}
	losses, err := bc.Vitality(t.Context(), g, options...)
	require.NoError(t, err)
	return losses
}

// RequireLosses checks up to so many of a sample's vertices, and as many of its edges. The library gets the lengths
// times a factor, which must change nothing but the unit of the losses.
func RequireLosses(t testing.TB, rng *rand.Rand, s *Sample, closures int, factor float64) {
	t.Helper()
	scaled := s.InOtherUnit(factor)
	for _, ofEdges := range []bool{false, true} {
		got := Vitality(t, scaled.Graph(), ofEdges, scaled.Options()...)
		closed := pickClosures(rng, got, closures)
		// These are the oracle's losses, in the sample's own unit. A detour grows with the factor,
		// and a reciprocal shrinks. Gravity stays the same, because InOtherUnit has scaled the decay
		// to match.
		want := s.Losses(ofEdges, closed)
		for i := range want {
			want[i].Detour *= factor
			want[i].Harmonic /= factor
		}
		requireLosses(t, want, got, closed, "edges", ofEdges, s)
		if s.Decay > 0 {
			wantGravity := column(want, func(l oracle.Loss) float64 { return l.Gravity })
			RequireClose(t, wantGravity, graph.Gather(got.Gravity, closed), "gravity of", closed, "edges", ofEdges, s)
		} else {
			require.Nil(t, got.Gravity)
		}
	}
}

// RequireLossesOnLines checks the closures of all lines of a map, and of up to so many of its turns,
// or as many as it has lines if that is more.
func RequireLossesOnLines(t testing.TB, rng *rand.Rand, m Map, turns int) {
	t.Helper()
	for _, ofEdges := range []bool{false, true} {
		got := Vitality(t, m.Graph(), ofEdges, m.Options(bc.WithLines(m.Lines))...)
		closed := pickClosures(rng, got, max(m.Vertices, turns))
		want := m.Oracle().Losses(ofEdges, closed)
		requireLosses(t, want, got, closed, "edges", ofEdges, m, m.Lines)
		if m.Decay > 0 {
			// On angular lines, gains and losses of gravity may cancel, so the error is set against the largest weight.
			largest := 1.0
			for _, amounts := range m.Trips {
				largest = max(largest, graph.Sum(amounts))
			}
			wantGravity := column(want, func(l oracle.Loss) float64 { return l.Gravity })
			require.InDeltaSlice(t, wantGravity, graph.Gather(got.Gravity, closed), 1e-12*largest, "%v %v", m, m.Lines)
		}
	}
}

// pickClosures returns all closures if they are few. Otherwise a third are those with the greatest detours, and the
// rest are drawn.
func pickClosures(rng *rand.Rand, losses *bc.Losses, count int) []int32 {
	all := graph.Ascending(len(losses.Detour))
	if len(all) <= count {
		return all
	}
	slices.SortStableFunc(all, func(a, b int32) int { return cmp.Compare(losses.Detour[b], losses.Detour[a]) })
	rest := all[count/3:]
	rng.Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
	return all[:count]
}

// requireLosses checks all losses but that of gravity.
func requireLosses(t testing.TB, want []oracle.Loss, got *bc.Losses, closed []int32, context ...any) {
	t.Helper()
	stranded := column(want, func(l oracle.Loss) float64 { return l.Stranded })
	RequireClose(t, stranded, graph.Gather(got.Stranded, closed), "stranded by", closed, context)
	detour := column(want, func(l oracle.Loss) float64 { return l.Detour })
	RequireClose(t, detour, graph.Gather(got.Detour, closed), "detour of", closed, context)
	harmonic := column(want, func(l oracle.Loss) float64 { return l.Harmonic })
	RequireClose(t, normalOrZero(harmonic), normalOrZero(graph.Gather(got.Harmonic, closed)),
		"harmonic of", closed, context)
}

// column returns one field of each of the losses.
func column(losses []oracle.Loss, field func(oracle.Loss) float64) []float64 {
	values := make([]float64, len(losses))
	for i, loss := range losses {
		values[i] = field(loss)
	}
	return values
}

// normalOrZero replaces the subnormal values, which have too few digits to be compared, by 0.
func normalOrZero(values []float64) []float64 {
	for i, value := range values {
		if math.Abs(value) < 0x1p-1022 {
			values[i] = 0
		}
	}
	return values
}
