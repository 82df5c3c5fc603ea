package bc

import (
	"context"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/measure/matrix"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// DistanceMatrix sets out[i*len(targets)+j] to the distance from sources[i] to targets[j], or to infinity if
// there is no route, or none within WithCutoff. The lists may repeat vertices, and a nil one is all vertices
// in order. Beside out, which must have just that size, it takes memory as Distances does, and a batch of rows
// for each thread. After an error, out is partly written.
//
// A distance that T cannot hold is an *InputError. So are edge scores, endpoints, vertex weights, trips, decay, a
// tolerance, a recipe and the Chain engine. The other errors are those of Betweenness.
func DistanceMatrix[T float32 | float64](ctx context.Context, g Graph, sources, targets []int32, out []T, options ...Option) error {
	r, err := matrixRequest(g, options)
	if err == nil {
		_, err = plan.Compute(ctx, r, &matrix.Dense[T]{Selection: matrix.Selection{Sources: sources, Targets: targets}, Out: out})
	}
	return err
}

// PairsFrom has a Source, the Targets other than itself that it reaches, and their Distances.
type PairsFrom = matrix.Row

// PairsWithin is the sparse form of DistanceMatrix: the pairs of different vertices that have a route within the
// cutoff, which may be infinite and replaces that of WithCutoff. Sources and targets come once each, in the
// order in which they are first listed. It ends in a *MemoryError as soon as the pairs outgrow half of the memory.
func PairsWithin(ctx context.Context, g Graph, cutoff float64, sources, targets []int32, options ...Option) ([]PairsFrom, error) {
	r, err := matrixRequest(g, options)
	if err != nil {
		return nil, err
	}
	r.Cutoff = cutoff
	return plan.Compute(ctx, r, &matrix.Pairs{Selection: matrix.Selection{Sources: sources, Targets: targets}})
}

func matrixRequest(g Graph, options []Option) (*plan.Request, error) {
	s := newSettings(options)
	if own := s.measure; own.Edges || own.Endpoints || own.Trips != nil || own.Decay != 0 ||
		s.Send != nil || s.Receive != nil || s.Tolerance != metric.DefaultTolerance || s.Recipe != "" {
		return nil, fault.Input("distances between pairs take no edge scores, endpoints, vertex weights, trips, decay, tolerance or recipe")
	}
	return s.request(g), nil
}
