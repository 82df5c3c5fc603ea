package vitality

// This file has the four kinds of loss, each summed over pairs by their weights. A pair is stranded if a
// closure leaves it no route. The detour is the delay of the other pairs. The harmonic loss is the fall in
// 1/distance, and the loss of gravity is the fall in exp(-decay*distance).

// loss is what some pairs lose by one closure. The fields are those of a Result.
type loss struct{ stranded, detour, harmonic, gravity float64 }

// numbersPerLoss is the room that a loss takes in a vector of sums.
const numbersPerLoss = 4

func (l loss) plus(other loss) loss {
	return loss{
		stranded: l.stranded + other.stranded,
		detour:   l.detour + other.detour,
		harmonic: l.harmonic + other.harmonic,
		gravity:  l.gravity + other.gravity,
	}
}

func (l loss) times(factor float64) loss {
	return loss{
		stranded: l.stranded * factor,
		detour:   l.detour * factor,
		harmonic: l.harmonic * factor,
		gravity:  l.gravity * factor,
	}
}

func (l loss) over(divisor float64) loss {
	return loss{
		stranded: l.stranded / divisor,
		detour:   l.detour / divisor,
		harmonic: l.harmonic / divisor,
		gravity:  l.gravity / divisor,
	}
}

// losses views a vector of sums as a list of losses.
type losses []float64

func newLosses(count int) losses { return make(losses, numbersPerLoss*count) }

func (s losses) at(i int32) loss {
	numbers := s[numbersPerLoss*int(i):][:numbersPerLoss]
	return loss{stranded: numbers[0], detour: numbers[1], harmonic: numbers[2], gravity: numbers[3]}
}

// add adds a loss to entry number i.
func (s losses) add(i int32, l loss) {
	numbers := s[numbersPerLoss*int(i):][:numbersPerLoss]
	numbers[0] += l.stranded
	numbers[1] += l.detour
	numbers[2] += l.harmonic
	numbers[3] += l.gravity
}

// cut returns the first count losses, and the rest.
func (s losses) cut(count int) (first, rest losses) {
	return s[:numbersPerLoss*count], s[numbersPerLoss*count:]
}
