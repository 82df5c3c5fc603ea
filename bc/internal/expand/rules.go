package expand

import (
	"slices"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
)

// Rules say which nodes are zones or lines. Package bc describes them for users, at WithZones and Lines.
type Rules struct {
	// Zones lists the nodes that no route may pass.
	Zones []int32
	// Ends says, for each edge, which ends of its two lines it joins. It is nil unless the nodes are lines.
	Ends []int32
	// LineLengths has the length of each line. It is nil unless the lines are angular.
	LineLengths []float64
	// ExpandsEveryLine leaves no line plain. A plain line keeps the shortest routes as they are, but not the others.
	ExpandsEveryLine bool
}

// An item of Rules.Ends has one bit for each line of its edge, which is set for end 1 and clear for end 0.
const (
	tailEndBit = 1 << iota
	headEndBit
)

// longestLine keeps the sum of all lines far within float64.
const longestLine = 1e100

// Any reports whether there is anything to expand.
func (r Rules) Any() bool { return len(r.Zones) > 0 || r.Ends != nil }

// Validate checks the rules against g, which must itself be valid.
func (r Rules) Validate(g graph.Edges) error {
	for _, v := range r.Zones {
		if v < 0 || int(v) >= g.N {
			return fault.Input("%d is listed as a zone, but there are only %d vertices, numbered from 0", v, g.N)
		}
	}
	if r.Ends == nil && r.LineLengths == nil {
		return nil
	}
	return r.validateLines(g)
}

// validateLines checks that each turn has a length and names one end of each of its two lines, and that the lines' own
// lengths, if there are any, are in range.
func (r Rules) validateLines(g graph.Edges) error {
	if r.Ends == nil || len(r.Ends) != g.M() || len(g.Lengths) != g.M() {
		return fault.Input("lines need ends and a length for each of the %d edges, but there are %d and %d",
			g.M(), len(r.Ends), len(g.Lengths))
	}
	if r.LineLengths != nil && len(r.LineLengths) != g.N {
		return fault.Input("there are %d lengths for %d lines", len(r.LineLengths), g.N)
	}
	hasOtherBits := func(ends int32) bool { return ends&^(tailEndBit|headEndBit) != 0 }
	if e := slices.IndexFunc(r.Ends, hasOtherBits); e >= 0 {
		return fault.Item(e, -1, "its ends are %d; they must be from 0 to 3", r.Ends[e])
	}
	outOfRange := func(length float64) bool { return !(length >= 0 && length <= longestLine) }
	if v := slices.IndexFunc(r.LineLengths, outOfRange); v >= 0 {
		return fault.Item(-1, v, "its line has the length %v; lengths of lines must be from 0 to %v",
			r.LineLengths[v], longestLine)
	}
	return nil
}

// Size bounds the size of the graph that g expands to. An own arc joins the source vertex of a zone or
// line to its target vertex. An entry vertex stands for having entered a line by one end, and its last
// arc leads to the target vertex.
func (r Rules) Size(g graph.Edges) (vertices, edges int64) {
	nodes := int64(g.N)
	arcs := int64(g.ArcCount())
	if r.Ends != nil {
		// A line has a source, a target and two entry vertices, which one own arc and two last arcs join. A turn
		// is an arc from the source, and another from an entry vertex.
		return 4 * nodes, 2*arcs + 3*nodes
	}
	if zones := int64(len(r.Zones)); zones > 0 {
		// A zone gains a target vertex and an own arc.
		return nodes + zones, arcs + zones
	}
	return nodes, int64(g.M())
}
