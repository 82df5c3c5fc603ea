package testkit

// This file checks the lists of each source's k nearest targets.
//
// The helper drawList lists the vertices of positive weight in random order, with some repeats, or
// gives nil for nil weights. In a list, nil stands for all vertices, which listOrAll spells out, and
// firstMentions drops the repeats. The measure has two methods, a search of its own and a selection
// from the list of all pairs, and a whole call takes the cheaper.

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/matrix"
	"adaptivebc/bc/internal/measure/nearest"
	"adaptivebc/bc/internal/oracle"
	"adaptivebc/bc/internal/plan"
)

// Nearest is a question for the nearest targets, with the oracle's ranking of all targets for each source.
type Nearest struct {
	matrix.Selection
	k       int
	sources []int32 // without repeats, and with all vertices in place of nil
	ranked  map[int32][]oracle.Pair
}

// DrawNearest draws k, and selects the vertices that send anything as sources and those that receive
// anything as targets. It then takes the sample's vertex weights and Endpoints away. The function
// rank is the oracle's Ranked, which gives each source the targets in its reach, the nearest first.
func (s *Sample) DrawNearest(rng *rand.Rand, rank func(targets []int32) map[int32][]oracle.Pair) *Nearest {
	n := &Nearest{k: pick(rng, 1, 1, 2, 3, 10, 50)}
	n.Sources = drawList(rng, s.Send)
	n.Targets = drawList(rng, s.Receive)
	n.sources = firstMentions(listOrAll(n.Sources, s.Vertices), s.Vertices)
	n.ranked = rank(firstMentions(listOrAll(n.Targets, s.Vertices), s.Vertices))
	s.Send = nil
	s.Receive = nil
	s.Endpoints = false
	return n
}

// Require holds a whole call, and each method, to the oracle. The request must be the sample's, but may have lines.
// Its lengths must have been multiplied by scale since n was drawn.
func (n *Nearest) Require(t testing.TB, s *Sample, request *plan.Request, scale float64) {
	t.Helper()
	// If the request has no lines, its Ends are nil, and this option does nothing.
	options := s.Options(bc.WithLines(bc.Lines{Ends: request.Ends, Lengths: request.LineLengths}))
	rows, err := bc.Nearest(t.Context(), s.Graph(), n.k, n.Sources, n.Targets, options...)
	// A distance beyond float64 must be refused, with the advice to use a larger unit.
	if n.overflows(scale) {
		require.ErrorContains(t, err, "larger unit")
		return
	}
	require.NoError(t, err)
	n.requireRows(t, s, scale, nearest.Cheapest, rows)
	for _, method := range []nearest.Method{nearest.BySearch, nearest.FromPairs} {
		rows, err := nearest.Find(t.Context(), request, n.Selection, n.k, method)
		require.NoError(t, err)
		n.requireRows(t, s, scale, method, rows)
	}
}

// wanted returns the right row of a source.
func (n *Nearest) wanted(source int32) []oracle.Pair {
	return n.ranked[source][:min(n.k, len(n.ranked[source]))]
}

// overflows reports whether the right result has a distance that float64 cannot hold.
func (n *Nearest) overflows(scale float64) bool {
	isTooFar := func(pair oracle.Pair) bool { return math.IsInf(scale*pair.Distance, 1) }
	return slices.ContainsFunc(n.sources, func(source int32) bool {
		return slices.ContainsFunc(n.wanted(source), isTooFar)
	})
}

// requireRows checks that each source's row has the oracle's targets in the oracle's order, at scale times their
// distances. The method serves only the message of a failure.
func (n *Nearest) requireRows(t testing.TB, s *Sample, scale float64, method nearest.Method, got []matrix.Row) {
	require.Len(t, got, len(n.sources))
	for i, source := range n.sources {
		want := n.wanted(source)
		rightTargets := slices.EqualFunc(want, got[i].Targets, func(pair oracle.Pair, target int32) bool {
			return pair.Target == target
		})
		rightDistances := slices.EqualFunc(want, got[i].Distances, func(pair oracle.Pair, distance float64) bool {
			return isNear(scale*pair.Distance, distance)
		})
		if got[i].Source != source || !rightTargets || !rightDistances {
			require.Failf(t, "wrong nearest targets", "%v, not %v: method %d, targets %v, %v",
				got[i], want, method, n.Targets, s)
		}
	}
}
