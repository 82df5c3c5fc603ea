package bc

import (
	"context"

	"adaptivebc/bc/internal/measure/routes"
)

// WithAlong gives each edge a second value, such as metres or a toll, to be summed along the shortest routes. Where
// routes tie, the result is the mean of their sums, in the shares in which WithTrips would load them. Values are from
// -1e50 to 1e50, but those of loops and closed edges are ignored. They choose no route, and WithCutoff still limits the
// lengths. With WithLines the edges are turns, so a value for each line goes half to each turn on or off that line.
func WithAlong(values []float64) Option {
	return named(alongOption, values != nil, func(s *settings) { s.Along = values })
}

// WithPaths asks ShortestRoutes for the vertices of each route. That takes scalar search, so the Sweep engine refuses
// it.
func WithPaths() Option {
	return named(pathsOption, true, func(s *settings) { s.paths = true })
}

// Routes has an entry for each row of a call of ShortestRoutes.
type Routes struct {
	// Distances are those of DistanceMatrix. A row that has no route, or none within the cutoff, has infinity.
	Distances []float64
	// Along has the sums of the values of WithAlong, or infinity. It is nil without that option.
	Along []float64
	// Paths has the vertices of each route from its source to its target, or none. It is nil without WithPaths.
	//
	// Of tied routes it has one, which depends on no other row, and not on the threads or the machine. Without
	// WithLines, that is the route which, traced back from its target, always goes to the lowest possible vertex.
	Paths [][]int32
}

var routesTake = accepted{"routes take", []optionName{alongOption, pathsOption, zonesOption, linesOption, cutoffOption}}

// ShortestRoutes finds, for each row i, the shortest route from sources[i] to targets[i]. The lists are equally long,
// and rows may repeat. Memory follows the number of rows, and the lengths of the paths if those are wanted.
//
// It takes WithAlong, WithPaths, WithZones, WithLines and WithCutoff, and the Chain engine refuses it. The errors are
// those of DistanceMatrix.
func ShortestRoutes(ctx context.Context, g Graph, sources, targets []int32, options ...Option) (*Routes, error) {
	s, err := routesTake.read(g, options)
	if err != nil {
		return nil, err
	}
	found, err := routes.Compute(ctx, &s.Request, routes.Table{Sources: sources, Targets: targets}, s.paths)
	return (*Routes)(found), err
}
