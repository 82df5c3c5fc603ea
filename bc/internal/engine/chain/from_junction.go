package chain

// This file routes traffic that starts at a junction. The traffic of a chain also sets out from a junction once it
// has left its chain, so from_chain.go uses the same steps.
//
// A junctionSearch lists the reached junctions in Order, with their Dist and Count. Traffic to a junction
// is added to its amounts, which one backward pass routes later. The search also has a watershed for each
// chain: it reaches the positions before firstTied by the left end, those from endTied on by the right
// end, and at most one in between by both.
//
// The last leg of a path, inside the target's chain, is only noted (traffic.go). terminal[end][position]
// is traffic from that end to that one inner vertex. bulk[end][position] is the weight of the sources that
// send to every inner vertex from that end up to that position. The field received[end] of an inner
// vertex is the total weight of just those targets.

// routeFromJunction routes all pairs whose source is this junction. It returns false if there are too many paths.
func (w *worker) routeFromJunction(source int32) bool {
	send := w.problem.Send[w.vertexOf[source]]
	if send == 0 {
		return true
	}
	// The search comes from the worker's cache if it is there. It is nil if there are too many paths.
	search := w.searchFrom(source)
	if search == nil {
		return false
	}
	// sendThrough adds load to the source for the targets in the source's own chains. But a path does not count for
	// its own source, so the source's load is put back afterwards.
	loadOfSource := w.traffic.skeleton.Vertex[source]
	for _, u := range search.Order {
		search.amounts[u] += send * w.problem.Receive[w.vertexOf[u]]

		// The targets in each chain fall into those reached by its left end, by its right end, and by both.
		// These are the chains that u owns, so u is their left end.
		for i := w.firstOwned[u]; i < w.firstOwned[u+1]; i++ {
			c, watershed := &w.chains[i], search.watersheds[i]
			if !c.hasInner() {
				continue
			}
			if lastByLeft := watershed.firstTied - 1; lastByLeft >= c.firstInner {
				w.traffic.bulk[leftEnd][lastByLeft] += send
				w.sendThrough(search, u, send*w.inner[lastByLeft].received[leftEnd])
			}
			if firstByRight := watershed.endTied; firstByRight < c.endInner {
				w.traffic.bulk[rightEnd][firstByRight] += send
				w.sendThrough(search, c.ends[rightEnd], send*w.inner[firstByRight].received[rightEnd])
			}
			if watershed.hasTie() {
				tied := watershed.firstTied
				amount := send * w.problem.Receive[w.inner[tied].vertex]
				w.sendToInner(search, c, tied, w.pathsToInner(search, i, tied), amount)
			}
		}
	}
	w.traffic.skeleton.Vertex[source] = loadOfSource
	return true
}

// sendThrough sends an amount from the source of a search to a junction, from where it goes on into a chain. The
// backward pass will take the junction for the target and give it no load, so that load is added here.
func (w *worker) sendThrough(search *junctionSearch, junction int32, amount float64) {
	search.amounts[junction] += amount
	w.traffic.skeleton.Vertex[junction] += amount
}

// innerPaths describes the shortest paths from a junction to an inner vertex.
type innerPaths struct {
	distance float64
	// count is the number of paths that enter the vertex's chain by each end.
	count [2]float64
}

func (p innerPaths) totalCount() float64 { return p.count[leftEnd] + p.count[rightEnd] }

// pathsToInner returns the shortest paths from the source of a search to the vertex at a position in a
// chain. They come in by the left end, by the right end, or at a tie by both. A chain has one path from
// each end, so their number by an end is the path count of that junction.
func (w *worker) pathsToInner(search *junctionSearch, chainIndex, position int32) (found innerPaths) {
	ends, watershed := w.chains[chainIndex].ends, search.watersheds[chainIndex]
	along := &w.inner[position].distance
	if position < watershed.endTied {
		found.distance = search.Dist[ends[leftEnd]] + along[leftEnd]
		found.count[leftEnd] = search.Count[ends[leftEnd]]
	}
	if position >= watershed.firstTied {
		found.distance = search.Dist[ends[rightEnd]] + along[rightEnd]
		found.count[rightEnd] = search.Count[ends[rightEnd]]
	}
	return found
}

// sendToInner sends an amount from the source of a search to the vertex at a position in the chain c. It divides the
// amount between the chain's ends by their numbers of paths, which must come from pathsToInner. It returns the part
// of the amount that enters the chain at another junction than the source.
func (w *worker) sendToInner(
	search *junctionSearch, c *chain, position int32, found innerPaths, amount float64,
) (byOtherJunctions float64) {
	for end, junction := range c.ends {
		if found.count[end] == 0 {
			continue
		}
		part := amount
		if found.count[otherEnd(end)] != 0 {
			part *= found.count[end] / found.totalCount()
		}
		w.traffic.terminal[end][position] += part
		w.sendThrough(search, junction, part)
		if junction != search.source {
			byOtherJunctions += part
		}
	}
	return byOtherJunctions
}
