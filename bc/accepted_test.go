package bc_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"
)

func TestEachMeasureTakesJustTheOptionsThatItDocuments(t *testing.T) {
	ctx := t.Context()
	g := bc.Graph{Vertices: 3, Tails: []int32{0, 1}, Heads: []int32{1, 2}, Lengths: []float64{1, 2}}
	options := map[string]bc.Option{
		"edge scores":         bc.WithEdgeScores(),
		"endpoints":           bc.WithEndpoints(),
		"vertex weights":      bc.WithVertexWeights(nil, []float64{1, 2, 3}),
		"trips":               bc.WithTrips(bc.Trips{}),
		"values along routes": bc.WithAlong([]float64{1, 2}),
		"paths":               bc.WithPaths(),
		"zones":               bc.WithZones([]int32{0}),
		"cutoff":              bc.WithCutoff(2),
		"tolerance":           bc.WithTolerance(1e-9),
	}
	errorOf := func(_ any, err error) error { return err }
	for _, measure := range []struct {
		takes []string
		call  func(bc.Option) error
	}{
		{[]string{"vertex weights", "zones", "cutoff"}, func(o bc.Option) error {
			return errorOf(bc.Distances(ctx, g, bc.Sum, o))
		}},
		{[]string{"values along routes", "zones", "cutoff"}, func(o bc.Option) error {
			return bc.DistanceMatrix(ctx, g, nil, nil, make([]float64, 9), o)
		}},
		{[]string{"zones", "cutoff"}, func(o bc.Option) error {
			return errorOf(bc.PairsWithin(ctx, g, 1, nil, nil, o))
		}},
		{[]string{"values along routes", "paths", "zones", "cutoff"}, func(o bc.Option) error {
			return errorOf(bc.ShortestRoutes(ctx, g, nil, nil, o))
		}},
		{[]string{"edge scores", "zones", "tolerance"}, func(o bc.Option) error {
			return errorOf(bc.Estimate(ctx, g, bc.Goal{}, o))
		}},
		{[]string{"endpoints", "zones", "tolerance"}, func(o bc.Option) error {
			return errorOf(bc.GroupBetweenness(ctx, g, [][]int32{{1}}, o))
		}},
		{[]string{"zones"}, func(o bc.Option) error { return errorOf(bc.LocalEfficiency(ctx, g, o)) }},
		{[]string{"zones", "cutoff", "tolerance"}, func(o bc.Option) error {
			return errorOf(bc.LoadCentrality(ctx, g, o))
		}},
		{[]string{"zones"}, func(o bc.Option) error { return errorOf(bc.DistanceHistogram(ctx, g, 0, o)) }},
		{[]string{"zones"}, func(o bc.Option) error { return errorOf(bc.Diameter(ctx, g, o)) }},
		{[]string{"zones", "cutoff"}, func(o bc.Option) error { return errorOf(bc.Nearest(ctx, g, 1, nil, nil, o)) }},
		{[]string{"edge scores", "trips", "zones", "cutoff", "tolerance"}, func(o bc.Option) error {
			return errorOf(bc.SelectLink(ctx, g, bc.Through{}, bc.WithTrips(bc.Trips{}), o))
		}},
	} {
		for name, option := range options {
			if slices.Contains(measure.takes, name) {
				require.NoError(t, measure.call(option), name)
			} else {
				require.ErrorContains(t, measure.call(option), " no "+name)
			}
		}
	}
}

func TestAnOptionThatIsSetBackToItsDefaultIsNotRefused(t *testing.T) {
	_, err := bc.Diameter(t.Context(), testkit.Grid(2, 2).Graph(), bc.WithDecay(1), bc.WithDecay(0))
	require.NoError(t, err)
}

func TestOutwardSumsRoundFromTheSource(t *testing.T) {
	lengths := make([]float64, 2000)
	g := bc.Graph{Vertices: len(lengths) + 1, Lengths: lengths}
	for e := range int32(len(lengths)) {
		g.Tails = append(g.Tails, e)
		g.Heads = append(g.Heads, e+1)
		lengths[e] = 0.1 * float64(1+e%7)
	}
	sumOf := func(lengths []float64) (sum float64) {
		for _, length := range lengths {
			sum += length
		}
		return sum
	}
	got, err := bc.Distances(t.Context(), g, bc.Farthest|bc.Outward)
	require.NoError(t, err)
	for v := range 900 {
		require.Equal(t, sumOf(lengths[v:]), got.Farthest[v], v)
	}
	_, err = bc.Distances(t.Context(), g, bc.Farthest|bc.Outward, bc.WithEngine(bc.Sweep))
	require.ErrorContains(t, err, "use auto or search")
}
