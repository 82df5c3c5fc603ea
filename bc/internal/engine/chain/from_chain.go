package chain

// This file routes traffic from all the inner vertices of one chain, the source chain, at once. That is the paper's
// Proposition 2 for the targets in other chains, and the junctions are served as targets on the way.
//
// A path has three legs. It leaves the source chain by one of its ends, the exit. It crosses the skeleton as an
// amount on the search from that exit (Lemma 6). If its target is an inner vertex, it then goes into the target's
// chain by one of that chain's ends, the entry. The first and last legs are noted in the worker's traffic
// (Lemmas 7 and 8).
//
// These are the notes, which Finish later spreads along the chains (traffic.go):
//
//	traffic.terminal[end][position]  traffic between that end of a chain and that inner vertex
//	traffic.bulk[end][position]      the weight of the sources that enter by that end, and send to every
//	                                 inner vertex up to that position
//	traffic.skeleton.Vertex          the load of each junction
//
// An inner vertex has its distance to each end, and the total weights sent and received from each end up
// to and including itself. A junctionSearch has Dist and Count by junction, gathers amounts by junction
// for one backward pass, and has a watershed for each chain. The positions before a watershed's firstTied
// use the left end, those from its endTied on use the right end, and at most one in between uses both.

import "adaptivebc/bc/internal/halt"

// sourceChain is the chain whose inner vertices a worker is routing as sources, with the worker's notes on it.
type sourceChain struct {
	chain
	// searches has the search from each end of the chain.
	searches [2]*junctionSearch
	// For any one target, the sources that leave only by one end form a run from that end. receivedUpTo[end][i]
	// is the total received by the targets for which that run stops at the chain's i-th inner vertex from the left.
	receivedUpTo [2][]float64
	// receivedBeyond has, for each junction, the total received by the inner vertices that all sources reach through
	// that junction. It is all 0 between source chains.
	receivedBeyond []float64
	// watershedHint is the position of the chain's latest watershed, which is where the search for the next one starts.
	watershedHint int32
}

// routeFromChain routes all pairs whose source is an inner vertex of a chain, and whose target is not. The pairs
// within the chain are left to Finish. It returns false if there are too many paths.
func (w *worker) routeFromChain(chainIndex int32) bool {
	c := w.chains[chainIndex]
	if !c.hasInner() || w.totalSent(&c) == 0 {
		return true
	}
	// This tells Finish to add the pairs within the chain.
	w.traffic.sourcesRouted[chainIndex]++
	if !w.startSourceChain(c) {
		return false
	}
	halt.Poll(w.ctx)

	// The chains come first, because they hand most of their targets over to the junctions.
	// Order lists the junctions that a search has reached, which are the same from either end. Junction
	// u owns the chains from firstOwned[u] to firstOwned[u+1]-1, so each comes up once.
	reached := w.sources.searches[leftEnd].Order
	for _, u := range reached {
		for i := w.firstOwned[u]; i < w.firstOwned[u+1]; i++ {
			if i != chainIndex && w.chains[i].hasInner() {
				w.routeToChain(i)
			}
		}
	}
	for _, u := range reached {
		w.routeToJunction(u)
	}
	w.noteLeavingTraffic()
	return true
}

// totalSent is what all the inner vertices of a chain send together. The chain must have some.
func (w *worker) totalSent(c *chain) float64 { return w.inner[c.firstInner].sent[rightEnd] }

// startSourceChain makes c the source chain. It returns false if one of its ends has too many paths. It
// fetches the searches from both ends of c, and clears the notes on what the targets receive.
func (w *worker) startSourceChain(c chain) bool {
	sources := &w.sources
	sources.chain = c
	sources.watershedHint = c.firstInner
	for end, junction := range c.ends {
		sources.searches[end] = w.searchFrom(junction)
		if sources.searches[end] == nil {
			return false
		}
		// This gives a zero for each inner vertex, and allocates only if the chain is the longest so far.
		sources.receivedUpTo[end] = append(sources.receivedUpTo[end][:0], make([]float64, c.endInner-c.firstInner)...)
	}
	return true
}

