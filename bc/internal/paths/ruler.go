package paths

import "math"

// Ruler measures the shortest paths from one source in the lengths as they were given, and tells by how much any
// other route is longer. A Search cannot, since the lengths that it ranks may have been replaced.
type Ruler struct {
	rule TieRule
	// distances are by vertex.
	distances []compensatedSum
	// labels has the sums of each vertex in each tier, if the rule has Tiers. route is scratch for one more label.
	labels, route []float64
}

// compensatedSum is a float64 sum together with the rounding errors that were made in it. The errors of a stretch
// that two routes share then cancel in their difference.
type compensatedSum struct{ rounded, error float64 }

// MeasuredEdge is an edge and its length. Tiers in the ruler's rule must be made for the same edges and lengths.
type MeasuredEdge struct {
	Length float64
	Edge   int32
}

// NewRuler returns a ruler for a graph with so many vertices. The caller may number those afresh for each source.
func NewRuler(rule TieRule, vertices int) *Ruler {
	r := &Ruler{rule: rule, distances: make([]compensatedSum, vertices)}
	if rule.HasTiers() {
		r.route = make([]float64, rule.tiers.labelSize())
		r.labels = make([]float64, vertices*len(r.route))
	}
	return r
}

func (r *Ruler) label(v int32) []float64 { return r.labels[int(v)*len(r.route):][:len(r.route)] }

// Start makes a vertex the source.
func (r *Ruler) Start(source int32) {
	r.distances[source] = compensatedSum{}
	clear(r.label(source))
}

// Extend measures the head of a tight arc along an edge. The tail must have been measured.
func (r *Ruler) Extend(tail int32, along MeasuredEdge, head int32) {
	// This is Knuth's TwoSum, which finds the rounding error of one addition exactly.
	from, length := r.distances[tail], along.Length
	rounded := from.rounded + length
	lengthPart := rounded - from.rounded
	roundingError := (from.rounded - (rounded - lengthPart)) + (length - lengthPart)
	r.distances[head] = compensatedSum{rounded: rounded, error: from.error + roundingError}
	if r.rule.HasTiers() {
		r.rule.tiers.edges[along.Edge].extend(r.label(head), r.label(tail))
	}
}

// Distance is that of a vertex that has been measured.
func (r *Ruler) Distance(v int32) float64 { return r.distances[v].rounded }

// Slack is how much longer the route to head becomes if it ends with the arc from tail along an edge. It is exactly
// 0 if the two routes tie in length. Both vertices must have been measured.
func (r *Ruler) Slack(tail int32, along MeasuredEdge, head int32) float64 {
	if r.rule.HasTiers() {
		return r.slackInTiers(tail, along, head)
	}
	from, to := r.distances[tail], r.distances[head]
	slack := (from.rounded - to.rounded + along.Length) + (from.error - to.error)
	if slack <= to.rounded*r.rule.Tolerance {
		return 0
	}
	return slack
}

func (r *Ruler) slackInTiers(tail int32, along MeasuredEdge, head int32) float64 {
	tiers := r.rule.tiers
	tiers.edges[along.Edge].extend(r.route, r.label(tail))
	excess, inTier := tiers.excess(r.route, r.label(head), r.rule.Tolerance)
	return math.Ldexp(max(excess, 0), tiers.tiers[inTier].exponent)
}
