package testkit

// This file has samples that are the same in every run. Sample.Path adds edges along some vertices,
// and Sample.Vertex adds a vertex. Drawn(rng, count, values...) picks so many of the values at
// random.

import (
	"math"
	"math/rand/v2"

	"adaptivebc/bc/internal/paths"
)

// layerWidth is the number of vertices in each layer of Layered.
const layerWidth = 3

// Layered joins each of the three vertices of a layer to all of the next layer, so there are 3^(layers-2) paths from
// end to end. It also returns the scores, which follow from symmetry.
//
// Traffic between different layers is spread evenly over each layer between them. In an undirected graph, two
// vertices of one layer also exchange traffic, by way of each vertex of the layers beside theirs.
func Layered(layers int, directed bool) (s *Sample, vertices, edges []float64) {
	// Beyond paths.MaxCount paths, engines may leave their tasks to scalar search.
	pathCountBits := float64(layers-2) * math.Log2(layerWidth)
	s = &Sample{MayGiveUp: pathCountBits > math.Log2(paths.MaxCount)}
	s.Directed = directed
	directions := 2.0
	if directed {
		directions = 1
	}
	// withinLayer is the traffic among the vertices of a layer that passes one vertex of a layer beside it.
	// The layerWidth * (layerWidth-1) ordered pairs of the layer share the vertices of the layers
	// beside it.
	withinLayer := func(layer int) float64 {
		switch {
		case directed || layer < 0 || layer >= layers:
			return 0
		case layer == 0 || layer == layers-1: // There is only one layer beside it.
			return layerWidth - 1
		default:
			return (layerWidth - 1) / 2.0
		}
	}
	for layer := range layers {
		layersBefore := float64(layer)
		layersAfter := float64(layers - 1 - layer)
		// Between the layers before and after there are layerWidth^2 * layersBefore * layersAfter
		// pairs in each direction, which the layerWidth vertices of this layer share.
		vertexScore := directions*layerWidth*layersBefore*layersAfter + withinLayer(layer-1) + withinLayer(layer+1)
		// The layerWidth^2 edges to the next layer share the pairs that cross there in the same way.
		// They also carry, in and out again, the traffic within each of their two layers.
		edgeScore := directions*(layersBefore+1)*layersAfter + 2*(withinLayer(layer)+withinLayer(layer+1))/layerWidth
		for i := range layerWidth {
			vertices = append(vertices, vertexScore)
			if layersAfter == 0 {
				continue
			}
			for j := range layerWidth {
				s.Path(int32(layer*layerWidth+i), int32((layer+1)*layerWidth+j))
				edges = append(edges, edgeScore)
			}
		}
	}
	return s, vertices, edges
}

// LargerSamples returns samples of several hundred vertices and of different shapes, by name.
func LargerSamples() map[string]*Sample {
	rng := rand.New(rand.NewPCG(6, 6))

	// The streets are a grid whose decimal lengths often tie.
	streets := Grid(24, 25)
	streets.Lengths = Drawn(rng, len(streets.Tails), 0.1, 0.2, 0.3, 0.7)
	nearby := *streets
	nearby.Cutoff = new(1.2)

	// This is a sparse random graph, of 1,500 arcs on 800 vertices.
	oneWay := new(Sample)
	oneWay.Directed = true
	oneWay.addRandomEdges(rng, 1500, 800)
	nearbyOneWay := *oneWay
	nearbyOneWay.Cutoff = new(4.0)

	// Each new vertex is joined to the ends of two random edges, which favours high degrees.
	social := singleEdge()
	for social.Vertices < 900 {
		social.Path(pick(rng, social.Tails...), social.Vertex(), pick(rng, social.Heads...))
	}

	// This is a dense random graph, of 4,000 edges on 300 vertices.
	dense := new(Sample)
	dense.addRandomEdges(rng, 4000, 300)
	dense.Lengths = Drawn(rng, len(dense.Tails), 1, 2, 3, 5, 8, 13, 21, 34)
	directedDense := *dense
	directedDense.Directed = true

	// A cactus is made of cycles that hang from each other, here of 40 sizes on about 700 vertices.
	twoWayCactus := cactus(rng, 700, 40)
	oneWayCactus := *twoWayCactus
	oneWayCactus.Directed = true
	oneWayCactus.Send = Drawn(rng, oneWayCactus.Vertices, 0, 1, 2)

	return map[string]*Sample{
		"streets":         streets,
		"nearby":          &nearby,
		"grid":            Grid(20, 30),
		"one way":         oneWay,
		"nearby, one way": &nearbyOneWay,
		"social":          social,
		"dense":           dense,
		"directed dense":  &directedDense,
		"cactus":          twoWayCactus,
		"one-way cactus":  &oneWayCactus,
	}
}
