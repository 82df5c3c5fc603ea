package oracle

import "math/big"

// Histogram returns the number of pairs in each bin that has any. The pairs are those that Pairs yields. Bin k holds
// the distances from k*width up to (k+1)*width, where both ends are lowered by a relative 1e-12. A width of 0 stands
// for a bin for each whole distance. The result is nil if the number of some bin would reach endOfBins.
func (p Problem) Histogram(width float64, endOfBins int64) map[int64]int64 {
	// A distance's bin is the whole part of the distance times this, which is (1 + 1e-12) / width.
	binsPerLength := big.NewRat(1, 1)
	if width > 0 {
		binsPerLength.Add(binsPerLength, decimal(1e-12))
		binsPerLength.Quo(binsPerLength, decimal(width))
	}
	pairs := map[int64]int64{}
	// This searches from each vertex that sends anything. A vertex's key, without its low zeroBits
	// bits, is its distance as a whole number of units, and a length of 1 has denominator units.
	for paths := range p.eachSource {
		divisor := new(big.Int).Mul(binsPerLength.Denom(), paths.graph.denominator)
		for _, v := range paths.order[1:] { // The source comes first.
			if weight(p.Receive, v) <= 0 {
				continue
			}
			units := new(big.Int).Rsh(&paths.key[v], zeroBits)
			bin := units.Quo(units.Mul(units, binsPerLength.Num()), divisor)
			if bin.Cmp(big.NewInt(endOfBins)) >= 0 {
				return nil
			}
			pairs[bin.Int64()]++
		}
	}
	return pairs
}
