package main

// #include "adaptivebc.h"
import "C"

import "adaptivebc/bc"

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

func (t table) read(what C.int32_t) []float64 {
	if t[what] == nil {
		for _, h := range holders {
			check(what < h.first || h.last < what, "only %s has something to read with number %d", h.job, what)
		}
		failOn(invalid(-1, "there is nothing to read with number %d", what))
	}
	return t[what]
}

// tableOf lists the numbers in a job's result.
func tableOf(result any) table {
	switch r := result.(type) {
	case table:
		return r
	case *bc.Scores:
		if r.Distances != nil {
			return tableOf(r.Distances)
		}
		return table{
			C.ADAPTIVEBC_VERTEX_SCORES: r.Vertices, C.ADAPTIVEBC_EDGE_SCORES: r.Edges, C.ADAPTIVEBC_UNROUTED: {r.Unrouted},
			C.ADAPTIVEBC_TYING_TOLERANCE: {r.TyingTolerance}, C.ADAPTIVEBC_REDONE_TASKS: {float64(r.RedoneTasks)},
		}
	case *bc.Totals:
		return table{
			C.ADAPTIVEBC_DISTANCES_REACHED: r.Reached, C.ADAPTIVEBC_DISTANCES_SUM: r.Sum,
			C.ADAPTIVEBC_DISTANCES_RECIPROCALS: r.Reciprocals, C.ADAPTIVEBC_DISTANCES_FARTHEST: r.Farthest,
			C.ADAPTIVEBC_DISTANCES_GRAVITY: r.Gravity,
		}
	case *bc.Extreme:
		return table{C.ADAPTIVEBC_EXTREME: {r.Distance, float64(r.Vertex), float64(r.Searched)}}
	case *bc.GroupScores:
		return table{
			C.ADAPTIVEBC_GROUP_SCORES: r.Scores, C.ADAPTIVEBC_GROUP_MEMBERS: floats(r.Members),
			C.ADAPTIVEBC_TYING_TOLERANCE: {r.TyingTolerance},
		}
	case *bc.Estimates:
		summary := []float64{r.Error, float64(r.Samples), 0}
		if r.Exact {
			summary[2] = 1
		}
		return table{
			C.ADAPTIVEBC_ESTIMATE_SCORES: r.Scores, C.ADAPTIVEBC_ESTIMATE_LOW: r.Low, C.ADAPTIVEBC_ESTIMATE_HIGH: r.High,
			C.ADAPTIVEBC_ESTIMATE_TOP: floats(r.Top), C.ADAPTIVEBC_ESTIMATE_SUMMARY: summary,
			C.ADAPTIVEBC_TYING_TOLERANCE: {r.TyingTolerance},
		}
	case *pairs:
		return table{C.ADAPTIVEBC_PAIR_COUNT: {float64(r.count())}}
	}
	return nil
}

func floats[T int | int32](items []T) []float64 {
	numbers := make([]float64, len(items))
	for i, item := range items {
		numbers[i] = float64(item)
	}
	return numbers
}
