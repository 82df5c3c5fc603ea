package testkit

// This file makes street maps for tests. The vertices of a map are lines, and its edges are the turns
// between them. Each line has the ends 0 and 1, and Lines.Ends has for each turn the end of its tail
// plus twice the end of its head. A map is angular if Lines.Lengths is not nil. The lengths of its
// edges are then degrees of turning, and a cutoff goes by the lengths of the lines.
//
// Sample.With adds an edge with a length. Drawn(rng, count, values...) picks so many of the values at
// random.

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/oracle"
	"adaptivebc/bc/internal/plan"
)

// Map is a sample whose vertices are lines.
type Map struct {
	*Sample
	Lines bc.Lines
}

// RandomMap lays lines between the junctions of a small town, with turns that often tie. Some maps are not
// angular, and some have one-way turns, zones or a cutoff.
func RandomMap(rng *rand.Rand, lines int) Map {
	// The ends and the lengths start empty but not nil, since nil would mean no lines and no lengths.
	m := Map{Sample: new(Sample), Lines: bc.Lines{Ends: []int32{}}}
	m.Vertices = lines
	m.Directed = rng.IntN(3) == 0
	m.Lengths = []float64{}
	junctions := int32(2 + lines/2)
	// The costs of turns and the cutoff are drawn from these values. An infinite cost bans a turn.
	costs, cutoffs := []float64{0.1, 0.2, 0.3, 1, math.Inf(1)}, []float64{0.3, 0.6, 1.5}
	if isAngular := rng.IntN(4) > 0; isAngular {
		costs, cutoffs = []float64{0, 0, 90, 90, 45.25, 44.75, math.Inf(1)}, []float64{0, 100, 150, 250, 400, 1e6}
		m.Lines.Lengths = Drawn(rng, lines, 100, 100, 50, 150, 49.9)
	}
	// Each line joins two different junctions.
	ends := make([][2]int32, lines)
	for v := range int32(lines) {
		first := rng.Int32N(junctions)
		ends[v] = [2]int32{first, (first + 1 + rng.Int32N(junctions-1)) % junctions}
	}
	// There is a turn wherever the ends of two lines meet, and in a directed map one each way.
	for u := range int32(lines) {
		for v := range int32(lines) {
			for both := range int32(4) { // These are the four values of Lines.Ends.
				endOfU, endOfV := both&1, both>>1
				if ends[u][endOfU] == ends[v][endOfV] && (u < v || u != v && m.Directed) {
					m.With(u, v, Drawn(rng, 1, costs...)[0])
					m.Lines.Ends = append(m.Lines.Ends, both)
				}
			}
		}
	}
	if rng.IntN(2) == 0 {
		m.Cutoff = &Drawn(rng, 1, cutoffs...)[0]
	}
	if rng.IntN(4) == 0 {
		m.DrawZones(rng)
	}
	return m
}

// Town returns an angular map of a square grid with gaps, which has so many junctions on each side. The blocks are 100
// long, and each junction lies up to slip out of line. Without any slip, very many routes tie.
func Town(rng *rand.Rand, side int, slip float64) Map {
	places := make([]complex128, side*side)
	for junction := range places {
		inLine := complex(float64(junction%side), float64(junction/side))
		places[junction] = 100*inLine + complex(slip*rng.Float64(), slip*rng.Float64())
	}
	// Each junction is joined to its neighbours to the left and below, but one street in ten is left
	// out.
	var streets [][2]int
	for junction := range places {
		if junction%side > 0 && rng.IntN(10) > 0 {
			streets = append(streets, [2]int{junction - 1, junction})
		}
		if junction >= side && rng.IntN(10) > 0 {
			streets = append(streets, [2]int{junction - side, junction})
		}
	}
	return StraightStreets(places, streets)
}

