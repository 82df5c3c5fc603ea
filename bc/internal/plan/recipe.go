package plan

import (
	"fmt"
	"hash/fnv"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/simd"
)

// A recipe lets another machine repeat a plan, so that the shards of both add up. It holds what planning knew of the
// machine, which is the instruction set and the memory budget, and then a fingerprint of what planning decided.
const recipeFormat = "simd %d, memory %d, plan %x"

// recipe returns the text by which another machine repeats this plan.
func (p *Plan[R]) recipe() string {
	return fmt.Sprintf(recipeFormat, int(p.planner.plannedISA), p.planner.plannedBudget.size(), p.fingerprint())
}

// fingerprint is a hash of the problem's size and options, and of each part's job and tasks.
func (p *Plan[R]) fingerprint() uint64 {
	hash := fnv.New64a()
	whole := p.reduction.Whole
	fmt.Fprintln(hash, whole.N, whole.M(), whole.Directed, whole.WantEdges, whole.Needs(), p.reduction.Identity)
	fmt.Fprintln(hash, whole.TieRule.Cutoff, whole.TieRule.Tolerance, whole.TieRule.Radius())
	for _, stage := range p.schedule.Stages {
		name, method := stage.Job.Method()
		fmt.Fprintln(hash, name, method, stage.Problem.N, stage.Problem.M(), stage.Job.Cost().Units, stage.Tasks)
	}
	return hash.Sum64()
}

// follow makes the planner decide as on the machine that wrote the recipe, unless the recipe is empty. The
// fingerprint is compared later, once the plan is made.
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
	pl.plannedISA = isa
	// This budget grants nothing unasked, and always has the recipe's bytes available.
	pl.plannedBudget = budget{available: func() int64 { return bytes }}
	return nil
}
