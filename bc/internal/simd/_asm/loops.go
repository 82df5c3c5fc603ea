package main

// This file has the loops that kernels take at run time. Each helper calls its body once, to emit the instructions
// that the kernel repeats.

// loopUntilEqual repeats body while two registers differ, which may be never. The body must move one of the two.
func loopUntilEqual(a, b register, body func()) {
	again := newLabel("loop")
	done := newLabel("done")
	cpu.jumpIf(a, "==", b, done)
	cpu.label(again)
	body()
	cpu.jumpIf(a, "!=", b, again)
	cpu.label(done)
}

// until repeats body and advances a by one item, until a has reached end.
func (a address) until(end register, body func()) {
	loopUntilEqual(a.base, end, func() {
		body()
		a.advance(1)
	})
}

// each repeats body with a at each item of the named slice parameter. At first a must point to the slice's start.
func (a address) each(slice string, body func()) { a.until(a.past(sliceLength(slice)), body) }
