package bc

import (
	"context"
	"math"

	"github.com/pkg/errors"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/chain"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/ring"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/search"
	"adaptivebc/bc/internal/simd"
	"adaptivebc/bc/internal/sweep"
	"adaptivebc/bc/internal/twin"
)

// planner picks an engine for each part. Its choices depend only on the part, the level planned
// for and the budget, so a recipe that holds those two repeats them anywhere.
type planner struct {
	engine         Engine
	planned, level simd.Level
	budget         budget
	spent          int64   // of the budget, whichever engines are chosen
	rival          float64 // if positive, a score that the caller can reach in another way
}

// choice is how one part will be scored.
type choice struct {
	part  *block.Part
	stage *run.Stage
	twins *twin.Quotient // if not nil, the stage solves this in place of the part
	// ordering is the memory that the sweep's planning took, even if another engine won.
	ordering int64
}

// contest keeps the cheapest job that fits.
type contest struct {
	*planner
	best     *run.Stage
	cost     float64
	shortage int64 // the least memory that a job which did not fit would have needed, or 0
	ordering int64 // as in choice
	// Lanes are planned only once their least possible score could matter.
	lanesFloor float64
	enterLanes func()
}

func (pl *planner) newContest() *contest {
	return &contest{planner: pl, cost: math.Inf(1), lanesFloor: math.Inf(1)}
}

// passOver is the time of a step of planning.
func passOver(g *graph.Adjacency) float64 { return 10 * float64(g.N()+len(g.Head)) }

func (c *contest) fits(bytes int64) bool { return c.budget.fits(c.spent + bytes) }

func (c *contest) enter(p *engine.Problem, job engine.Job) {
	if job.Cost().Score() >= c.cost {
		return
	}
	stage := run.NewStage(p, job)
	if shared, perThread := stage.Bytes(); !c.fits(shared + perThread) {
		c.turnAway(shared + perThread)
		return
	}
	c.best, c.cost = stage, job.Cost().Score()
}

func (c *contest) admitLanes(score float64) {
	if c.lanesFloor < min(score, c.cost) {
		c.lanesFloor = math.Inf(1)
		c.enterLanes()
	}
}

// beats reports whether some job does better than a score.
func (c *contest) beats(score float64) bool {
	if c.rival > 0 && score > c.rival {
		return true
	}
	c.admitLanes(score)
	return c.cost < score
}

// sweepLimits let the sweep go on planning only while it can still win and fit.
func (c *contest) sweepLimits() sweep.Limits {
	return sweep.Limits{Beaten: c.beats, Fits: c.fits, Ordering: func(bytes int64) { c.ordering = bytes }}
}

// turnAway notes the memory that a job lacked. It is 0 if the job lost for another reason.
func (c *contest) turnAway(needed int64) {
	if needed > 0 && (c.shortage == 0 || needed < c.shortage) {
		c.shortage = needed
	}
}

// errLostToRival ends a contest in which the only engine allowed was slower than the rival.
var errLostToRival = errors.New("no engine beats the rival")

// decide ends the contest.
func (c *contest) decide(part *block.Part) (choice, error) {
	c.admitLanes(c.cost)
	if c.best == nil && c.shortage == 0 {
		return choice{}, errLostToRival
	}
	if c.best == nil {
		return choice{}, c.budget.refuse(c.spent + c.shortage)
	}
	return choice{part: part, stage: c.best, ordering: c.ordering}, nil
}

func (pl *planner) allows(e Engine) bool { return pl.engine == Auto || pl.engine == e }

func (pl *planner) choose(ctx context.Context, part *block.Part) (choice, error) {
	p := &part.Problem
	searchFromFewerEnd(ctx, p)
	metric.CloseDetours(ctx, p)
	g, plain := p.Adjacency(ctx), p.Ruler.Plain()
	c := pl.newContest()

	if job := ring.New(p, g); job != nil && pl.engine == Auto {
		c.enter(p, job)
	}
	if plain && !p.Directed && !p.Ruler.HasCutoff() && p.AllPairs() && pl.allows(Chain) {
		c.enter(p, chain.New(p, g))
	}
	// Each further step of planning takes a few passes over the part, and is skipped if the best
	// job so far takes hardly longer.
	pass := passOver(g)
	var twins *twin.Quotient
	if pl.engine != Chain && c.cost > 10*pass && p.Senders() > 64 {
		if twins = twin.Merge(ctx, p, g); twins != nil {
			p = &twins.Problem
			g = p.Adjacency(ctx)
		}
	}
	scalar := search.NewScalar(ctx, p, g)
	if pl.allows(Search) || !plain {
		c.enter(p, scalar)
		c.lanesFloor = search.LanesFloor(scalar, pl.planned).Score() + pass
		c.enterLanes = func() {
			if lanes := search.NewLanes(ctx, scalar, pl.planned, pl.level, nil); lanes != nil {
				c.enter(p, lanes)
			}
		}
	}
	if plain && pl.allows(Sweep) {
		if job, needed := sweep.New(ctx, p, g, scalar.Reach(), pl.planned, pl.level, c.sweepLimits()); job != nil {
			c.enter(p, job)
		} else {
			c.turnAway(needed)
		}
	}
	chosen, err := c.decide(part)
	if err == nil && chosen.stage.Problem != &part.Problem {
		chosen.twins = twins
	}
	return chosen, err
}

// searchFromFewerEnd turns the problem round if fewer vertices receive than send. The loads stay
// the same, and every engine's work grows with its sources.
func searchFromFewerEnd(ctx context.Context, p *engine.Problem) {
	if !p.Ruler.Plain() {
		return
	}
	active := func(weights []float64, ends []int32) (count int) {
		counted := make([]bool, p.N)
		for _, v := range ends {
			counted[v] = true
		}
		for v, weight := range weights {
			if weight > 0 && (counted[v] || !p.Directed) {
				count++
			}
		}
		return count
	}
	if active(p.Receive, p.Heads) < active(p.Send, p.Tails) {
		p.Edges, p.Send, p.Receive = p.Reversed(), p.Receive, p.Send
		if p.Trips != nil {
			p.Trips = p.Trips.Reversed(ctx)
		}
	}
}
