package bc

import (
	"math"
	"math/rand/v2"
)

// A shapeKind makes graphs of about n vertices, of a kind that some reduction or engine is there for.
type shapeKind struct {
	name string
	make func(rng *rand.Rand, n int) *sample
}

var shapes = []shapeKind{
	{"streets", thinnedGrid},
	{"grid", func(_ *rand.Rand, n int) *sample { return grid(side(n), side(n)) }},
	{"bends", func(rng *rand.Rand, n int) *sample {
		junctions := thinnedGrid(rng, max(9, n/12))
		s := new(sample)
		s.Vertices = junctions.Vertices
		for e, u := range junctions.Tails {
			s.chain(u, junctions.Heads[e], rng.IntN(16))
		}
		return s
	}},
	{"social", func(rng *rand.Rand, n int) *sample { return attachment(rng, n, 1+rng.IntN(4)) }},
	{"dense", func(rng *rand.Rand, n int) *sample { return attachment(rng, min(n, 1400), 9+rng.IntN(8)) }},
	{"dense without hubs", func(rng *rand.Rand, n int) *sample {
		s, size := grid(1, 2), int32(min(n, 900))
		for range 9 * size {
			s.path(rng.Int32N(size), rng.Int32N(size))
		}
		return s
	}},
	{"twins", func(rng *rand.Rand, n int) *sample {
		s := attachment(rng, n/4, 2)
		for core := len(s.Tails); s.Vertices < n; {
			e, a, b := rng.IntN(core), s.vertex(), s.vertex()
			if s.path(s.Tails[e], a, s.Heads[e], b, s.Tails[e]); rng.IntN(2) == 0 {
				s.path(a, b)
			}
		}
		return s
	}},
	{"cactus", func(rng *rand.Rand, n int) *sample {
		s := grid(1, 2)
		for longest := 2 + rng.IntN(n/2); s.Vertices < n; {
			root := rng.Int32N(int32(s.Vertices))
			s.chain(root, root, 2+rng.IntN(longest))
		}
		return s
	}},
	{"islands", func(rng *rand.Rand, n int) *sample {
		s := new(sample)
		for largest := 4 + rng.IntN(n/2); s.Vertices < n; {
			first := int32(s.Vertices)
			if s.add(thinnedGrid(rng, 4+rng.IntN(largest))); first > 0 && rng.IntN(2) == 0 {
				s.path(rng.Int32N(first), first)
			}
		}
		return s
	}},
	{"band", func(rng *rand.Rand, n int) *sample {
		s, sink := new(sample), rng.IntN(2) == 0
		for v := range int32(n - 4) {
			if s.path(v, v+1+rng.Int32N(3)); sink {
				s.path(v, int32(n))
			}
			s.path(v, v+1)
		}
		return s
	}},
	{"citations", func(rng *rand.Rand, n int) *sample {
		s := grid(1, 2)
		for s.Vertices < n {
			v := s.vertex()
			s.path(v, rng.Int32N(v))
			s.path(v, rng.Int32N(v))
			if rng.IntN(2) == 0 { // a paper that only this one cites
				s.path(v, s.vertex())
			}
		}
		return s
	}},
	{"hubs", func(rng *rand.Rand, n int) *sample {
		s := thinnedGrid(rng, n)
		streets := int32(s.Vertices)
		for range 1 + rng.IntN(3) {
			hub := s.vertex()
			for range n / 3 {
				s.path(hub, rng.Int32N(streets))
			}
		}
		return s
	}},
	{"web", func(rng *rand.Rand, n int) *sample { return web(rng, n, 4+rng.IntN(40)) }},
	{"layers", func(_ *rand.Rand, n int) *sample {
		s, _, _ := layered(n/3, false)
		return s
	}},
}

func side(n int) int32 { return int32(math.Sqrt(float64(n))) }

// thinnedGrid is a grid that lacks a fifth of its edges.
func thinnedGrid(rng *rand.Rand, n int) *sample {
	full, s := grid(side(n), side(n)), new(sample)
	s.Vertices = full.Vertices
	for e, u := range full.Tails {
		if rng.IntN(5) > 0 {
			s.path(u, full.Heads[e])
		}
	}
	return s
}

// attachment joins each new vertex to the ends of so many random edges.
func attachment(rng *rand.Rand, n, edges int) *sample {
	s := grid(1, 2)
	for s.Vertices < n {
		v, before := s.vertex(), len(s.Tails)
		for range edges {
			s.path(v, [][]int32{s.Tails, s.Heads}[rng.IntN(2)][rng.IntN(before)])
		}
	}
	return s
}

// web is made of sites. Links from elsewhere lead to a site's first page or to any, and links to
// elsewhere leave from its last page, from any, or not at all. Some pages have a twin.
func web(rng *rand.Rand, n, largestSite int) *sample {
	type site struct{ first, size, ways int32 }
	s, sites := new(sample), []site(nil)
	for s.Vertices < n {
		at := site{s.vertex(), 1 + rng.Int32N(int32(largestSite)), rng.Int32N(12)}
		for page := at.first + 1; page < at.first+at.size; page++ {
			from, to := at.first+rng.Int32N(page-at.first), at.first+rng.Int32N(at.size)
			if s.path(from, page, to); rng.IntN(3) > 0 {
				s.path(page, at.first+at.size-1)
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
			s.path(tail, head)
		}
	}
	for range 1 + min(n/10, 150) {
		original, twin := rng.Int32N(int32(s.Vertices)), s.vertex()
		for e, u := range s.Tails {
			if v := s.Heads[e]; u == original {
				s.path(twin, v)
			} else if v == original {
				s.path(u, twin)
			}
		}
	}
	return s
}

// add puts another graph beside this one.
func (s *sample) add(other *sample) {
	first := int32(s.Vertices)
	for e, u := range other.Tails {
		s.path(first+u, first+other.Heads[e])
	}
	s.Vertices, s.Lengths = int(first)+other.Vertices, append(s.Lengths, other.Lengths...)
}

// renumbered calls vertex v label[v]. It is for samples without vertex weights.
func (s *sample) renumbered(label []int) *sample {
	other := *s
	other.Tails, other.Heads = nil, nil
	for e, u := range s.Tails {
		other.path(int32(label[u]), int32(label[s.Heads[e]]))
	}
	return &other
}
