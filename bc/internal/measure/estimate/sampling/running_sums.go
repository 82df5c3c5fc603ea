package sampling

import (
	"math"
	"math/rand/v2"
	"sort"
)

// runningSums has, at each index, the sum of some weights up to and including that index. It serves to pick an index
// in proportion to its weight.
type runningSums []float64

// extended returns the sums with one more weight at their end.
func (r runningSums) extended(weight float64) runningSums { return append(r, r.total()+weight) }

func (r runningSums) total() float64 {
	if len(r) == 0 {
		return 0
	}
	return r[len(r)-1]
}

func (r runningSums) weight(i int32) float64 { return r[i] - r[:i].total() }

// without is the total of all weights but that of i.
func (r runningSums) without(i int32) float64 { return r.total() - r.weight(i) }

// indexAt returns the index whose weight covers a point, if the weights are laid end to end from 0.
func (r runningSums) indexAt(point float64) int32 {
	return int32(sort.Search(len(r), func(i int) bool { return r[i] > point }))
}

func (r runningSums) pick(random *rand.Rand) int32 { return r.indexAt(random.Float64() * r.total()) }

// pickOther picks any index but i. The weights must be whole, so that no rounding can move the point back into i.
func (r runningSums) pickOther(random *rand.Rand, i int32) int32 {
	// The point is drawn as if the weight of i were not there, and then skips over that weight.
	point := math.Floor(random.Float64() * r.without(i))
	if point >= r[:i].total() {
		point += r.weight(i)
	}
	return r.indexAt(point)
}
