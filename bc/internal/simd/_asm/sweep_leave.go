package main

// This file describes how the kernel sweep leaves a vertex, which is one step of Brandes' backward pass. Its plain Go
// reference is Sweep.leave. By then the field Dependency of the vertex's frame holds its dependency in each lane. The
// traffic into the vertex is that dependency plus the traffic that ends there, and it is shared among the tight arcs by
// path counts.
//
// s.current is that frame, and the vertex's tight arcs are the top of a stack. Each comes as a tightArc,
// with the arc, the frame of its tail, and an eachChunk that sets the mask to the lanes in which it is
// tight. A lane is tied if it has several tight arcs into the vertex. floatSpans cuts a row into spans.
// The parameters send and receive have the weights of sources and targets, and through and flow sum the
// loads of vertices and of arcs.

// leave passes the current vertex's traffic back along its tight arcs, and pops them. Where no lane is tied, each
// lane has one tight arc that takes all its traffic, so a quicker variant ignores the path counts. The caller must
// place the label done directly after these instructions.
func (s sweep) leave(vertex register, done string) {
	// The parameter factored says that arcs have factors, for which sweep_factors.go has a single
	// variant.
	if isSet("factored") {
		s.leaveWithFactors(vertex)
		return
	}
	tied := newLabel("tied")
	cpu.jumpIf(s.current.field("tiedLanes"), "!=", 0, tied)
	s.leaveWithoutTies(vertex)
	cpu.jump(done)
	cpu.label(tied)
	s.leaveWithTies(vertex)
}

// leaveWithoutTies gives each tight arc all the traffic of the lanes in which the arc is tight.
func (s sweep) leaveWithoutTies(vertex register) {
	const arcTraffic = temp
	for _, part := range floatSpans() {
		s.findTraffic(part, vertex, false)
		flows := pointer("flow")
		s.eachTightArc(func(tight tightArc) {
			tailDependencies := part.of(tight.tail.field("Dependency"))
			tight.eachChunk(part, func(i int) {
				cpu.keep(f64, arcTraffic, row(i))
				accumulateInSum(i, arcTraffic)
				f64.add(temp, arcTraffic, tailDependencies.chunk(i))
				cpu.move(tailDependencies.chunk(i), temp)
			})
			// The vector sum now has the arc's traffic in this span. LoadIndex is the arc's place
			// among the flows.
			cpu.addSumTo(flows.at(load(tight.arc.field("LoadIndex"))))
		})
	}
	s.popTightArcs()
}

// leaveWithTies gives each tight arc the traffic per path, times the path count of its tail, times the number of
// paths that the arc stands for.
func (s sweep) leaveWithTies(vertex register) {
	const pathsInArc, trafficFromTail = uniform, temp
	for _, part := range floatSpans() {
		s.findTraffic(part, vertex, true)
		flows := pointer("flow")
		s.eachTightArc(func(tight tightArc) {
			tailDependencies := part.of(tight.tail.field("Dependency"))
			tailCounts := part.of(tight.tail.field("count"))
			cpu.broadcast(f64, pathsInArc, tight.arc.field("Count"))
			tight.eachChunk(part, func(i int) {
				// This multiplies in the lanes in which the arc is tight, and gives 0 in the others.
				cpu.keepProduct(trafficFromTail, row(i), tailCounts.chunk(i))
				accumulateInSum(i, trafficFromTail)
				cpu.addProductTo(tailDependencies.chunk(i), pathsInArc, trafficFromTail)
			})
			f64.multiply(sum, sum, pathsInArc)
			cpu.addSumTo(flows.at(load(tight.arc.field("LoadIndex"))))
		})
	}
	s.popTightArcs()
}

// findTraffic leaves a span of the traffic into the vertex in the row vectors, divided by the path counts if perPath
// is set. It also adds the span's dependencies to the vertex's load.
func (s sweep) findTraffic(part span, vertex register, perPath bool) {
	const receiveWeight = uniform
	cpu.broadcast(f64, receiveWeight, pointer("receive").at(vertex))
	sendWeights := part.of(pointer("send"))
	dependencies := part.of(s.current.field("Dependency"))
	counts := part.of(s.current.field("count"))
	for i := range part.chunks {
		cpu.move(row(i), dependencies.chunk(i))
		accumulateInSum(i, row(i))
		f64.addProduct(row(i), receiveWeight, sendWeights.chunk(i))
		if perPath {
			divideByPathCounts(row(i), counts.chunk(i))
		}
	}
	cpu.addSumTo(pointer("through").at(vertex))
}

// popTightArcs removes the current vertex's entries from the stack.
func (s sweep) popTightArcs() { cpu.do("move", s.top.base, s.current.field("firstTightArc")) }

// accumulateInSum adds term number i to the vector sum. Term 0 starts the sum afresh.
func accumulateInSum(i int, term vector) {
	if i == 0 {
		cpu.move(sum, term)
	} else {
		f64.add(sum, sum, term)
	}
}

// leastCount holds Format.LeastCount throughout a program.
const leastCount = one

// divideByPathCounts divides traffic by path counts, and notes the largest count. A lane without paths is divided by
// leastCount. It can pass nothing on, since the tails of its arcs have no paths either.
func divideByPathCounts(traffic vector, counts address) {
	const divisor = spare
	f64.max(divisor, leastCount, counts)
	cpu.noteMaximum(divisor)
	f64.divide(traffic, traffic, divisor)
}
