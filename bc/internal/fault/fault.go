// Package fault has the errors that the user can mend: bad input, and too little memory. Package bc gives these types
// their public names.
package fault

import (
	"fmt"

	"github.com/pkg/errors"
)

// noItem is the Edge or Vertex of an InputError that is not about an edge or a vertex.
const noItem = -1

// InputError says what is wrong with a graph or an option.
type InputError struct {
	// Edge and Vertex are the number of the edge or the vertex that is at fault. Each is -1 if it does not apply.
	Edge, Vertex int
	// Reason says what is wrong, without naming that edge or vertex.
	Reason string
}

func (e *InputError) Error() string {
	switch {
	case e.Edge >= 0:
		return fmt.Sprintf("edge %d: %s", e.Edge, e.Reason)
	case e.Vertex >= 0:
		return fmt.Sprintf("vertex %d: %s", e.Vertex, e.Reason)
	default:
		return e.Reason
	}
}

// Input returns an InputError that names no edge or vertex. Its reason is formatted as by fmt.Sprintf.
func Input(format string, args ...any) error { return Item(noItem, noItem, format, args...) }

// Item returns an InputError that names an edge or a vertex. The caller passes -1 for the other of the two.
func Item(edge, vertex int, format string, args ...any) error {
	return errors.WithStack(&InputError{Edge: edge, Vertex: vertex, Reason: fmt.Sprintf(format, args...)})
}

// MemoryError says that the work would not fit, even on one thread. Both figures are in bytes.
type MemoryError struct{ Needed, Available int64 }

func (e *MemoryError) Error() string {
	const mebibyte = 1 << 20
	return fmt.Sprintf("this needs about %.1f MiB of memory, but only %.1f MiB can be used",
		float64(e.Needed)/mebibyte, float64(e.Available)/mebibyte)
}
