package testkit

// This file checks totals of distances, on which closeness, harmonic centrality and accessibility rest.
//
// Each kind of total has a column with a number for each vertex. A bc.Measure is a set of kinds.
// Sample.Pairs yields the oracle's distance for each pair that counts and is in reach.

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/measure/totals"
)

// totalKinds lists the kinds of totals in the order of the bits of totals.Measure.Wanted, and of a totals.Result.
var totalKinds = []bc.Measure{bc.Reached, bc.Sum, bc.Reciprocals, bc.Farthest, bc.Gravity}

// columnsOf returns the totals in the order of totalKinds.
func columnsOf(t *bc.Totals) [][]float64 {
	return [][]float64{t.Reached, t.Sum, t.Reciprocals, t.Farthest, t.Gravity}
}

// totalsOf is the inverse of columnsOf.
func totalsOf(columns [][]float64) *bc.Totals {
	return &bc.Totals{
		Reached:     columns[0],
		Sum:         columns[1],
		Reciprocals: columns[2],
		Farthest:    columns[3],
		Gravity:     columns[4],
	}
}

// Totals returns the right totals of every kind: of the distances from each vertex, or to each vertex if incoming.
func (s *Sample) Totals(incoming bool) *bc.Totals {
	columns := make([][]float64, len(totalKinds))
	for i := range columns {
		columns[i] = make([]float64, s.Vertices)
	}
	t := totalsOf(columns)
	for pair := range s.Pairs {
		v := pair.Source
		if incoming {
			v = pair.Target
		}
		pairWeight := 1.0
		if s.Send != nil {
			pairWeight *= s.Send[pair.Source]
		}
		if s.Receive != nil {
			pairWeight *= s.Receive[pair.Target]
		}
		t.Reached[v] += pairWeight
		t.Sum[v] += pairWeight * pair.Distance
		t.Farthest[v] = max(t.Farthest[v], pair.Distance)
		t.Gravity[v] += pairWeight * math.Exp(-s.Decay*pair.Distance)
		// Edges of length 0 can put a pair at the distance 0, and such a pair has no reciprocal.
		if pair.Distance > 0 {
			t.Reciprocals[v] += pairWeight / pair.Distance
		}
	}
	return t
}

// RequireTotals checks that the totals which a measure asks for are right, and that the others are nil.
func RequireTotals(t testing.TB, want, got *bc.Totals, measure bc.Measure, context ...any) {
	t.Helper()
	for i, column := range columnsOf(got) {
		if measure&totalKinds[i] == 0 {
			require.Nil(t, column)
		} else {
			RequireClose(t, columnsOf(want)[i], column, i, context)
		}
	}
}

// RequireEveryTotals holds every engine to the right totals of the distances from each vertex.
func RequireEveryTotals(t testing.TB, s *Sample, want *bc.Totals, measure bc.Measure) {
	t.Helper()
	m := &totals.Measure{Decay: s.Decay}
	for i, kind := range totalKinds {
		if measure&kind != 0 {
			m.Wanted |= 1 << i
		}
	}
	CheckEveryEngine(t, s.Request(), m, func(method string, got totals.Result) {
		RequireTotals(t, want, totalsOf(got[:]), measure, method, s)
	})
}
