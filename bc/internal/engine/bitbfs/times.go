package bitbfs

// times is the engine's table of fitted constants; see engine.Engine.Times. Times are in nanoseconds, for AVX-512 and
// for data that is in the cache.
var times = struct {
	// The time to prepare a job.
	Setup, SetupPerVertex, SetupPerArc float64

	// A vertex is on the frontier at each depth at which some lane reaches it. The number of those levels grows with
	// the radius of the ball from which the batch's sources come.
	LeastLevels, LevelsPerRadius float64

	// The time of each of those levels: for a vertex, for each of its arcs, and for the batch as a whole.
	PerVertex, PerArc, PerLevel float64
}{
	Setup:          5e3,
	SetupPerVertex: 30,
	SetupPerArc:    8,

	LeastLevels:     4,
	LevelsPerRadius: 2.5,

	PerVertex: 8,
	PerArc:    0.9,
	PerLevel:  3000,
}
