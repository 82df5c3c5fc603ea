package bc

import (
	"context"

	"adaptivebc/bc/internal/measure/matrix"
	"adaptivebc/bc/internal/plan"
)

var pairDistancesTake = accepted{"distances between pairs take", []optionName{zonesOption, linesOption, cutoffOption}}

var matrixTakes = accepted{
	"distances between pairs take", []optionName{alongOption, zonesOption, linesOption, cutoffOption},
}

// DistanceMatrix sets out[i*len(targets)+j] to the distance from sources[i] to targets[j], or to infinity if
// there is no route, or none within WithCutoff. The lists may repeat vertices, and a nil one is all vertices
// in order. Beside out, which must have just that size, it takes memory as Distances does, and a batch of rows
// for each thread. After an error, out is partly written.
//
// With WithAlong, out gets the sums of those values along the routes, in place of the distances. It also takes
// WithZones, WithLines and WithCutoff, and the Chain engine refuses it. A distance that T cannot hold is an
// *InputError. The other errors are those of Betweenness.
func DistanceMatrix[T float32 | float64](
	ctx context.Context, g Graph, sources, targets []int32, out []T, options ...Option,
) error {
	s, err := matrixTakes.read(g, options)
	if err != nil {
		return err
	}
	selection := matrix.Selection{Sources: sources, Targets: targets}
	_, err = plan.Compute(ctx, &s.Request, &matrix.Dense[T]{Selection: selection, Out: out})
	return err
}

// PairsFrom has a Source, some Targets that it reaches, and their Distances.
type PairsFrom = matrix.Row

// PairsWithin is the sparse form of DistanceMatrix: the pairs of different vertices that have a route within the
// cutoff, which may be infinite and replaces that of WithCutoff. Sources and targets come once each, in the
// order in which they are first listed. It ends in a *MemoryError as soon as the pairs outgrow half of the memory.
func PairsWithin(
	ctx context.Context, g Graph, cutoff float64, sources, targets []int32, options ...Option,
) ([]PairsFrom, error) {
	s, err := pairDistancesTake.read(g, options)
	if err != nil {
		return nil, err
	}
	s.Cutoff = cutoff
	selection := matrix.Selection{Sources: sources, Targets: targets}
	return plan.Compute(ctx, &s.Request, &matrix.Pairs{Selection: selection})
}
