package testkit

// This file makes graphs of the shapes that some reduction or engine is there for. A parameter n is roughly the
// number of vertices. The graphs are undirected and have no lengths, but a caller may make them directed.
//
// Sample.Vertex adds a vertex, Sample.Path adds edges along some vertices, and Sample.Chain joins two
// vertices by way of so many new ones. The helper pick chooses one of its arguments at random, and
// oneIn(rng, n) is true with the probability 1/n.

import (
	"math"
	"math/rand/v2"
)

// A shapeKind makes graphs of one shape.
type shapeKind struct {
	name string
	make func(rng *rand.Rand, n int) *Sample
}

// shapes are those that DrawSample goes through. The dense ones are kept small, as the oracle is slow on many edges.
var shapes = []shapeKind{
	{"streets", ThinnedGrid},
	{"grid", func(_ *rand.Rand, n int) *Sample { return squareGrid(n) }},
	{"bends", bendingStreets},
	{"social", func(rng *rand.Rand, n int) *Sample { return Attachment(rng, n, 1+rng.IntN(4)) }},
	{"dense", func(rng *rand.Rand, n int) *Sample { return Attachment(rng, min(n, 1400), 9+rng.IntN(8)) }},
	{"dense without hubs", func(rng *rand.Rand, n int) *Sample { return uniformlyDense(rng, min(n, 900)) }},
	{"twins", withTwins},
	{"cactus", func(rng *rand.Rand, n int) *Sample { return cactus(rng, n, 2+rng.IntN(n/2)) }},
	{"islands", islands},
	{"band", band},
	{"citations", citations},
	{"hubs", streetsWithHubs},
	{"web", func(rng *rand.Rand, n int) *Sample { return Web(rng, n, 4+rng.IntN(40)) }},
	{"layers", func(_ *rand.Rand, n int) *Sample {
		// Layered joins each layer completely to the next. The scores that it also returns are not
		// needed.
		s, _, _ := Layered(n/layerWidth, false)
		return s
	}},
}

// ShapeCount is the number of shapes that DrawSample goes through.
var ShapeCount = len(shapes)

// Grid returns a grid whose vertices are numbered row by row. Its edges lead to the higher number.
func Grid(rows, columns int32) *Sample {
	s := new(Sample)
	for v := range rows * columns {
		if v%columns > 0 {
			s.Path(v-1, v)
		}
		if v >= columns {
			s.Path(v-columns, v)
		}
	}
	return s
}

// singleEdge returns the graph from which many shapes grow.
func singleEdge() *Sample { return Grid(1, 2) }

func squareGrid(n int) *Sample {
	side := int32(math.Sqrt(float64(n)))
	return Grid(side, side)
}

// ThinnedGrid is a square grid that lacks a fifth of its edges, and so resembles streets.
func ThinnedGrid(rng *rand.Rand, n int) *Sample {
	full := squareGrid(n)
	s := new(Sample)
	s.Vertices = full.Vertices
	for e, u := range full.Tails {
		if !oneIn(rng, 5) {
			s.Path(u, full.Heads[e])
		}
	}
	return s
}

// bendingStreets is a thinned grid of junctions, with a chain of up to 15 vertices in place of each edge.
func bendingStreets(rng *rand.Rand, n int) *Sample {
	// Each junction brings about 12 vertices with its chains, and the least grid is 3 by 3.
	junctions := ThinnedGrid(rng, max(9, n/12))
	s := new(Sample)
	s.Vertices = junctions.Vertices
	for e, u := range junctions.Tails {
		s.Chain(u, junctions.Heads[e], rng.IntN(16))
	}
	return s
}

// streetsWithHubs is a thinned grid with up to three more vertices, each of which has edges all over the grid.
func streetsWithHubs(rng *rand.Rand, n int) *Sample {
	s := ThinnedGrid(rng, n)
	junctions := int32(s.Vertices)
	for range 1 + rng.IntN(3) {
		hub := s.Vertex()
		for range n / 3 {
			s.Path(hub, rng.Int32N(junctions))
		}
	}
	return s
}

// islands is thinned grids of many sizes. Half of them are joined to the earlier ones by a bridge.
func islands(rng *rand.Rand, n int) *Sample {
	s := new(Sample)
	largestIsland := 4 + rng.IntN(n/2)
	for s.Vertices < n {
		first := int32(s.Vertices)
		// Add numbers the island's vertices from first on. The least island is 2 by 2.
		s.Add(ThinnedGrid(rng, 4+rng.IntN(largestIsland)))
		if first > 0 && oneIn(rng, 2) {
			s.Path(rng.Int32N(first), first)
		}
	}
	return s
}

// Attachment grows a graph by preferential attachment: it joins each new vertex to an end of so many random edges.
func Attachment(rng *rand.Rand, n, edgesPerVertex int) *Sample {
	s := singleEdge()
	for s.Vertices < n {
		v := s.Vertex()
		earlierEdges := len(s.Tails)
		for range edgesPerVertex {
			ends := pick(rng, s.Tails, s.Heads)
			s.Path(v, ends[rng.IntN(earlierEdges)])
		}
	}
	return s
}

