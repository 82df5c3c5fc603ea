// Package sampling draws independent samples whose means are the loads of some problems.
//
// A sample picks a problem and a source in it, by the traffic that they stand for, and sends one
// unit along all shortest paths: to one random target, or shared among all targets. So it gives
// each item, which is a vertex or else an edge, a load from 0 to 1.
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

// Sampler holds the samples numbered 0 to Count()-1. Each depends only on the seed and its number,
// and they are added up in order. So threads change no bit, and a run that is cut short keeps the
// first samples and not the quickest, which would bias it.
type Sampler struct {
	// Moments are those of each item, numbered as in the whole graph.
	Moments []confidence.Moments
	// Ways is 0 for an item that no sample can load. Otherwise it is 1 for an edge, and for a vertex
	// the number of ways to enter and leave it.
	Ways []float64

	seed    uint64
	strata  []*stratum
	traffic runningSums // of the strata
	count   atomic.Int64
	spent   float64 // estimated nanoseconds of the samples so far
	guess   float64 // and of one, before there are any
}

// New prepares to sample calibrated parts of a graph with so many items. The items are the edges if
// the parts want edges. Each part must have an edge, and weights that are whole and positive.
func New(ctx context.Context, parts []*block.Part, items int, seed uint64, method Method) *Sampler {
	s := &Sampler{Moments: graph.Zeroed[confidence.Moments](items), Ways: graph.Zeroed[float64](items), seed: seed}
	for _, part := range parts {
		st := newStratum(ctx, part)
		st.countWays(s.Ways)
		s.guess += st.sending.total() * st.choose(ctx, method)
		s.strata, s.traffic = append(s.strata, st), s.traffic.extended(st.sending.total())
	}
	s.guess /= s.Traffic()
	return s
}

// Bytes estimates the memory of a Sampler, and what each thread needs besides.
func Bytes(parts []*block.Part, items int) (shared, perThread int64) {
	shared, perThread = 24*int64(items), 2*liveBatches*creditBytes*int64(fullCredits+items)
	for _, part := range parts {
		own, each := stratumBytes(&part.Problem)
		shared, perThread = shared+own, perThread+each
	}
	return shared, perThread
}

// Traffic is what all pairs send together: an item's load is that times the mean of its samples.
func (s *Sampler) Traffic() float64 { return s.traffic.total() }

// Count may be called while Draw runs.
func (s *Sampler) Count() int64 { return s.count.Load() }

// Nanoseconds estimates the time of one sample on one thread. It counts steps and reads no clock.
func (s *Sampler) Nanoseconds() float64 {
	return (s.spent + pilotPairs*s.guess) / float64(s.Count()+pilotPairs)
}

// Draw adds samples until there are end of them. The sampler stays usable if ctx ends it sooner.
func (s *Sampler) Draw(ctx context.Context, end int64, threads int) {
	const chunkNanoseconds = 1e6
	first, chunk := s.Count(), int64(1+chunkNanoseconds/s.Nanoseconds())
	threads = int(max(1, min(int64(threads), (end-first)/chunk)))
	// Chunks go round the workers, and one more goroutine collects them in the same order.
	outboxes := make([]chan batch, threads)
	for i := range outboxes {
		outboxes[i] = make(chan batch, waitingBatches)
	}
	pool.Each(ctx, threads+1, threads+1, func(ctx context.Context, i int) {
		if i < threads {
			w := newWorker(ctx, s, outboxes[i])
			for from := first + int64(i)*chunk; from < end; from += int64(threads) * chunk {
				w.draw(from, min(from+chunk, end))
			}
			return
		}
		for s.Count() < end {
			select {
			case b := <-outboxes[(s.Count()-first)/chunk%int64(threads)]:
				s.book(b)
			case <-ctx.Done():
				halt.Poll(ctx)
			}
		}
	})
}

// book cannot be cancelled midway.
func (s *Sampler) book(b batch) {
	for _, c := range b.credits {
		s.Moments[c.item].Add(c.load)
	}
	s.spent += b.nanoseconds
	s.count.Store(b.end)
}
