// Package nearest finds the k nearest targets of each source.
//
// Distances are compared by the rule for ties, except that edges of length 0 count for nothing. Of targets that tie,
// the one that is listed first comes first. A source that is a target always comes first in its own list.
//
// There are two methods. One search backward from all targets at once (search.go) takes about as long as k plain
// searches, however many sources and targets there are. If k is large, or the sources are few, it is quicker to let
// the engines find the distances of all pairs, and to pick from those (pairs.go).
//
// A node belongs to the user's graph, and a vertex to the graph in which zones and lines have been expanded. The place
// of a target is its position in the list of targets, once the repeats have been taken out.
package nearest

import (
	"context"
	"math"
	"unsafe"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/measure/matrix"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
)

// Method is a way of finding the nearest targets. Only tests ask for a particular one.
type Method int

// A method that cannot follow the tie rule gives way to the other.
const (
	Cheapest Method = iota
	BySearch
	FromPairs
)

// query is a valid call.
type query struct {
	series *plan.Series
	// The sources and the targets are nodes, without repeats.
	sources, targets []int32
	// k is at most the number of targets.
	k int
	// network is the expanded graph, with the lengths by which targets are ranked, and rule compares their sums.
	network graph.Edges
	rule    paths.TieRule
	// targetVertices has, by place, the vertex at which routes to each target end.
	targetVertices []int32
	// A distance in the network is so many times the user's distance.
	scale float64
}

// Find returns a row for each different source, in the order in which they are first listed. Each row
// has the source's k nearest targets, or all that it reaches if those are fewer, the nearest first.
func Find(
	ctx context.Context, r *plan.Request, selection matrix.Selection, k int, method Method,
) ([]matrix.Row, error) {
	find := func(ctx context.Context, series *plan.Series) ([]matrix.Row, error) {
		if k < 1 {
			return nil, fault.Input("k is %d; it must be at least 1", k)
		}
		if err := selection.Validate(r.Graph.N); err != nil {
			return nil, err
		}
		q := newQuery(ctx, series, selection, k)
		// The nearest targets come either from the distances of all pairs, or from one backward search.
		if q.choose(method) == FromPairs {
			return q.pickFromPairs(ctx), nil
		}
		return q.searchBackward(ctx), nil
	}
	return plan.RunSeries(ctx, r, engine.DistanceRows, find)
}

// newQuery restates a call on the expanded graph. It drops repeated sources and targets, and chooses the lengths and
// the tie rule by which targets are ranked.
func newQuery(ctx context.Context, series *plan.Series, selection matrix.Selection, k int) *query {
	nodeCount := series.Request().Graph.N
	expanded := series.Expanded(ctx)
	q := &query{
		series:  series,
		sources: withoutRepeats(selection.Sources, nodeCount),
		targets: withoutRepeats(selection.Targets, nodeCount),
		network: expanded.Graph,
		rule:    expanded.TieRule(),
		scale:   1,
	}
	q.k = min(k, len(q.targets))
	// Routes to a zone or a line end at another vertex than the one that has the node's number.
	q.targetVertices = expanded.Nodes.Targets(q.targets)
	if expanded.Nodes.Angular() { // The rule is complete, and only the turning counts as distance.
		// Turning gives whole hundredths of a degree, and the number of those in one degree.
		q.network.Lengths, q.scale = expanded.Nodes.Turning()
	} else {
		// This completes the rule so that it can compare the distances of different pairs. It may give
		// the network a copy of its lengths, in which the edges beyond the cutoff are closed.
		q.rule = metric.RuleForRanking(ctx, &q.network, q.rule)
	}
	return q
}

// withoutRepeats lists each node of a list where it first appears. A nil list stands for all nodes.
func withoutRepeats(list []int32, nodeCount int) []int32 {
	if list == nil {
		return graph.Ascending(nodeCount)
	}
	distinct := make([]int32, 0, min(len(list), nodeCount))
	seen := make([]bool, nodeCount)
	for _, node := range list {
		if !seen[node] {
			seen[node] = true
			distinct = append(distinct, node)
		}
	}
	return distinct
}

