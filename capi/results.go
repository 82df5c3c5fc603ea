package main

// #include "adaptivebc.h"
import "C"

import "adaptivebc/bc"

// result is what a finished job holds.
type result struct {
	table table
	plan  *plan  // of a plan job
	pairs *pairs // of a pairs job
}

// table has a job's numbers under the constants of adaptivebc_read. A nil entry is one that it lacks.
type table map[C.int32_t][]float64

// holders say which jobs have the numbers of a range of constants.
var holders = []struct {
	first, last C.int32_t
	job         string
}{
	{C.ADAPTIVEBC_VERTEX_SCORES, C.ADAPTIVEBC_VERTEX_SCORES, scoring},
	{C.ADAPTIVEBC_EDGE_SCORES, C.ADAPTIVEBC_EDGE_SCORES, "a scores job or a finish job with ADAPTIVEBC_WANT_EDGES"},
	{C.ADAPTIVEBC_PARTIAL_SUMS, C.ADAPTIVEBC_PARTIAL_SUMS, "a shard job"},
	{C.ADAPTIVEBC_TYING_TOLERANCE, C.ADAPTIVEBC_TYING_TOLERANCE, "an estimate job, a group job, or " + scoring},
	{C.ADAPTIVEBC_REDONE_TASKS, C.ADAPTIVEBC_REDONE_TASKS, scoring},
	{C.ADAPTIVEBC_ESTIMATE_SCORES, C.ADAPTIVEBC_ESTIMATE_SUMMARY, "an estimate job"},
	{C.ADAPTIVEBC_DISTANCES_REACHED, C.ADAPTIVEBC_DISTANCES_GRAVITY, "a scores job or a finish job whose flags want that total"},
	{C.ADAPTIVEBC_LOCAL_EFFICIENCY, C.ADAPTIVEBC_LOCAL_EFFICIENCY, "a local efficiency job"},
	{C.ADAPTIVEBC_EXTREME, C.ADAPTIVEBC_EXTREME, "a diameter job or a radius job"},
	{C.ADAPTIVEBC_UNROUTED, C.ADAPTIVEBC_UNROUTED, scoring},
	{C.ADAPTIVEBC_GROUP_SCORES, C.ADAPTIVEBC_GROUP_MEMBERS, "a group job"},
	{C.ADAPTIVEBC_PAIR_COUNT, C.ADAPTIVEBC_PAIR_COUNT, "a pairs job"},
}

const scoring = "a scores job or a finish job without totals of distances, which leave no scores,"

func (t table) read(what C.int32_t) ([]float64, error) {
	if t[what] != nil {
		return t[what], nil
	}
	for _, h := range holders {
		if h.first <= what && what <= h.last {
			return nil, invalid("only %s has something to read with number %d", h.job, what)
		}
	}
	return nil, invalid("there is nothing to read with number %d", what)
}

// tabulated returns a function that turns what package bc returns into a result.
func tabulated[T any](tabulate func(T) table) func(T, error) (result, error) {
	return func(value T, err error) (result, error) {
		if err != nil {
			return result{}, err
		}
		return result{table: tabulate(value)}, nil
	}
}

var (
	sumsResult   = tabulated(func(sums []float64) table { return table{C.ADAPTIVEBC_PARTIAL_SUMS: sums} })
	totalsResult = tabulated(totalsTable)
	scoresResult = tabulated(func(s *bc.Scores) table {
		if s.Distances != nil {
			return totalsTable(s.Distances)
		}
		return table{
			C.ADAPTIVEBC_VERTEX_SCORES: s.Vertices, C.ADAPTIVEBC_EDGE_SCORES: s.Edges, C.ADAPTIVEBC_UNROUTED: {s.Unrouted},
			C.ADAPTIVEBC_TYING_TOLERANCE: {s.TyingTolerance}, C.ADAPTIVEBC_REDONE_TASKS: {float64(s.RedoneTasks)},
		}
	})
	efficiencyResult = tabulated(func(values []float64) table { return table{C.ADAPTIVEBC_LOCAL_EFFICIENCY: values} })
	extremeResult    = tabulated(func(e *bc.Extreme) table {
		return table{C.ADAPTIVEBC_EXTREME: {e.Distance, float64(e.Vertex), float64(e.Searched)}}
	})
	groupsResult = tabulated(func(g *bc.GroupScores) table {
		return table{
			C.ADAPTIVEBC_GROUP_SCORES: g.Scores, C.ADAPTIVEBC_GROUP_MEMBERS: floats(g.Members),
			C.ADAPTIVEBC_TYING_TOLERANCE: {g.TyingTolerance},
		}
	})
	estimatesResult = tabulated(func(e *bc.Estimates) table {
		summary := []float64{e.Error, float64(e.Samples), 0}
		if e.Exact {
			summary[2] = 1
		}
		return table{
			C.ADAPTIVEBC_ESTIMATE_SCORES: e.Scores, C.ADAPTIVEBC_ESTIMATE_LOW: e.Low, C.ADAPTIVEBC_ESTIMATE_HIGH: e.High,
			C.ADAPTIVEBC_ESTIMATE_TOP: floats(e.Top), C.ADAPTIVEBC_ESTIMATE_SUMMARY: summary,
			C.ADAPTIVEBC_TYING_TOLERANCE: {e.TyingTolerance},
		}
	})
)

func totalsTable(t *bc.Totals) table {
	return table{
		C.ADAPTIVEBC_DISTANCES_REACHED: t.Reached, C.ADAPTIVEBC_DISTANCES_SUM: t.Sum,
		C.ADAPTIVEBC_DISTANCES_RECIPROCALS: t.Reciprocals, C.ADAPTIVEBC_DISTANCES_FARTHEST: t.Farthest,
		C.ADAPTIVEBC_DISTANCES_GRAVITY: t.Gravity,
	}
}

func floats[T int | int32](items []T) []float64 {
	numbers := make([]float64, len(items))
	for i, item := range items {
		numbers[i] = float64(item)
	}
	return numbers
}
