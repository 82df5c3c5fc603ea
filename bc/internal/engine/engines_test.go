package engine_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"
)

func TestEveryGraphOfUpToSixVertices(t *testing.T) {
	t.Parallel()
	largest := int32(6)
	if testing.Short() {
		largest = 4
	}
	for n := int32(1); n <= largest; n++ {
		for present := range 1 << (n * (n - 1) / 2) {
			s, degrees := new(testkit.Sample), make([]int, n)
			s.Vertices = int(n)
			for u, bit := int32(0), 1; u < n; u++ {
				for v := range u {
					if present&bit != 0 {
						s.Path(u, v)
						degrees[u], degrees[v] = degrees[u]+1, degrees[v]+1
					}
					bit <<= 1
				}
			}
			// Of the largest graphs, the numberings by rising or falling degree cover every shape.
			rising := slices.IsSorted(degrees)
			slices.Reverse(degrees)
			if n == 6 && !rising && !slices.IsSorted(degrees) {
				continue
			}
			vertices, edges := s.Scores()
			testkit.RequireEveryJob(t, s, vertices, edges, true)
			got := testkit.Score(t, s.Graph(), bc.WithEdgeScores())
			testkit.RequireClose(t, vertices, got.Vertices, s)
			testkit.RequireClose(t, edges, got.Edges, s)
		}
	}
}

func TestEveryEngineOnRandomGraphs(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range testkit.Rounds(800) {
		s := testkit.RandomSample(rng, 24, testkit.OrdinaryLengths)
		vertices, edges := s.Searched()
		testkit.RequireEveryJob(t, s, vertices, edges, round%3 > 0)
	}
}

func TestEveryEngineOnSeveralBatchesOfSources(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(2, 2))
	for done := 0; done < testkit.Rounds(len(testkit.OrdinaryLengths)); {
		if s := testkit.RandomSample(
			rng,
			140,
			testkit.OrdinaryLengths[done%len(testkit.OrdinaryLengths):][:1],
		); s.Vertices > 90 {
			vertices, edges := s.Searched()
			testkit.RequireEveryJob(t, s, vertices, edges, true)
			testkit.RequireEveryJob(t, s, vertices, edges, false)
			s.Cutoff = new(3.0)
			if s.Lengths != nil {
				*s.Cutoff = 2 * slices.Max(s.Lengths)
			}
			vertices, edges = s.Searched()
			testkit.RequireEveryJob(t, s, vertices, edges, true)
			done++
		}
	}
}

func TestEveryEngineOnLongChains(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(12, 12))
	for range testkit.Rounds(150) {
		s := testkit.LongChains(rng)
		vertices, edges := s.Searched()
		testkit.RequireEveryJob(t, s, vertices, edges, true)
	}
}

func TestEveryEngineUnderACutoff(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(3, 3))
	for range testkit.Rounds(400) {
		s := testkit.RandomSample(rng, 20, append(testkit.OrdinaryLengths[:5:5], testkit.AwkwardLengths...))
		s.Cutoff, s.Endpoints = &testkit.Drawn(rng, 1, 0, 0.3, 0.6, 1, 2, 2.5, 4, 1e18)[0], rng.IntN(2) == 0
		vertices, edges := s.Searched()
		testkit.RequireEveryJob(t, s, vertices, edges, true)
		testkit.RequireScores(t, s, vertices, edges)
	}
}
