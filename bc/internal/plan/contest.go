package plan

// This file chooses the engine for one part. Each engine that can serve the part offers a job, and the
// job with the lowest score wins. The Planner has the name of the forced engine, the memory budget by
// which plans are made (plannedBudget), and the memory that the call takes whichever job wins
// (reserved). Its scoreToBeat is a score that the caller can reach in another way, or infinity.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/run"
	"adaptivebc/bc/internal/twin"
)

const (
	// A step of planning takes a few passes over a part, which is about so long for each vertex and arc.
	planningNanosecondsPerItem = 10
	// Finding twins takes several such steps. It is skipped if the best job takes no more than this many, or has
	// no more sources than this, which one batch of lanes would serve anyway.
	stepsWorthTwins   = 10
	sourcesWorthTwins = 64
)

// choice is how one part will be solved.
type choice struct {
	part *block.Part
	// stage is the winning job. It is nil if no engine could reach the planner's scoreToBeat.
	stage *run.Stage
	// twins, unless nil, is the part with its twins merged, which the stage solves in place of the part.
	twins *twin.Quotient
	// planningBytes is the memory that an engine took to plan, even if another engine won.
	planningBytes int64
}

// contest finds, for one part, the job of the lowest engine.Cost.Score that fits in memory. It implements
// engine.Contest.
type contest struct {
	*Planner
	best      *run.Stage
	bestScore float64
	// stepNanoseconds is the time of one step of planning for this part.
	stepNanoseconds float64
	// leastLacked is the least memory that a job which did not fit would have needed, or 0 if all jobs fitted.
	leastLacked   int64
	planningBytes int64
	deferred      []deferredEngine
}

// deferredEngine is an engine that has given a lower bound on its score. It plans only if that bound could win.
type deferredEngine struct {
	floor float64 // infinite once the engine has planned
	plan  func()
}

// choose holds the contest for one part. It unwinds if no job fits in memory.
func (pl *Planner) choose(ctx context.Context, part *block.Part) choice {
	p := &part.Problem
	// These are the engines of the forced name, or of any name for Auto, that do not refuse the part.
	engines, _ := serving(pl.engine, p.Needs())
	if engines == nil { // The reductions have found lengths that the forced engine cannot rank.
		engines, _ = serving(Auto, p.Needs())
	}
	c := &contest{Planner: pl, bestScore: math.Inf(1)}
	input := c.planInput(ctx, p)
	// Graph is the part's adjacency, whose Head has an entry for each arc.
	c.stepNanoseconds = planningNanosecondsPerItem * float64(p.N+len(input.Graph.Head))

	// The engines that take no merged twins go first, since they may make the search for twins needless.
	var takeTwins []*engine.Engine
	for _, e := range engines {
		// An empty reason means that the engine does not refuse.
		if e.Refuses(engine.Twins) == "" {
			takeTwins = append(takeTwins, e)
		} else {
			c.invite(ctx, e, input)
		}
	}
	var twins *twin.Quotient
	if takeTwins != nil && c.bestScore > stepsWorthTwins*c.stepNanoseconds && p.Senders() > sourcesWorthTwins {
		// Merge returns the quotient, for which the remaining engines then plan. It returns nil if
		// merging is not possible, or would save next to nothing.
		twins = twin.Merge(ctx, p, input.Graph)
	}
	if twins != nil {
		input = c.planInput(ctx, &twins.Problem)
	}
	for _, e := range takeTwins {
		c.invite(ctx, e, input)
	}
	c.planDeferred(c.bestScore)

	// If no job was kept and none lacked memory, all engines have stopped at the scoreToBeat, and the
	// choice has no stage.
	if c.best == nil && c.leastLacked != 0 {
		halt.Unwind(pl.plannedBudget.refuse(pl.reserved + c.leastLacked))
	}
	if c.best != nil && c.best.Problem == p { // The winner solves the part itself.
		twins = nil
	}
	return choice{part: part, stage: c.best, twins: twins, planningBytes: c.planningBytes}
}

// planInput returns what an engine needs in order to plan a job for p in this contest.
func (c *contest) planInput(ctx context.Context, p *engine.Problem) *engine.PlanInput {
	return &engine.PlanInput{Problem: p, Graph: p.Adjacency(ctx), PlannedISA: c.plannedISA, ISA: c.isa, Contest: c}
}

// invite asks an engine for its job. An engine that has a Floor, which is a quick lower bound on its
// cost, is deferred instead. It will plan only if it could win by more than that planning takes.
func (c *contest) invite(ctx context.Context, e *engine.Engine, input *engine.PlanInput) {
	plan := func() { c.consider(input.Problem, e.Plan(ctx, input)) }
	if e.Floor == nil {
		plan()
		return
	}
	floor := e.Floor(ctx, input).Score() + c.stepNanoseconds
	c.deferred = append(c.deferred, deferredEngine{floor: floor, plan: plan})
}

// planDeferred lets each deferred engine plan that might do better than a score, and than the best job so far.
func (c *contest) planDeferred(score float64) {
	for i, deferred := range c.deferred {
		if deferred.floor < min(score, c.bestScore) {
			// The mark comes first, because an engine that plans may call Beaten, and so come back
			// here.
			c.deferred[i].floor = math.Inf(1)
			deferred.plan()
		}
	}
}

// consider keeps a job, which may be nil, if it is the cheapest so far and fits in memory on one thread.
func (c *contest) consider(p *engine.Problem, job engine.Job) {
	if job == nil || job.Cost().Score() >= c.bestScore {
		return
	}
	stage := run.NewStage(p, job)
	if shared, perThread := stage.Bytes(); !c.Fits(shared + perThread) {
		c.Lacked(shared + perThread)
		return
	}
	c.best = stage
	c.bestScore = job.Cost().Score()
}

// Beaten implements engine.Contest. It reports whether a job of this score would lose, so that an
// engine can stop planning. It first lets the deferred engines plan that might beat the score.
func (c *contest) Beaten(score float64) bool {
	if score > c.scoreToBeat {
		return true
	}
	c.planDeferred(score)
	return c.bestScore < score
}

// Fits implements engine.Contest. It reports whether the budget has room for so many bytes beside the
// reserved ones.
func (c *contest) Fits(bytes int64) bool { return c.plannedBudget.fits(c.reserved + bytes) }

// Took implements engine.Contest. It notes the memory that an engine's planning has taken.
func (c *contest) Took(bytes int64) { c.planningBytes = bytes }

// Lacked implements engine.Contest. It notes that a job would have needed so many bytes, and keeps the
// least such need for the error message.
func (c *contest) Lacked(bytes int64) {
	if c.leastLacked == 0 || bytes < c.leastLacked {
		c.leastLacked = bytes
	}
}
