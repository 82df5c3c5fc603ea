package paths

import (
	"cmp"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
)

// Between these tolerances, sums may be regrouped into blocks, chains and shortcuts. Below, their
// rounding would show; above, a tie would depend on where a route was cut.
const MinRegroupTolerance, MaxRegroupTolerance = 1e-14, 1e-6

// A gap of GapBits powers of two parts lengths that have nothing to do with each other.
const GapBits = 10

// Tiers sorts lengths by magnitude, so that a route can be given one sum for each tier. No sum then
// loses a length that is small beside the others, however far the lengths range.
//
// A label is those sums, the highest tier first, and then the number of zeros.
type Tiers struct {
	tiers  []tier
	edges  []tieredLength
	cutoff tieredLength
}

type tier struct {
	exponent int     // sums are in units of this power of two, which keeps them in range
	next     float64 // the next tier's unit, in this one's
	inexact  float64 // 1 if the tolerance applies, or 0
}

// tieredLength is a length as two terms, and roughly as one number in the highest tier's unit.
type tieredLength struct {
	tier  [2]int32
	term  [2]float64
	rough float64
}

// Magnitudes lists the binary exponents of the positive, finite values, from the highest down.
func Magnitudes(values ...[]float64) (exponents []int) {
	const lowest, highest = -1074, 1023
	var present [highest - lowest + 1]bool
	for _, some := range values {
		for _, x := range some {
			if x > 0 && x <= math.MaxFloat64 {
				present[math.Ilogb(x)-lowest] = true
			}
		}
	}
	for exponent := highest; exponent >= lowest; exponent-- {
		if present[exponent-lowest] {
			exponents = append(exponents, exponent)
		}
	}
	return exponents
}

// SampleLengths picks up to count of the positive, finite lengths, evenly from all over the list.
func SampleLengths(lengths []float64, count int) (sample []float64) {
	for e := range graph.Scattered(len(lengths)) {
		if x := lengths[e]; x > 0 && x <= math.MaxFloat64 {
			sample = append(sample, x)
			if len(sample) == count {
				break
			}
		}
	}
	return sample
}

// MedianLength is that of such a sample, or 1 if there are no such lengths.
func MedianLength(lengths []float64, samples int) float64 {
	sample := SampleLengths(lengths, samples)
	if len(sample) == 0 {
		return 1
	}
	slices.Sort(sample)
	return sample[len(sample)/2]
}

