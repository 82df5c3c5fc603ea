package load_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"
)

func TestRandomGraphsAgreeWithTheOracle(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(37, 1))
	for round := range testkit.Rounds(1200) {
		s := testkit.RandomSample(rng, 16, slices.Concat(testkit.OrdinaryLengths, testkit.AwkwardLengths))
		if round%2 == 0 {
			s.Send, s.Receive = nil, nil
		}
		if round%3 == 0 {
			s.Cutoff = &testkit.Drawn(rng, 1, 0, 0.3, 2, 2.5, 1e18)[0]
		}
		if round%5 == 0 {
			s.DrawZones(rng)
		}
		testkit.RequireLoadCentrality(t, s, s.Load())
	}
}

// The scores are those of NetworkX. From 0, vertex 5 has two paths through 3 and one through 4, but gives each a half.
func TestUnitsAreDividedEvenlyAmongPredecessors(t *testing.T) {
	s := &testkit.Sample{}
	s.Directed = true
	s.Path(0, 1, 3, 5)
	s.Path(0, 2, 3)
	s.Path(2, 4, 5)
	want := []float64{0, 0.75, 2.25, 2, 1, 0}
	require.Equal(t, want, s.Load())
	testkit.RequireLoadCentrality(t, s, want)
}

// The edge from 1 to 3 ties with the way through 2. So 2 gets nothing from source 1, and a half from source 0.
func TestAVertexNextToTheSourceGivesTheOthersNothing(t *testing.T) {
	s := (&testkit.Sample{}).With(0, 1, 1).With(1, 2, 1).With(2, 3, 1).With(1, 3, 2)
	s.Directed = true
	want := []float64{0, 2, 0.5, 0}
	require.Equal(t, want, s.Load())
	testkit.RequireLoadCentrality(t, s, want)
}

func TestThreadsChangeNoBit(t *testing.T) {
	g := testkit.Attachment(rand.New(rand.NewPCG(37, 2)), 1500, 2).Graph()
	alone, err := bc.LoadCentrality(t.Context(), g, bc.WithThreads(1))
	require.NoError(t, err)
	together, err := bc.LoadCentrality(t.Context(), g, bc.WithThreads(4))
	require.NoError(t, err)
	require.Equal(t, alone, together)
}

func TestLinesAndOtherEnginesAreRefused(t *testing.T) {
	g := (&testkit.Sample{}).With(0, 1, 1).Graph()
	_, err := bc.LoadCentrality(t.Context(), g, bc.WithLines(bc.Lines{Ends: []int32{1}}))
	require.ErrorContains(t, err, "takes no lines")
	_, err = bc.LoadCentrality(t.Context(), g, bc.WithEngine(bc.Sweep))
	require.ErrorAs(t, err, new(*bc.InputError))
}