// noteLeavingTraffic notes what each source sends out by each end, once all targets have been served. A source uses an
// end for every target whose run of sources from that end reaches as far as the source, or further.
func (w *worker) noteLeavingTraffic() {
	sources := &w.sources
	received := 0.0
	for position := sources.endInner - 1; position >= sources.firstInner; position-- {
		received += sources.receivedUpTo[leftEnd][position-sources.firstInner]
		w.traffic.terminal[leftEnd][position] += received * w.problem.Send[w.inner[position].vertex]
	}
	received = 0
	for position := sources.firstInner; position < sources.endInner; position++ {
		received += sources.receivedUpTo[rightEnd][position-sources.firstInner]
		w.traffic.terminal[rightEnd][position] += received * w.problem.Send[w.inner[position].vertex]
	}
}

// leaveSourceChain routes the first leg of all paths to one target, which receives so much. The target has these
// distances and path counts from the left and the right end of the source chain.
//
// It returns the weight of the sources that leave by each end. The caller must multiply those by what the target
// receives, and route them on from the ends.
func (w *worker) leaveSourceChain(
	leftDistance, rightDistance, leftCount, rightCount, received float64,
) (sentByLeft, sentByRight float64) {
	sources := &w.sources
	hint := sources.watershedHint
	// This watershed divides the sources by the exit that they take to the target.
	watershed := w.findWatershed(sources.firstInner, sources.endInner, leftDistance, rightDistance, hint)
	sources.watershedHint = watershed.firstTied
	if lastByLeft := watershed.firstTied - 1; lastByLeft >= sources.firstInner {
		sentByLeft = w.inner[lastByLeft].sent[leftEnd]
		sources.receivedUpTo[leftEnd][lastByLeft-sources.firstInner] += received
	}
	if firstByRight := watershed.endTied; firstByRight < sources.endInner {
		sentByRight = w.inner[firstByRight].sent[rightEnd]
		sources.receivedUpTo[rightEnd][firstByRight-sources.firstInner] += received
	}
	if watershed.hasTie() { // This source divides its traffic evenly over the paths by both ends.
		tied := watershed.firstTied
		sentPerPath := w.problem.Send[w.inner[tied].vertex] / (leftCount + rightCount)
		sentByLeft += sentPerPath * leftCount
		sentByRight += sentPerPath * rightCount
		w.traffic.terminal[leftEnd][tied] += sentPerPath * leftCount * received
		w.traffic.terminal[rightEnd][tied] += sentPerPath * rightCount * received
	}
	return sentByLeft, sentByRight
}

// addExitLoad adds to the load of the exit from which a search starts. The backward pass will take the exit for the
// source and give it no load. Callers leave out the traffic whose last junction is the exit itself, because the exit
// is then the target, or has got its load as the entry.
func (w *worker) addExitLoad(search *junctionSearch, amount float64) {
	w.traffic.skeleton.Vertex[search.source] += amount
}

// routeToChain routes to the inner vertices of another chain (Lemma 8).
//
// Each of the two exits has a watershed in the target chain. Left of both watersheds, every source comes in by the
// target chain's left end, and right of both by its right end, so those targets are served in bulk. Only the targets at
// and between the two watersheds are served one by one.
func (w *worker) routeToChain(chainIndex int32) {
	c := &w.chains[chainIndex]
	// The exit whose watershed comes first reaches the targets between the watersheds by their right end.
	first := w.sources.searches[leftEnd].watersheds[chainIndex]
	second := w.sources.searches[rightEnd].watersheds[chainIndex]
	entryFromLeftExit := rightEnd
	if second.isLeftOf(first) {
		first, second = second, first
		entryFromLeftExit = leftEnd
	}

	if first.firstTied > c.firstInner {
		w.routeInBulk(c, leftEnd, first.firstTied-1)
	}
	if first.hasTie() {
		w.routeToTied(chainIndex, first.firstTied)
	}
	if first.endTied < second.firstTied {
		w.routeBetweenWatersheds(c, first.endTied, second.firstTied, entryFromLeftExit)
	}
	// If both exits tie at the same vertex, that vertex has been served above.
	if second.hasTie() && second != first {
		w.routeToTied(chainIndex, second.firstTied)
	}
	if second.endTied < c.endInner {
		w.routeInBulk(c, rightEnd, second.endTied)
	}
}

// routeInBulk serves the inner vertices of c from one of its ends up to and including a position. All sources must
// reach them by that end. Their traffic as far as that end is left to routeToJunction.
func (w *worker) routeInBulk(c *chain, entry int, position int32) {
	w.traffic.bulk[entry][position] += w.totalSent(&w.sources.chain)
	w.sources.receivedBeyond[c.ends[entry]] += w.inner[position].received[entry]
}

