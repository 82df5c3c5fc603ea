// Package halt unwinds cancelled work and contains panics.
//
// Cancellation travels as a panic, so that inner loops need no error results. Every goroutine
// of the library runs under Guard anyway, because an escaped panic would kill the host process.
package halt

import (
	"context"
	"iter"
	"runtime/debug"

	"github.com/pkg/errors"
)

type cancelled struct{ err error }

// Poll unwinds to the nearest Guard if ctx is done.
func Poll(ctx context.Context) {
	if err := ctx.Err(); err != nil {
		panic(cancelled{err})
	}
}

// Unwind makes the nearest Guard return err.
func Unwind(err error) { panic(cancelled{err}) }

// PollEvery is Poll for the i-th turn of a loop whose turns take nanoseconds.
func PollEvery(ctx context.Context, i int) {
	if uint16(i+1) == 0 {
		Poll(ctx)
	}
}

// Guard runs work and returns its error, the context's error if Poll unwound it, or an error that
// describes its panic.
func Guard(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case cancelled:
			err = cause.err
		default:
			err = errors.Errorf("internal fault: %v\n%s", cause, debug.Stack())
		}
	}()
	return work()
}

// Spans cuts the numbers 0 to count-1 into ranges, and polls before each. A call in the tightest
// loops, even one that is seldom made, would cost them their registers.
func Spans(ctx context.Context, count int) iter.Seq2[int, int] {
	const span = 1 << 14
	return func(yield func(first, end int) bool) {
		for first := 0; first < count; first += span {
			Poll(ctx)
			if !yield(first, min(first+span, count)) {
				return
			}
		}
	}
}
