package bc

import (
	"fmt"
	"math"
	"slices"

	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Engine is a method of scoring blocks. All give the same scores, up to rounding.
type Engine int

const (
	// Auto picks an engine for each block by estimated cost.
	Auto Engine = iota
	// Chain takes O(kn) time on an undirected graph with feedback edge number k.
	Chain
	// Search is Brandes' algorithm, from one source or from many at a time.
	Search
	// Sweep eliminates vertices. It suits graphs with small separators, such as street networks.
	Sweep
)

// String returns "auto", "chain", "search" or "sweep".
func (e Engine) String() string {
	if e >= 0 && int(e) < len(plan.Names) {
		return plan.Names[e]
	}
	return "unknown"
}

// Option changes what is computed, or how. Every function takes WithEngine, WithThreads, WithMemoryLimit and
// WithProgress. Each function lists the other options that it takes, and returns an *InputError for the rest.
type Option func(*settings)

// WithEdgeScores scores the edges too.
func WithEdgeScores() Option {
	return named(edgeScoresOption, true, func(s *settings) { s.edgeScores = true })
}

// WithEndpoints counts a path for its two ends as well.
func WithEndpoints() Option {
	return named(endpointsOption, true, func(s *settings) { s.endpoints = true })
}

// WithVertexWeights makes the pair (s, t) send send[s]*receive[t]. Weights are finite and at least
// 0, and nil means all 1. A vertex that sends nothing costs no search, so this also serves for
// subsets and samples.
func WithVertexWeights(send, receive []float64) Option {
	return named(vertexWeightsOption, send != nil || receive != nil, func(s *settings) {
		s.Send = send
		s.Receive = receive
	})
}

// Trips is a table in which row i sends Amounts[i] from Origins[i] to Destinations[i], one way.
// Amounts are finite and at least 0. Repeated pairs add up, and a trip to its own origin loads nothing.
type Trips struct {
	Origins, Destinations []int32
	Amounts               []float64
}

// WithTrips routes a table in place of all pairs, and fills in Scores.Unrouted. It goes with neither
// WithVertexWeights nor WithDecay.
func WithTrips(trips Trips) Option {
	return named(tripsOption, true, func(s *settings) { s.trips = (*betweenness.Trips)(&trips) })
}

// WithDecay makes a pair count exp(-rate * distance) times as much. The rate is finite and at least 0.
func WithDecay(rate float64) Option {
	return named(decayOption, rate != 0, func(s *settings) { s.decay = rate })
}

// WithZones names vertices at which routes may start or end, but which none may pass.
func WithZones(zones []int32) Option {
	return named(zonesOption, len(zones) > 0, func(s *settings) { s.Zones = zones })
}

// Lines says that the vertices are lines with two ends, 0 and 1, such as street segments. Each edge is then a
// turn, from the middle of one line to that of the next, and the graph needs lengths. A route leaves each line
// by the end that it has not entered by, so it never turns twice at one junction.
type Lines struct {
	// Ends has, for each edge, the end by which it leaves its tail plus twice that by which it enters its head.
	Ends []int32
	// Lengths, unless nil, are those of the lines, and make the routes angular. The graph's lengths and all
	// distances are then degrees of turning, in whole hundredths. Of routes that turn equally the shorter wins.
	// A cutoff and a decay go by the length of the route. A search drops each step that takes its own route
	// past the cutoff, as depthmapX does. For Incoming totals it runs backward from the target.
	Lengths []float64
}

// WithLines routes along lines.
func WithLines(lines Lines) Option {
	return named(linesOption, lines.Ends != nil, func(s *settings) {
		s.Ends = lines.Ends
		s.LineLengths = lines.Lengths
	})
}

// WithCutoff counts only the pairs whose distance is at most cutoff, or ties with it.
func WithCutoff(cutoff float64) Option {
	return named(cutoffOption, !math.IsInf(cutoff, 1), func(s *settings) { s.Cutoff = cutoff })
}

// WithTolerance sets the relative difference up to which two routes tie; the default is 1e-12.
// With 0, lengths are summed outward from each source and compared as they come.
func WithTolerance(tolerance float64) Option {
	return named(toleranceOption, tolerance != metric.DefaultTolerance, func(s *settings) { s.Tolerance = tolerance })
}

// WithEngine forces an engine. Blocks whose lengths or path counts are beyond float64 still go to
// scalar search.
func WithEngine(engine Engine) Option {
	name := engine.String()
	if !slices.Contains(plan.Names, name) {
		name = fmt.Sprint("number ", int(engine)) // The call will say that there is no engine of this name.
	}
	return func(s *settings) { s.Engine = name }
}

// WithThreads limits the threads; 0, the default, is all cores.
func WithThreads(threads int) Option { return func(s *settings) { s.Threads = threads } }

// WithMemoryLimit limits the estimated memory; 0, the default, is what the system has available.
func WithMemoryLimit(bytes int64) Option { return func(s *settings) { s.MemoryLimit = bytes } }

// WithProgress has report called now and then, on the caller's goroutine, with the fraction done.
// It never falls, and ends at 1 on success.
func WithProgress(report func(fraction float64)) Option {
	return func(s *settings) { s.Progress = report }
}

// WithRecipe repeats the plan whose Report gave the recipe, whatever this machine is like, so that
// shards from several machines add up. The graph and the other options must be the same.
func WithRecipe(recipe string) Option {
	return named(recipeOption, recipe != "", func(s *settings) { s.Recipe = recipe })
}
