package paths

// This file lets other packages add and compare lengths in tiers. Here the label of a route is
// labelSize floats, with one sum for each tier. The tiers hold each edge's length, and the cutoff, in
// a form whose method extend(label, from) sets a label to another label plus that length.

import "slices"

// TieredRoutes keeps the lengths of many routes under a tie rule with Tiers, for a search that is not this package's.
// Routes go by number, and the number 0 is the empty route. Unlike a Search, it takes no account of a route's zeros.
type TieredRoutes struct {
	tiers     *Tiers
	tolerance float64
	labels    []float64 // those of all routes, one after another
	// cutoff is the tie rule's cutoff as a label, or nil if there is none.
	cutoff []float64
}

// NewTieredRoutes returns a list that has only the empty route. The rule must have tiers.
func NewTieredRoutes(rule TieRule) *TieredRoutes {
	size := rule.tiers.labelSize()
	r := &TieredRoutes{tiers: rule.tiers, tolerance: rule.Tolerance, labels: make([]float64, size)}
	if rule.HasCutoff() {
		r.cutoff = make([]float64, size)
		rule.tiers.cutoff.extend(r.cutoff, r.cutoff) // The label was all zeros, so it becomes the cutoff.
	}
	return r
}

// RouteBytes is the memory that each route takes.
func (r *TieredRoutes) RouteBytes() int64 { return 8 * int64(r.tiers.labelSize()) }

func (r *TieredRoutes) label(route int32) []float64 {
	size := r.tiers.labelSize()
	return r.labels[int(route)*size:][:size]
}

// Extend adds a route that is one edge longer than another, and returns its number.
func (r *TieredRoutes) Extend(route, edge int32) int32 {
	size := r.tiers.labelSize()
	longer := int32(len(r.labels) / size)
	r.labels = slices.Grow(r.labels, size)[:len(r.labels)+size]
	r.tiers.edges[edge].extend(r.label(longer), r.label(route))
	return longer
}

// DropLast forgets the route that was added last.
func (r *TieredRoutes) DropLast() { r.labels = r.labels[:len(r.labels)-r.tiers.labelSize()] }

// Compare ranks two routes by their lengths, as cmp.Compare does. The result is 0 if they tie.
func (r *TieredRoutes) Compare(a, b int32) int {
	return r.tiers.compareLengths(r.label(a), r.label(b), r.tolerance)
}

// WithinCutoff reports whether a route is no longer than the cutoff, or ties with it.
func (r *TieredRoutes) WithinCutoff(route int32) bool {
	return r.cutoff == nil || r.tiers.compareLengths(r.label(route), r.cutoff, r.tolerance) <= 0
}
