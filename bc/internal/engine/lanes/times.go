package lanes

// times is the engine's table of fitted constants; see engine.Engine.Times. Times are in nanoseconds, for AVX-512 and
// for data that is in the cache. A name that ends in Ratio multiplies a time.
var times = struct {
	// The time to prepare a job. Label correcting has more rows to set up in each thread.
	Setup, SetupPerVertex, SetupPerArc, LabelSetupPerVertex float64

	// The time of a batch that is traced breadth-first, by what the sample has counted.
	BreadthFirstPerStep, BreadthFirstPerScannedArc, BreadthFirstPerVisit float64

	// The time of a batch without lengths that has its labels corrected, if the graph is nearly acyclic.
	AcyclicPerTightArc, AcyclicPerArc, AcyclicPerVertex float64

	// The same in a graph with cycles. There labels are corrected repeatedly and tight arcs are split into several
	// steps. Both grow with the repeated work of a breadth-first search, so its visits enter too.
	CyclicPerTightArc, CyclicPerArc, CyclicPerVisit, CyclicPerVertex float64

	// The time of a step in a job that is too small to sample, and so has the length of its trace guessed.
	PerGuessedStep float64

	// The time of one pass of label correcting in a graph with lengths, the replays included. Labels are corrected
	// once more for every ReversalsPerPass reversals of a path; workSample defines those.
	PassPerArc, PassPerVertex, ReversalsPerPass float64

	// Label correcting also looks at each strip of a batch's piece, whether the batch reaches the strip or not.
	PerStrip float64

	// What plain Go adds by working lane by lane: without lengths for each step of one search, and with lengths for
	// each arc and vertex of a pass.
	PlainGoPerStep, PlainGoPerArc, PlainGoPerVertex float64

	// Cache misses go by the bytes that a batch keeps busy for each vertex that it reaches: its labels, counts and
	// dependencies. A job without lengths that is large enough to be sampled acts as if they were fewer. Such
	// jobs are mostly in small worlds, whose traffic gathers in the rows of a few hubs.
	BusyBytesPerRow, BusyBytesPerRowWithoutLengths, MostCacheSlowdownWithoutLengths float64

	// SymmetricRatio is for a symmetric problem without lengths, of which only half of the pairs need routing.
	SymmetricRatio float64

	// WholeLabelsRatio is for labels of 32 bits, which halve the traffic to memory.
	WholeLabelsRatio float64

	// CutoffRatio is for lengths under a cutoff. Each batch then moves on to rows that are in no cache, and its
	// labels spread in many short passes.
	CutoffRatio float64

	// EdgeLoadsRatio is for summing the loads of arcs, and FactorsRatio is for the extra replay that factors need.
	EdgeLoadsRatio, FactorsRatio float64

	// DistancesRatio is for a job that only corrects labels, and writes no trace.
	DistancesRatio float64

	// A job within a radius takes time for each vertex of the graph, and for each vertex that a batch reaches.
	// PlainGoRadiusRatio is for working lane by lane.
	RadiusSetupPerVertex, RadiusLabelsPerVertex, RadiusLoadsPerVertex, PlainGoRadiusRatio float64
}{
	Setup:               5e3,
	SetupPerVertex:      100,
	SetupPerArc:         8,
	LabelSetupPerVertex: 120,

	BreadthFirstPerStep:       4.3,
	BreadthFirstPerScannedArc: 0.3,
	BreadthFirstPerVisit:      16,

	AcyclicPerTightArc: 8,
	AcyclicPerArc:      2.5,
	AcyclicPerVertex:   20,

	CyclicPerTightArc: 6.2,
	CyclicPerArc:      2.3,
	CyclicPerVisit:    3,
	CyclicPerVertex:   35,

	PerGuessedStep: 8,

	PassPerArc:       10,
	PassPerVertex:    40,
	ReversalsPerPass: 7,

	PerStrip: 4,

	PlainGoPerStep:   70,
	PlainGoPerArc:    150,
	PlainGoPerVertex: 200,

	BusyBytesPerRow:                 384,
	BusyBytesPerRowWithoutLengths:   220,
	MostCacheSlowdownWithoutLengths: 4,

	SymmetricRatio: 0.72,

	WholeLabelsRatio: 0.7,

	CutoffRatio: 1.5,

	EdgeLoadsRatio: 1.3,
	FactorsRatio:   1.4,

	DistancesRatio: 0.65,

	RadiusSetupPerVertex:  300,
	RadiusLabelsPerVertex: 80,
	RadiusLoadsPerVertex:  60,
	PlainGoRadiusRatio:    4,
}
