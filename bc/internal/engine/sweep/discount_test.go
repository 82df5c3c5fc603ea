package sweep_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/group"
	"adaptivebc/bc/internal/testkit"

	"github.com/stretchr/testify/require"
)

// braid returns layers of three vertices, with most of the edges between each layer and the next. Its ends have about
// 2^(1.3*layers) shortest paths. A few vertices are sources, the first and the last among them.
func braid(rng *rand.Rand, layers int32, directed, hasLengths bool) *testkit.Sample {
	const width = 3
	s := &testkit.Sample{Name: "a braid", MayGiveUp: true}
	s.Directed = directed
	for first := int32(0); first < width*(layers-1); first += width {
		length := float64(1 + rng.IntN(2))
		for i := range int32(width * width) {
			if from, to := i/width, i%width; from == to || rng.IntN(4) > 0 {
				s.With(first+from, first+width+to, length)
			}
		}
	}
	if !hasLengths {
		s.Lengths = nil
	}
	s.Send = make([]float64, s.Vertices)
	for _, source := range []int{0, 1, 40, s.Vertices / 2, s.Vertices - 1} {
		s.Send[source] = 1 + rng.Float64()
	}
	return s
}

// checkEveryJob also demands that the sweep gives no task up.
func checkEveryJob(t *testing.T, s *testkit.Sample, w testkit.Whole, check func(string, *betweenness.Result)) {
	testkit.CheckEveryJob(t, s, w, func(method string, got *betweenness.Result) {
		check(method, got)
		if strings.Contains(method, "sweep") {
			require.Zero(t, got.Redone, method)
		}
	})
}

func TestEvenlyGrowingCountsAreDiscounted(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(8, 0))
	for _, kind := range []struct {
		directed, hasLengths bool
		decay                float64
	}{{false, true, 0}, {true, false, 0}, {false, false, 0.002}, {true, true, 0.002}} {
		s := braid(rng, 1000, kind.directed, kind.hasLengths)
		s.Decay = kind.decay
		vertices, edges := s.Truth()
		checkEveryJob(t, s, testkit.Calibrated(t, s, true), func(method string, got *betweenness.Result) {
			testkit.RequireClose(t, vertices, got.Vertices, method, kind)
			testkit.RequireClose(t, edges, got.Edges, method, kind)
		})
	}
}

func TestLanesWithTooManyPathsStayUnmerged(t *testing.T) {
	t.Parallel()
	// The counts are too large for lanes to merge, but not for the sweep.
	s := braid(rand.New(rand.NewPCG(8, 3)), 560, false, true)
	const tooLargeForDiscount = 1e60
	for v := range s.Send {
		s.Send[v] *= tooLargeForDiscount
	}
	vertices, edges := s.Truth()
	checkEveryJob(t, s, testkit.Calibrated(t, s, true), func(method string, got *betweenness.Result) {
		testkit.RequireClose(t, vertices, got.Vertices, method)
		testkit.RequireClose(t, edges, got.Edges, method)
	})
}

func TestAGroupUnderADiscount(t *testing.T) {
	t.Parallel()
	s := braid(rand.New(rand.NewPCG(8, 1)), 1000, false, true)
	members := []int32{700, 1300, 2500}
	want := s.Meeting(members)
	request, meeting := group.Meeting(*s.Request(), members, true)
	checkEveryJob(t, s, testkit.NewWhole(t, request, meeting), func(method string, got *betweenness.Result) {
		testkit.RequireClose(t, []float64{want}, []float64{got.Lost}, method)
	})
}

func TestSelectLinkAndSumsAlongUnderADiscount(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(8, 2))
	s := braid(rng, 1000, false, true)
	s.Routes(rng).Require(t, s, 1)

	last := int32(s.Vertices - 1)
	s.Trips = map[[2]int32][]float64{{0, last}: {2}, {last, 900}: {3}, {0, 1800}: {5}}
	through, isSelected := s.DrawThrough(rng)
	testkit.RequireSelected(t, s, s.Request(), through, s.SelectedBySearch(isSelected))
}
