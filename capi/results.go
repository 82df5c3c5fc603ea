package main

// This file finds the numbers that adaptivebc_read copies from a finished job.

// #include "adaptivebc.h"
import "C"

import "adaptivebc/bc"

// A table has a job's numbers under the header's constants for adaptivebc_read. A nil entry counts as missing.
type table map[C.int32_t][]float64

// read returns the numbers under a constant. If the table lacks them, it fails and says which jobs have them.
func (t table) read(what C.int32_t) []float64 {
	if t[what] == nil {
		jobs, isKnown := holders[what]
		check(isKnown, "there is nothing to read with number %d", what)
		failOn(invalidInput(noIndex, "only %s has something to read with number %d", jobs, what))
	}
	return t[what]
}

// These phrases name kinds of jobs, and complete the message "only ... has something to read".
const (
	scoringJobs  = "a scores job or a finish job without vitality or totals of distances, which leave no scores,"
	totalsJobs   = "a scores job or a finish job whose flags want that total"
	vitalityJobs = "a scores job or a finish job with ADAPTIVEBC_WANT_VITALITY"
	estimateJobs = "an estimate job"
	groupJobs    = "a group job"
)

// holders says, for each constant of adaptivebc_read, which jobs have its numbers.
var holders = map[C.int32_t]string{
	C.ADAPTIVEBC_VERTEX_SCORES:         scoringJobs,
	C.ADAPTIVEBC_EDGE_SCORES:           "a scores job or a finish job with ADAPTIVEBC_WANT_EDGES",
	C.ADAPTIVEBC_PARTIAL_SUMS:          "a shard job",
	C.ADAPTIVEBC_TYING_TOLERANCE:       "an estimate job, a group job, a load centrality job, or " + scoringJobs,
	C.ADAPTIVEBC_REDONE_TASKS:          scoringJobs,
	C.ADAPTIVEBC_ESTIMATE_SCORES:       estimateJobs,
	C.ADAPTIVEBC_ESTIMATE_LOW:          estimateJobs,
	C.ADAPTIVEBC_ESTIMATE_HIGH:         estimateJobs,
	C.ADAPTIVEBC_ESTIMATE_TOP:          estimateJobs,
	C.ADAPTIVEBC_ESTIMATE_SUMMARY:      estimateJobs,
	C.ADAPTIVEBC_DISTANCES_REACHED:     totalsJobs,
	C.ADAPTIVEBC_DISTANCES_SUM:         totalsJobs,
	C.ADAPTIVEBC_DISTANCES_RECIPROCALS: totalsJobs,
	C.ADAPTIVEBC_DISTANCES_FARTHEST:    totalsJobs,
	C.ADAPTIVEBC_DISTANCES_GRAVITY:     totalsJobs,
	C.ADAPTIVEBC_SEGMENT_CHOICE:        "a space syntax job",
	C.ADAPTIVEBC_SEGMENT_COUNT:         "a space syntax job",
	C.ADAPTIVEBC_SEGMENT_DEPTH:         "a space syntax job",
	C.ADAPTIVEBC_LOSS_STRANDED:         vitalityJobs,
	C.ADAPTIVEBC_LOSS_DETOUR:           vitalityJobs,
	C.ADAPTIVEBC_LOSS_HARMONIC:         vitalityJobs,
	C.ADAPTIVEBC_LOSS_GRAVITY:          vitalityJobs + " and a decay above 0",
	C.ADAPTIVEBC_LOCAL_EFFICIENCY:      "a local efficiency job",
	C.ADAPTIVEBC_EXTREME:               "a diameter job or a radius job",
	C.ADAPTIVEBC_UNROUTED:              scoringJobs,
	C.ADAPTIVEBC_GROUP_SCORES:          groupJobs,
	C.ADAPTIVEBC_GROUP_MEMBERS:         groupJobs,
	C.ADAPTIVEBC_LOAD_CENTRALITY:       "a load centrality job",
	C.ADAPTIVEBC_HISTOGRAM_BINS:        "a histogram job",
	C.ADAPTIVEBC_HISTOGRAM_PAIRS:       "a histogram job",
	C.ADAPTIVEBC_PAIR_COUNT:            "a pairs job",
	C.ADAPTIVEBC_ROUTE_DISTANCES:       "a routes job",
	C.ADAPTIVEBC_ROUTE_ALONG:           "a routes job whose problem has along",
	C.ADAPTIVEBC_PATH_SIZES:            "a routes job with paths",
	C.ADAPTIVEBC_SELECTED_AMOUNTS:      "a select-link job",
}

