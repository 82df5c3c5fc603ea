package main

// This file measures one job: how long it takes, and how its estimate depends on each constant.

import (
	"context"
	"math"
	"path"
	"reflect"
	"time"

	"adaptivebc/bc/internal/engine"
)

// constant is one entry of an engine's table, as a job sees it.
type constant struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	// Elasticity is the per cent by which the job's estimate rises if the constant rises by one per cent. For a time,
	// that is its share of the estimate.
	Elasticity float64 `json:"elasticity"`
}

// constantsOf returns each fitted constant of an engine, with its elasticity. It raises each field of
// the engine's table of Times a little in turn, lets the engine plan again, and compares the new
// estimate with the given one. It leaves the table as it was.
func constantsOf(ctx context.Context, e *engine.Engine, input *engine.PlanInput, estimate float64) []constant {
	const nudge = 1e-6 // This is too small to change a choice that the engine makes.
	table := reflect.ValueOf(e.Times).Elem()
	constants := make([]constant, table.NumField())
	for i := range constants {
		field := table.Field(i)
		c := constant{Name: table.Type().Field(i).Name, Value: field.Float()}
		field.SetFloat(c.Value * (1 + nudge))
		if job := e.Plan(ctx, input); job != nil {
			c.Elasticity = (totalTime(job.Cost())/estimate - 1) / nudge
		}
		field.SetFloat(c.Value)
		constants[i] = c
	}
	return constants
}

func totalTime(cost engine.Cost) float64 { return cost.Serial + cost.Parallel }

// packageOf tells apart the engines that share a name.
func packageOf(job engine.Job) string { return path.Base(reflect.TypeOf(job).Elem().PkgPath()) }

// timeJob returns the nanoseconds of a whole job. It runs scattered units for a while, and takes them to stand for all.
func timeJob(ctx context.Context, p *engine.Problem, job engine.Job) float64 {
	const patience = 60 * time.Millisecond
	start := time.Now()
	job.Prepare(ctx)
	sums := make([]float64, job.Sums())
	worker := job.NewWorker(ctx)
	serial := time.Since(start)

	start = time.Now()
	units, done := job.Cost().Units, 0
	for ; done < units && time.Since(start) < patience; done++ {
		// The first unit is the middle one, which is also the average one if the units taper. Steps
		// of the golden ratio, modulo 1, spread the later ones evenly.
		_, place := math.Modf(0.5 + float64(done)*math.Phi)
		unit := int(place * float64(units))
		worker.Run(unit, unit+1, sums, func() {})
	}
	parallel := float64(time.Since(start)) * float64(units) / float64(max(1, done))

	if loadsJob, ok := job.(engine.LoadsJob); ok {
		start = time.Now()
		loadsJob.Finish(ctx, sums, p.NewLoads())
		serial += time.Since(start)
	}
	return float64(serial) + parallel
}
