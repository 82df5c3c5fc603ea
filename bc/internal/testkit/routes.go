package testkit

// This file checks the routes of listed pairs, and the matrix of sums along routes.
//
// A table is a list of rows, each with a source and a target. Every edge has a value beside its
// length, and Along is the sum of the values on a route, averaged over tied routes. The oracle's
// RoutesFrom has the Distances and Along from one source, by target. CheckEveryEngine computes a
// measure once with each engine, and hands each result to a function, together with the name of the
// method.

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/matrix"
	"adaptivebc/bc/internal/measure/routes"
	"adaptivebc/bc/internal/oracle"
)

// largestValue bounds the size of the values that DrawValues returns.
const largestValue = 1000

// DrawValues returns so many values to sum along routes. They are whole or not, and some are 0 or negative.
func DrawValues(rng *rand.Rand, count int) []float64 {
	return Drawn(rng, count, 0, 1, 2, -3, 0.1, -0.7, 123.456, largestValue)
}

// IsNearSum reports whether a sum of values from DrawValues is right. Its terms can cancel, so it is held to a share of
// the largest term too. Infinity is near only to itself.
func IsNearSum(want, got float64) bool {
	if math.IsInf(want, 1) {
		return got == want
	}
	return math.Abs(got-want) <= 1e-11*(math.Abs(want)+largestValue)
}

// Routes holds the oracle's routes for a table, and for a matrix.
type Routes struct {
	table     routes.Table
	selection matrix.Selection
	values    []float64
	bySource  map[int32]*oracle.RoutesFrom
}

// Routes draws a value for each edge, and a table whose sources are vertices that sent anything. The table has many
// targets or few, and so has the matrix. It takes the sample's vertex weights away.
func (s *Sample) Routes(rng *rand.Rand) *Routes {
	r := &Routes{values: DrawValues(rng, len(s.Tails))}
	// The oracle gives the routes from each vertex that sends anything. The list of those sources
	// must not be nil even if it is empty, since nil would select all vertices.
	r.bySource = s.RoutesBySource(r.values)
	sources := append([]int32{}, slices.Sorted(maps.Keys(r.bySource))...)
	// There are from about a 32nd as many targets as vertices to about as many.
	targets := make([]int32, 1+s.Vertices>>rng.IntN(6))
	for i := range targets {
		targets[i] = s.anyVertex(rng)
	}
	r.selection = matrix.Selection{Sources: sources, Targets: targets}
	// The table has from half a row to eight rows for each source.
	for range len(sources) << rng.IntN(5) / 2 {
		r.table.Sources = append(r.table.Sources, sources[rng.IntN(len(sources))])
		r.table.Targets = append(r.table.Targets, targets[rng.IntN(len(targets))])
	}
	// Routes take neither weights nor Endpoints, and a call would refuse them.
	s.Send = nil
	s.Receive = nil
	s.Endpoints = false
	return r
}

// Require holds the table's routes and the matrix to the oracle, as whole calls and with every engine. The sample's
// lengths must have been multiplied by scale since r was made.
func (r *Routes) Require(t testing.TB, s *Sample, scale float64) {
	t.Helper()
	checkDistances := func(method string, got []float64) {
		r.requireRows(t, s, "distance by "+method, got, func(want *oracle.RoutesFrom, target int32, got float64) bool {
			return isNear(scale*want.Distances[target], got)
		})
	}
	checkSums := func(method string, got []float64) {
		r.requireRows(t, s, "sum by "+method, got, func(want *oracle.RoutesFrom, target int32, got float64) bool {
			return IsNearSum(want.Along[target], got)
		})
	}
	options := s.Options(bc.WithAlong(r.values), bc.WithPaths())
	got, err := bc.ShortestRoutes(t.Context(), s.Graph(), r.table.Sources, r.table.Targets, options...)
	require.NoError(t, err)
	checkDistances("a call", got.Distances)
	checkSums("a call", got.Along)
	for row, source := range r.table.Sources {
		// Of tied paths, the oracle picks the same one that the library promises.
		if want := r.bySource[source].PathTo(r.table.Targets[row]); !slices.Equal(want, got.Paths[row]) {
			require.Failf(t, "wrong path", "%v, not %v: %v", got.Paths[row], want, s)
		}
	}

	// The engines are checked on the table's distances, on its sums, and on the matrix of sums.
	request := s.Request()
	request.Along = r.values
	CheckEveryEngine(t, request, &routes.Sums{Table: r.table}, checkDistances)
	CheckEveryEngine(t, request, &routes.Sums{Table: r.table, Along: true}, checkSums)
	// The matrix starts as NaN, so that an entry which is never written fails the check. It gets sums
	// in place of distances because the request has Along.
	out := graph.Filled(len(r.selection.Sources)*len(r.selection.Targets), math.NaN())
	CheckEveryEngine(t, request, &matrix.Dense[float64]{Selection: r.selection, Out: out},
		func(method string, got []float64) { r.requireMatrix(t, s, method, got) })
}

// requireRows checks the number that a method has found for each row of the table. isRight judges one
// number, given the oracle's routes from the row's source, and the row's target.
func (r *Routes) requireRows(
	t testing.TB, s *Sample, method string, got []float64, isRight func(*oracle.RoutesFrom, int32, float64) bool,
) {
	require.Len(t, got, len(r.table.Sources))
	for row, source := range r.table.Sources {
		want, target := r.bySource[source], r.table.Targets[row]
		if !isRight(want, target, got[row]) {
			require.Failf(t, "wrong "+method, "from %d to %d it is %v; the distance is %v and the sum %v: %v",
				source, target, got[row], want.Distances[target], want.Along[target], s)
		}
	}
}

// requireMatrix checks a matrix of sums, and spoils it, so that the next engine cannot pass on entries that it left
// alone.
func (r *Routes) requireMatrix(t testing.TB, s *Sample, method string, got []float64) {
	for i, source := range r.selection.Sources {
		for j, target := range r.selection.Targets {
			entry := &got[i*len(r.selection.Targets)+j]
			if want := r.bySource[source].Along[target]; !IsNearSum(want, *entry) {
				require.Failf(t, "wrong sum", "from %d to %d it is %v, not %v: %s, %v",
					source, target, *entry, want, method, s)
			}
			*entry = math.NaN()
		}
	}
}
