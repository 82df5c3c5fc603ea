package paths

import (
	stdheap "container/heap"
	"context"
	"math"
	"math/big"
	"strconv"
	"strings"

	"adaptivebc/bc/internal/halt"
)

// WideLengths are a graph's lengths as whole multiples of one power of ten, so that sums are
// exact however far the lengths range.
type WideLengths struct {
	byEdge   []big.Int
	cutoff   *big.Int // nil if there is none
	maxSlack *big.Int
	// slackShift turns a distance into its slack. It is the tolerance, rounded to a power of two.
	slackShift uint
	bytesEach  int64 // of the longest
}

// NewWideLengths reads each finite length as the decimal that it prints as.
func NewWideLengths(ctx context.Context, lengths []float64, ruler Ruler) *WideLengths {
	w := &WideLengths{byEdge: make([]big.Int, len(lengths)), maxSlack: new(big.Int)}
	exponents := make([]int, len(lengths))
	unit := math.MaxInt
	for e, length := range lengths {
		halt.PollEvery(ctx, e)
		if length > 0 && !math.IsInf(length, 1) {
			exponents[e] = decimal(&w.byEdge[e], length)
			unit = min(unit, exponents[e])
		}
	}
	powers := map[int]*big.Int{}
	toUnit := func(digits *big.Int, exponent int) *big.Int {
		gap := max(exponent-unit, unit-exponent)
		if powers[gap] == nil {
			powers[gap] = new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(gap)), nil)
		}
		if exponent < unit {
			return digits.Quo(digits, powers[gap])
		}
		return digits.Mul(digits, powers[gap])
	}
	for e := range w.byEdge {
		halt.PollEvery(ctx, e)
		if w.byEdge[e].Sign() > 0 {
			w.bytesEach = max(w.bytesEach, int64(toUnit(&w.byEdge[e], exponents[e]).BitLen()/8))
		}
	}
	if ruler.Tolerance > 0 {
		toUnit(w.maxSlack, decimal(w.maxSlack, ruler.MaxSlack))
		w.slackShift = uint(math.Round(-math.Log2(ruler.Tolerance)))
	}
	if ruler.HasCutoff() {
		cutoff := new(big.Int)
		w.cutoff = w.limit(new(big.Int), toUnit(cutoff, decimal(cutoff, ruler.Cutoff)))
	}
	return w
}

// decimal sets digits and returns an exponent such that x = digits * 10^exponent. A whole number
// of up to 64 bits is taken literally, as its shortest decimal may be another integer.
func decimal(digits *big.Int, x float64) (exponent int) {
	if x < 0x1p64 && x == math.Trunc(x) {
		digits.SetUint64(uint64(x))
		return 0
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	mantissa = strings.Replace(mantissa, ".", "", 1)
	digits.SetString(mantissa, 10)
	exponent, _ = strconv.Atoi(power) // FormatFloat wrote it
	return exponent - len(mantissa) + 1
}

// limit sets z to the longest length that ties with d.
func (w *WideLengths) limit(z, d *big.Int) *big.Int {
	if z.Rsh(d, w.slackShift).Cmp(w.maxSlack) > 0 {
		return z.Add(d, w.maxSlack)
	}
	return z.Add(z, d)
}

// wideSearch is the scratch of wideDijkstra, and its queue of vertices by distance.
type wideSearch struct {
	dist  []big.Int
	queue []int32
	place []int // in the queue
}

func (q *wideSearch) Len() int { return len(q.queue) }

func (q *wideSearch) Less(i, j int) bool {
	return q.dist[q.queue[i]].Cmp(&q.dist[q.queue[j]]) < 0
}

func (q *wideSearch) Swap(i, j int) {
	q.queue[i], q.queue[j] = q.queue[j], q.queue[i]
	q.place[q.queue[i]], q.place[q.queue[j]] = i, j
}

// Push and Pop move only the end of the queue, so that no vertex is boxed.
func (q *wideSearch) Push(any) { q.place[q.queue[len(q.queue)-1]] = len(q.queue) - 1 }

func (q *wideSearch) Pop() any {
	q.queue = q.queue[:len(q.queue)-1]
	return nil
}

func (s *Search) wideDijkstra(source int32) {
	g, lengths := s.graph, s.ruler.Wide
	if s.wide == nil {
		s.wide = &wideSearch{dist: make([]big.Int, g.N()), place: make([]int, g.N())}
	}
	q := s.wide
	var route, limit big.Int
	// follow sets route to the length of the way over arc a, and reports whether that is allowed.
	follow := func(u, a int32) bool {
		route.Add(&q.dist[u], &lengths.byEdge[g.Edge[a]])
		return lengths.cutoff == nil || route.Cmp(lengths.cutoff) <= 0
	}
	q.dist[source].SetInt64(0)
	q.queue = append(q.queue, source)
	for len(q.queue) > 0 {
		halt.PollEvery(s.ctx, len(s.Order))
		u := q.queue[0]
		stdheap.Pop(q)
		s.Dist[u] = float64(len(s.Order))
		s.Order = append(s.Order, u)
		for a := g.Start[u]; a < g.Start[u+1]; a++ {
			switch v := g.Head[a]; {
			case !follow(u, a):
			case math.IsInf(s.Dist[v], 1):
				s.Dist[v] = 0
				q.dist[v].Set(&route)
				q.queue = append(q.queue, v)
				stdheap.Push(q, nil)
			case route.Cmp(&q.dist[v]) < 0:
				q.dist[v].Set(&route)
				stdheap.Fix(q, q.place[v])
			}
		}
	}
	for _, u := range s.Order {
		for a := g.Start[u]; a < g.Start[u+1]; a++ {
			if v := g.Head[a]; follow(u, a) && route.Cmp(lengths.limit(&limit, &q.dist[v])) <= 0 {
				s.steps = append(s.steps, step{u, v, a})
			}
		}
	}
}
