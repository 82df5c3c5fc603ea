package syntax

import (
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/plan"
)

// FirstRun returns the measure of the first run, and the lists in which each run of it records its totals.
func FirstRun(lines int) (choice plan.Measure[*betweenness.Result], reached, degrees []float64) {
	seen := newObservations(lines)
	return &observedChoice{seen: seen}, seen.reached, seen.degrees
}
