package chain

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
)

type worker struct {
	*job
	ctx     context.Context
	stretch float64
	traffic traffic
	rows    [cachedRows]row
	clock   int

	// The chain whose inner vertices are the sources, and the rows of its ends.
	source chain
	ends   [2]*row
	// For each target, the sources that leave by one end are a prefix of the chain from that end.
	// wanted[end][i] sums what is received by the targets whose prefix ends at inner vertex i. These are the
	// paper's W-left and W-right.
	wanted [2][]float64
	// passing is what is received behind each junction, by targets in chains.
	passing []float64
	hint    int32
}

func (j *job) NewWorker(ctx context.Context) engine.Worker {
	return &worker{job: j, ctx: ctx, stretch: j.problem.TieRule.Stretch(), passing: make([]float64, j.N)}
}

func (w *worker) Run(first, end int, sums []float64, done func()) bool {
	w.traffic = w.job.traffic(sums)
	defer func() {
		for i := range w.rows {
			w.rows[i].source, w.rows[i].lastUse = free, 0
		}
	}()
	for unit := first; unit < end; unit++ {
		for u, high := w.junctions(unit, unit+1); u < high; u++ {
			if !w.fromJunction(u) {
				return false
			}
			for i := w.owned[u]; i < w.owned[u+1]; i++ {
				if !w.fromChain(i) {
					return false
				}
			}
		}
		done()
	}
	for i := range w.rows {
		w.retire(&w.rows[i])
	}
	return true
}

// fromJunction routes the pairs whose source is a junction.
func (w *worker) fromJunction(source int32) bool {
	send := w.problem.Send[w.vertex[source]]
	if send == 0 {
		return true
	}
	r := w.rowOf(source)
	if r == nil {
		return false
	}
	// The source itself is not passed, so what pass adds to it is undone at the end.
	before := w.traffic.skeleton.Vertex[source]
	for _, u := range r.Order {
		r.demand[u] += send * w.problem.Receive[w.vertex[u]]
		for i := w.owned[u]; i < w.owned[u+1]; i++ {
			c, s := w.chains[i], r.splits[i]
			if c.first == c.end {
				continue
			}
			if s.first > c.first {
				w.traffic.bulk[a][s.first-1] += send
				w.pass(r, u, send*w.inner[s.first-1].received[a])
			}
			if s.end < c.end {
				w.traffic.bulk[b][s.end] += send
				w.pass(r, c.ends[b], send*w.inner[s.end].received[b])
			}
			if s.first < s.end {
				w.deliver(r, c, s.first, w.wayTo(r, i, s.first), send*w.problem.Receive[w.inner[s.first].vertex])
			}
		}
	}
	w.traffic.skeleton.Vertex[source] = before
	return true
}

// pass sends an amount from a row's source to a junction and on into one of its chains.
func (w *worker) pass(r *row, junction int32, amount float64) {
	r.demand[junction] += amount
	w.traffic.skeleton.Vertex[junction] += amount
}

// way is the shortest paths from a junction to some target.
type way struct {
	dist  float64
	count [2]float64 // by the end of the target's chain that they enter
}

func (y way) paths() float64 { return y.count[a] + y.count[b] }

// wayTo finds the way to inner vertex at of chain i.
func (w *worker) wayTo(r *row, i, at int32) (y way) {
	ends, s := w.chains[i].ends, r.splits[i]
	if at < s.end {
		y.dist, y.count[a] = r.Dist[ends[a]]+w.inner[at].to[a], r.Count[ends[a]]
	}
	if at >= s.first {
		y.dist, y.count[b] = r.Dist[ends[b]]+w.inner[at].to[b], r.Count[ends[b]]
	}
	return y
}

// deliver sends an amount from a row's source to one inner vertex, and returns the part of it
// that runs through the skeleton.
func (w *worker) deliver(r *row, c chain, at int32, y way, amount float64) (onward float64) {
	for end, junction := range c.ends {
		if y.count[end] == 0 {
			continue
		}
		part := amount
		if y.count[1-end] != 0 {
			part *= y.count[end] / y.paths()
		}
		w.traffic.own[end][at] += part
		w.pass(r, junction, part)
		if junction != r.source {
			onward += part
		}
	}
	return onward
}

// fromChain routes the pairs whose source is an inner vertex of a chain (Proposition 2).
func (w *worker) fromChain(index int32) bool {
	c := w.chains[index]
	if c.first == c.end || w.inner[c.first].sent[b] == 0 {
		return true
	}
	w.traffic.within[index]++
	for end, junction := range c.ends {
		w.ends[end] = w.rowOf(junction)
		if w.ends[end] == nil {
			return false
		}
		w.wanted[end] = append(w.wanted[end][:0], make([]float64, c.end-c.first)...)
	}
	w.source, w.hint = c, c.first
	halt.Poll(w.ctx)

	for _, u := range w.ends[a].Order {
		for i := w.owned[u]; i < w.owned[u+1]; i++ {
			if i != index && w.chains[i].first < w.chains[i].end {
				w.toChain(i)
			}
		}
	}
	for _, u := range w.ends[a].Order {
		w.toJunction(u)
	}

	for i, wanted := c.end-1, 0.0; i >= c.first; i-- {
		wanted += w.wanted[a][i-c.first]
		w.traffic.own[a][i] += wanted * w.problem.Send[w.inner[i].vertex]
	}
	for i, wanted := c.first, 0.0; i < c.end; i++ {
		wanted += w.wanted[b][i-c.first]
		w.traffic.own[b][i] += wanted * w.problem.Send[w.inner[i].vertex]
	}
	return true
}

