package expand

// This file builds the vertices and arcs of lines. A plain line is a single vertex. An expanded line has a source
// vertex, which has the line's own number; a target vertex, which is Target[line]; and for each of its two ends an
// entry vertex, which stands for having entered the line by that end. A last arc leads from each entry vertex to the
// target vertex. Node has the line of each vertex.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
)

// entry is the vertex that stands for having entered a line by its end 0 or 1. A plain line has only one vertex.
func (x *Graph) entry(line, end int32) int32 {
	if x.Target[line] == line {
		return line
	}
	// The expanded lines have their entry vertices in the order of their target vertices, which follow the nodes.
	return x.firstEntry + 2*(x.Target[line]-int32(len(x.Target))) + end
}

func (x *Graph) isEntry(v int32) bool { return v >= x.firstEntry }

// isTurn reports whether an arc leads from one line to another.
func (x *Graph) isTurn(arc int) bool { return x.Edge[arc] != graph.None }

// turn is one direction of an edge between two lines, with the ends by which it leaves the one and enters the other.
type turn struct {
	edge              int
	from, to          int32
	exitEnd, entryEnd int32
}

// eachTurn visits each open edge between two lines, once for each direction in which it can be used.
// The lower bit of ends[e] is the end of the line at the edge's tail, and the higher bit is that of the
// line at its head.
func eachTurn(ctx context.Context, g graph.Edges, ends []int32, visit func(turn)) {
	eachDirection(ctx, g, func(from, to int32, e int, backward bool) {
		t := turn{edge: e, from: from, to: to, exitEnd: ends[e] & tailEndBit, entryEnd: ends[e] / headEndBit}
		if backward {
			t.exitEnd, t.entryEnd = t.entryEnd, t.exitEnd
		}
		visit(t)
	})
}

// addLines adds the entry vertices of the lines that have target vertices, their last arcs with a length of 0, and the
// turns. A route may leave its first line by either end, and each further line by the end that it has not entered by.
func (x *Graph) addLines(ctx context.Context, g graph.Edges, ends []int32, isZone []bool) {
	for line, target := range x.Target {
		if target != int32(line) {
			x.addArc(x.addVertex(int32(line)), target, graph.None, 0)
			x.addArc(x.addVertex(int32(line)), target, graph.None, 0)
		}
	}
	eachTurn(ctx, g, ends, func(t turn) {
		entered := x.entry(t.to, t.entryEnd)
		x.addArc(t.from, entered, t.edge, g.Lengths[t.edge])
		// The arc above is for routes that start on the line. A route that passes the line has entered
		// by its other end. A plain line needs no second arc, and a zone may not be passed.
		if passing := x.entry(t.from, 1-t.exitEnd); passing != t.from && !isZone[t.from] {
			x.addArc(passing, entered, t.edge, g.Lengths[t.edge])
		}
	})
}

// shiftToLastArcs gives the last arcs a positive length, because zeros are slower to rank. Each line's shift is
// taken from the turns onto the line, and is given back on every arc that leaves its entry vertices. The shifts are
// thus a potential, and the length of each whole route stays what it was.
func (x *Graph) shiftToLastArcs() {
	shifts := x.lineShifts()
	for a, tail := range x.Tails {
		var change float64
		if x.isEntry(tail) {
			change += shifts[x.Node[tail]]
		}
		if head := x.Heads[a]; x.isEntry(head) {
			change -= shifts[x.Node[head]]
		}
		x.Lengths[a] += change
	}
}

// lineShifts chooses each line's shift from that line's own turns, so that an odd length affects no other line. The
// shift is a power of two, which keeps whole lengths whole, and is at most half of the shortest turn.
//
// The shift is 0 if the turns differ in magnitude. It would otherwise be lost in the rounding of the longest turn,
// and yet count on the last arc.
func (x *Graph) lineShifts() []float64 {
	const widestRatio = 0x1p20 // This leaves a shift over 30 of its 53 bits in a sum with the longest turn.
	lines := len(x.Target)
	shortest, longest := graph.Filled(lines, math.Inf(1)), make([]float64, lines)
	for a, length := range x.Lengths {
		if !x.isTurn(a) {
			continue
		}
		for _, line := range [2]int32{x.Node[x.Tails[a]], x.Node[x.Heads[a]]} {
			shortest[line] = min(shortest[line], length)
			longest[line] = max(longest[line], length)
		}
	}
	shifts := make([]float64, lines)
	for line := range shifts {
		switch {
		case math.IsInf(shortest[line], 1): // No route reaches the line, so its last arcs are closed.
			shifts[line] = math.Inf(1)
		case longest[line] < widestRatio*shortest[line]:
			// Ilogb is the exponent of the largest power of two that is at most the shortest turn. A
			// line with a turn of length 0 never comes here, and keeps the shift 0.
			shifts[line] = math.Ldexp(1, math.Ilogb(shortest[line])-1)
		}
	}
	return shifts
}
