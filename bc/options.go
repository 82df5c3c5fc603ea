package bc

import (
	"math"
	"runtime"

	"adaptivebc/bc/internal/chain"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/search"
	"adaptivebc/bc/internal/sweep"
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

var engineNames = map[Engine]string{Auto: "auto", Chain: chain.Name, Search: search.Name, Sweep: sweep.Name}

// String returns "auto", "chain", "search" or "sweep".
func (e Engine) String() string {
	if name, known := engineNames[e]; known {
		return name
	}
	return "unknown"
}

// Option changes what is computed, or how.
type Option func(*settings)

type settings struct {
	edges, endpoints  bool
	send, receive     []float64
	cutoff, tolerance float64
	engine            Engine
	threads           int
	memoryLimit       int64
	progress          func(float64)
	recipe            string
	trips             *Trips
	decay             float64
	measure           *Measure // nil for betweenness
	// Only the functions for groups set these.
	group    []int32
	weighing engine.Weighing
}

func newSettings(options []Option) settings {
	s := settings{cutoff: math.Inf(1), tolerance: metric.DefaultTolerance}
	for _, option := range options {
		if option != nil {
			option(&s)
		}
	}
	return s
}

// allPairs is as in engine.Problem.
func (s settings) allPairs() bool {
	return s.trips == nil && s.decay == 0 && s.weighing == engine.Unweighed
}

// pairsCountAlike is true if no option gives some pairs more weight than others, or leaves them out.
func (s settings) pairsCountAlike() bool {
	return s.allPairs() && s.send == nil && s.receive == nil && math.IsInf(s.cutoff, 1)
}

// wantedThreads caps the request, as threads far beyond the cores only take memory.
func (s settings) wantedThreads() int {
	cores := runtime.GOMAXPROCS(0)
	if s.threads == 0 {
		return cores
	}
	return min(s.threads, 4*cores)
}

// WithEdgeScores scores the edges too.
func WithEdgeScores() Option { return func(s *settings) { s.edges = true } }

// WithEndpoints counts a path for its two ends as well.
func WithEndpoints() Option { return func(s *settings) { s.endpoints = true } }

// WithVertexWeights makes the pair (s, t) send send[s]*receive[t]. Weights are finite and at least
// 0, and nil means all 1. A vertex that sends nothing costs no search, so this also serves for
// subsets and samples.
func WithVertexWeights(send, receive []float64) Option {
	return func(s *settings) { s.send, s.receive = send, receive }
}

// WithCutoff counts only the pairs whose distance is at most cutoff, or ties with it.
func WithCutoff(cutoff float64) Option { return func(s *settings) { s.cutoff = cutoff } }

// WithTolerance sets the relative difference up to which two routes tie; the default is 1e-12.
// With 0, lengths are summed outward from each source and compared as they come.
func WithTolerance(tolerance float64) Option { return func(s *settings) { s.tolerance = tolerance } }

// WithEngine forces an engine. Blocks whose lengths or path counts are beyond float64 still go to
// scalar search.
func WithEngine(engine Engine) Option { return func(s *settings) { s.engine = engine } }

// WithThreads limits the threads; 0, the default, is all cores.
func WithThreads(threads int) Option { return func(s *settings) { s.threads = threads } }

// WithMemoryLimit limits the estimated memory; 0, the default, is what the system has available.
func WithMemoryLimit(bytes int64) Option { return func(s *settings) { s.memoryLimit = bytes } }

// WithProgress has report called now and then, on the caller's goroutine, with the fraction done.
// It never falls, and ends at 1 on success.
func WithProgress(report func(fraction float64)) Option {
	return func(s *settings) { s.progress = report }
}

// WithRecipe repeats the plan whose Report gave the recipe, whatever this machine is like, so that
// shards from several machines add up. The graph and the other options must be the same.
func WithRecipe(recipe string) Option { return func(s *settings) { s.recipe = recipe } }
