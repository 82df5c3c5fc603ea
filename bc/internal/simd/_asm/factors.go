package main

// The parts of a sweep for programs with factors.

func factorOf(arc address) address { return pointer("factors").at(load(arc.field("Flow"))) }

func (s sweep) weighPaths() {
	eachGroup(func(g group) {
		zeroRow(g.chunks)
		s.sumOverTightArcs(g, "weight", func(arc address) {
			cpu.loadFirst(factor, factorOf(arc))
			first.max(factor, factor, parameter("leastForward"))
			first.multiply(factor, factor, arc.field("Count"))
			cpu.broadcast(f64, factor, factor)
		})
	})
}

func (s sweep) leaveWeighed(vertex register) {
	eachGroup(func(g group) {
		// The traffic on each path into the vertex: what ends here, and what goes on.
		cpu.broadcast(f64, factor, pointer("receive").at(vertex))
		send := g.of(pointer("send"))
		cpu.zero(sum)
		for i := range g.chunks {
			f64.multiply(row(i), factor, send.chunk(i))
			dividePerPath(row(i), g.of(s.frame.field("count")).chunk(i))
			cpu.move(temp, g.of(s.frame.field("Load")).chunk(i))
			f64.addProduct(sum, temp, g.of(s.frame.field("weight")).chunk(i))
			f64.add(row(i), row(i), temp)
		}
		cpu.addSumTo(pointer("through").at(vertex))

		s.eachTightArc(func(tight, arc, tail address) {
			cpu.broadcast(f64, spare, arc.field("Count"))
			cpu.broadcast(f64, factor, factorOf(arc))
			f64.multiply(factor, factor, spare)
			cpu.zero(sum)
			g.eachChunk(tight, func(i int) {
				cpu.keep(f64, temp, row(i))
				f64.addProduct(sum, temp, g.of(tail.field("weight")).chunk(i))
				cpu.addProductTo(f64, g.of(tail.field("Load")).chunk(i), factor, temp)
			})
			f64.multiply(sum, sum, spare)
			cpu.addSumTo(flowOf(arc))
		})
	})
	cpu.do("move", s.top.base, s.frame.field("tight"))
}
