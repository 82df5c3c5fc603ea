package main

// #include "adaptivebc.h"
import "C"

import (
	"context"
	"fmt"
	"runtime/debug"
	"strings"
	"unsafe"

	"github.com/pkg/errors"

	"adaptivebc/bc"
)

// answer is the one way back to C: it runs an export's body and turns the outcome into a status.
func answer(failure *C.adaptivebc_error, body func()) C.int32_t {
	err := contain(body)
	switch err {
	case nil:
		return C.ADAPTIVEBC_OK
	case errRunning:
		return C.ADAPTIVEBC_RUNNING
	}
	if failure != nil {
		explain(err, failure)
	}
	switch {
	case errors.As(err, new(*bc.InputError)):
		return C.ADAPTIVEBC_INVALID
	case errors.As(err, new(*bc.MemoryError)):
		return C.ADAPTIVEBC_OUT_OF_MEMORY
	case errors.Is(err, context.Canceled):
		return C.ADAPTIVEBC_CANCELLED
	default:
		return C.ADAPTIVEBC_INTERNAL
	}
}

// failed carries an error up to contain, as in package halt, so that the many checks of arguments need no
// error results.
type failed struct{ err error }

// failOn ends the export or the job at hand with err, unless that is nil.
func failOn(err error) {
	if err != nil {
		panic(failed{err})
	}
}

// check fails with ADAPTIVEBC_INVALID and a message, unless a condition holds.
func check(condition bool, format string, args ...any) {
	if !condition {
		failOn(invalid(-1, format, args...))
	}
}

// invalid names the vertex at fault, or -1.
func invalid(vertex int, format string, args ...any) error {
	return errors.WithStack(&bc.InputError{Edge: -1, Vertex: vertex, Reason: fmt.Sprintf(format, args...)})
}

// contain returns the error with which work failed. Any other panic becomes an error too, because one that
// escaped would kill the host process.
func contain(work func()) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failed:
			err = cause.err
		default:
			err = errors.Errorf("internal fault: %v\n%s", cause, debug.Stack())
		}
	}()
	work()
	return nil
}

func explain(err error, failure *C.adaptivebc_error) {
	failure.edge, failure.vertex = -1, -1
	var input *bc.InputError
	if errors.As(err, &input) {
		failure.edge, failure.vertex = C.int64_t(input.Edge), C.int64_t(input.Vertex)
	}
	writeText(unsafe.Slice((*byte)(unsafe.Pointer(&failure.message)), len(failure.message)), err.Error())
}

// writeText stores as many whole characters as leave room for a NUL.
func writeText(buffer []byte, text string) {
	text = strings.ToValidUTF8(text[:min(len(text), len(buffer)-1)], "")
	buffer[copy(buffer, text)] = 0
}
