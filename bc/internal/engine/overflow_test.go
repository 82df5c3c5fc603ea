package engine_test

import (
	"fmt"
	"testing"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"

	"github.com/stretchr/testify/require"
)

func TestLayeredFormulaIsRight(t *testing.T) {
	for _, directed := range []bool{false, true} {
		s, vertices, edges := testkit.Layered(6, directed)
		wantVertices, wantEdges := s.Scores()
		testkit.RequireClose(t, wantVertices, vertices)
		testkit.RequireClose(t, wantEdges, edges)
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
				s, vertices, edges := testkit.Layered(layers, directed)
				if layers != 700 {
					testkit.RequireEveryJob(t, s, vertices, edges, true)
				}
				if layers != 530 {
					testkit.RequireScores(t, s, vertices, edges)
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
		s := new(testkit.Sample)
		s.Directed, s.MayGiveUp = directed, true
		s.Path(0, 2)
		s.Path(0, 1, 2)
		vertices, edges, joint := []float64{0, 0, 2}, []float64{2, 0, 0}, int32(2)
		for range diamonds {
			left, right, next := s.Vertex(), s.Vertex(), s.Vertex()
			s.Path(joint, left, next)
			s.Path(joint, right, next)
			vertices, edges, joint = append(vertices, 1, 1, 2), append(edges, 1, 1, 1, 1), next
		}
		if directed { // an unused way back keeps elimination from eating in from the ends
			s.Path(joint, 0)
			edges = append(edges, 0)
		}
		s.Send, s.Receive = make([]float64, s.Vertices), make([]float64, s.Vertices)
		s.Send[0], s.Receive[joint], vertices[joint] = 2, 1, 0
		testkit.RequireEveryJob(t, s, vertices, edges, true)
		testkit.RequireScores(t, s, vertices, edges)
	}
}

func TestRedoneTasksAreCountedOverShards(t *testing.T) {
	s, _, _ := testkit.Layered(700, true)
	const tooLargeForDiscount = 1e100
	s.Send = append([]float64{1, 1, tooLargeForDiscount}, make([]float64, s.Vertices-3)...)
	plan, err := bc.NewPlan(t.Context(), s.Graph(), s.Options(bc.WithEngine(bc.Sweep))...)
	require.NoError(t, err)
	require.Equal(t, 1, testkit.InTwoShards(t, plan, plan).RedoneTasks)
}