// routeToTied serves the inner vertex at a position, which at least one exit reaches by both ends of
// its chain. It finds the paths to the vertex from each exit, and from those the weight of the sources
// that take each exit. sendToInner then divides the traffic of each exit between the two entries, and
// returns the part whose entry is not the exit itself.
func (w *worker) routeToTied(chainIndex, position int32) {
	searches := &w.sources.searches
	fromLeft := w.pathsToInner(searches[leftEnd], chainIndex, position)
	fromRight := w.pathsToInner(searches[rightEnd], chainIndex, position)
	received := w.problem.Receive[w.inner[position].vertex]
	sentByLeft, sentByRight := w.leaveSourceChain(
		fromLeft.distance, fromRight.distance, fromLeft.totalCount(), fromRight.totalCount(), received)

	c := &w.chains[chainIndex]
	beyondLeftExit := w.sendToInner(searches[leftEnd], c, position, fromLeft, sentByLeft*received)
	w.addExitLoad(searches[leftEnd], beyondLeftExit)
	beyondRightExit := w.sendToInner(searches[rightEnd], c, position, fromRight, sentByRight*received)
	w.addExitLoad(searches[rightEnd], beyondRightExit)
}

// routeBetweenWatersheds serves the inner vertices of c at the positions first to end-1. The left exit must reach them
// by the end leftEntry of their chain, and the right exit by its other end. On long chains this is most of the work.
//
// In the names below, left and right always refer to the exit that the traffic takes.
func (w *worker) routeBetweenWatersheds(c *chain, first, end int32, leftEntry int) {
	rightEntry := otherEnd(leftEntry)
	leftSearch, rightSearch := w.sources.searches[leftEnd], w.sources.searches[rightEnd]
	leftJunction, rightJunction := c.ends[leftEntry], c.ends[rightEntry]
	leftDistance, rightDistance := leftSearch.Dist[leftJunction], rightSearch.Dist[rightJunction]
	leftCount, rightCount := leftSearch.Count[leftJunction], rightSearch.Count[rightJunction]
	leftTerminal, rightTerminal := w.traffic.terminal[leftEntry], w.traffic.terminal[rightEntry]

	var leftTotal, rightTotal float64
	for position := first; position < end; position++ {
		target := &w.inner[position]
		received := w.problem.Receive[target.vertex]
		sentByLeft, sentByRight := w.leaveSourceChain(
			leftDistance+target.distance[leftEntry], rightDistance+target.distance[rightEntry],
			leftCount, rightCount, received)
		leftTerminal[position] += sentByLeft * received
		leftTotal += sentByLeft * received
		rightTerminal[position] += sentByRight * received
		rightTotal += sentByRight * received
	}

	// The totals cross the skeleton from each exit to its entry. sendThrough adds the amount to the
	// search, and the load to the entry.
	w.sendThrough(leftSearch, leftJunction, leftTotal)
	if leftJunction != leftSearch.source {
		w.addExitLoad(leftSearch, leftTotal)
	}
	w.sendThrough(rightSearch, rightJunction, rightTotal)
	if rightJunction != rightSearch.source {
		w.addExitLoad(rightSearch, rightTotal)
	}
}

// routeToJunction serves a junction as a target, together with the inner vertices that routeInBulk has
// put beyond it. The shortest paths to all those targets pass the junction, so the sources divide
// between the exits in the same way for all of them. The traffic of each exit becomes an amount on that
// exit's search.
func (w *worker) routeToJunction(junction int32) {
	sources := &w.sources
	receivedBeyond := sources.receivedBeyond[junction]
	sources.receivedBeyond[junction] = 0
	received := receivedBeyond + w.problem.Receive[w.vertexOf[junction]]

	left, right := sources.searches[leftEnd], sources.searches[rightEnd]
	sentByLeft, sentByRight := w.leaveSourceChain(
		left.Dist[junction], right.Dist[junction], left.Count[junction], right.Count[junction], received)
	for exit, sent := range [2]float64{leftEnd: sentByLeft, rightEnd: sentByRight} {
		search := sources.searches[exit]
		search.amounts[junction] += sent * received
		// Only the traffic that goes on beyond the junction counts as its load.
		w.traffic.skeleton.Vertex[junction] += sent * receivedBeyond
		if junction != search.source {
			w.addExitLoad(search, sent*received)
		}
	}
}
