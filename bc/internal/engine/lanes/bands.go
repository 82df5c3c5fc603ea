package lanes

import (
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// bandedGraph is a job's graph in the form that label correcting needs.
//
// A strip is a run of simd.StripSize vertices with consecutive numbers. A band is a run of strips, such that no arc
// leads from any band to a higher band. So once the higher bands are done, the labels of a band can be made final
// without a look at the lower bands. The vertices are numbered by strong component, sinks first, so a band is longer
// than one strip only where a strong component crosses the border of a strip.
type bandedGraph struct {
	arcs simd.Arcs
	// bandStart has, for each strip, the first strip of its band.
	bandStart []int32
}

// newBandedGraph gives the arcs of g the kind of lengths that labels of the given width are added to.
func newBandedGraph(g *graph.Adjacency, width simd.Width) *bandedGraph {
	arcs := simd.Arcs{Start: g.Start, Heads: g.Head, Lengths: g.Length, Width: width}
	// Only labels of bytes count hops by themselves. In the other widths, each arc of a graph without
	// lengths needs the length 1.
	if arcs.Lengths == nil && width != simd.Hops {
		arcs.Lengths = graph.Filled(len(arcs.Heads), 1.0)
	}
	if width == simd.Whole {
		arcs.WholeLengths = make([]int32, len(arcs.Lengths))
		for arc, length := range arcs.Lengths {
			arcs.WholeLengths[arc] = int32(length)
		}
	}
	return &bandedGraph{arcs: arcs, bandStart: findBands(g)}
}

// findBands returns, for each strip, the first strip of its band. A strip starts a new band unless an arc from an
// earlier strip leads into it or beyond it.
func findBands(g *graph.Adjacency) []int32 {
	bandStart := make([]int32, stripCount(g.N()))
	highestHead := int32(0)
	for strip := range int32(len(bandStart)) {
		bandStart[strip] = strip
		if strip > 0 && highestHead >= strip*simd.StripSize {
			bandStart[strip] = bandStart[strip-1]
		}
		firstVertex := int(strip) * simd.StripSize
		endVertex := min(firstVertex+simd.StripSize, g.N())
		for _, head := range g.Head[g.Start[firstVertex]:g.Start[endVertex]] {
			highestHead = max(highestHead, head)
		}
	}
	return bandStart
}
