package main

// #include "adaptivebc.h"
import "C"

import "adaptivebc/bc"

// copyTrips returns nil, which bc ignores, for a problem without trips.
func copyTrips(c *C.adaptivebc_problem) (option bc.Option, rows int, err error) {
	if c.flags&C.ADAPTIVEBC_HAS_TRIPS == 0 {
		return nil, 0, nil
	}
	count := int64(c.trip_count)
	if err := checkList("trips", count, c.origins != nil && c.destinations != nil && c.amounts != nil); err != nil {
		return nil, 0, err
	}
	return bc.WithTrips(bc.Trips{
		Origins: copyArray((*int32)(c.origins), int(count)), Destinations: copyArray((*int32)(c.destinations), int(count)),
		Amounts: copyArray((*float64)(c.amounts), int(count)),
	}), int(count), nil
}

func (r result) unrouted() ([]float64, error) {
	if _, err := r.vertexScores(); err != nil {
		return nil, err
	}
	return []float64{r.scores.Unrouted}, nil
}
