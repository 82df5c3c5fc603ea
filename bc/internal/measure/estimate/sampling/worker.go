package sampling

// This file draws samples on one thread. The Sampler has the seed, the strata, and in traffic the
// weights by which a stratum is picked. It adds up the packets of all workers in the order of the
// samples' numbers.

import (
	"context"
	"encoding/binary"
	"math/rand/v2"

	"adaptivebc/bc/internal/halt"
)

// credit is the load that one sample gives one item. No sample credits an item twice.
type credit struct {
	item int32
	load float64
}

// packet is some consecutive samples, on their way from a worker to the Sampler.
type packet struct {
	credits []credit
	// end is the number of the sample that follows the packet's last.
	end int64
	// nanoseconds estimates the time that the samples took.
	nanoseconds float64
}

// These bound a worker's memory.
const (
	creditBytes = 16
	// A packet is sent off once it has so many credits.
	fullPacket = 1 << 15
	// So many packets may wait in a worker's outbox. Besides those, one is being filled and one is being added.
	waitingPackets = 3
	livePackets    = waitingPackets + 2
)

// worker is one thread's scratch memory for drawing samples.
type worker struct {
	*Sampler
	ctx context.Context
	// random draws from stream, which is seeded anew for each sample.
	stream *rand.ChaCha8
	random *rand.Rand
	// drawers has one for each stratum, which is made on its first use.
	drawers []drawer

	outbox chan<- packet
	// The packets take the buffers in turn, so a buffer is reused only after its packet has been added.
	buffers     [livePackets][]credit
	sentPackets int
}

// drawer samples one stratum.
type drawer interface {
	// draw appends the credits of one sample, and estimates the time that the sample took.
	draw(random *rand.Rand, credits []credit) (extended []credit, nanoseconds float64)
}

// newWorker returns a worker that sends its packets to the outbox.
func newWorker(ctx context.Context, s *Sampler, outbox chan<- packet) *worker {
	stream := new(rand.ChaCha8)
	return &worker{
		Sampler: s,
		ctx:     ctx,
		stream:  stream,
		random:  rand.New(stream),
		drawers: make([]drawer, len(s.strata)),
		outbox:  outbox,
	}
}

// draw sends off the samples numbered first to end-1, in as many packets as they need.
func (w *worker) draw(first, end int64) {
	for first < end {
		buffer := &w.buffers[w.sentPackets%livePackets]
		p := packet{credits: (*buffer)[:0], end: first}
		for p.end < end && len(p.credits) < fullPacket {
			w.appendSample(&p)
		}
		select {
		case w.outbox <- p:
		case <-w.ctx.Done():
			// The context is done, so this unwinds, and the packet is never sent.
			halt.Poll(w.ctx)
		}
		*buffer = p.credits // The buffer may have grown.
		w.sentPackets++
		first = p.end
	}
}

// appendSample draws the sample that follows a packet's last, and adds it to the packet.
func (w *worker) appendSample(p *packet) {
	const seedingNanoseconds = 1000 // fitted
	halt.Poll(w.ctx)
	w.seedForSample(p.end)
	stratum := w.traffic.pick(w.random)
	if w.drawers[stratum] == nil {
		w.drawers[stratum] = w.strata[stratum].newDrawer(w.ctx)
	}
	credits, nanoseconds := w.drawers[stratum].draw(w.random, p.credits)
	p.credits = credits
	p.end++
	p.nanoseconds = p.nanoseconds + seedingNanoseconds + nanoseconds
}

// seedForSample gives each sample a random stream of its own, so that it does not matter which worker draws it.
func (w *worker) seedForSample(number int64) {
	// The key is the sampler's seed, then the sample's number, in eight bytes each, and then zeros.
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], w.seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(number))
	w.stream.Seed(key)
}
