package run

import (
	"context"
	"sync/atomic"
	"time"

	"adaptivebc/bc/internal/halt"
)

// Meter measures the progress of a call, as the ratio of the work that is done to the work that is expected. Work
// is counted in estimated nanoseconds. The zero Meter is ready for use, from any number of threads.
type Meter struct {
	expected atomic.Int64
	done     atomic.Int64
	// gauge is a second measure of progress, or nil; see Follow.
	gauge atomic.Pointer[func() float64]

	// A meter from Share stands for so many nanoseconds of its parent's work, and has passed some of them on.
	parent      *Meter
	nanoseconds float64
	passedOn    atomic.Int64
}

// Expect announces more work. All work must be announced before any is done, or else progress would stall.
func (m *Meter) Expect(nanoseconds float64) { m.expected.Add(int64(nanoseconds)) }

// Share returns a meter for one step of the call, which stands for so many of the nanoseconds that m expects.
func (m *Meter) Share(nanoseconds float64) *Meter {
	return &Meter{parent: m, nanoseconds: nanoseconds}
}

// Complete counts the whole of a Share as done.
func (m *Meter) Complete() { m.passOn(1) }

// Follow makes the reported progress at least the fraction that gauge returns. It serves work that is not known
// beforehand, as in sampling. The gauge is called from the goroutine that reports.
func (m *Meter) Follow(gauge func() float64) { m.gauge.Store(&gauge) }

// add counts work as done.
func (m *Meter) add(nanoseconds float64) {
	m.done.Add(int64(nanoseconds))
	if m.parent != nil {
		m.passOn(m.fractionDone())
	}
}

// passOn tells the parent that a fraction of this share is done, unless the parent has already been told of more.
func (m *Meter) passOn(fraction float64) {
	total := int64(fraction * m.nanoseconds)
	// Several threads may be here at once. The one whose swap succeeds passes on the difference.
	for before := m.passedOn.Load(); before < total; before = m.passedOn.Load() {
		if m.passedOn.CompareAndSwap(before, total) {
			m.parent.add(float64(total - before))
		}
	}
}

func (m *Meter) fractionDone() float64 {
	// The expected work is read last, because it is complete by the time that any work is done.
	done := m.done.Load()
	return min(float64(done)/float64(max(1, m.expected.Load())), 1)
}

// fractionToReport returns the fraction of the work that is done, or that of the gauge if it is more.
// It stays below 1, which is reserved for a call that has returned.
func (m *Meter) fractionToReport() float64 {
	const almostDone = 0.999
	fraction := m.fractionDone()
	if gauge := m.gauge.Load(); gauge != nil {
		fraction = max(fraction, (*gauge)())
	}
	return min(fraction, almostDone)
}

// Metered runs work under halt.Guard, with a new meter. If report is not nil, Metered calls it now and
// then on the caller's goroutine, with a fraction that never falls, and with 1 after success. The guard
// turns a cancellation, which unwinds the work from inside, into an error. While it reports, the work
// runs on another goroutine.
func Metered[R any](
	ctx context.Context, report func(fraction float64), work func(context.Context, *Meter) (R, error),
) (result R, err error) {
	const reportInterval = 20 * time.Millisecond // A progress bar moves smoothly at this rate.
	meter := new(Meter)
	guardedWork := func() {
		if unwound := halt.Guard(func() { result, err = work(ctx, meter) }); unwound != nil {
			err = unwound
		}
	}
	if report == nil {
		guardedWork()
		return result, err
	}

	ctx, cancel := context.WithCancel(ctx)
	defer cancel() // This also stops the work if report panics.
	finished := make(chan struct{})
	go func() {
		guardedWork()
		close(finished)
	}()
	ticker := time.NewTicker(reportInterval)
	defer ticker.Stop()
	reported := 0.0
	for {
		select {
		case <-ticker.C:
			reported = max(reported, meter.fractionToReport())
			report(reported)
		case <-finished:
			if err == nil {
				report(1)
			}
			return result, err
		}
	}
}
