package bc

import (
	"context"

	"adaptivebc/bc/internal/measure/syntax"
)

// Segments is the result of SpaceSyntax. Each field has a number for each line.
type Segments struct {
	// Choice is the line's betweenness, summed over ordered pairs.
	Choice []float64
	// Count is the number of lines that the line reaches, itself included.
	Count []float64
	// Depth is the total turning on the routes to those lines, in which 90 degrees are 1.
	Depth []float64

	_ struct{} // so that fields can be added
}

var spaceSyntaxTakes = accepted{"space syntax takes", []optionName{
	vertexWeightsOption, zonesOption, linesOption, cutoffOption,
}}

// SpaceSyntax is an angular segment analysis. It needs WithLines with angular lines, and takes WithCutoff for the
// radius, WithVertexWeights and WithZones. Under a radius it takes little longer than Betweenness alone. Errors are
// those of Betweenness.
//
// With WithVertexWeights, the pair (s, t) counts send[s]*receive[t] times in Choice. In Count and Depth, line t counts
// receive[t] times, whatever is sent.
func SpaceSyntax(ctx context.Context, g Graph, options ...Option) (*Segments, error) {
	s, err := spaceSyntaxTakes.read(g, options)
	if err != nil {
		return nil, err
	}
	r, err := syntax.Analyse(ctx, &s.Request)
	if err != nil {
		return nil, err
	}
	return &Segments{Choice: r.Choice, Count: r.Count, Depth: r.Depth}, nil
}
