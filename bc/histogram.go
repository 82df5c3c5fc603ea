package bc

import (
	"context"

	"adaptivebc/bc/internal/measure/histogram"
	"adaptivebc/bc/internal/plan"
)

// Histogram is the result of DistanceHistogram. The pairs that are in no bin have no route.
type Histogram struct {
	// Bins lists the bins that hold any pair, in rising order. Bin k has the distances from k*width up to, but not
	// including, (k+1)*width. Without a width, it has the distance k.
	Bins []int64
	// Pairs has the number of pairs in each of those bins.
	Pairs []int64
}

var histogramTakes = accepted{"a histogram takes", []optionName{zonesOption, linesOption}}

// DistanceHistogram counts the ordered pairs of different vertices by their distance. A width of 0 stands for none, and
// needs whole lengths and distances below 2^53. With a width, a distance that is within a relative 1e-12 of the lower
// end of a bin counts in that bin, and no distance may be 1e10 widths or more. At most 2^22 bins may hold pairs.
//
// It takes WithZones and WithLines, and the Chain engine refuses it. Angular lines need a width, in degrees. Errors are
// those of Betweenness.
func DistanceHistogram(ctx context.Context, g Graph, width float64, options ...Option) (*Histogram, error) {
	s, err := histogramTakes.read(g, options)
	if err != nil {
		return nil, err
	}
	result, err := plan.Compute(ctx, &s.Request, &histogram.Measure{Width: width})
	return (*Histogram)(result), err
}
