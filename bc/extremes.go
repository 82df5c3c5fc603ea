package bc

import (
	"context"

	"adaptivebc/bc/internal/measure/extremes"
)

// Extreme is the largest or the least eccentricity, which is the distance from a vertex to its farthest.
type Extreme struct {
	Distance float64
	// Vertex has that eccentricity. It is -1, and Distance is infinite, if the graph is empty or if some vertex
	// does not reach all others.
	Vertex int32
	// Searched is how many vertices had to be searched from.
	Searched int
}

var extremesTake = accepted{"a diameter or a radius takes", []optionName{zonesOption, linesOption}}

// Diameter finds the largest eccentricity, by as few searches as bounds allow. It takes WithZones and WithLines,
// under which no bounds hold, so that every vertex is searched from. Errors are those of Betweenness.
func Diameter(ctx context.Context, g Graph, options ...Option) (*Extreme, error) {
	return findExtreme(ctx, g, extremes.Diameter, options)
}

// Radius is Diameter for the least eccentricity.
func Radius(ctx context.Context, g Graph, options ...Option) (*Extreme, error) {
	return findExtreme(ctx, g, extremes.Radius, options)
}

// findExtreme is the body of Diameter and Radius. It reads the options, refuses those that do not
// apply, and finds the extreme of the given kind.
func findExtreme(ctx context.Context, g Graph, kind extremes.Kind, options []Option) (*Extreme, error) {
	s, err := extremesTake.read(g, options)
	if err != nil {
		return nil, err
	}
	result, err := extremes.Find(ctx, &s.Request, kind)
	return (*Extreme)(result), err
}