// choose returns the wanted method if that can follow the tie rule, and settles which is the cheapest.
func (q *query) choose(wanted Method) Method {
	switch {
	case q.rule.HasRadius(): // What lies within an angular radius depends on the direction of the search.
		return FromPairs
	case q.rule.HasTiers(): // The engines give each distance as one number, which may hide the lower tiers.
		return BySearch
	case wanted != Cheapest:
		return wanted
	case q.pairsAreCheaper():
		return FromPairs
	default:
		return BySearch
	}
}

// pairsAreCheaper compares rough estimates of the two methods, in units of the time of one plain search.
func (q *query) pairsAreCheaper() bool {
	const (
		// Going over a list of so many labels doubles the time of the backward search.
		labelsThatDoubleTime = 32
		// On a road network the sweep takes about so long to prepare, and then so long for each source.
		sweepPreparation, sweepSource = 25, 0.05
		// Listing and ranking so many pairs takes as long as one vertex of a search.
		pairsPerVertex = 4
		// Under a cutoff the lists of labels may stay nearly empty, and then more room than this would be a waste.
		mostListBytesUnderCutoff = 1 << 30
	)
	k, vertices := float64(q.k), float64(max(1, q.network.N))
	if q.rule.HasCutoff() && k*vertices*float64(labelBytes) > mostListBytesUnderCutoff {
		return true
	}
	sources, targets := float64(len(q.sources)), float64(len(q.targets))
	// The engines search from the smaller side, singly or by the sweep. The backward search takes k
	// plain searches, and more as its lists of k labels get longer.
	searches := min(sources, targets)
	findingPairs := min(1+searches, sweepPreparation+sweepSource*searches)
	rankingPairs := sources * targets / pairsPerVertex / vertices
	return findingPairs+rankingPairs < k*(1+k/labelsThatDoubleTime)
}

// The result has a row for each source, and a target and a distance for each pair.
const (
	bytesPerRow  = int64(unsafe.Sizeof(matrix.Row{}))
	bytesPerPair = 4 + 8
)

// rowWriter writes the rows of some sources into two arrays that they share.
type rowWriter struct {
	k         int
	isTarget  []bool // by node
	targets   []int32
	distances []float64
	// The current row belongs to source, and begins at the index first of the arrays.
	source int32
	first  int
}

// newRowWriter makes room for at most so many pairs. That memory counts twice, since a caller needs room to copy it.
func (q *query) newRowWriter(isTarget []bool, pairs int) *rowWriter {
	q.series.Reserve(2*bytesPerPair*int64(pairs), 0)
	return &rowWriter{
		k:         q.k,
		isTarget:  isTarget,
		targets:   make([]int32, 0, pairs),
		distances: make([]float64, 0, pairs),
	}
}

// begin starts the row of a source, with the source itself if that is a target.
func (w *rowWriter) begin(source int32) {
	w.source = source
	w.first = len(w.targets)
	if w.isTarget[source] {
		w.targets = append(w.targets, source)
		w.distances = append(w.distances, 0)
	}
}

// add appends the next nearest target to the current row, unless the row is full or begins with that target.
func (w *rowWriter) add(target int32, distance float64) {
	if target == w.source || len(w.targets)-w.first == w.k {
		return
	}
	if distance > math.MaxFloat64 {
		halt.Unwind(fault.Input("a distance is above %.2g, the most that float64 can hold; use a larger unit",
			math.MaxFloat64))
	}
	w.targets = append(w.targets, target)
	w.distances = append(w.distances, distance)
}

// row returns the current row.
func (w *rowWriter) row() matrix.Row {
	end := len(w.targets)
	return matrix.Row{Source: w.source, Targets: w.targets[w.first:end:end], Distances: w.distances[w.first:end:end]}
}