// StraightStreets returns the angular map whose lines run straight between pairs of junctions at the
// given places. A place is a point in the complex plane. Each two lines that meet get a turn, whose
// cost is their change of direction in degrees, rounded to hundredths.
func StraightStreets(places []complex128, streets [][2]int) Map {
	type lineEnd struct {
		line, end int32
		outward   complex128 // the direction of the line, away from the junction at this end
	}
	// The ends and the lengths start empty but not nil, since nil would mean no lines and no lengths.
	m := Map{Sample: new(Sample), Lines: bc.Lines{Ends: []int32{}}}
	m.Vertices, m.Lengths = len(streets), []float64{}
	endsAt := make([][]lineEnd, len(places))
	for line, junctions := range streets {
		course := places[junctions[1]] - places[junctions[0]]
		m.Lines.Lengths = append(m.Lines.Lengths, cmplx.Abs(course))
		for _, entered := range []lineEnd{{int32(line), 0, course}, {int32(line), 1, -course}} {
			junction := junctions[entered.end]
			for _, left := range endsAt[junction] {
				// A route arrives in the direction -left.outward and leaves in entered.outward. The
				// phase of their quotient is the angle between the two.
				degrees := math.Abs(cmplx.Phase(-entered.outward/left.outward)) * 180 / math.Pi
				m.With(left.line, entered.line, math.Round(100*degrees)/100)
				m.Lines.Ends = append(m.Lines.Ends, left.end+2*entered.end)
			}
			endsAt[junction] = append(endsAt[junction], entered)
		}
	}
	return m
}

// DrawOddLengths makes some lines of an angular map zeros. On another map, some turns become zeros,
// slivers or huge. About one length in five is replaced.
func (m Map) DrawOddLengths(rng *rand.Rand) {
	lengths, odd := m.Lines.Lengths, []float64{0}
	if lengths == nil {
		lengths, odd = m.Lengths, []float64{0, Drawn(rng, 1, 0, 1e-10, 1e18)[0]}
	}
	for i := range lengths {
		if rng.IntN(5) == 0 {
			lengths[i] = Drawn(rng, 1, odd...)[0]
		}
	}
}

// InOtherUnit returns the map with all its lengths times a factor. Angles stay as they are.
func (m Map) InOtherUnit(factor float64) Map {
	other := Map{Sample: m.Sample.InOtherUnit(factor), Lines: m.Lines}
	// The sample has scaled its edges' lengths and its cutoff. On an angular map the former are
	// degrees, so they are put back, and the lines are scaled instead.
	if m.Lines.Lengths != nil {
		other.Lengths = m.Lengths
		other.Lines.Lengths = times(m.Lines.Lengths, factor)
	}
	return other
}

// Beside returns the map with one more component: a row of count lines, which send and receive nothing. They have
// about the given length, and turn by about the given degrees if the map is angular.
func (m Map) Beside(rng *rand.Rand, count int, length, degrees float64) Map {
	const fromEnd1ToEnd0 = 1
	other := m
	// Sample.Beside adds a path of count vertices, whose edges have about the length that it is
	// given.
	if m.Lines.Lengths == nil {
		other.Sample = m.Sample.Beside(rng, count, length)
	} else {
		other.Sample = m.Sample.Beside(rng, count, degrees)
		other.Lines.Lengths = slices.Concat(m.Lines.Lengths, lengthsNear(rng, count, length))
	}
	other.Lines.Ends = slices.Concat(m.Lines.Ends, slices.Repeat([]int32{fromEnd1ToEnd0}, count-1))
	return other
}

// Oracle routes along the lines.
func (m Map) Oracle() oracle.Lines {
	return oracle.Lines{Problem: m.Problem, Ends: m.Lines.Ends, LineLengths: m.Lines.Lengths}
}

// Request is the map as the pipeline takes it.
func (m Map) Request() *plan.Request {
	r := m.Sample.Request()
	r.Ends, r.LineLengths = m.Lines.Ends, m.Lines.Lengths
	return r
}
