package run

import (
	"context"
	"sync/atomic"
	"time"

	"adaptivebc/bc/internal/halt"
)

// Meter measures progress in estimated nanoseconds.
type Meter struct{ expected, done atomic.Int64 }

func (m *Meter) expect(nanoseconds float64) { m.expected.Add(int64(nanoseconds)) }
func (m *Meter) add(nanoseconds float64)    { m.done.Add(int64(nanoseconds)) }

// Share expects so much more work, and returns the function that is told which fraction of it is done, as a
// request's Progress is. All shares must be taken before any advances.
func (m *Meter) Share(nanoseconds float64) func(fraction float64) {
	m.expect(nanoseconds)
	var counted int64
	return func(fraction float64) {
		done := max(counted, int64(fraction*nanoseconds))
		m.done.Add(done - counted)
		counted = done
	}
}

// fraction stays below 1, which is kept for work that has returned.
func (m *Meter) fraction() float64 {
	done := m.done.Load() // before expected, which is complete by the time anything is done
	return min(float64(done)/float64(max(1, m.expected.Load())), 0.999)
}

// Metered runs work under halt.Guard. If report is not nil, it calls it now and then from the
// caller's goroutine, and with 1 after success.
func Metered[R any](ctx context.Context, report func(float64), work func(context.Context, *Meter) (R, error)) (result R, err error) {
	const interval = 20 * time.Millisecond
	meter := new(Meter)
	guarded := func() {
		if unwound := halt.Guard(func() { result, err = work(ctx, meter) }); unwound != nil {
			err = unwound
		}
	}
	if report == nil {
		guarded()
		return result, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel() // also stops the work if report panics
	finished, ticker := make(chan struct{}), time.NewTicker(interval)
	defer ticker.Stop()
	go func() {
		guarded()
		close(finished)
	}()
	for {
		select {
		case <-ticker.C:
			report(meter.fraction())
		case <-finished:
			if err == nil {
				report(1)
			}
			return result, err
		}
	}
}