// tierBits says how many powers of two a tier may span, and how wide a gap it may hold. Narrow
// tiers keep a long edge that two routes share from hiding their difference. But under a tolerance
// that forbids regrouping, ordinary lengths must stay in one sum.
func tierBits(tolerance float64) (span, gap int) {
	const widest = 44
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

// NewTiers takes each length as penalties[e] + lengths[e]; penalties may be nil. If exact is set,
// lengths from 1 to 2^53 are whole numbers to which no tolerance applies.
func NewTiers(lengths, penalties []float64, exact bool, rule TieRule) *Tiers {
	t := &Tiers{edges: make([]tieredLength, len(lengths))}
	tierOf := t.cut(Magnitudes(lengths, penalties, []float64{rule.Cutoff}), exact, rule.Tolerance)
	// Where all lengths are exact, so are their sums beyond 2^53, and the cutoff must keep its digits too.
	exactUpTo := 0x1p53
	if magnitudes := Magnitudes(lengths, penalties); len(magnitudes) > 0 && magnitudes[0] < 53 {
		exactUpTo *= 1 << halfBits
	}
	divide := func(penalty, length float64) (l tieredLength) {
		terms, highest := [2]float64{penalty, length}, math.MaxInt
		if exact && penalty == 0 && length <= exactUpTo { // in halves, whose sums are exact
			terms[1], highest = math.Mod(length, 1<<halfBits), 52
			terms[0] = length - terms[1]
		}
		for i, term := range terms {
			if term > 0 && term <= math.MaxFloat64 {
				l.tier[i] = tierOf[min(magnitude(term), highest)]
				l.term[i] = math.Ldexp(term, -t.tiers[l.tier[i]].exponent)
			}
			l.rough += math.Ldexp(term, -t.tiers[0].exponent)
		}
		if penalty+length == 0 {
			l.tier[1], l.term[1] = int32(len(t.tiers)), 1
		}
		return l
	}
	for e, length := range lengths {
		t.edges[e] = divide(0, length)
		if penalties != nil {
			t.edges[e] = divide(penalties[e], length)
		}
	}
	t.cutoff = divide(0, rule.Cutoff)
	return t
}

const halfBits = 26

// magnitude counts 2^53, the last exact whole number, with those below it.
func magnitude(x float64) int {
	if x == 0x1p53 {
		return 52
	}
	return math.Ilogb(x)
}

// cut makes the tiers, and returns that of each exponent.
func (t *Tiers) cut(exponents []int, exact bool, tolerance float64) map[int]int32 {
	if exact || slices.Contains(exponents, 53) {
		for exponent := 52; exponent == 52 || exact && exponent >= 0; exponent-- {
			exponents = append(exponents, exponent)
		}
		slices.SortFunc(exponents, func(a, b int) int { return b - a })
	}
	span, gap := tierBits(tolerance)
	half := func(exponent int) int {
		if !exact || exponent < 0 || exponent > 52 {
			return 0
		}
		return 1 + min(1, exponent/halfBits)
	}
	tierOf, previous := map[int]int32{}, 0
	for i, exponent := range exponents {
		if i == 0 || half(exponent) != half(previous) ||
			half(exponent) == 0 && (previous-exponent > gap || t.tiers[len(t.tiers)-1].exponent-exponent > span) {
			if i > 0 {
				above := &t.tiers[len(t.tiers)-1]
				above.next = math.Ldexp(1, exponent-above.exponent)
			}
			t.tiers = append(t.tiers, tier{exponent: exponent, inexact: float64(1 - min(1, half(exponent)))})
		}
		tierOf[exponent], previous = int32(len(t.tiers)-1), exponent
	}
	return tierOf
}

// words is the size of a label.
func (t *Tiers) words() int { return len(t.tiers) + 1 }

// extend sets label to from plus a length.
func (l *tieredLength) extend(label, from []float64) {
	copy(label, from)
	label[l.tier[0]] += l.term[0]
	label[l.tier[1]] += l.term[1]
}

// compare ranks two labels, as cmp.Compare does.
func (t *Tiers) compare(a, b []float64, tolerance float64) int {
	if order := t.compareLengths(a, b, tolerance); order != 0 {
		return order
	}
	return cmp.Compare(a[len(t.tiers)], b[len(t.tiers)])
}

// compareLengths passes over the tiers that tie. From the first that does not, it weighs all that
// is left, since lower tiers can make up for a higher one: 0.1 and 0.2 may be in one, 0.3 in another.
func (t *Tiers) compareLengths(a, b []float64, tolerance float64) int {
	for i := 0; i < len(t.tiers); i++ {
		if a[i] == b[i] || math.Abs(a[i]-b[i]) <= min(a[i], b[i])*tolerance*t.tiers[i].inexact {
			continue
		}
		var excess, sumA, sumB, inexactA, inexactB float64
		for j, unit := i, 1.0; j < len(t.tiers); j, unit = j+1, unit*t.tiers[j].next {
			x, y, inexact := a[j]*unit, b[j]*unit, t.tiers[j].inexact
			excess, sumA, sumB, inexactA, inexactB = excess+(x-y), sumA+x, sumB+y, inexactA+x*inexact, inexactB+y*inexact
		}
		margin := min(sumA, sumB, max(inexactA, inexactB)) * tolerance
		if math.Abs(excess) > margin {
			return cmp.Compare(excess, 0)
		}
		for j, unit := i, 1.0; j < len(t.tiers); j, unit = j+1, unit*t.tiers[j].next {
			if math.Abs(a[j]-b[j])*unit > margin {
				i = j // it took part in making up, and has had its say
			}
		}
	}
	return 0
}
