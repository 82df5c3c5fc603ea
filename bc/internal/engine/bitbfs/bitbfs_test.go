package bitbfs_test

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/engine/bitbfs"
	"adaptivebc/bc/internal/oracle"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/testkit"
)

// recorder is a consumer, and its only sink, that notes each pair that it is given.
type recorder struct {
	engine.Sink
	sources []int32
	pairs   []oracle.Pair
}

func (*recorder) Sums(int) int              { return 0 }
func (*recorder) ExtraNanoseconds() float64 { return 0 }
func (*recorder) SinkBytes(int, int) int64  { return 0 }
func (*recorder) End()                      {}

func (r *recorder) NewSink(context.Context, *engine.Problem, simd.ISA) engine.Sink { return r }

func (r *recorder) Begin(sources []int32, _ []float64) { r.sources = sources }

func (r *recorder) Frontier(l *engine.Frontier) {
	for i, number := range l.Numbers {
		for lane, source := range r.sources {
			if l.Masks[i][lane/64]>>(lane%64)&1 != 0 {
				r.pairs = append(r.pairs, oracle.Pair{Source: source, Target: l.Vertex(number), Distance: l.Depth})
			}
		}
	}
}

func TestEachPairComesOnceAtItsDepth(t *testing.T) {
	s := testkit.Web(rand.New(rand.NewPCG(44, 44)), simd.MaskLanes+50, 9)
	s.Directed, s.Cutoff = true, new(4.0)
	sorted := func(pairs []oracle.Pair) []oracle.Pair {
		slices.SortFunc(pairs, func(a, b oracle.Pair) int {
			return cmp.Or(int(a.Source-b.Source), int(a.Target-b.Target))
		})
		return pairs
	}
	want := sorted(slices.Collect(s.Pairs))
	for _, isa := range simd.Available {
		p, _ := s.Request().Problem(t.Context())
		got := new(recorder)
		p.Demand = engine.Distances{Consumer: got}
		job := bitbfs.Engine.Plan(t.Context(), testkit.PlanInput(t, p, isa))
		require.Equal(t, 2, job.Cost().Units)
		testkit.RunJob(t, p, job, 2)
		require.Equal(t, want, sorted(got.pairs))
	}
}

// The frontiers of a long ladder are so narrow that their neighbours are sorted, and not marked in a set.
func TestADeepGraphIsSearchedByItsFrontiers(t *testing.T) {
	const rungs = 20_000
	s := testkit.Grid(2, rungs)
	s.Send = make([]float64, s.Vertices)
	s.Send[3], s.Send[rungs+4], s.Send[rungs-9] = 1, 1, 1
	for _, isa := range simd.Available {
		p, _ := s.Request().Problem(t.Context())
		got := new(recorder)
		p.Demand = engine.Distances{Consumer: got}
		testkit.RunJob(t, p, bitbfs.Engine.Plan(t.Context(), testkit.PlanInput(t, p, isa)), 1)
		require.Len(t, got.pairs, 3*(s.Vertices-1))
		isWrong := func(pair oracle.Pair) bool {
			across, along := pair.Source/rungs-pair.Target/rungs, pair.Source%rungs-pair.Target%rungs
			return pair.Distance != float64(max(across, -across)+max(along, -along))
		}
		require.Equal(t, -1, slices.IndexFunc(got.pairs, isWrong))
	}
}
