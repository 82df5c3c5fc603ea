package paths

// This file measures detours for callers that already have the tight arcs of a search. They call
// Start, then Extend along the tight arcs in topological order, and can then ask for the Slack of any
// arc.
//
// Under a rule with tiers, a route also has a label, with one sum for each tier. The method
// extend(label, from) of tiers.edges[e] sets a label to another plus the edge e.

import "math"

// Ruler measures the shortest paths from one source in the lengths as they were given, and tells by how much any
// other route is longer. A Search cannot, since the lengths that it ranks may have been replaced.
type Ruler struct {
	rule TieRule
	// The length 2^unitExponent in the tiers counts as 1 on the ruler.
	unitExponent int
	// marks are by vertex.
	marks []Mark
	// labels has the sums of each vertex in each tier, if the rule has Tiers. route is scratch for one more label.
	labels, route []float64
}

// Mark is a distance on a Ruler: a float64 sum together with the rounding errors that were made in it. The errors of
// a stretch that two routes share then cancel in their difference.
type Mark struct{ rounded, error float64 }

// MeasuredEdge is an edge and its length. Tiers in the ruler's rule must be made for the same edges and lengths.
type MeasuredEdge struct {
	Length float64
	Edge   int32
}

// NewRuler returns a ruler for a graph with so many vertices. The caller may number those afresh for each source.
// The ruler measures in a unit that is a length in the rule's tiers, and must be a power of two if there are any.
func NewRuler(rule TieRule, vertices int, unit float64) *Ruler {
	r := &Ruler{rule: rule, unitExponent: math.Ilogb(unit), marks: make([]Mark, vertices)}
	if rule.HasTiers() {
		r.route = make([]float64, rule.tiers.labelSize())
		r.labels = make([]float64, vertices*len(r.route))
	}
	return r
}

func (r *Ruler) label(v int32) []float64 { return r.labels[int(v)*len(r.route):][:len(r.route)] }

// Start makes a vertex the source.
func (r *Ruler) Start(source int32) {
	r.marks[source] = Mark{}
	// Without tiers every label is empty, and this does nothing.
	clear(r.label(source))
}

// Extend measures the head of a tight arc along an edge. The tail must have been measured.
func (r *Ruler) Extend(tail int32, along MeasuredEdge, head int32) {
	// This is Knuth's TwoSum, which finds the rounding error of one addition exactly.
	from, length := r.marks[tail], along.Length
	rounded := from.rounded + length
	lengthPart := rounded - from.rounded
	roundingError := (from.rounded - (rounded - lengthPart)) + (length - lengthPart)
	r.marks[head] = Mark{rounded: rounded, error: from.error + roundingError}
	if r.rule.HasTiers() {
		r.rule.tiers.edges[along.Edge].extend(r.label(head), r.label(tail))
	}
}

// Distance is that of a vertex that has been measured.
func (r *Ruler) Distance(v int32) float64 { return r.marks[v].rounded }

// Mark is that of a vertex that has been measured.
func (r *Ruler) Mark(v int32) Mark { return r.marks[v] }

// Slack is how much longer the route to a vertex becomes if it ends with an arc of some length from another vertex.
// It is exactly 0 if the two routes tie under a rule that has this tolerance, and no tiers.
func Slack(from Mark, length float64, to Mark, tolerance float64) float64 {
	// The two distances are subtracted first, and their errors apart, so that a small slack keeps its
	// digits.
	slack := (from.rounded - to.rounded + length) + (from.error - to.error)
	bits := math.Float64bits(slack) // The compiler chooses between integers without a branch.
	if slack <= to.rounded*tolerance {
		bits = 0
	}
	return math.Float64frombits(bits)
}

// SlackInTiers is Slack for a rule with tiers, and the arc from tail along an edge to head. It
// compares the label of the route over the arc with the head's own label. Their excess, which is 0
// for a tie, comes in the unit 2^exponent of the tier that decides, and is converted to the ruler's
// unit.
func (r *Ruler) SlackInTiers(tail, edge, head int32) float64 {
	tiers := r.rule.tiers
	tiers.edges[edge].extend(r.route, r.label(tail))
	excess, inTier := tiers.excess(r.route, r.label(head), r.rule.Tolerance)
	return math.Ldexp(max(excess, 0), tiers.tiers[inTier].exponent-r.unitExponent)
}
