package sweep

// This file prepares a job for loads, by compiling the hierarchy and its path counts, a cch.Counts,
// into a program. Vertices go by rank. The links of v are numbered Start[v] to Start[v+1]-1. Up and
// UpDepth have the rank and the depth of each link's higher end, and a link plus a direction is an arc.
// Count is the number of shortest paths that an arc stands for.
//
// The kernels take an arc as a simd.Arc, which names the frame of its tail and its entry of the arc
// loads. An op that enters a vertex takes the next so many arcs of the list. A simd.Format tells the
// kernels how to hold and compare distances.

import (
	"context"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/pool"
	"adaptivebc/bc/internal/simd"
)

// program is the hierarchy in the form that the kernels take. All workers share it, and none changes it.
//
// Its main part is the walk: a depth-first traversal of the elimination tree from the highest rank down, as ops that
// enter and leave each vertex. A vertex uses the frame of its depth, so a few hundred frames serve a large graph.
// The program has only the arcs that stand for at least one path.
type program struct {
	format  simd.Format
	receive []float64 // by rank, the weights of the targets

	ops              []simd.Op  // the walk
	enterAt, leaveAt []int32    // by rank, the places of the vertex's two ops
	downwardArcs     []simd.Arc // the arcs into each vertex, in the order of the walk
	arcsBefore       []int32    // by op, the number of downward arcs that earlier ops have taken
	mostOpenArcs     int        // the most downward arcs into the vertices of one path from a root
	gates            gates[simd.Arc]

	// upwardArcs[upwardStart[v]:upwardStart[v+1]] leave v. Frames for the upward search are assigned anew for each
	// batch, so the Tail of these arcs is free, and holds the rank of their head instead.
	upwardArcs  []simd.Arc
	upwardStart []int32

	// arcOfLoad tells to which arc of the hierarchy each entry of the arc loads belongs. The downward arcs come
	// first, and then the upward arcs. A dummy entry after those takes the load of arcs that the hierarchy lacks.
	arcOfLoad []int32
	factors   []float64 // by entry of the arc loads; nil if the problem has no factors
}

// compile writes the program for a hierarchy. It also tells each cell where it lies in the walk. It
// first counts the arcs that stand for any path, so that the downward and the upward arcs can then be
// listed side by side, on two threads if one is idle.
func compile(ctx context.Context, counts *cch.Counts, isa simd.ISA, cells []cell) *program {
	p := new(program)
	problem := counts.Problem
	var upwardArcs, downwardArcs int
	pool.All(ctx,
		func() { p.format = formatFor(counts.Metric, isa) },
		func() {
			upwardArcs = counts.UsedArcs(cch.Upward)
			downwardArcs = counts.UsedArcs(counts.Downward)
			p.arcOfLoad = make([]int32, downwardArcs+upwardArcs)
			p.receive = graph.Gather(problem.Receive, counts.Vertex)
		},
	)
	// The kernels divide by no less than LeastCount, which spares them the count 0 of an unreached
	// lane. It is 1, unless the path counts are discounted.
	p.format.LeastCount = counts.LeastCount()
	if problem.WantsOnlyLost() {
		// Each lost path is charged to the last arc that blocks it, whatever has blocked it before. So the
		// kernels take all factors as 1 while they enter vertices, and apply them only while they leave.
		p.format.LeastForwardFactor = 1
	}
	pool.All(ctx,
		func() { p.writeWalk(counts, downwardArcs, cells) },
		func() { p.listUpwardArcs(counts, upwardArcs, downwardArcs) },
	)
	if problem.HasFactors() {
		// This gives each entry of the arc loads the share of its traffic that its arc lets through.
		p.listFactors(counts)
	}
	if problem.TieRule.HasCutoff() {
		p.addGates(counts.Metric)
	}
	return p
}

// listUpwardArcs lists the upward arcs, whose number is arcs, and whose loads begin at the entry firstLoad.
//
// It works on local variables, and sets the program's fields only at the end. Meanwhile another thread runs writeWalk,
// which keeps changing the fields beside them in the same cache lines.
func (p *program) listUpwardArcs(counts *cch.Counts, arcs, firstLoad int) {
	format, arcOfLoad := p.format, p.arcOfLoad
	n := int32(counts.Problem.N)
	upward := make([]simd.Arc, 0, arcs)
	start := make([]int32, n+1)
	for v := range n {
		for link := counts.Start[v]; link < counts.Start[v+1]; link++ {
			if arc := link + cch.Upward; counts.Count[arc] > 0 {
				head := counts.Up[link]
				load := int32(firstLoad + len(upward))
				arcOfLoad[load] = arc
				upward = append(upward, kernelArc(counts, &format, arc, load, simd.FrameRef(head), head))
			}
		}
		start[v+1] = int32(len(upward))
	}
	p.upwardArcs = upward
	p.upwardStart = start
}

// headOf returns the rank of the head of one of the program's upwardArcs.
func headOf(upwardArc *simd.Arc) int32 { return int32(upwardArc.Tail) }

