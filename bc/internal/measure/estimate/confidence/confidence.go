// Package confidence bounds the means of variables in [0, 1] from independent samples. The bounds
// hold for all numbers of samples at once, so any rule may decide when to stop.
//
// Bet a share λ of a capital of 1 on each sample X lying above m. If m is the true mean, the capital
// Π(1 + λ(X-m)) is a non-negative martingale, and by Ville's inequality it ever reaches 1/α with
// probability at most α. Its logarithm is at least λΣ(X-m) - ψ(λ)Σ(X-m)², where ψ(λ) = -ln(1-λ) - λ,
// and a lower m only raises it. Betting on "below" is symmetric. docs/internals/algorithm.md has the sources.
package confidence

import "math"

type bet struct{ share, psi float64 }

// bets have the odds 16, 8, 4 and so on. The best odds are about the radius over the variance.
var bets = func() (bets [24]bet) {
	for i := range bets {
		odds := math.Ldexp(16, -i)
		share := odds / (1 + odds)
		bets[i] = bet{share, -math.Log1p(-share) - share}
	}
	return bets
}()

// Moments are the sum of a variable's samples and the sum of their squares.
type Moments struct{ Sum, Squares float64 }

// Add counts a sample. Samples of 0 may be left out.
func (m *Moments) Add(x float64) { m.Sum, m.Squares = m.Sum+x, m.Squares+x*x }

// Bound is ln(1/α), the logarithm of the capital at which a mean is rejected.
type Bound float64

// New shares the risk of any miss evenly among the variables, the two sides and the bets.
func New(risk float64, variables int) Bound {
	return Bound(math.Log(2 * float64(len(bets)) * float64(max(1, variables)) / risk))
}

// Radius is how far the true mean may lie from the mean of count samples. It is at most 1.
func (b Bound) Radius(m Moments, count float64) float64 {
	radius, scatter := 1.0, max(0, m.Squares-m.Sum*m.Sum/max(1, count))
	for _, bet := range bets {
		// The smaller root d of λ·count·d - ψ·(scatter + count·d²) = b, or NaN if there is none.
		c := (float64(b) + bet.psi*scatter) / count
		root := 2 * c / (bet.share + math.Sqrt(bet.share*bet.share-4*bet.psi*c))
		if root < radius {
			radius = root
		} else if radius < 1 {
			break // smaller bets only get worse
		}
	}
	return radius
}

// Forecast is how many samples in all would bring a radius, which count samples gave, down to the
// one wanted. It is infinite if no number would. With few samples it errs on the low side.
func (b Bound) Forecast(radius, count, wanted float64) float64 {
	// Among very many variables, some are hit a few times by luck alone.
	const luck = 2
	variance, forecast := 0.0, math.Inf(1)
	if radius < 1 && count > 0 {
		for _, bet := range bets {
			scatter := (bet.share*count*radius-float64(b))/bet.psi - count*radius*radius
			variance = max(variance, (scatter-luck)/count)
		}
	}
	wanted = min(wanted, 1)
	for _, bet := range bets {
		if gain := bet.share*wanted - bet.psi*(variance+wanted*wanted); gain > 0 {
			forecast = min(forecast, float64(b)/gain)
		}
	}
	return forecast
}
