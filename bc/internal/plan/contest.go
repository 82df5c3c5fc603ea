package plan

import (
	"context"
	"math"

	"github.com/pkg/errors"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/twin"
)

// choice is how one part will be solved.
type choice struct {
	part  *block.Part
	stage *run.Stage
	twins *twin.Quotient // if not nil, the stage solves this in place of the part
	// planning is the most memory that an engine took to plan, even if another won.
	planning int64
}

// contest keeps the cheapest job that fits. It is the engines' engine.Contest.
type contest struct {
	*Planner
	best     *run.Stage
	score    float64
	shortage int64 // the least memory that a job which did not fit would have needed, or 0
	planning int64 // as in choice
	waiting  []waitingEntrant
}

// waitingEntrant is an engine that is asked for its job only once its least possible score could matter.
type waitingEntrant struct {
	floor float64
	enter func()
}

// ErrLostToRival ends a contest in which the only engine allowed was slower than Planner.Rival.
var ErrLostToRival = errors.New("no engine beats the rival")

// choose holds the contest for one part. It unwinds if there is no winner.
func (pl *Planner) choose(ctx context.Context, part *block.Part) choice {
	p, c := &part.Problem, &contest{Planner: pl, score: math.Inf(1)}
	entrants, _ := serving(pl.engine, p.Needs())
	if entrants == nil { // The reductions have found lengths that the forced engine cannot rank.
		entrants, _ = serving(Auto, p.Needs())
	}
	brief := c.brief(ctx, p)
	// Each further step of planning takes a few passes over the part, and is skipped if the best
	// job so far takes hardly longer.
	pass := 10 * float64(p.N+len(brief.Graph.Head))

	// Engines that take no merged twins go first, since they may make the search for twins needless.
	var later []*engine.Engine
	for _, e := range entrants {
		if e.Refuses(engine.Twins) != "" {
			c.invite(ctx, e, brief, pass)
		} else {
			later = append(later, e)
		}
	}
	var twins *twin.Quotient
	if later != nil && c.score > 10*pass && p.Senders() > 64 {
		twins = twin.Merge(ctx, p, brief.Graph)
	}
	if twins != nil {
		brief = c.brief(ctx, &twins.Problem)
	}
	for _, e := range later {
		c.invite(ctx, e, brief, pass)
	}
	c.admit(c.score)

	switch {
	case c.best == nil && c.shortage == 0:
		halt.Unwind(ErrLostToRival)
	case c.best == nil:
		halt.Unwind(pl.budget.refuse(pl.spent + c.shortage))
	case c.best.Problem == p:
		twins = nil
	}
	return choice{part: part, stage: c.best, twins: twins, planning: c.planning}
}

func (c *contest) brief(ctx context.Context, p *engine.Problem) *engine.PlanInput {
	return &engine.PlanInput{Problem: p, Graph: p.Adjacency(ctx), PlannedISA: c.planned, ISA: c.isa, Contest: c}
}

// invite asks an engine for its job, now or once that could win by more than a pass of planning takes.
func (c *contest) invite(ctx context.Context, e *engine.Engine, b *engine.PlanInput, pass float64) {
	enter := func() { c.enter(b.Problem, e.Plan(ctx, b)) }
	if e.Floor == nil {
		enter()
	} else {
		c.waiting = append(c.waiting, waitingEntrant{e.Floor(ctx, b).Score() + pass, enter})
	}
}

// admit enters the waiting engines that might do better than a score, and than the best job so far.
func (c *contest) admit(score float64) {
	for i, w := range c.waiting {
		if w.floor < min(score, c.score) {
			c.waiting[i].floor = math.Inf(1)
			w.enter()
		}
	}
}

func (c *contest) enter(p *engine.Problem, job engine.Job) {
	if job == nil || job.Cost().Score() >= c.score {
		return
	}
	stage := run.NewStage(p, job)
	if shared, perThread := stage.Bytes(); !c.Fits(shared + perThread) {
		c.Lacked(shared + perThread)
		return
	}
	c.best, c.score = stage, job.Cost().Score()
}

func (c *contest) Beaten(score float64) bool {
	if c.Rival > 0 && score > c.Rival {
		return true
	}
	c.admit(score)
	return c.score < score
}

func (c *contest) Fits(bytes int64) bool { return c.budget.fits(c.spent + bytes) }
func (c *contest) Took(bytes int64)      { c.planning = bytes }

func (c *contest) Lacked(bytes int64) {
	if c.shortage == 0 || bytes < c.shortage {
		c.shortage = bytes
	}
}
