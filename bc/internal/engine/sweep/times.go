package sweep

// times is the engine's table of fitted constants; see engine.Engine.Times. Times are in nanoseconds, for AVX-512 and
// for data that is in the cache. A link is an edge or a shortcut of the hierarchy. A name that ends in Ratio
// multiplies a time.
var times = struct {
	// The time of finding the order and the tree.
	OrderingPerVertex, OrderingPerLink, OrderingPerTriangle float64

	// The time of Prepare and Finish. Links and triangles count once for each direction.
	SerialFixed                float64
	SerialPerVertex            float64
	LoadsSerialPerLink         float64
	LoadsSerialPerTriangle     float64
	DistancesSerialPerLink     float64
	DistancesSerialPerTriangle float64

	// The time of one batch for loads, in the downward sweep and in the upward search. With lengths, a link takes
	// less time, because customization drops most shortcuts and few arcs tie.
	LoadsPerVertex                float64
	LoadsPerLink                  float64
	LoadsPerLinkWithLengths       float64
	LoadsPerSearchLink            float64
	LoadsPerSearchLinkWithLengths float64
	LoadsPerFrame                 float64
	FactorsRatio                  float64

	// The time of one batch for distances. ValuesRatio is for summing a value along the paths.
	DistancesPerBatch           float64
	DistancesPerVertex          float64
	DistancesPerLink            float64
	DistancesPerLinkWithLengths float64
	DistancesPerSearchLink      float64
	ValuesRatio                 float64

	// Folding subtrees divides the time of the downward sweep by 1 for every LinksPerFoldingGain links of the
	// hierarchy for each link of a search space, and by at most MostFoldingGain.
	LinksPerFoldingGain, MostFoldingGain float64

	// The time for a batch to merge at a cell, and to take back its dependencies there.
	MergingPerCell, MergingPerBoundaryVertex float64

	// The gain from merging is a cube root divided by this.
	MergingGainDivisor float64

	// Cache misses slow the work by at most this factor.
	MostCacheSlowdown float64
}{
	OrderingPerVertex:   80,
	OrderingPerLink:     50,
	OrderingPerTriangle: 0.25,

	SerialFixed:                10e3,
	SerialPerVertex:            120,
	LoadsSerialPerLink:         80,
	LoadsSerialPerTriangle:     2.5,
	DistancesSerialPerLink:     45,
	DistancesSerialPerTriangle: 1.7,

	LoadsPerVertex:                25,
	LoadsPerLink:                  6,
	LoadsPerLinkWithLengths:       3,
	LoadsPerSearchLink:            20,
	LoadsPerSearchLinkWithLengths: 5,
	LoadsPerFrame:                 32,
	FactorsRatio:                  1.4,

	DistancesPerBatch:           3000,
	DistancesPerVertex:          15,
	DistancesPerLink:            2,
	DistancesPerLinkWithLengths: 2.5,
	DistancesPerSearchLink:      4,
	ValuesRatio:                 3,

	LinksPerFoldingGain: 20,
	MostFoldingGain:     2.5,

	MergingPerCell:           800,
	MergingPerBoundaryVertex: 60,

	MergingGainDivisor: 16,

	MostCacheSlowdown: 2.5,
}
