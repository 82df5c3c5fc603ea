// Package sampling draws independent samples whose means are the loads of some parts of a graph.
//
// A sample picks a part and a source in it, in proportion to the traffic that they stand for. It then sends one unit
// along all shortest paths from that source: either to one random target, or shared among all targets. So a sample
// gives each item a load from 0 to 1. The items are the vertices, or the edges if the parts want edge loads.
//
// Workers (worker.go) draw the samples, and send their credits to the Sampler in packets of consecutive
// samples. Before any sample, each stratum (stratum.go) routes a few pilot pairs to choose its method
// and to estimate its time.
package sampling

import (
	"context"
	"sync/atomic"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/measure/estimate/confidence"
	"adaptivebc/bc/internal/pool"
)

// Sampler holds the samples numbered 0 to Count()-1. Each depends only on the seed and on its number, and they are
// added up in order. So threads change no bit, and a run that is cut short keeps the first samples. Keeping the
// quickest samples instead would bias the result.
type Sampler struct {
	// Moments has the moments of the loads of each item, numbered as in the whole graph.
	Moments []confidence.Moments
	// Ways is 0 for an item that no sample can load. Otherwise it is 1 for an edge, and for a vertex it is the number
	// of ways to enter and leave that vertex.
	Ways []float64

	seed    uint64
	strata  []*stratum  // one for each part
	traffic runningSums // of the strata
	count   atomic.Int64
	// spentNanoseconds estimates the time of the samples so far.
	spentNanoseconds float64
	// pilotNanoseconds estimates the time of one sample, from what was known before there were any.
	pilotNanoseconds float64
}

// New prepares to sample calibrated parts of a graph that has so many items. Each part must have an edge, and vertex
// weights that are whole and positive.
func New(ctx context.Context, parts []*block.Part, items int, seed uint64, method Method) *Sampler {
	s := &Sampler{Moments: graph.Zeroed[confidence.Moments](items), Ways: graph.Zeroed[float64](items), seed: seed}
	for _, part := range parts {
		// The total of st.sending is the stratum's traffic, and chooseMethod returns the time of one of
		// its samples. So pilotNanoseconds becomes the mean of those times, weighted by how often each
		// stratum is picked.
		st := newStratum(ctx, part)
		// Each stratum adds the ways through its own vertices or edges.
		st.countWays(s.Ways)
		s.pilotNanoseconds += st.sending.total() * st.chooseMethod(ctx, method)
		s.strata = append(s.strata, st)
		s.traffic = s.traffic.extended(st.sending.total())
	}
	s.pilotNanoseconds /= s.Traffic()
	return s
}

// Bytes estimates the memory of a Sampler, and what each thread needs besides.
func Bytes(parts []*block.Part, items int) (shared, perThread int64) {
	const (
		bytesPerItem = 24 // for Moments and Ways
		growth       = 2  // A slice that has grown by appending has up to twice the room that it needs.
	)
	shared = bytesPerItem * int64(items)
	// A worker has livePackets packets at a time. A packet is sent once it has fullPacket credits, but its last
	// sample can credit every item.
	perThread = growth * livePackets * creditBytes * int64(fullPacket+items)
	for _, part := range parts {
		sharedByPart, perThreadForPart := stratumBytes(&part.Problem)
		shared += sharedByPart
		perThread += perThreadForPart
	}
	return shared, perThread
}

// Traffic is what all pairs send together. An item's load is Traffic times the mean of its samples.
func (s *Sampler) Traffic() float64 { return s.traffic.total() }

// Count is the number of samples so far. It may be called while Draw runs.
func (s *Sampler) Count() int64 { return s.count.Load() }

// Nanoseconds estimates the time of one sample on one thread. It goes by counts of steps and reads no
// clock, so it is the same on every run. It is the mean over the samples so far, in which the pilot's
// estimate counts as pilotPairs more samples.
func (s *Sampler) Nanoseconds() float64 {
	return (s.spentNanoseconds + pilotPairs*s.pilotNanoseconds) / float64(s.Count()+pilotPairs)
}

// Draw adds samples until there are end of them. The sampler stays usable if ctx stops it sooner.
//
// The samples are cut into chunks, which are dealt out to the workers in turn. One more goroutine collects the chunks
// from the workers in that same order.
func (s *Sampler) Draw(ctx context.Context, end int64, threads int) {
	const chunkNanoseconds = 1e6 // A chunk must outlast handing it over many times.
	first := s.Count()
	// A chunk has at least one sample, and no more workers start than there are whole chunks.
	chunk := int64(1 + chunkNanoseconds/s.Nanoseconds())
	workers := max(1, min(int64(threads), (end-first)/chunk))
	outboxes := make([]chan packet, workers)
	for i := range outboxes {
		outboxes[i] = make(chan packet, waitingPackets)
	}
	drawChunks := func(ctx context.Context, worker int64) {
		w := newWorker(ctx, s, outboxes[worker])
		for from := first + worker*chunk; from < end; from += workers * chunk {
			w.draw(from, min(from+chunk, end))
		}
	}
	collectChunks := func(ctx context.Context) {
		for s.Count() < end {
			// A chunk may come in several packets, so this is the chunk of the first missing sample.
			nextChunk := (s.Count() - first) / chunk
			select {
			case p := <-outboxes[nextChunk%workers]:
				s.add(p)
			case <-ctx.Done():
				halt.Poll(ctx)
			}
		}
	}
	goroutines := int(workers) + 1
	pool.Each(ctx, goroutines, goroutines, func(ctx context.Context, i int) {
		if int64(i) < workers {
			drawChunks(ctx, int64(i))
		} else {
			collectChunks(ctx)
		}
	})
}

// add counts the samples of a packet. It never polls, so that the moments always match the count.
func (s *Sampler) add(p packet) {
	for _, c := range p.credits {
		s.Moments[c.item].Add(c.load)
	}
	s.spentNanoseconds += p.nanoseconds
	s.count.Store(p.end)
}
