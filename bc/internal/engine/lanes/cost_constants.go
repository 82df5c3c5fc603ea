package lanes

// These constants guide the choices within a job. The constants of its estimated time are in times.go.
const (
	// A job that is too small to sample has its trace guessed. One search has a step for each vertex, and one more
	// for every arcsPerExtraStep arcs. The other constants are those of the function guessTraceMultiple.
	arcsPerExtraStep           = 5
	leastTraceMultiple         = 1.6
	traceMultiplePerInnerShare = 9
	traceMultiplePerInnerCubed = 12
	traceMultiplePerDepth      = 0.5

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
	labelBytesPerVertex  = 270
	factorBytesPerVertex = 256
	// A worker for distances has only labels and marks.
	distancesBytesPerVertex = 280

	// These are the sizes of a simd.Visit, a simd.Run and a simd.Step, and that of the number of a step's arc.
	bytesPerVisit   = 8
	bytesPerRun     = 16
	bytesPerStep    = 8
	bytesPerStepArc = 4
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
	bytesPerVertexInFunnel     = 144
)
