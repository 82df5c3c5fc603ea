// Package halt stops work that cannot go on, and keeps panics from leaving the library.
//
// An error that arises in the middle of a run, such as cancellation or a shortage of memory, travels up the stack as a
// panic. This is called unwinding. Unwind starts it, and Guard turns it back into an error, so the functions in between
// need no error results. Every goroutine of the library must run under Guard in any case, because a panic that escaped
// would kill the process that has loaded the library.
package halt

import (
	"context"
	"iter"
	"runtime/debug"

	"github.com/pkg/errors"
)

// unwinding is the value of a panic that Unwind has started. The type tells such a panic from a bug.
type unwinding struct{ err error }

// Unwind abandons the current work, and makes the nearest Guard return err. It does nothing if err is nil.
func Unwind(err error) {
	if err != nil {
		panic(unwinding{err})
	}
}

// Poll unwinds with the context's error if ctx has been cancelled or has passed its deadline.
func Poll(ctx context.Context) { Unwind(ctx.Err()) }

// PollEvery calls Poll in one turn out of 65,536, given the number of the current turn. It is for loops whose turns
// take only nanoseconds, so that a Poll in each turn would cost too much.
func PollEvery(ctx context.Context, turn int) {
	if uint16(turn+1) == 0 { // The conversion takes the remainder modulo 65,536.
		Poll(ctx)
	}
}

// Guard runs work, and returns nil if work returns. If work unwinds, Guard returns the error that was passed to
// Unwind. Any other panic is a bug, and becomes an error with the panic's value and stack.
func Guard(work func()) (err error) {
	// A bad access to memory, as to a mapped file that was cut short, must panic too, and not end the process.
	previousSetting := debug.SetPanicOnFault(true)
	defer debug.SetPanicOnFault(previousSetting)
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

// Catch runs work, and reports whether work unwound with the expected error. Any other error goes on unwinding.
func Catch(expected error, work func()) (caught bool) {
	err := Guard(work)
	if !errors.Is(err, expected) {
		Unwind(err)
	}
	return err != nil
}

// Spans cuts the numbers 0 to count-1 into ranges, and calls Poll before it yields each range as first and end. The
// length of every range but the last is one large power of two.
//
// It is for the tightest loops, which cannot afford PollEvery. A call inside a loop, even one that is seldom made,
// makes the compiler keep the loop's variables in memory and not in registers.
func Spans(ctx context.Context, count int) iter.Seq2[int, int] {
	const spanLength = 1 << 14 // long enough for the polls to cost next to nothing
	return func(yield func(first, end int) bool) {
		for first := 0; first < count; first += spanLength {
			Poll(ctx)
			if !yield(first, min(first+spanLength, count)) {
				return
			}
		}
	}
}
