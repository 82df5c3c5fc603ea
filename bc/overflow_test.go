package bc

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/search"
	"adaptivebc/bc/internal/simd"
)

// layered joins each of three vertices of a layer to all of the next, so there are 3^(layers-2)
// paths from end to end. The scores follow from symmetry.
func layered(layers int, directed bool) (s *sample, vertices, edges []float64) {
	const width = 3
	s = new(sample)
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
				s.path(int32(layer*width+i), int32((layer+1)*width+j))
				edges = append(edges, ways*(before+1)*after+2*(sideways(layer)+sideways(layer+1))/width)
			}
		}
	}
	return s, vertices, edges
}

func TestLayeredFormulaIsRight(t *testing.T) {
	for _, directed := range []bool{false, true} {
		s, vertices, edges := layered(6, directed)
		wantVertices, wantEdges := s.Scores()
		requireClose(t, wantVertices, vertices)
		requireClose(t, wantEdges, edges)
	}
}

func TestCountsBeyondFloat32AndFloat64(t *testing.T) {
	t.Parallel()
	// 3^18 passes 2^24. 3^528 passes the engines' limit only from the ends, and 3^698 passes float64.
	for _, layers := range []int{20, 530, 700} {
		if testing.Short() && layers > 20 {
			continue
		}
		for _, directed := range []bool{false, true} {
			t.Run(fmt.Sprint(layers, directed), func(t *testing.T) {
				s, vertices, edges := layered(layers, directed)
				if layers != 700 {
					requireEveryJob(t, s, vertices, edges, true)
				}
				if layers != 530 {
					requireScores(t, s, vertices, edges)
				}
			})
		}
	}
}

func TestOnePairAcrossThousandsOfDiamonds(t *testing.T) {
	t.Parallel()
	// The sweep joins diamonds pairwise, so here even single shortcuts pass float64.
	const diamonds = 4200
	for _, directed := range []bool{false, true} {
		s := new(sample)
		s.Directed = directed
		s.path(0, 2)
		s.path(0, 1, 2)
		vertices, edges, joint := []float64{0, 0, 2}, []float64{2, 0, 0}, int32(2)
		for range diamonds {
			left, right, next := s.vertex(), s.vertex(), s.vertex()
			s.path(joint, left, next)
			s.path(joint, right, next)
			vertices, edges, joint = append(vertices, 1, 1, 2), append(edges, 1, 1, 1, 1), next
		}
		if directed { // an unused way back keeps elimination from eating in from the ends
			s.path(joint, 0)
			edges = append(edges, 0)
		}
		s.Send, s.Receive = make([]float64, s.Vertices), make([]float64, s.Vertices)
		s.Send[0], s.Receive[joint], vertices[joint] = 2, 1, 0
		requireEveryJob(t, s, vertices, edges, true)
		requireScores(t, s, vertices, edges)
	}
}

func TestLanesThatOutgrowTheirTrace(t *testing.T) {
	t.Parallel()
	// Most vertices hang from two hubs, so the planner expects lanes to share their steps. Those
	// that start along the tail arrive one by one, and share none.
	rng, s := rand.New(rand.NewPCG(11, 11)), new(sample)
	s.Vertices = 2
	for range 5000 {
		s.chain(0, 1, 1)
	}
	s.chain(0, s.vertex(), 150)
	s.Receive = drawn(rng, s.Vertices, 1, 2, 3)
	s.Send = append(drawn(rng, s.Vertices-150, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1), drawn(rng, 150, 1)...)
	p := calibrated(t, s, true).problem
	scalar := search.NewScalar(t.Context(), p, p.Adjacency(t.Context()))
	want := runJob(t, p, scalar, 1)

	lanes := search.NewLanes(t.Context(), scalar, simd.Supported, simd.Supported, nil)
	got := runJob(t, p, lanes, 100)
	requireClose(t, want.Vertex, got.Vertex)
	requireClose(t, want.Edge, got.Edge)
	require.False(t, lanes.NewWorker(t.Context()).Run(0, lanes.Cost().Units, make([]float64, lanes.Sums()), func() {}))
}
