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
func answer(failure *C.adaptivebc_error, body func() error) C.int32_t {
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

// contain returns a panic as an error, because one that escaped would kill the host process.
func contain(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.Errorf("internal fault: %v\n%s", cause, debug.Stack())
		}
	}()
	return work()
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

func invalid(format string, args ...any) error { return invalidVertex(-1, format, args...) }

func invalidVertex(vertex int, format string, args ...any) error {
	return errors.WithStack(&bc.InputError{Edge: -1, Vertex: vertex, Reason: fmt.Sprintf(format, args...)})
}
