package plan

import (
	"slices"
	"strings"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/engine/bitbfs"
	"adaptivebc/bc/internal/engine/chain"
	"adaptivebc/bc/internal/engine/lanes"
	"adaptivebc/bc/internal/engine/ring"
	"adaptivebc/bc/internal/engine/scalar"
	"adaptivebc/bc/internal/engine/sweep"
	"adaptivebc/bc/internal/fault"
)

// Engines enter the contest in this order, and of jobs with equal costs the first wins.
var Engines = []*engine.Engine{ring.Engine, chain.Engine, scalar.Engine, lanes.Engine, bitbfs.Engine, sweep.Engine}

// Auto is the name that forces no engine.
const Auto = "auto"

// Names are what a Request may ask for, in the order of package bc's constants.
var Names = []string{Auto, chain.Engine.Name, scalar.Engine.Name, sweep.Engine.Name}

// serving lists the engines that have the given name, or any name for Auto, and that do not refuse the needs. If
// some engine of that name does refuse, reason is its reason.
func serving(name string, needs engine.Needs) (engines []*engine.Engine, reason string) {
	for _, e := range Engines {
		if name != Auto && name != e.Name {
			continue
		}
		if refusal := e.Refuses(needs); refusal != "" {
			reason = refusal
		} else {
			engines = append(engines, e)
		}
	}
	return engines, reason
}

// checkEngine returns an error if the forced engine refuses the needs. The error names the engines that would serve.
func checkEngine(name string, needs engine.Needs) error {
	engines, reason := serving(name, needs)
	if engines != nil {
		return nil
	}
	others := slices.DeleteFunc(slices.Clone(Names), func(other string) bool {
		engines, _ := serving(other, needs)
		return engines == nil
	})
	// Auto and scalar search serve every need, so there are at least two names.
	last := len(others) - 1
	allButLast := strings.Join(others[:last], ", ")
	return fault.Input("the %s engine %s; use %s or %s", name, reason, allButLast, others[last])
}