// uniformlyDense has nine edges for each vertex, between vertices that are all equally likely.
func uniformlyDense(rng *rand.Rand, n int) *Sample {
	s := singleEdge()
	s.addRandomEdges(rng, 9*n, int32(n))
	return s
}

// addRandomEdges adds so many edges, each between any two of the vertices with numbers below n.
func (s *Sample) addRandomEdges(rng *rand.Rand, count int, n int32) {
	for range count {
		s.Path(rng.Int32N(n), rng.Int32N(n))
	}
}

// withTwins has a core made by attachment, and pairs of vertices that are joined to both ends of one of its edges.
// Half of those pairs are also joined to each other.
func withTwins(rng *rand.Rand, n int) *Sample {
	s := Attachment(rng, n/4, 2)
	coreEdges := len(s.Tails)
	for s.Vertices < n {
		e := rng.IntN(coreEdges)
		first, second := s.Vertex(), s.Vertex()
		s.Path(s.Tails[e], first, s.Heads[e], second, s.Tails[e])
		if oneIn(rng, 2) {
			s.Path(first, second)
		}
	}
	return s
}

// cactus is made of cycles, each of which hangs from one earlier vertex. The cycles have cycleSizes different sizes,
// from three vertices up.
func cactus(rng *rand.Rand, n, cycleSizes int) *Sample {
	s := singleEdge()
	for s.Vertices < n {
		root := s.anyVertex(rng)
		s.Chain(root, root, 2+rng.IntN(cycleSizes))
	}
	return s
}

// band is a long path with short edges that skip ahead. In half the samples, every vertex also has an edge to one sink.
func band(rng *rand.Rand, n int) *Sample {
	const longestSkip = 3
	s := new(Sample)
	hasSink := oneIn(rng, 2)
	sink := int32(n)
	for v := range int32(n - longestSkip - 1) {
		s.Path(v, v+1+rng.Int32N(longestSkip))
		if hasSink {
			s.Path(v, sink)
		}
		s.Path(v, v+1)
	}
	return s
}

// citations has no cycles if it is directed. Each paper cites two earlier ones, and half the papers also cite one
// that no other paper has cited so far.
func citations(rng *rand.Rand, n int) *Sample {
	s := singleEdge()
	for s.Vertices < n {
		paper := s.Vertex()
		s.Path(paper, rng.Int32N(paper))
		s.Path(paper, rng.Int32N(paper))
		if oneIn(rng, 2) {
			s.Path(paper, s.Vertex())
		}
	}
	return s
}

// A site is a run of vertices, its pages, in a graph made by Web.
type site struct {
	firstPage         int32
	pages             int32
	enteredAtAnyPage  bool // Otherwise links from other sites lead to the first page, which is then a dominator.
	leftFromAnyPage   bool // Otherwise links to other sites leave from the last page, which is then a post-dominator.
	linksToOtherSites bool
}

func (w site) lastPage() int32              { return w.firstPage + w.pages - 1 }
func (w site) anyPage(rng *rand.Rand) int32 { return w.firstPage + rng.Int32N(w.pages) }

// Web is made of sites, with three links between sites for each site. Some pages have a twin. If the graph is
// directed, it is rich in dominators and post-dominators.
func Web(rng *rand.Rand, n, largestSite int) *Sample {
	s := new(Sample)
	var sites []site
	for s.Vertices < n {
		sites = append(sites, s.addSite(rng, int32(largestSite)))
	}
	for range 3 * len(sites) {
		from := pick(rng, sites...)
		to := pick(rng, sites...)
		tail := from.lastPage()
		if from.leftFromAnyPage {
			tail = from.anyPage(rng)
		}
		head := to.firstPage
		if to.enteredAtAnyPage {
			head = to.anyPage(rng)
		}
		if from.linksToOtherSites {
			s.Path(tail, head)
		}
	}
	const mostTwins = 150
	for range 1 + min(n/10, mostTwins) {
		s.addTwin(s.anyVertex(rng))
	}
	return s
}

// addSite adds a site with its inner links. Each page but the first is linked from an earlier page and to any page,
// and most pages also link to the last page.
func (s *Sample) addSite(rng *rand.Rand, mostPages int32) site {
	w := site{firstPage: s.Vertex(), pages: 1 + rng.Int32N(mostPages)}
	// A quarter of the sites are entered at any page, a third are left from any page, and one in
	// twelve has no links to other sites.
	kind := rng.Int32N(12)
	w.enteredAtAnyPage = kind%4 == 0
	w.leftFromAnyPage = kind%3 == 0
	w.linksToOtherSites = kind != 1
	for page := w.firstPage + 1; page <= w.lastPage(); page++ {
		earlierPage := w.firstPage + rng.Int32N(page-w.firstPage)
		// Path also creates the page, as it does any vertex that the sample lacks.
		s.Path(earlierPage, page, w.anyPage(rng))
		if !oneIn(rng, 3) {
			s.Path(page, w.lastPage())
		}
	}
	return w
}

// addTwin adds a vertex with a copy of each edge of the original.
func (s *Sample) addTwin(original int32) {
	twin := s.Vertex()
	for e, u := range s.Tails {
		v := s.Heads[e]
		if u == original {
			s.Path(twin, v)
		} else if v == original {
			s.Path(u, twin)
		}
	}
}
