package main

// This file turns Go's errors and panics into the statuses and the adaptivebc_error of the header.
//
// Exports check many arguments. So that each check need not return an error through every caller, a failed check
// panics with a failurePanic, and catchFailure turns that back into an error at the top of the export or the job.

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

// noIndex stands in an error for the edge or the vertex at fault, if there is none.
const noIndex = -1

// answer is the one way back to C. It runs an export's body and returns the status of the outcome. If the body
// failed, it also fills in failure, unless that is NULL.
func answer(failure *C.adaptivebc_error, body func()) C.int32_t {
	err := catchFailure(body)
	switch err {
	case nil:
		return C.ADAPTIVEBC_OK
	case errRunning:
		return C.ADAPTIVEBC_RUNNING
	}
	if failure != nil {
		describeError(err, failure)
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

// A failurePanic carries an error from failOn up to catchFailure.
type failurePanic struct{ err error }

// failOn ends the current export or job with err, unless err is nil.
func failOn(err error) {
	if err != nil {
		panic(failurePanic{err})
	}
}

// check ends the current export or job with ADAPTIVEBC_INVALID and a message, unless the condition holds.
func check(condition bool, format string, args ...any) {
	if !condition {
		failOn(invalidInput(noIndex, format, args...))
	}
}

// invalidInput returns an error that gives ADAPTIVEBC_INVALID. The vertex is the one at fault, or noIndex.
func invalidInput(vertex int, format string, args ...any) error {
	return errors.WithStack(&bc.InputError{Edge: noIndex, Vertex: vertex, Reason: fmt.Sprintf(format, args...)})
}

// catchFailure runs body, and returns the error that body passed to failOn, or nil. Any other panic becomes an error
// too, because a panic that escaped would kill the host process.
func catchFailure(body func()) (err error) {
	// Reading through a bad pointer from the caller then panics, where it would otherwise end the process.
	previousSetting := debug.SetPanicOnFault(true)
	defer debug.SetPanicOnFault(previousSetting)
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failurePanic:
			err = cause.err
		default:
			err = errors.Errorf("internal fault: %v\n%s", cause, debug.Stack())
		}
	}()
	body()
	return nil
}

// describeError fills in the caller's adaptivebc_error.
func describeError(err error, failure *C.adaptivebc_error) {
	failure.edge = noIndex
	failure.vertex = noIndex
	var inputError *bc.InputError
	if errors.As(err, &inputError) {
		failure.edge = C.int64_t(inputError.Edge)
		failure.vertex = C.int64_t(inputError.Vertex)
	}
	message := unsafe.Slice((*byte)(unsafe.Pointer(&failure.message)), len(failure.message))
	writeText(message, err.Error())
}

// writeText stores text as a C string. It keeps as many whole characters as leave room for the closing NUL.
func writeText(buffer []byte, text string) {
	fitting := text[:min(len(text), len(buffer)-1)]
	// This drops the bytes of a last character that has been cut in two.
	wholeCharacters := strings.ToValidUTF8(fitting, "")
	length := copy(buffer, wholeCharacters)
	buffer[length] = 0
}
