package engine

// This file has the table of trips. It serves as a demand for loads, and also, without amounts, as the
// list of the pairs whose distances a measure will read. A row here is a row of that table.

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Trips is the Demand in which only the pairs in a table send traffic. The rows are sorted by origin: the trips
// from v are the rows Start[v] to Start[v+1]-1. Amounts are positive, no trip ends where it starts, and a pair may
// have several rows.
type Trips struct {
	Start        []int32
	Destinations []int32
	Amounts      []float64
	// Rows has the number that each row had in the user's table.
	Rows []int32
	// SelectLink, unless nil, asks to load only the paths that meet its selection. The problem must want edges.
	SelectLink *paths.SelectLink
}

// NewTrips sorts the rows of a table on n vertices. It leaves out the rows whose origin is graph.None.
// The sort is by origin, and keeps the order of the rows that have the same origin.
func NewTrips(ctx context.Context, n int, origins, destinations []int32, amounts []float64) *Trips {
	start, rows := graph.GroupBy(ctx, origins, n)
	return &Trips{
		Start:        start,
		Destinations: graph.Gather(destinations, rows),
		Amounts:      graph.Gather(amounts, rows),
		Rows:         rows,
	}
}

// From lists the trips of one origin.
func (t *Trips) From(origin int32) (destinations []int32, amounts []float64) {
	first, end := t.Start[origin], t.Start[origin+1]
	return t.Destinations[first:end], t.Amounts[first:end]
}

// DestinationsOf is From for a table that may have no amounts.
func (t *Trips) DestinationsOf(origin int32) []int32 {
	return t.Destinations[t.Start[origin]:t.Start[origin+1]]
}

// RowsFrom lists the rows that the trips of one origin had in the user's table.
func (t *Trips) RowsFrom(origin int32) []int32 { return t.Rows[t.Start[origin]:t.Start[origin+1]] }

// Reversed returns a table in which every trip is turned round. Each trip keeps its amount, and the
// number of its row in the user's table.
func (t *Trips) Reversed(ctx context.Context) *Trips {
	n := len(t.Start) - 1
	origins := make([]int32, len(t.Destinations))
	for v := range int32(n) {
		for row := t.Start[v]; row < t.Start[v+1]; row++ {
			origins[row] = v
		}
	}
	reversed := NewTrips(ctx, n, t.Destinations, origins, t.Amounts)
	// NewTrips has numbered the rows as they are in t, and t.Rows leads on to the user's numbers.
	reversed.Rows = graph.Gather(t.Rows, reversed.Rows)
	reversed.SelectLink = t.SelectLink
	return reversed
}

// Needs implements Demand.
func (t *Trips) Needs() Needs { return Loads | TripTable | SelectLink.If(t.SelectLink != nil) }

// CountsLost implements Traffic. A trip is lost if it has no route within the cutoff.
func (*Trips) CountsLost() bool { return true }

// route implements Traffic. It routes the trips that start at the source of the search, or in a
// select-link analysis only those of their paths that meet the selection. It ignores the vertex
// weights, since trips have their own amounts.
func (t *Trips) route(search *paths.Search, _ float64, _ []float64, loads paths.Loads) {
	origin := search.Order[0]
	destinations, amounts := t.From(origin)
	if t.SelectLink != nil {
		search.RouteSelected(destinations, t.RowsFrom(origin), amounts, t.SelectLink, loads)
		return
	}
	search.RouteTrips(destinations, amounts, loads)
}

// SetTrips makes a table the problem's demand. Send becomes 1 at the origins and Receive 1 at the destinations,
// so that engines find their sources and targets as for any other demand.
func (p *Problem) SetTrips(t *Trips) {
	p.Demand = t
	p.weighEndsOf(t)
}

// SetListed restricts the problem to the pairs of a table, and sets Send and Receive as SetTrips does.
func (p *Problem) SetListed(t *Trips) {
	p.Listed = t
	p.weighEndsOf(t)
}

// weighEndsOf sets Send to 1 at the origins of a table and Receive to 1 at its destinations, and both to 0 elsewhere.
func (p *Problem) weighEndsOf(t *Trips) {
	p.Send = make([]float64, p.N)
	for v := range p.Send {
		if t.Start[v+1] > t.Start[v] {
			p.Send[v] = 1
		}
	}
	p.Receive = make([]float64, p.N)
	for _, v := range t.Destinations {
		p.Receive[v] = 1
	}
}

// Trips returns the table that is the problem's demand, or nil if the demand is of another kind.
func (p *Problem) Trips() *Trips {
	trips, _ := p.Demand.(*Trips)
	return trips
}

// SelectLink returns the selection of a select-link analysis, or nil if the demand is of another kind.
func (p *Problem) SelectLink() *paths.SelectLink {
	if trips := p.Trips(); trips != nil {
		return trips.SelectLink
	}
	return nil
}
