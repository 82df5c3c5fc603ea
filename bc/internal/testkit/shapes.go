package testkit

import (
	"math"
	"math/rand/v2"

	"adaptivebc/bc/internal/paths"
)

// A shapeKind makes graphs of about n vertices, of a kind that some reduction or engine is there for.
type shapeKind struct {
	name string
	make func(rng *rand.Rand, n int) *Sample
}

var shapes = []shapeKind{
	{"streets", ThinnedGrid},
	{"grid", func(_ *rand.Rand, n int) *Sample { return Grid(side(n), side(n)) }},
	{"bends", func(rng *rand.Rand, n int) *Sample {
		junctions := ThinnedGrid(rng, max(9, n/12))
		s := new(Sample)
		s.Vertices = junctions.Vertices
		for e, u := range junctions.Tails {
			s.Chain(u, junctions.Heads[e], rng.IntN(16))
		}
		return s
	}},
	{"social", func(rng *rand.Rand, n int) *Sample { return Attachment(rng, n, 1+rng.IntN(4)) }},
	{"dense", func(rng *rand.Rand, n int) *Sample { return Attachment(rng, min(n, 1400), 9+rng.IntN(8)) }},
	{"dense without hubs", func(rng *rand.Rand, n int) *Sample {
		s, size := Grid(1, 2), int32(min(n, 900))
		for range 9 * size {
			s.Path(rng.Int32N(size), rng.Int32N(size))
		}
		return s
	}},
	{"twins", func(rng *rand.Rand, n int) *Sample {
		s := Attachment(rng, n/4, 2)
		for core := len(s.Tails); s.Vertices < n; {
			e, a, b := rng.IntN(core), s.Vertex(), s.Vertex()
			s.Path(s.Tails[e], a, s.Heads[e], b, s.Tails[e])
			if rng.IntN(2) == 0 {
				s.Path(a, b)
			}
		}
		return s
	}},
	{"cactus", func(rng *rand.Rand, n int) *Sample {
		s := Grid(1, 2)
		for longest := 2 + rng.IntN(n/2); s.Vertices < n; {
			root := rng.Int32N(int32(s.Vertices))
			s.Chain(root, root, 2+rng.IntN(longest))
		}
		return s
	}},
	{"islands", func(rng *rand.Rand, n int) *Sample {
		s := new(Sample)
		for largest := 4 + rng.IntN(n/2); s.Vertices < n; {
			first := int32(s.Vertices)
			s.Add(ThinnedGrid(rng, 4+rng.IntN(largest)))
			if first > 0 && rng.IntN(2) == 0 {
				s.Path(rng.Int32N(first), first)
			}
		}
		return s
	}},
	{"band", func(rng *rand.Rand, n int) *Sample {
		s, sink := new(Sample), rng.IntN(2) == 0
		for v := range int32(n - 4) {
			s.Path(v, v+1+rng.Int32N(3))
			if sink {
				s.Path(v, int32(n))
			}
			s.Path(v, v+1)
		}
		return s
	}},
	{"citations", func(rng *rand.Rand, n int) *Sample {
		s := Grid(1, 2)
		for s.Vertices < n {
			v := s.Vertex()
			s.Path(v, rng.Int32N(v))
			s.Path(v, rng.Int32N(v))
			if rng.IntN(2) == 0 { // a paper that only this one cites
				s.Path(v, s.Vertex())
			}
		}
		return s
	}},
	{"hubs", func(rng *rand.Rand, n int) *Sample {
		s := ThinnedGrid(rng, n)
		streets := int32(s.Vertices)
		for range 1 + rng.IntN(3) {
			hub := s.Vertex()
			for range n / 3 {
				s.Path(hub, rng.Int32N(streets))
			}
		}
		return s
	}},
	{"web", func(rng *rand.Rand, n int) *Sample { return Web(rng, n, 4+rng.IntN(40)) }},
	{"layers", func(_ *rand.Rand, n int) *Sample {
		s, _, _ := Layered(n/3, false)
		return s
	}},
}

// ShapeCount is the number of shapes that DrawSample goes through.
var ShapeCount = len(shapes)

func side(n int) int32 { return int32(math.Sqrt(float64(n))) }

// ThinnedGrid is a grid that lacks a fifth of its edges.
func ThinnedGrid(rng *rand.Rand, n int) *Sample {
	full, s := Grid(side(n), side(n)), new(Sample)
	s.Vertices = full.Vertices
	for e, u := range full.Tails {
		if rng.IntN(5) > 0 {
			s.Path(u, full.Heads[e])
		}
	}
	return s
}

// Attachment joins each new vertex to the ends of so many random edges.
func Attachment(rng *rand.Rand, n, edges int) *Sample {
	s := Grid(1, 2)
	for s.Vertices < n {
		v, before := s.Vertex(), len(s.Tails)
		for range edges {
			s.Path(v, [][]int32{s.Tails, s.Heads}[rng.IntN(2)][rng.IntN(before)])
		}
	}
	return s
}

