package paths

// This file estimates the memory and the time of scalar search, for the planner. Times is a table of
// fitted nanoseconds. Under a tie rule with tiers, each vertex has a label of labelSize numbers in
// place of one distance.

import (
	"math"
	"unsafe"
)

// Bytes estimates the memory of a Search in a graph of this size.
func Bytes(rule TieRule, vertices, arcs int) int64 {
	const (
		bytesPerVertex = 64 // for the arrays by vertex, and the queue
		bytesPerArc    = 20 // for the tight arcs, and the queue's stale entries
		bytesPerSum    = 8
		tieredQueue    = 8 // for each vertex, the queue of a tieredSearch and the place in it
	)
	perVertex := int64(bytesPerVertex)
	if rule.HasTiers() {
		perVertex += tieredQueue + bytesPerSum*int64(rule.tiers.labelSize())
	}
	return perVertex*int64(vertices) + bytesPerArc*int64(arcs)
}

// NearbyBytes is the memory of a Nearby.
func NearbyBytes(vertices int) int64 {
	return int64(unsafe.Sizeof(Nearby{})) + int64(vertices)*int64(unsafe.Sizeof(nearbyLabel{}))
}

// These constants give the estimate its form. Its times are in times.go.
const (
	// The width of a search's frontier is the mean degree less an offset, within bounds.
	frontierDegreeOffset              = 1.3
	narrowestFrontier, widestFrontier = 0.8, 3

	// A search touches so many bytes. A breadth-first search for distances alone touches fewer.
	touchedPerVertex, touchedPerArc             = 56, 16
	touchedPerVertexByHops, touchedPerArcByHops = 16, 4
	// Up to cachedBytes, access is not slowed. Each bytesPerSlowdown beyond that add the unslowed time once more.
	cachedBytes, bytesPerSlowdown, worstSlowdown = 2e6, 9e6, 5

	// Tiers slow a search by a fixed factor, to which so many sums in a label add 1.
	tieredSlowdown, sumsPerSlowdown = 1.5, 20
)

// CacheMisses is the factor by which scattered access to so many bytes slows work down.
func CacheMisses(bytes float64) float64 {
	return min(worstSlowdown, 1+max(0, bytes-cachedBytes)/bytesPerSlowdown)
}

// Nanoseconds estimates the time of so many searches, which visit so many vertices and arcs in all,
// with the accumulation of their loads. The time is linear in those three counts, plus a term for the
// heap of Dijkstra's algorithm. It is then multiplied by a slowdown for the memory that one search
// touches, and by another for tiers.
func Nanoseconds(rule TieRule, hasLengths bool, searches, vertices, arcs float64) float64 {
	touchedBytes := touchedPerVertex*vertices + touchedPerArc*arcs
	return timeOfSearches(rule, hasLengths, searches, vertices, arcs, touchedBytes)
}

// NanosecondsForDistances is Nanoseconds for searches that find only distances.
func NanosecondsForDistances(rule TieRule, hasLengths bool, searches, vertices, arcs float64) float64 {
	if hasLengths {
		return Times.DistancesRatio * Nanoseconds(rule, hasLengths, searches, vertices, arcs)
	}
	touchedBytes := touchedPerVertexByHops*vertices + touchedPerArcByHops*arcs
	return Times.DistancesRatio * timeOfSearches(rule, hasLengths, searches, vertices, arcs, touchedBytes)
}

// timeOfSearches is Nanoseconds, given the bytes that all searches touch together.
func timeOfSearches(rule TieRule, hasLengths bool, searches, vertices, arcs, touchedBytes float64) float64 {
	time := Times.PerSearch*searches + Times.PerVertex*vertices + Times.PerArc*arcs
	if hasLengths && searches > 0 {
		// The heap holds the search's frontier, which is wider where the mean degree is higher. So
		// each vertex pays for a heap of all that one search reaches, times a factor for that width.
		frontier := min(max(arcs/vertices-frontierDegreeOffset, narrowestFrontier), widestFrontier)
		heapLevels := math.Log2(vertices/searches + 1)
		time += frontier * Times.PerHeapLevel * heapLevels * vertices
	}
	time *= CacheMisses(touchedBytes / max(1, searches))
	if rule.HasTiers() {
		time *= tieredSlowdown + float64(rule.tiers.labelSize())/sumsPerSlowdown
	}
	return time
}
