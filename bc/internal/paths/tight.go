package paths

// TightArc is an arc that lies on a shortest path from the source. Tail is therefore a predecessor of Head.
type TightArc struct {
	Tail, Head int32
	// Arc is the arc's number in the adjacency that was searched.
	Arc int32
}

// DAG is a read-only view of the shortest paths that a Search has found from one source. It is valid until the
// next search.
type DAG Search

// DAG returns the view of the latest call of From or Within.
func (s *Search) DAG() *DAG { return (*DAG)(s) }

// DAGBytes is the memory that the use of a DAG adds to that of its Search, in a graph with so many arcs.
func DAGBytes(arcs int) int64 { return 8 * int64(arcs) }

// Source is the vertex at which all the paths start.
func (d *DAG) Source() int32 { return d.Order[0] }

// Reached lists the vertices within the cutoff, from the source outward.
func (d *DAG) Reached() []int32 { return d.Order }

// Distances has the distance of each vertex, which is infinite where the search did not reach. The distances are
// sums of the lengths that were searched, which may have been rescaled or raised to fit the tie rule. For
// distances in the user's terms, add up the user's lengths along the tight arcs.
func (d *DAG) Distances() []float64 { return d.Dist }

// Arcs lists the tight arcs, so that all arcs into a vertex precede all arcs out of that vertex.
func (d *DAG) Arcs() []TightArc { return d.tight }

// Shares returns, for each of Arcs, the share of the shortest paths to its head that arrive by that arc. In
// Brandes' terms this is sigma(tail) / sigma(head). Unlike path counts, shares cannot overflow.
func (d *DAG) Shares() []float64 {
	s := (*Search)(d)
	// This counts the paths with a wider exponent, and shareOf then divides two such counts.
	s.countScaled()
	s.shares = s.shares[:0]
	for _, arc := range s.tight {
		s.shares = append(s.shares, s.shareOf(arc))
	}
	return s.shares
}
