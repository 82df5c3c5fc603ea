// Package fault has the errors that are the caller's to mend. Package bc gives them their public names.
package fault

import (
	"fmt"

	"github.com/pkg/errors"
)

// InputError says what is wrong with a graph or an option.
type InputError struct {
	// Edge and Vertex name the culprit, or are -1.
	Edge, Vertex int
	Reason       string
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

// Input is an InputError that names no edge or vertex.
func Input(format string, args ...any) error { return Item(-1, -1, format, args...) }

// Item is an InputError that names an edge or a vertex; the other is -1.
func Item(edge, vertex int, format string, args ...any) error {
	return errors.WithStack(&InputError{Edge: edge, Vertex: vertex, Reason: fmt.Sprintf(format, args...)})
}

// MemoryError says that the work would not fit, even on one thread. The figures are bytes.
type MemoryError struct{ Needed, Available int64 }

func (e *MemoryError) Error() string {
	return fmt.Sprintf("this needs about %.1f MiB of memory, but only %.1f MiB can be used",
		float64(e.Needed)/(1<<20), float64(e.Available)/(1<<20))
}
