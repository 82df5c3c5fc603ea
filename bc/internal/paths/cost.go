package paths

import (
	"math"
	"unsafe"
)

// Bytes estimates the memory of a Search.
func Bytes(rule TieRule, vertices, arcs int) int64 {
	perVertex, perArc := int64(64), int64(20)
	if rule.Tiers != nil {
		perVertex += 8 + 8*int64(rule.Tiers.words())
	}
	return perVertex*int64(vertices) + perArc*int64(arcs)
}

// NearbyBytes is the memory of a Nearby.
func NearbyBytes(vertices int) int64 {
	return int64(unsafe.Sizeof(Nearby{})) + int64(vertices)*int64(unsafe.Sizeof(label{}))
}

// CacheMisses is the factor by which scattered access to so many bytes slows work down.
func CacheMisses(bytes float64) float64 { return min(5, 1+max(0, bytes-2e6)/9e6) }

// Nanoseconds estimates the time of searches that visit so many vertices and arcs in all, routing
// included.
func Nanoseconds(rule TieRule, hasLengths bool, searches, vertices, arcs float64) float64 {
	time := 40*searches + 15*vertices + 2.8*arcs
	if hasLengths && searches > 0 {
		// The heap is as large as the frontier, which is wider where degrees are higher.
		time += min(max(arcs/vertices-1.3, 0.8), 3) * 2.5 * math.Log2(vertices/searches+1) * vertices
	}
	time *= CacheMisses((56*vertices + 16*arcs) / max(1, searches))
	if rule.Tiers != nil {
		time *= 1.5 + float64(rule.Tiers.words())/20
	}
	return time
}
