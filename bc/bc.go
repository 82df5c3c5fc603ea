// Package bc computes exact betweenness centrality, adapting to the structure of the graph.
//
// The ordered pair (s, t) of distinct vertices sends one unit along its shortest paths, split
// evenly among them. A score is the total that passes through a vertex or along an edge. Scores are
// neither halved nor normalised, so on an undirected graph each pair counts twice.
//
// The graph is cut into blocks, and each block goes to the engine that is estimated to be fastest
// on it. On one machine the scores are the same, bit for bit, for any number of threads.
// docs/internals/algorithm.md describes the engines, and docs/guarantees.md the rule for ties.
package bc

import (
	"context"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/memory"
	"adaptivebc/bc/internal/plan"
)

// Graph is a list of edges on the vertices 0 to Vertices-1. The package never changes its slices.
//
// Loops score 0. Parallel edges act as one edge of their least length, and those of that length
// share its score.
type Graph struct {
	Vertices int
	Directed bool
	// Edge e leads from Tails[e] to Heads[e].
	Tails, Heads []int32
	// Lengths are at least 0, and nil means all 1. An edge of infinite length is closed. Of equally
	// long routes, those with the fewest edges of length 0 are the shortest.
	Lengths []float64
}

// Scores are the result of a computation.
type Scores struct {
	Vertices []float64
	// Edges are in the order of the graph's. They are nil without WithEdgeScores.
	Edges []float64
	// TyingTolerance is 0, unless many routes differ by just more than the tolerance, so that rounding
	// in the lengths decided which are shortest. It is then a value for WithTolerance that ties them.
	TyingTolerance float64
	// Unrouted is the total of the trips that have no route, or none within the cutoff.
	Unrouted float64
	// Distances are nil, unless the plan is from NewDistancesPlan.
	Distances *Totals
	// Losses are nil, unless the plan is from NewVitalityPlan.
	Losses *Losses
	// RedoneTasks counts the tasks that an engine gave up, and that scalar search did instead, as it does
	// for more paths than float64 can count. They are right, but slow.
	RedoneTasks int

	_ struct{} // so that fields can be added
}

var betweennessTakes = accepted{"betweenness takes", []optionName{
	edgeScoresOption, endpointsOption, vertexWeightsOption, tripsOption, decayOption,
	zonesOption, linesOption, cutoffOption, toleranceOption, recipeOption,
}}

// Betweenness scores g. It takes WithEdgeScores, WithEndpoints, WithVertexWeights, WithTrips, WithDecay, WithZones,
// WithLines, WithCutoff, WithTolerance and WithRecipe.
//
// Its error is an *InputError, a *MemoryError or that of ctx. Any other error is a fault of this package.
func Betweenness(ctx context.Context, g Graph, options ...Option) (*Scores, error) {
	s, err := betweennessTakes.read(g, options)
	if err != nil {
		return nil, err
	}
	return asScores(plan.Compute(ctx, &s.Request, s.betweenness()))
}

// betweenness returns the measure that the settings describe.
func (s *settings) betweenness() *betweenness.Measure {
	return &betweenness.Measure{Edges: s.edgeScores, Endpoints: s.endpoints, Trips: s.trips, Decay: s.decay}
}

// asScores turns the outcome of the pipeline into that of Betweenness.
func asScores(r *betweenness.Result, err error) (*Scores, error) {
	if err != nil {
		return nil, err
	}
	return &Scores{
		Vertices:       r.Vertices,
		Edges:          r.Edges,
		TyingTolerance: r.TyingTolerance,
		Unrouted:       r.Lost,
		RedoneTasks:    r.Redone,
	}, nil
}

// InputError says what is wrong with a graph or an option, in its Reason. Its Edge and Vertex name the
// culprit, or are -1.
type InputError = fault.InputError

// MemoryError says that the work would not fit, even on one thread. Its Needed and Available are bytes.
type MemoryError = fault.MemoryError

// CheckSize tells, without allocating, whether a graph of this size would be refused: for having
// 2^30 vertices or edges or more, or for lack of memory even before an engine is chosen.
func CheckSize(vertices, edges int64) error { return plan.CheckSize(vertices, edges, 0) }

// ConfineRuntime keeps Go's runtime within the memory that the system has available, and within
// limit more bytes if that is positive. It returns how many bytes that leaves.
//
// A computation checks what it needs, but garbage and the stacks of threads come on top. So this
// lowers the runtime's soft memory limit and, under `ulimit -v` or `ulimit -d`, GOMAXPROCS. They hold
// for the whole process until the next call, which is why no other function here changes them.
func ConfineRuntime(limit int64) int64 { return memory.Confine(limit) }
