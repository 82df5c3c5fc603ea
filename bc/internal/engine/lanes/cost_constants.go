package lanes

// These constants of the cost model were fitted to measured runs. Times are in nanoseconds, as in engine.Cost, for
// AVX-512 and for rows that are in the cache. A name that ends in Ratio multiplies a time.
const (
	// The time to plan and prepare a job. Label correcting has more rows to set up in each thread.
	setupTime               = 5e3
	setupTimePerVertex      = 100
	setupTimePerArc         = 8
	labelSetupTimePerVertex = 120

	// The time of a batch that is traced breadth-first, by what the sample has counted.
	breadthFirstTimePerStep       = 5.5
	breadthFirstTimePerScannedArc = 0.7
	breadthFirstTimePerVertex     = 8

	// The time of a batch without lengths that has its labels corrected, if the graph is nearly acyclic.
	acyclicTimePerTightArc = 6.5
	acyclicTimePerArc      = 2
	acyclicTimePerVertex   = 12

	// The same in a graph with cycles. There labels are corrected repeatedly and tight arcs are split into several
	// steps. Both grow with the repeated work of a breadth-first search, so its steps and scans enter too.
	cyclicTimePerTightArc   = 5.5
	cyclicTimePerStep       = 1
	cyclicTimePerArc        = 1.6
	cyclicTimePerScannedArc = 0.4
	cyclicTimePerVertex     = 8

	// Label correcting is chosen only if its time is below this share of the breadth-first time.
	correctingMargin = 0.9

	// A job that is too small to sample has its trace guessed. One search has a step for each vertex, and one more
	// for every arcsPerExtraStep arcs. The other constants are those of the function guessTraceMultiple.
	arcsPerExtraStep           = 5
	leastTraceMultiple         = 1.6
	traceMultiplePerInnerShare = 9
	traceMultiplePerInnerCubed = 12
	traceMultiplePerDepth      = 0.5
	timePerGuessedStep         = 8

	// The time of one pass of label correcting in a graph with lengths, the replays included. Labels are corrected
	// once more for every reversalsPerPass reversals of a path; workSample defines those.
	passTimePerArc    = 5
	passTimePerVertex = 36
	reversalsPerPass  = 7
	// Label correcting also looks at each strip of a batch's piece, whether the batch reaches the strip or not.
	timePerStrip = 4

	// What plain Go adds by working lane by lane: without lengths for each step of one search, and with lengths for
	// each arc and vertex of a pass.
	plainGoTimePerStep   = 70
	plainGoTimePerArc    = 150
	plainGoTimePerVertex = 200

	// symmetricRatio is for a symmetric problem without lengths, of which only half of the pairs need routing.
	symmetricRatio = 0.9
	// wholeLabelsRatio is for labels of 32 bits, which halve the traffic to memory.
	wholeLabelsRatio = 0.85
	// cutoffRatio is for lengths under a cutoff. Each batch then moves on to rows that are in no cache, and its
	// labels spread in many short passes.
	cutoffRatio = 2
	// edgeLoadsRatio is for summing the loads of arcs, and factorsRatio is for the extra replay that factors need.
	edgeLoadsRatio = 1.4
	factorsRatio   = 1.4
	// distancesRatio is for a job that only corrects labels, and writes no trace.
	distancesRatio = 0.4

	// The size of a funnel is in arcs, and each vertex counts as arcsPerVertex arcs. A scalar search of a funnel takes
	// funnelTimePerArc for each. A lane takes about as long as a search of a funnel whose size is that of the whole
	// graph divided by laneSpeedup.
	arcsPerVertex    = 5
	funnelTimePerArc = 2.8
	laneSpeedup      = 24
)

// These constants bound the memory of a job, in bytes unless the name says otherwise.
const (
	// The renumbered graph and the layout, which all workers share. Factors add a float64 for each arc.
	sharedBytesPerVertex = 80
	sharedBytesPerArc    = 48
	factorBytesPerArc    = 8

	// A worker's rows and marks, and what label correcting and factors add to them.
	workerBytesPerVertex = 700
	labelBytesPerVertex  = 140
	factorBytesPerVertex = 256
	// A worker for distances has only labels and marks.
	distancesBytesPerVertex = 280
	// busyBytesPerVertex is the size of the rows that the replays touch: float32 counts and float64 dependencies.
	busyBytesPerVertex = 384

	// bytesPerStep is the size of a simd.Step.
	bytesPerStep = 16
	// A trace that grows leaves its shorter copies behind as garbage, so it can take this many times its own size.
	traceCopies = 3
	// A trace may grow to traceHeadroom times its expected length, and by spareSteps more.
	traceHeadroom = 4
	spareSteps    = 1 << 16

	// The tables of pockets and funnels, with the subgraph that each kind is searched in.
	pocketBytesPerVertex = 40
	funnelBytesPerVertex = 48
	subgraphBytesPerArc  = 12
	// A worker's scratch for funnels: for each vertex of the graph, and for each vertex of each lane's funnel.
	funnelWorkerBytesPerVertex = 20
	bytesPerVertexInFunnel     = 72
)
