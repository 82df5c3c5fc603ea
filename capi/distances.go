package main

// #include "adaptivebc.h"
import "C"

import (
	"context"

	"adaptivebc/bc"
)

const measureFlags = C.ADAPTIVEBC_WANT_REACHED | C.ADAPTIVEBC_WANT_SUM | C.ADAPTIVEBC_WANT_RECIPROCALS |
	C.ADAPTIVEBC_WANT_FARTHEST | C.ADAPTIVEBC_INCOMING

// measureOf relies on the flags being in the order of bc's constants.
func measureOf(flags C.uint64_t) bc.Measure {
	return bc.Measure(flags & measureFlags / C.ADAPTIVEBC_WANT_REACHED)
}

func (p problem) newPlan(ctx context.Context) (*bc.Plan, error) {
	if p.measure != 0 {
		return bc.NewDistancesPlan(ctx, p.graph, p.measure, p.options...)
	}
	return bc.NewPlan(ctx, p.graph, p.options...)
}

// distances reads one of the totals of distances.
func (r result) distances(what C.int32_t) ([]float64, error) {
	if r.scores != nil && r.scores.Distances != nil {
		t := r.scores.Distances
		if numbers := [...][]float64{t.Reached, t.Sum, t.Reciprocals, t.Farthest}[what-C.ADAPTIVEBC_DISTANCES_REACHED]; numbers != nil {
			return numbers, nil
		}
	}
	return nil, invalid("only a scores job or a finish job whose flags want that total has something to read with number %d", what)
}
