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

// Diameter finds the largest eccentricity, by as few searches as bounds allow. Options and errors are those of
// LocalEfficiency, but lengths may be 0.
func Diameter(ctx context.Context, g Graph, options ...Option) (*Extreme, error) {
	return findExtreme(ctx, g, extremes.Diameter, options)
}

// Radius is Diameter for the least eccentricity.
func Radius(ctx context.Context, g Graph, options ...Option) (*Extreme, error) {
	return findExtreme(ctx, g, extremes.Radius, options)
}

func findExtreme(ctx context.Context, g Graph, kind extremes.Kind, options []Option) (*Extreme, error) {
	r, err := plainRequest(g, options, "a diameter or a radius")
	if err != nil {
		return nil, err
	}
	result, err := extremes.Find(ctx, r, kind)
	return (*Extreme)(result), err
}
