package plan

import (
	"fmt"
	"hash/fnv"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/simd"
)

// A recipe holds what planning knew of the machine, then a fingerprint of what it decided.
const recipeFormat = "simd %d, memory %d, plan %x"

func (p *Plan[R]) recipe() string {
	fingerprint := fnv.New64a()
	whole := p.reduction.Whole
	fmt.Fprintln(fingerprint, whole.N, whole.M(), whole.Directed, whole.WantEdges, whole.TieRule.Cutoff, whole.TieRule.Tolerance,
		whole.TieRule.Radius, whole.Needs(), p.reduction.Identity)
	for _, stage := range p.schedule.Stages {
		name, method := stage.Job.Method()
		cost := stage.Job.Cost()
		fmt.Fprintln(fingerprint, name, method, stage.Problem.N, stage.Problem.M(), cost.Units, stage.Tasks)
	}
	return fmt.Sprintf(recipeFormat, int(p.planner.planned), p.planner.budget.size(), fingerprint.Sum64())
}

// follow makes the planner decide as on the machine that wrote the recipe, if there is one.
func (pl *Planner) follow(recipe string) error {
	if recipe == "" {
		return nil
	}
	var (
		isa         simd.ISA
		bytes       int64
		fingerprint uint64
	)
	_, err := fmt.Sscanf(recipe, recipeFormat, &isa, &bytes, &fingerprint)
	if err != nil || isa < simd.None || isa > simd.AVX512 || bytes <= 0 {
		return fault.Input("%q is not a recipe", recipe)
	}
	pl.planned, pl.budget = isa, budget{available: func() int64 { return bytes }}
	return nil
}
