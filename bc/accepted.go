package bc

import (
	"math"
	"slices"
	"strings"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// optionName is the name by which errors speak of an Option. Every option has one, except those that say only how
// to run and that all measures take: the engine, the threads, the memory limit and the progress.
type optionName string

const (
	edgeScoresOption    optionName = "edge scores"
	endpointsOption     optionName = "endpoints"
	vertexWeightsOption optionName = "vertex weights"
	tripsOption         optionName = "trips"
	decayOption         optionName = "decay"
	alongOption         optionName = "values along routes"
	pathsOption         optionName = "paths"
	zonesOption         optionName = "zones"
	linesOption         optionName = "lines"
	cutoffOption        optionName = "cutoff"
	toleranceOption     optionName = "tolerance"
	recipeOption        optionName = "recipe"
)

// settings are what the options of one call have set.
type settings struct {
	plan.Request
	edgeScores bool
	endpoints  bool
	trips      *betweenness.Trips
	decay      float64
	paths      bool

	// inUse has the options that differ from their defaults.
	inUse map[optionName]struct{}
}

// named returns an option that only some measures take. An option that sets its default is not in use, and every
// measure takes it, because the C interface passes all options on every call.
func named(name optionName, inUse bool, set func(*settings)) Option {
	return func(s *settings) {
		set(s)
		if inUse {
			s.inUse[name] = struct{}{}
		} else {
			delete(s.inUse, name)
		}
	}
}

// newSettings applies the options, in order, to the defaults.
func newSettings(options []Option) *settings {
	s := &settings{
		Request: plan.Request{Cutoff: math.Inf(1), Tolerance: metric.DefaultTolerance, Engine: plan.Auto},
		inUse:   map[optionName]struct{}{},
	}
	for _, option := range options {
		// A nil option is ignored. The C interface passes one where a job reports no progress.
		if option != nil {
			option(s)
		}
	}
	return s
}

// accepted declares the named options that a measure takes. Any other is refused, so a new option is never ignored
// by the measures that do not know it.
type accepted struct {
	// subject begins the error, as in "groups take" or "an estimate takes".
	subject string
	options []optionName
}

// read returns the settings for a call of the measure on g, or an error that names the options which it does not take.
func (a accepted) read(g Graph, options []Option) (*settings, error) {
	s := newSettings(options)
	var refused []string
	for name := range s.inUse {
		if !slices.Contains(a.options, name) {
			refused = append(refused, string(name))
		}
	}
	if refused != nil {
		slices.Sort(refused)
		return nil, fault.Input("%s no %s", a.subject, strings.Join(refused, " and no "))
	}
	s.Graph = graph.Edges{N: g.Vertices, Directed: g.Directed, Tails: g.Tails, Heads: g.Heads, Lengths: g.Lengths}
	return s, nil
}
