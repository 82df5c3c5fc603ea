package chain

// times is the engine's table of fitted constants; see engine.Engine.Times. They are in nanoseconds.
var times = struct {
	// Building the skeleton and finishing take this long for each vertex.
	SerialPerVertex float64

	// One scan over all targets takes this long for each junction, chain and inner vertex.
	ScanPerJunction, ScanPerChain, ScanPerInnerVertex float64
}{
	SerialPerVertex: 50,

	ScanPerJunction:    8,
	ScanPerChain:       16,
	ScanPerInnerVertex: 1.2,
}
