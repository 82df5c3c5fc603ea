package paths

import (
	"math"
	"slices"
)

// Tiers sorts the lengths of a graph by magnitude. A tier is a range of binary exponents, and a route gets one sum for
// each tier. No sum then loses a length that is small beside the others, however far the lengths range.
//
// The label of a route is those sums, the highest tier first, and then the route's number of zeros. This file makes
// the tiers, and labels.go compares labels.
//
// Whole lengths can be made exact. Each is then split into a high and a low half, which have a tier each. The sums of
// such halves have no rounding, and no tolerance applies to them.
type Tiers struct {
	tiers  []tier // from the highest down
	edges  []tieredLength
	cutoff tieredLength
}

type tier struct {
	// exponent is the tier's highest. Its sums are in units of 2^exponent, which keeps them within float64.
	exponent int
	// nextUnit is the unit of the next lower tier, measured in the unit of this tier.
	nextUnit float64
	// inexact is 1 if the tolerance applies to the tier, and 0 if its sums are exact.
	inexact float64
}

// tieredLength is a length as the sum of two terms, each of which goes into one sum of a label.
type tieredLength struct {
	tier [2]int32   // the place in the label of each term
	term [2]float64 // each in the unit of its tier
	// rough is the whole length as one number, in the unit of the highest tier.
	rough float64
}

// The high term of a tieredLength is a penalty or the high half of an exact length, and is otherwise 0. The low term
// is the rest.
const highTerm, lowTerm = 0, 1

// GapBits is the number of powers of two that part lengths which have nothing to do with each other.
const GapBits = 10

const (
	// Up to largestExact, float64 has every whole number.
	largestExact = 0x1p53
	// highestExactExponent is the exponent of the whole numbers just below largestExact.
	highestExactExponent = 52
	// lowHalfBits is the size of the low half of an exact length.
	lowHalfBits = 26
)

// tierBits says how many powers of two a tier may span, and how wide a gap it may hold. Narrow tiers
// keep a long edge that two routes share from hiding their difference. But under a tolerance outside
// MinRegroupTolerance to MaxRegroupTolerance, a route must be summed edge by edge from its source, so
// ordinary lengths must stay in one sum.
func tierBits(tolerance float64) (span, gap int) {
	const widest = 44 // A length still has some of its 53 bits in a sum with one that is 2^widest times as long.
	switch {
	case tolerance < MinRegroupTolerance:
		return widest, widest
	case tolerance > MaxRegroupTolerance:
		return widest, GapBits
	default:
		return GapBits, GapBits
	}
}

// OneTier reports whether any lengths from shortest to longest would share a tier.
func OneTier(shortest, longest, tolerance float64) bool {
	_, gap := tierBits(tolerance)
	return math.Ilogb(longest)-math.Ilogb(shortest) <= gap
}

// NewTiers makes the tiers for the cutoff and the tolerance of a rule. The length of edge e is penalties[e] +
// lengths[e], and penalties may be nil. If exact is set, the lengths from 1 to 2^53 must be whole, and are made exact.
func NewTiers(lengths, penalties []float64, exact bool, rule TieRule) *Tiers {
	// Magnitudes lists the binary exponents that occur, from the highest down.
	exponents := Magnitudes(lengths, penalties, []float64{rule.Cutoff})
	splitter := lengthSplitter{exact: exact, exactUpTo: largestExact}
	splitter.tiers, splitter.tierOf = cutIntoTiers(exponents, exact, rule.Tolerance)
	// Where all lengths are exact, so are their sums beyond 2^53, and the cutoff must keep its digits there too.
	if ofEdges := Magnitudes(lengths, penalties); len(ofEdges) > 0 && ofEdges[0] <= highestExactExponent {
		// This only lets a longer cutoff be split into halves, since no edge is that long.
		splitter.exactUpTo *= 1 << lowHalfBits
	}

	t := &Tiers{tiers: splitter.tiers, edges: make([]tieredLength, len(lengths))}
	for e, length := range lengths {
		penalty := 0.0
		if penalties != nil {
			penalty = penalties[e]
		}
		t.edges[e] = splitter.split(penalty, length)
	}
	t.cutoff = splitter.split(0, rule.Cutoff)
	return t
}