// Web is made of sites. Links from elsewhere lead to a site's first page or to any, and links to
// elsewhere leave from its last page, from any, or not at all. Some pages have a twin.
func Web(rng *rand.Rand, n, largestSite int) *Sample {
	type site struct{ first, size, ways int32 }
	s, sites := new(Sample), []site(nil)
	for s.Vertices < n {
		at := site{s.Vertex(), 1 + rng.Int32N(int32(largestSite)), rng.Int32N(12)}
		for page := at.first + 1; page < at.first+at.size; page++ {
			from, to := at.first+rng.Int32N(page-at.first), at.first+rng.Int32N(at.size)
			s.Path(from, page, to)
			if rng.IntN(3) > 0 {
				s.Path(page, at.first+at.size-1)
			}
		}
		sites = append(sites, at)
	}
	for range 3 * len(sites) {
		from, to := sites[rng.IntN(len(sites))], sites[rng.IntN(len(sites))]
		tail, head := from.first+from.size-1, to.first
		if from.ways%3 == 0 {
			tail = from.first + rng.Int32N(from.size)
		}
		if to.ways%4 == 0 {
			head += rng.Int32N(to.size)
		}
		if from.ways != 1 {
			s.Path(tail, head)
		}
	}
	for range 1 + min(n/10, 150) {
		original, twin := rng.Int32N(int32(s.Vertices)), s.Vertex()
		for e, u := range s.Tails {
			if v := s.Heads[e]; u == original {
				s.Path(twin, v)
			} else if v == original {
				s.Path(u, twin)
			}
		}
	}
	return s
}

// Add puts another graph beside this one.
func (s *Sample) Add(other *Sample) {
	first := int32(s.Vertices)
	for e, u := range other.Tails {
		s.Path(first+u, first+other.Heads[e])
	}
	s.Vertices, s.Lengths = int(first)+other.Vertices, append(s.Lengths, other.Lengths...)
}

// renumbered calls vertex v label[v]. It is for samples without vertex weights.
func (s *Sample) renumbered(label []int) *Sample {
	other := *s
	other.Tails, other.Heads = nil, nil
	for e, u := range s.Tails {
		other.Path(int32(label[u]), int32(label[s.Heads[e]]))
	}
	return &other
}

// LongChains has three chains between a few junctions, and few sources.
func LongChains(rng *rand.Rand) *Sample {
	s := Grid(1, 3)
	for range 3 {
		s.Chain(rng.Int32N(3), rng.Int32N(3), rng.IntN(12))
	}
	s.Directed = rng.IntN(2) == 0
	if s.Directed { // mostly two-way
		for e, u := range s.Tails {
			if rng.IntN(8) > 0 {
				s.Path(s.Heads[e], u)
			}
		}
	}
	if values := OrdinaryLengths[rng.IntN(len(OrdinaryLengths))]; values != nil {
		s.Lengths = Drawn(rng, len(s.Tails), values...)
	}
	s.Send, s.Receive = Drawn(rng, s.Vertices, 0, 0, 0, 0, 0, 2), Drawn(rng, s.Vertices, 0, 1, 3)
	return s
}

// Layered joins each of three vertices of a layer to all of the next, so there are 3^(layers-2)
// paths from end to end. The scores follow from symmetry.
func Layered(layers int, directed bool) (s *Sample, vertices, edges []float64) {
	const width = 3
	s = &Sample{MayGiveUp: float64(layers-2)*math.Log2(width) > math.Log2(paths.MaxCount)}
	s.Directed = directed
	ways := 1.0
	if !directed {
		ways = 2
	}
	// Two vertices of one layer are joined by way of each vertex of the layers beside it.
	sideways := func(layer int) float64 {
		switch {
		case directed || layer < 0 || layer >= layers:
			return 0
		case layer == 0 || layer == layers-1:
			return width - 1
		default:
			return (width - 1) / 2.0
		}
	}
	for layer := range layers {
		before, after := float64(layer), float64(layers-1-layer)
		for i := range width {
			vertices = append(vertices, ways*width*before*after+sideways(layer-1)+sideways(layer+1))
			for j := 0; j < width && after > 0; j++ {
				s.Path(int32(layer*width+i), int32((layer+1)*width+j))
				edges = append(edges, ways*(before+1)*after+2*(sideways(layer)+sideways(layer+1))/width)
			}
		}
	}
	return s, vertices, edges
}

func LargerSamples() map[string]*Sample {
	rng := rand.New(rand.NewPCG(6, 6))
	streets := Grid(24, 25)
	streets.Lengths = Drawn(rng, len(streets.Tails), 0.1, 0.2, 0.3, 0.7)
	oneWay := new(Sample)
	oneWay.Directed = true
	for range 1500 {
		oneWay.Path(rng.Int32N(800), rng.Int32N(800))
	}
	social := Grid(1, 2)
	for social.Vertices < 900 {
		social.Path(social.Tails[rng.IntN(len(social.Tails))], social.Vertex(), social.Heads[rng.IntN(len(social.Heads))])
	}
	dense, directedDense := new(Sample), new(Sample)
	for range 4000 {
		dense.Path(rng.Int32N(300), rng.Int32N(300))
	}
	dense.Lengths = Drawn(rng, len(dense.Tails), 1, 2, 3, 5, 8, 13, 21, 34)
	*directedDense, directedDense.Directed = *dense, true
	cactus := Grid(1, 2)
	for cactus.Vertices < 700 {
		root := rng.Int32N(int32(cactus.Vertices))
		cactus.Chain(root, root, 2+rng.IntN(40))
	}
	oneWayCactus := *cactus
	oneWayCactus.Directed, oneWayCactus.Send = true, Drawn(rng, cactus.Vertices, 0, 1, 2)
	nearby, nearbyOneWay := *streets, *oneWay
	nearby.Cutoff, nearbyOneWay.Cutoff = new(1.2), new(4.0)
	return map[string]*Sample{
		"nearby": &nearby, "nearby, one way": &nearbyOneWay,
		"streets": streets, "grid": Grid(20, 30), "one way": oneWay, "social": social, "dense": dense,
		"directed dense": directedDense, "cactus": cactus, "one-way cactus": &oneWayCactus,
	}
}