// tableOf lists the numbers in a job's result. It returns nil for a result without any, such as a plan.
func tableOf(result any) table {
	switch r := result.(type) {
	case table:
		return r
	case *bc.Scores:
		if r.Distances != nil { // A finish job returns totals of distances, or losses, inside a bc.Scores.
			return tableOf(r.Distances)
		}
		if r.Losses != nil {
			return tableOf(r.Losses)
		}
		return table{
			C.ADAPTIVEBC_VERTEX_SCORES:   r.Vertices,
			C.ADAPTIVEBC_EDGE_SCORES:     r.Edges,
			C.ADAPTIVEBC_UNROUTED:        {r.Unrouted},
			C.ADAPTIVEBC_TYING_TOLERANCE: {r.TyingTolerance},
			C.ADAPTIVEBC_REDONE_TASKS:    {float64(r.RedoneTasks)},
		}
	case *bc.SelectedFlows:
		return table{
			C.ADAPTIVEBC_VERTEX_SCORES:    r.Vertices,
			C.ADAPTIVEBC_EDGE_SCORES:      r.Edges,
			C.ADAPTIVEBC_SELECTED_AMOUNTS: r.Amounts,
			C.ADAPTIVEBC_UNROUTED:         {r.Unrouted},
			C.ADAPTIVEBC_TYING_TOLERANCE:  {r.TyingTolerance},
			C.ADAPTIVEBC_REDONE_TASKS:     {float64(r.RedoneTasks)},
		}
	case *bc.Totals:
		return table{
			C.ADAPTIVEBC_DISTANCES_REACHED:     r.Reached,
			C.ADAPTIVEBC_DISTANCES_SUM:         r.Sum,
			C.ADAPTIVEBC_DISTANCES_RECIPROCALS: r.Reciprocals,
			C.ADAPTIVEBC_DISTANCES_FARTHEST:    r.Farthest,
			C.ADAPTIVEBC_DISTANCES_GRAVITY:     r.Gravity,
		}
	case *bc.Losses:
		return table{
			C.ADAPTIVEBC_LOSS_STRANDED: r.Stranded,
			C.ADAPTIVEBC_LOSS_DETOUR:   r.Detour,
			C.ADAPTIVEBC_LOSS_HARMONIC: r.Harmonic,
			C.ADAPTIVEBC_LOSS_GRAVITY:  r.Gravity,
		}
	case *bc.LoadScores:
		return table{C.ADAPTIVEBC_LOAD_CENTRALITY: r.Vertices, C.ADAPTIVEBC_TYING_TOLERANCE: {r.TyingTolerance}}
	case *bc.Histogram:
		return table{C.ADAPTIVEBC_HISTOGRAM_BINS: toFloats(r.Bins), C.ADAPTIVEBC_HISTOGRAM_PAIRS: toFloats(r.Pairs)}
	case *bc.Extreme:
		return table{C.ADAPTIVEBC_EXTREME: {r.Distance, float64(r.Vertex), float64(r.Searched)}}
	case *bc.GroupScores:
		return table{
			C.ADAPTIVEBC_GROUP_SCORES:    r.Scores,
			C.ADAPTIVEBC_GROUP_MEMBERS:   toFloats(r.Members),
			C.ADAPTIVEBC_TYING_TOLERANCE: {r.TyingTolerance},
		}
	case *bc.Estimates:
		isExact := 0.0
		if r.Exact {
			isExact = 1
		}
		return table{
			C.ADAPTIVEBC_ESTIMATE_SCORES:  r.Scores,
			C.ADAPTIVEBC_ESTIMATE_LOW:     r.Low,
			C.ADAPTIVEBC_ESTIMATE_HIGH:    r.High,
			C.ADAPTIVEBC_ESTIMATE_TOP:     toFloats(r.Top),
			C.ADAPTIVEBC_ESTIMATE_SUMMARY: {r.Error, float64(r.Samples), isExact},
			C.ADAPTIVEBC_TYING_TOLERANCE:  {r.TyingTolerance},
		}
	case *routes:
		return table{
			C.ADAPTIVEBC_ROUTE_DISTANCES: r.Distances,
			C.ADAPTIVEBC_ROUTE_ALONG:     r.Along,
			C.ADAPTIVEBC_PATH_SIZES:      r.pathSizes,
		}
	case *pairs:
		return table{C.ADAPTIVEBC_PAIR_COUNT: {float64(r.count())}}
	}
	return nil
}

// toFloats converts the numbers of vertices or edges, as adaptivebc_read copies only doubles. It never returns nil.
func toFloats[T int | int32 | int64](items []T) []float64 {
	numbers := make([]float64, len(items))
	for i, item := range items {
		numbers[i] = float64(item)
	}
	return numbers
}
