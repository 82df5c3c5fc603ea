package sweep

import (
	"context"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/pool"
	"adaptivebc/bc/internal/simd"
)

// program is the hierarchy in the form that the kernels run: a depth-first walk of the tree, from
// the highest rank down, with the arcs that fall into each vertex. A vertex uses the frame of its
// depth, so a few hundred frames serve a graph of any size.
type program struct {
	format           simd.Format
	ops              []simd.Op
	arcsBefore       []int32 // per op
	enterAt, leaveAt []int32 // per vertex, its ops
	falling          []simd.Arc
	// rising[riseStart[v]:riseStart[v+1]] leave v. Their Tail is not yet a frame but the head.
	riseStart []int32
	rising    []simd.Arc
	// Flow number i belongs to this arc of the hierarchy. One more flow takes what nobody reads.
	flowArc  []int32
	gates    gates[simd.Arc]
	openArcs int // the most falling arcs on one path from a root
	receive  []float64
	factors  []float64 // by flow, if the problem has any
}

func compile(ctx context.Context, h *cch.Counts, isa simd.ISA, cells []cell) *program {
	p := new(program)
	var rising, falling int
	pool.All(ctx, func() { p.format = formatFor(h.Metric, isa) }, func() {
		rising, falling, p.receive = h.UsedArcs(0), h.UsedArcs(h.Falling), graph.Gather(h.Problem.Receive, h.Vertex)
		p.flowArc = make([]int32, rising+falling)
	})
	if h.Loss != nil { // Each path is charged to the last arc that loses it, whatever came before.
		p.format.LeastForward = 1
	}
	pool.All(ctx, func() { p.writeWalk(h, falling, cells) }, func() { p.listRising(h, rising, falling) })
	if h.Weighed() {
		p.listFactors(h)
	}
	if h.Problem.TieRule.HasCutoff() {
		ops := func(v int32) (at, after int32) { return p.enterAt[v], p.leaveAt[v] + 1 }
		p.gates = placeGates(h.Metric, ops, func(depth int32, length float64) simd.Arc {
			return simd.Arc{Tail: simd.Ref(int(depth)), Length: p.format.Length(length)}
		}).linked()
	}
	return p
}

// listRising sets the program's fields only at the end, since writeWalk keeps changing their neighbours in memory.
func (p *program) listRising(h *cch.Counts, arcs, firstFlow int) {
	n, format, flowArc := int32(h.Problem.N), p.format, p.flowArc[firstFlow:]
	rising, start := make([]simd.Arc, 0, arcs), make([]int32, n+1)
	for v := range n {
		for link := h.Start[v]; link < h.Start[v+1]; link++ {
			if head := h.Up[link]; h.Count[link] > 0 {
				flowArc[len(rising)] = link
				rising = append(rising, kernelArc(h, &format, link, int32(firstFlow+len(rising)), simd.FrameRef(head), head))
			}
		}
		start[v+1] = int32(len(rising))
	}
	p.rising, p.riseStart = rising, start
}

func (p *program) writeWalk(h *cch.Counts, arcs int, cells []cell) {
	n := h.Problem.N
	p.enterAt, p.leaveAt = make([]int32, n), make([]int32, n)
	p.ops, p.arcsBefore = make([]simd.Op, 0, 2*n), make([]int32, 0, 2*n)
	p.falling = make([]simd.Arc, 0, arcs)

	open, latest := make([]int, h.Height+1), graph.Filled[int32](h.Height, graph.None)
	var inside []*cell
	for v := int32(n) - 1; v >= 0; v-- {
		first := len(p.falling)
		for link := h.Start[v]; link < h.Start[v+1]; link++ {
			if arc, from := link+h.Falling, h.UpDepth[link]; h.Count[arc] > 0 {
				flow := int32(len(p.falling))
				p.falling = append(p.falling, kernelArc(h, &p.format, arc, flow, simd.Ref(int(from)), v))
				p.flowArc[flow], latest[from] = arc, int32(len(p.ops))
			}
		}
		depth, arcs := int(h.Depth[v]), len(p.falling)-first
		p.enterAt[v] = p.emit(simd.Enter(simd.Ref(depth), arcs), first)
		if len(cells) > 0 && cells[0].vertex == v {
			inside, cells = append(inside, &cells[0]), cells[1:]
		}
		open[depth+1] = open[depth] + arcs
		p.openArcs = max(p.openArcs, open[depth+1])
		stay := int32(graph.None)
		if v > 0 {
			stay = h.Parent[v-1]
		}
		for u := v; u != stay; u = h.Parent[u] {
			p.leaveAt[u] = p.emit(simd.Leave(simd.Ref(int(h.Depth[u])), u), len(p.falling))
			if last := len(inside) - 1; last >= 0 && inside[last].vertex == u {
				inside[last].locate(p, h, latest)
				inside = inside[:last]
			}
		}
	}
}

func (p *program) emit(op simd.Op, arcsBefore int) (at int32) {
	p.ops, p.arcsBefore = append(p.ops, op), append(p.arcsBefore, int32(arcsBefore))
	return int32(len(p.ops) - 1)
}

// kernelArc is a used arc of the hierarchy as the kernels take it. Its count takes in the copies of its head.
func kernelArc(h *cch.Counts, format *simd.Format, arc, flow int32, tail simd.FrameRef, head int32) simd.Arc {
	return simd.Arc{Tail: tail, Flow: flow, Length: format.Length(h.Length[arc]), Count: h.Count[arc] * h.Copies(head)}
}

func (p *program) risingFrom(v int32) []simd.Arc { return p.rising[p.riseStart[v]:p.riseStart[v+1]] }

// risingFlows is the range of the flows of risingFrom(v). Those of all rising arcs come last in flowArc.
func (p *program) risingFlows(v int32) (first, end int32) {
	falling := int32(len(p.falling))
	return falling + p.riseStart[v], falling + p.riseStart[v+1]
}

func (p *program) fallingInto(v int32) []simd.Arc {
	return p.falling[p.arcsBefore[p.enterAt[v]]:p.arcsBefore[p.enterAt[v]+1]]
}
