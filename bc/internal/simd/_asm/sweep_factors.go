package main

// This file has the parts of the kernel sweep for programs in which an arc lets through only a share of
// each path's traffic, the arc's factor. The field factoredCount of a frame is then the sum, over the
// shortest paths to the vertex, of the product of each path's factors. The field Dependency holds the
// dependency per path, and the flow of an arc, which is its load, leaves out the arc's own factor.
//
// s.current is the frame of the vertex that is being entered or left, and its tight arcs are the top of a
// stack. An arc's Count is the number of paths that it stands for. For the vertex v and a tight arc (u,
// v), leaving finds perPath = dependency[v] + send*receive[v]/count[v]. It adds Count*factor*perPath to
// dependency[u], and Count*factoredCount[u]*perPath to the arc's flow.

// factorOf returns the place of an arc's factor, which has the same index as its flow.
func factorOf(arc address) address { return pointer("factors").at(load(arc.field("LoadIndex"))) }

// sumPathFactors sets the current vertex's factored path counts. Its plain Go reference is Sweep.sumFactoredCounts. The
// parameter leastForward is 0, or 1 if factors are to apply only in the backward pass.
func (s sweep) sumPathFactors() {
	const multiplier = uniform
	for _, part := range floatSpans() {
		zeroRow(part.chunks)
		// This sums, over the tight arcs, the tail's factored counts times the arc's factor and its Count.
		s.sumOverPredecessors(part, "factoredCount", multiplier, func(arc address) {
			cpu.loadFirst(multiplier, factorOf(arc))
			firstLane.max(multiplier, multiplier, parameter("leastForward"))
			firstLane.multiply(multiplier, multiplier, arc.field("Count"))
			cpu.broadcast(f64, multiplier, multiplier)
		})
	}
}

// leaveWithFactors passes the current vertex's traffic back along its tight arcs, and pops them. Its plain Go reference
// is Sweep.leaveWithFactors.
func (s sweep) leaveWithFactors(vertex register) {
	// A frame's row may not fit the row vectors, so the tight arcs are gone over once for each span.
	for _, part := range floatSpans() {
		s.findTrafficPerPath(part, vertex)
		s.eachTightArc(func(tight tightArc) { passBackWithFactor(part, tight) })
	}
	s.popTightArcs()
}

// findTrafficPerPath leaves in the row vectors a span of the traffic on each path into the vertex: what ends there,
// and what goes on. It also adds to the vertex's load what goes on, over all paths.
func (s sweep) findTrafficPerPath(part span, vertex register) {
	const receiveWeight, dependencyPerPath, vertexLoad = uniform, temp, sum
	cpu.broadcast(f64, receiveWeight, pointer("receive").at(vertex))
	sendWeights := part.of(pointer("send"))
	counts := part.of(s.current.field("count"))
	factoredCounts := part.of(s.current.field("factoredCount"))
	dependencies := part.of(s.current.field("Dependency"))
	cpu.zero(vertexLoad)
	for i := range part.chunks {
		f64.multiply(row(i), receiveWeight, sendWeights.chunk(i))
		// This also notes the largest count for the caller, and divides by a positive floor where a
		// lane has no path.
		divideByPathCounts(row(i), counts.chunk(i))
		cpu.move(dependencyPerPath, dependencies.chunk(i))
		f64.addProduct(vertexLoad, dependencyPerPath, factoredCounts.chunk(i))
		f64.add(row(i), row(i), dependencyPerPath)
	}
	// The parameter through sums the load of each vertex.
	cpu.addSumTo(pointer("through").at(vertex))
}

// passBackWithFactor adds the traffic per path in the row vectors to the tail of a tight arc, and to the arc's flow.
func passBackWithFactor(part span, tight tightArc) {
	const pathsInArc, factorTimesPaths, trafficPerPath, flow = spare, uniform, temp, sum
	tailFactoredCounts := part.of(tight.tail.field("factoredCount"))
	tailDependencies := part.of(tight.tail.field("Dependency"))
	cpu.broadcast(f64, pathsInArc, tight.arc.field("Count"))
	cpu.broadcast(f64, factorTimesPaths, factorOf(tight.arc))
	f64.multiply(factorTimesPaths, factorTimesPaths, pathsInArc)
	cpu.zero(flow)
	// In each chunk of the span, the mask has the lanes in which the arc is tight.
	tight.eachChunk(part, func(i int) {
		cpu.keep(f64, trafficPerPath, row(i))
		f64.addProduct(flow, trafficPerPath, tailFactoredCounts.chunk(i))
		cpu.addProductTo(tailDependencies.chunk(i), factorTimesPaths, trafficPerPath)
	})
	f64.multiply(flow, flow, pathsInArc)
	cpu.addSumTo(flowOf(tight.arc))
}