// writeWalk writes the ops and the downward arcs, whose number is arcs. It locates each cell as the
// walk leaves it. Ranks are a postorder, so descending ranks are a preorder: the walk enters the
// vertices in that order, and leaves each as soon as its subtree is done. The cells must be in the same
// order.
func (p *program) writeWalk(counts *cch.Counts, arcs int, cells []cell) {
	n := counts.Problem.N
	p.ops = make([]simd.Op, 0, 2*n)
	p.arcsBefore = make([]int32, 0, 2*n)
	p.enterAt = make([]int32, n)
	p.leaveAt = make([]int32, n)
	p.downwardArcs = make([]simd.Arc, 0, arcs)

	arcsAbove := make([]int, counts.Height+1)                    // by depth, the arcs into the open vertices above it
	lastOpFrom := graph.Filled[int32](counts.Height, graph.None) // by depth, the last op with an arc from there
	var openCells []*cell
	for v := int32(n) - 1; v >= 0; v-- {
		arcsIntoV := p.writeEnter(counts, v, lastOpFrom)
		depth := counts.Depth[v]
		arcsAbove[depth+1] = arcsAbove[depth] + arcsIntoV
		p.mostOpenArcs = max(p.mostOpenArcs, arcsAbove[depth+1])
		if len(cells) > 0 && cells[0].root == v {
			openCells = append(openCells, &cells[0])
			cells = cells[1:]
		}

		// The walk enters v-1 next. Before that, it leaves all open vertices below the parent of v-1.
		nextParent := int32(graph.None)
		if v > 0 {
			nextParent = counts.Parent[v-1]
		}
		for u := v; u != nextParent; u = counts.Parent[u] {
			p.leaveAt[u] = p.appendOp(simd.Leave(frameOfDepth(counts.Depth[u]), u), len(p.downwardArcs))
			if last := len(openCells) - 1; last >= 0 && openCells[last].root == u {
				// locate sets the cell's range of ops, and reads the cell's boundary off lastOpFrom.
				openCells[last].locate(p, counts, lastOpFrom)
				openCells = openCells[:last]
			}
		}
	}
}

// writeEnter appends the op that enters v, and the downward arcs into v, and returns the number of those arcs. It
// notes the op in lastOpFrom, at the depth of each arc's tail.
func (p *program) writeEnter(counts *cch.Counts, v int32, lastOpFrom []int32) (arcs int) {
	firstArc := len(p.downwardArcs)
	for link := counts.Start[v]; link < counts.Start[v+1]; link++ {
		if arc := link + counts.Downward; counts.Count[arc] > 0 {
			tailDepth := counts.UpDepth[link]
			load := int32(len(p.downwardArcs))
			p.arcOfLoad[load] = arc
			p.downwardArcs = append(p.downwardArcs, kernelArc(counts, &p.format, arc, load, frameOfDepth(tailDepth), v))
			lastOpFrom[tailDepth] = int32(len(p.ops))
		}
	}
	arcs = len(p.downwardArcs) - firstArc
	p.enterAt[v] = p.appendOp(simd.Enter(frameOfDepth(counts.Depth[v]), arcs), firstArc)
	return arcs
}

// appendOp appends an op, before which the walk has taken so many downward arcs, and returns the op's place.
func (p *program) appendOp(op simd.Op, arcsBefore int) int32 {
	p.ops = append(p.ops, op)
	p.arcsBefore = append(p.arcsBefore, int32(arcsBefore))
	return int32(len(p.ops) - 1)
}

// frameOfDepth is the frame in which the walk holds its open vertex of that depth.
func frameOfDepth(depth int32) simd.FrameRef { return simd.FrameAt(int(depth)) }

// kernelArc returns an arc of the hierarchy as the kernels take it, with the given entry of the arc loads. Each twin
// that the head stands for multiplies the arc's paths.
func kernelArc(counts *cch.Counts, format *simd.Format, arc, load int32, tail simd.FrameRef, head int32) simd.Arc {
	return simd.Arc{
		Tail:      tail,
		LoadIndex: load,
		Length:    format.Length(counts.Length[arc]),
		Count:     counts.Count[arc] * counts.Copies(head),
	}
}

// addGates places the gates at which the walk can pass by a subtree that lies beyond the cutoff.
func (p *program) addGates(m *cch.Metric) {
	// A gate lists the shortest arc into its subtree from each ancestor. Such an arc serves only to
	// test distances, and so needs neither a path count nor an entry of the arc loads.
	p.gates = placeGates(m, p.opsOfSubtree, func(depth int32, length float64) simd.Arc {
		return simd.Arc{Tail: frameOfDepth(depth), Length: p.format.Length(length)}
	})
	// This tells each gate which gate follows its subtree, so that the walk can jump there.
	p.gates.link()
}

// opsOfSubtree returns the range of the ops that walk the subtree of v.
func (p *program) opsOfSubtree(v int32) (first, end int32) { return p.enterAt[v], p.leaveAt[v] + 1 }

// upwardArcsFrom returns the upward arcs that leave v.
func (p *program) upwardArcsFrom(v int32) []simd.Arc {
	return p.upwardArcs[p.upwardStart[v]:p.upwardStart[v+1]]
}

// upwardLoadsOf returns the range of the entries of the arc loads that belong to upwardArcsFrom(v).
func (p *program) upwardLoadsOf(v int32) (first, end int32) {
	firstUpward := int32(len(p.downwardArcs))
	return firstUpward + p.upwardStart[v], firstUpward + p.upwardStart[v+1]
}

// dummyLoad is the entry of the arc loads that belongs to no arc of the hierarchy, and that nothing reads.
func (p *program) dummyLoad() int32 { return int32(len(p.arcOfLoad)) }

// downwardArcsInto returns the downward arcs whose head is v.
func (p *program) downwardArcsInto(v int32) []simd.Arc {
	op := p.enterAt[v]
	return p.downwardArcs[p.arcsBefore[op]:p.arcsBefore[op+1]]
}
