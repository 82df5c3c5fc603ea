// Package halt unwinds work that cannot go on, and contains panics.
//
// Cancellation and a shortage of memory travel as a panic, so that inner loops and threads need no error
// results. Every goroutine of the library runs under Guard anyway, because an escaped panic would kill the
// host process.
package halt

import (
	"context"
	"iter"
	"runtime/debug"

	"github.com/pkg/errors"
)

type unwinding struct{ err error }

// Unwind makes the nearest Guard return err, unless that is nil.
func Unwind(err error) {
	if err != nil {
		panic(unwinding{err})
	}
}

// Poll unwinds if ctx is done.
func Poll(ctx context.Context) { Unwind(ctx.Err()) }

// PollEvery is Poll for the i-th turn of a loop whose turns take nanoseconds.
func PollEvery(ctx context.Context, i int) {
	if uint16(i+1) == 0 {
		Poll(ctx)
	}
}

// Guard runs work, and returns the error with which it was unwound, or one that describes its panic.
func Guard(work func()) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case unwinding:
			err = cause.err
		default:
			err = errors.Errorf("internal fault: %v\n%s", cause, debug.Stack())
		}
	}()
	work()
	return nil
}

// Catch reports whether work was unwound with an error that is expected. Any other unwinds further.
func Catch(expected error, work func()) (caught bool) {
	err := Guard(work)
	if !errors.Is(err, expected) {
		Unwind(err)
	}
	return err != nil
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
