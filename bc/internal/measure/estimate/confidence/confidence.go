// Package confidence bounds the means of variables in [0, 1] from independent samples. The bounds hold for all numbers
// of samples at once, so any rule may decide when to stop. They are confidence sequences by betting, after
// Waudby-Smith and Ramdas, "Estimating means of bounded random variables by betting".
//
// Bet a share λ of a capital of 1 on each sample X lying above m. If m is the true mean, the capital Π(1 + λ(X-m)) is
// a non-negative martingale, and by Ville's inequality it ever reaches 1/α with probability at most α. Its logarithm
// is at least λΣ(X-m) - ψ(λ)Σ(X-m)², where ψ(λ) = -ln(1-λ) - λ, and a lower m only raises it. So a mean that lies d
// below the mean of t samples is rejected once
//
//	λ·t·d - ψ·(S + t·d²)  >=  ln(1/α)
//
// where S is the samples' sum of squared deviations from their mean. Betting on "below" is symmetric.
//
//	λ    bet.share       t          count
//	ψ    bet.psi         d          radius
//	S    scatter         ln(1/α)    Bound
package confidence

import "math"

// bet is one share of the capital to stake on each sample, with its ψ.
type bet struct{ share, psi float64 }

// bets have the odds λ/(1-λ) of 16, 8, 4 and so on. The best odds are about the radius over the variance, which is not
// known beforehand, so all these bets are made side by side.
var bets = func() (bets [24]bet) {
	const highestOdds = 16
	for i := range bets {
		odds := math.Ldexp(highestOdds, -i)
		share := odds / (1 + odds)
		bets[i] = bet{share: share, psi: -math.Log1p(-share) - share}
	}
	return bets
}()

// Moments are the sum of a variable's samples and the sum of their squares.
type Moments struct{ Sum, Squares float64 }

// Add counts a sample. Samples of 0 may be left out.
func (m *Moments) Add(x float64) {
	m.Sum += x
	m.Squares += x * x
}

// Bound is ln(1/α), the logarithm of the capital at which a mean is rejected.
type Bound float64

// New returns the bound under which, with the given risk, any of so many variables has a mean outside its radius. The
// risk is shared evenly among the variables, the two sides and the bets.
func New(risk float64, variables int) Bound {
	const sides = 2
	return Bound(math.Log(sides * float64(len(bets)) * float64(max(1, variables)) / risk))
}

// Radius is how far the true mean may lie from the mean of count samples. It is the least that any bet gives, and at
// most 1.
func (b Bound) Radius(m Moments, count float64) float64 {
	// Rounding can make this difference negative if all samples are equal.
	scatter := max(0, m.Squares-m.Sum*m.Sum/max(1, count))
	radius := 1.0
	for _, bet := range bets {
		// Divided by t, the condition for rejecting is ψ·d² - λ·d + c <= 0. This is its smaller root, in the form
		// that does not cancel, or NaN if it has none.
		c := (float64(b) + bet.psi*scatter) / count
		root := 2 * c / (bet.share + math.Sqrt(bet.share*bet.share-4*bet.psi*c))
		if root < radius {
			radius = root
		} else if radius < 1 {
			break // The best bet has been passed, and smaller ones only get worse.
		}
	}
	return radius
}

// Forecast is how many samples in all would bring a radius, which count samples gave, down to the
// wanted one. It is infinite if no number would. With few samples it errs on the low side.
//
// If S is t times a fixed variance, the condition for rejecting is linear in t. So each bet needs
// ln(1/α) / (λ·d - ψ·(variance + d²)) samples, and the forecast is the least of those.
func (b Bound) Forecast(radius, count, wanted float64) float64 {
	variance := b.varianceBehind(radius, count)
	// No radius is above 1, so any wider one is as easy to reach.
	wanted = min(wanted, 1)
	forecast := math.Inf(1)
	for _, bet := range bets {
		// This is how much each sample adds to the left side of the condition for rejecting.
		if gain := bet.share*wanted - bet.psi*(variance+wanted*wanted); gain > 0 {
			forecast = min(forecast, float64(b)/gain)
		}
	}
	return forecast
}

// varianceBehind solves the condition for rejecting for S, to tell what variance would have given this
// radius. The radius is that of the best bet, so the variance is the largest that any bet allows. It is
// 0 if the radius says nothing.
func (b Bound) varianceBehind(radius, count float64) (variance float64) {
	// Among very many variables, some are hit a few times by luck alone. So much scatter is put down to that.
	const luck = 2
	if !(radius < 1 && count > 0) {
		return 0
	}
	for _, bet := range bets {
		scatter := (bet.share*count*radius-float64(b))/bet.psi - count*radius*radius
		variance = max(variance, (scatter-luck)/count)
	}
	return variance
}
