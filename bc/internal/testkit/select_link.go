package testkit

// This file checks select-link analyses, which load only those routes of a table of trips that use a
// selected edge or vertex. The library gives the amount of each row that takes such routes, and the
// oracle gives it for each pair of an origin and a destination. CheckEveryEngine computes a measure
// once with each engine, and hands each result to a function, together with the name of the method.

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/oracle"
	"adaptivebc/bc/internal/plan"
)

// DrawThrough selects one edge, a few or most of them, and now and then a vertex. The second result marks the edges
// that are selected, by themselves or by an end.
func (s *Sample) DrawThrough(rng *rand.Rand) (through bc.Through, isSelected []bool) {
	edges := len(s.Tails)
	for range min(edges, pick(rng, 1, 3, 1+edges/8, edges)) {
		through.Edges = append(through.Edges, rng.Int32N(int32(edges)))
	}
	if oneIn(rng, 3) {
		through.Vertices = []int32{s.anyVertex(rng)}
	}
	isSelected = make([]bool, edges)
	for e := range int32(edges) {
		hasSelectedEnd := slices.Contains(through.Vertices, s.Tails[e]) || slices.Contains(through.Vertices, s.Heads[e])
		isSelected[e] = hasSelectedEnd || slices.Contains(through.Edges, e)
	}
	return through, isSelected
}

// RequireSelected holds a select-link analysis of the sample's trips to the oracle's, as a whole call and with every
// engine. The request must be the sample's, but may have lines.
func RequireSelected(t testing.TB, s *Sample, request *plan.Request, through bc.Through, want oracle.Selected) {
	t.Helper()
	// This lists the sample's trips as rows, in the same order in which its options pass them to a
	// call.
	trips := s.table()
	check := func(method string, got *betweenness.SelectedResult) {
		RequireClose(t, want.Vertices, got.Vertices, method, through, s)
		RequireClose(t, want.Edges, got.Edges, method, "edges", through, s)
		// Several rows may have one pair, so their amounts are added up before the comparison.
		byPair := map[[2]int32]float64{}
		for row, amount := range got.Amounts {
			if amount != 0 {
				byPair[[2]int32{trips.Origins[row], trips.Destinations[row]}] += amount
			}
		}
		require.Equal(t, len(want.Pairs), len(byPair), "pairs: %v %v %v", method, through, s)
		var wantAmounts, gotAmounts []float64
		for pair, amount := range want.Pairs {
			wantAmounts = append(wantAmounts, amount)
			gotAmounts = append(gotAmounts, byPair[pair])
		}
		RequireClose(t, wantAmounts, gotAmounts, method, "pairs", through, s)
	}

	// If the request has no lines, its Ends are nil, and this option does nothing.
	options := s.Options(bc.WithLines(bc.Lines{Ends: request.Ends, Lengths: request.LineLengths}))
	flows, err := bc.SelectLink(t.Context(), s.Graph(), through, options...)
	require.NoError(t, err)
	check("a call", &betweenness.SelectedResult{Vertices: flows.Vertices, Edges: flows.Edges, Amounts: flows.Amounts})
	// The trips without any route must be those that plain betweenness reports.
	unrouted := []float64{Score(t, s.Graph(), options...).Unrouted}
	RequireClose(t, unrouted, []float64{flows.Unrouted}, "unrouted", s)

	measure := &betweenness.SelectLink{
		Trips:    betweenness.Trips(trips),
		Edges:    through.Edges,
		Vertices: through.Vertices,
	}
	CheckEveryEngine(t, request, spoilingShares{measure}, func(method string, got *betweenness.SelectedResult) {
		check(method, got)
		RequireClose(t, unrouted, []float64{got.Lost}, method, "unrouted", s)
		// An engine that always left its tasks to scalar search would pass the checks above, so that
		// is checked too.
		if request.Ends == nil { // The sample alone does not tell which tie rule its lines get.
			s.requireNoneGivenUp(t, got.Redone, method)
		}
	})
}

// spoilingShares spoils the shares of the trips once it has collected them, so that the next engine cannot pass on
// shares that it left alone.
type spoilingShares struct{ *betweenness.SelectLink }

// Collect returns the measure's result, and then overwrites with NaN the share that the engine has
// stored for each row of the table of trips.
func (m spoilingShares) Collect(ctx context.Context, s *plan.Solution) (*betweenness.SelectedResult, error) {
	result, err := m.SelectLink.Collect(ctx, s)
	for _, part := range s.Parts {
		for _, row := range part.Trips().Rows {
			part.SelectLink().Shares[row] = math.NaN()
		}
	}
	return result, err
}
