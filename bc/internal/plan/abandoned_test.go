package plan

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
)

// idle is enough of a consumer to plan for.
type idle struct{ engine.Consumer }

func (idle) Sums(int) int              { return 0 }
func (idle) ExtraNanoseconds() float64 { return 0 }
func (idle) SinkBytes(int, int) int64  { return 0 }

// unreduced is a measure that hands the whole graph to the engines.
type unreduced struct{ demand engine.Demand }

func (unreduced) Needs() engine.Needs                             { return 0 }
func (unreduced) Check(*Request) (int64, error)                   { return 0, nil }
func (unreduced) Collect(context.Context, *Solution) (int, error) { return 0, nil }

func (m unreduced) Reduce(ctx context.Context, r *Request) (*Reduction, error) {
	p, _ := r.Problem(ctx)
	p.Demand = m.demand
	return &Reduction{Whole: p, Split: &block.Split{Parts: []*block.Part{block.Whole(p)}}}, nil
}

func TestTheMemoryLimitCoversAnAbandonedOrder(t *testing.T) {
	rng, g := rand.New(rand.NewPCG(22, 22)), graph.Edges{N: 20000}
	for range 2 * g.N {
		g.Tails, g.Heads = append(g.Tails, rng.Int32N(20000)), append(g.Heads, rng.Int32N(20000))
		g.Lengths = append(g.Lengths, 0.1+rng.Float64())
	}
	for _, m := range []unreduced{{engine.AllPairs{}}, {engine.Distances{Consumer: idle{}}}} {
		r := &Request{Graph: g, Cutoff: math.Inf(1), Tolerance: 1e-12, Engine: Auto}
		p, err := Make(t.Context(), r, m)
		require.NoError(t, err)
		require.Equal(t, "search", p.Report().LargestBlocks[0].Engine)
		require.Greater(t, p.planningBytes, p.planner.reserved)

		r.MemoryLimit = p.planningBytes - 1
		p, err = Make(t.Context(), r, m)
		require.NoError(t, err)
		assert.LessOrEqual(t, p.planningBytes, r.MemoryLimit)
		assert.LessOrEqual(t, p.Report().Bytes, r.MemoryLimit)
	}
}