// leave books the traffic within the source chain to a target that receives so much and lies at
// these distances, by so many paths, from its ends. It returns what is sent by way of each end,
// per unit received (Lemma 6).
func (w *worker) leave(distA, distB, pathsA, pathsB, received float64) (byA, byB float64) {
	c := &w.source
	s := w.divide(c.first, c.end, distA, distB, w.hint)
	w.hint = s.first
	if s.first > c.first {
		byA = w.inner[s.first-1].sent[a]
		w.wanted[a][s.first-1-c.first] += received
	}
	if s.end < c.end {
		byB = w.inner[s.end].sent[b]
		w.wanted[b][s.end-c.first] += received
	}
	if s.first < s.end {
		perPath := w.problem.Send[w.inner[s.first].vertex] / (pathsA + pathsB)
		byA, byB = byA+perPath*pathsA, byB+perPath*pathsB
		w.traffic.own[a][s.first] += perPath * pathsA * received
		w.traffic.own[b][s.first] += perPath * pathsB * received
	}
	return byA, byB
}

// toChain routes to the inner vertices of another chain (Lemma 8). If both ends of the source chain reach some
// of them through the same junction, then every source does, and they are routed in bulk as part of that
// junction. Only the vertices in between need a split of their own.
func (w *worker) toChain(i int32) {
	c, early, late, entryA := &w.chains[i], w.ends[a].splits[i], w.ends[b].splits[i], b
	if late.first+late.end < early.first+early.end {
		early, late, entryA = late, early, a
	}
	if early.first > c.first {
		w.inBulk(a, c.ends[a], early.first-1)
	}
	if early.first < early.end {
		w.toTie(i, early.first)
	}
	if early.end < late.first {
		w.fromBothEnds(c, early.end, late.first, entryA)
	}
	if late.first < late.end && late != early {
		w.toTie(i, late.first)
	}
	if late.end < c.end {
		w.inBulk(b, c.ends[b], late.end)
	}
}

// toTie serves an inner vertex that an end of the source chain reaches from both sides.
func (w *worker) toTie(i, at int32) {
	ways := [2]way{w.wayTo(w.ends[a], i, at), w.wayTo(w.ends[b], i, at)}
	received := w.problem.Receive[w.inner[at].vertex]
	byA, byB := w.leave(ways[a].dist, ways[b].dist, ways[a].paths(), ways[b].paths(), received)
	for side, sent := range [2]float64{byA, byB} {
		w.credit(w.ends[side], w.deliver(w.ends[side], w.chains[i], at, ways[side], sent*received))
	}
}

// credit adds traffic from the source chain that goes on through the junction of a row.
func (w *worker) credit(r *row, amount float64) { w.traffic.skeleton.Vertex[r.source] += amount }

// fromBothEnds serves the inner vertices first to end-1. End a of the source chain reaches them through the
// end entryA of their chain, and end b through the other. On long chains this is most of the work.
func (w *worker) fromBothEnds(c *chain, first, end int32, entryA int) {
	rowA, rowB := w.ends[a], w.ends[b]
	entryB := 1 - entryA
	u, v := c.ends[entryA], c.ends[entryB]
	distA, distB, pathsA, pathsB := rowA.Dist[u], rowB.Dist[v], rowA.Count[u], rowB.Count[v]
	ownA, ownB, totalA, totalB := w.traffic.own[entryA], w.traffic.own[entryB], 0.0, 0.0
	for at := first; at < end; at++ {
		x := &w.inner[at]
		received := w.problem.Receive[x.vertex]
		byA, byB := w.leave(distA+x.to[entryA], distB+x.to[entryB], pathsA, pathsB, received)
		ownA[at], totalA = ownA[at]+byA*received, totalA+byA*received
		ownB[at], totalB = ownB[at]+byB*received, totalB+byB*received
	}
	w.pass(rowA, u, totalA)
	if u != rowA.source {
		w.credit(rowA, totalA)
	}
	w.pass(rowB, v, totalB)
	if v != rowB.source {
		w.credit(rowB, totalB)
	}
}

// inBulk serves the inner vertices from one end of their chain, the junction, up to at. Their
// traffic as far as the junction is left to toJunction.
func (w *worker) inBulk(end int, junction, at int32) {
	w.traffic.bulk[end][at] += w.inner[w.source.first].sent[b]
	w.passing[junction] += w.inner[at].received[end]
}

// toJunction routes to a junction, and to what passes through it in bulk.
func (w *worker) toJunction(u int32) {
	rowA, rowB, passing := w.ends[a], w.ends[b], w.passing[u]
	received := passing + w.problem.Receive[w.vertex[u]]
	w.passing[u] = 0
	byA, byB := w.leave(rowA.Dist[u], rowB.Dist[u], rowA.Count[u], rowB.Count[u], received)
	for side, sent := range [2]float64{byA, byB} {
		r := w.ends[side]
		r.demand[u] += sent * received
		w.traffic.skeleton.Vertex[u] += sent * passing
		if u != r.source {
			w.credit(r, sent*received)
		}
	}
}