// cutIntoTiers takes the exponents that occur, from the highest down. It returns the tiers, and the
// tier of each exponent. A new tier starts after too wide a gap, or where the current tier would span
// too much. If exact is set, the exponents 0 to 52 instead form just two tiers, one for each half of
// the exact lengths.
func cutIntoTiers(exponents []int, exact bool, tolerance float64) (tiers []tier, tierOf map[int]int32) {
	// The halves of exact lengths may have any exponent, and 2^53 itself counts with the numbers just below it.
	if exact {
		for exponent := range highestExactExponent + 1 {
			exponents = append(exponents, exponent)
		}
	} else if slices.Contains(exponents, highestExactExponent+1) {
		exponents = append(exponents, highestExactExponent)
	}
	slices.SortFunc(exponents, func(a, b int) int { return b - a })

	span, gap := tierBits(tolerance)
	startsTier := func(exponent, previous int) bool {
		half := halfOf(exponent, exact)
		// Each half is one whole tier, which it shares with no other exponent.
		if half != halfOf(previous, exact) {
			return true
		}
		highestInTier := tiers[len(tiers)-1].exponent
		return half == noHalf && (previous-exponent > gap || highestInTier-exponent > span)
	}
	tierOf = map[int]int32{}
	for i, exponent := range exponents {
		if i == 0 || startsTier(exponent, exponents[i-1]) {
			if i > 0 {
				above := &tiers[len(tiers)-1]
				above.nextUnit = math.Ldexp(1, exponent-above.exponent)
			}
			isInexact := halfOf(exponent, exact) == noHalf
			tiers = append(tiers, tier{exponent: exponent, inexact: float64(oneIf(isInexact))})
		}
		tierOf[exponent] = int32(len(tiers) - 1)
	}
	return tiers, tierOf
}

// exactHalf names one of the two tiers of exact lengths, or neither.
type exactHalf int

const (
	noHalf exactHalf = iota
	lowHalf
	highHalf
)

// halfOf tells which half of the exact lengths an exponent belongs to, if there are exact lengths.
func halfOf(exponent int, exact bool) exactHalf {
	switch {
	case !exact || exponent < 0 || exponent > highestExactExponent:
		return noHalf
	case exponent < lowHalfBits:
		return lowHalf
	default:
		return highHalf
	}
}

// lengthSplitter turns lengths into tieredLengths.
type lengthSplitter struct {
	tiers     []tier
	tierOf    map[int]int32 // by exponent
	exact     bool          // as for NewTiers
	exactUpTo float64       // the longest length that is split into halves
}

// split returns the length penalty + length as two terms, each in the unit of the tier that its
// exponent belongs to. The terms are the penalty and the length, except that an exact length without
// a penalty is cut into its low lowHalfBits bits and the rest.
func (s *lengthSplitter) split(penalty, length float64) (result tieredLength) {
	terms := [2]float64{highTerm: penalty, lowTerm: length}
	highestExponent := math.MaxInt
	if s.exact && penalty == 0 && length <= s.exactUpTo {
		terms[lowTerm] = math.Mod(length, 1<<lowHalfBits)
		terms[highTerm] = length - terms[lowTerm]
		highestExponent = highestExactExponent // A high half beyond 2^53 stays in the tier of the high halves.
	}
	for i, term := range terms {
		// A term of 0 adds nothing to a label. An infinite term shows only in the rough sum.
		if isPositiveAndFinite(term) {
			result.tier[i] = s.tierOf[min(exponentOf(term), highestExponent)]
			result.term[i] = math.Ldexp(term, -s.tiers[result.tier[i]].exponent)
		}
		result.rough += math.Ldexp(term, -s.tiers[0].exponent)
	}
	if penalty+length == 0 { // A zero adds 1 to the last number of a label.
		result.tier[lowTerm] = int32(len(s.tiers))
		result.term[lowTerm] = 1
	}
	return result
}

// exponentOf is the binary exponent of x. It counts 2^53, the last exact whole number, with the numbers below it.
func exponentOf(x float64) int {
	if x == largestExact {
		return highestExactExponent
	}
	return math.Ilogb(x)
}
