package vitality

// This file weighs the pairs of one source, after its tree has been built. Vertices have the tree's numbers, and
// tree.original leads back to the network's. An endpoint is a source or a target in a bundle, at the distance
// Offset behind the bundle's vertex. What is at stake for a pair is what it loses if no route is left. On angular
// lines, whole.digits unpacks a distance into turning and length.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// pairs knows what is at stake at each vertex. The pairs at a vertex are those from a source in the bundle of the
// tree's source to a target in the bundle of that vertex. A closure delays all of them alike.
type pairs struct {
	ctx  context.Context
	net  *network
	tree *tree

	// sources is the bundle of the tree's source. targets has the bundles of all other vertices, in their order.
	sources, targets []simd.Endpoint
	// origins tells where each of the targets comes from, and ofTarget what its pairs lose if they are stranded.
	origins  []targetOrigin
	ofTarget []loss
	// delayed describes the pairs at each vertex to the kernels.
	delayed []simd.DelayedVertex
	// atStake is what the pairs at each vertex lose if they are stranded.
	atStake []loss
}

// targetOrigin has the tree's vertex in whose bundle a target is, and the target's number in the network's bundles.
type targetOrigin struct{ vertex, endpoint int32 }

// newPairs returns scratch memory for the pairs of any source of a network.
func newPairs(ctx context.Context, net *network, t *tree) *pairs {
	return &pairs{
		ctx:     ctx,
		net:     net,
		tree:    t,
		targets: make([]simd.Endpoint, 0, len(net.targets.endpoints)),
		delayed: make([]simd.DelayedVertex, net.edges.N),
		atStake: make([]loss, net.edges.N),
	}
}

// weigh finds what is at stake at each vertex of a new tree. If pending trees have been cut off, it also adds to the
// output what each source and each target has at stake.
func (p *pairs) weigh(out *output) {
	p.sources = p.net.sources.of(p.tree.original[source])
	p.gatherTargets()
	if p.net.trips != nil {
		p.takeTrips()
	}
	p.ofTarget = graph.Resized(p.ofTarget, len(p.targets))
	clear(p.ofTarget)
	// Each pair adds to the totals of its source and of its target. The targets then add to their vertices.
	firstSource := p.net.sources.start[p.tree.original[source]]
	for i, from := range p.sources {
		halt.Poll(p.ctx)
		ofSource := p.weighPairsFrom(from)
		if out.bySource != nil {
			out.bySource.add(firstSource+int32(i), ofSource)
		}
	}
	clear(p.atStake[:p.tree.size()])
	for j, target := range p.origins {
		atStake := p.atStake[target.vertex].plus(p.ofTarget[j])
		p.atStake[target.vertex] = atStake
		p.delayed[target.vertex].Weight = atStake.stranded
	}
	if out.byTarget != nil {
		for j, target := range p.origins {
			out.byTarget.add(target.endpoint, p.ofTarget[j])
		}
	}
}

// gatherTargets fills in targets and origins, and delayed but for its weights.
func (p *pairs) gatherTargets() {
	horizon, bundles, rankOf := p.net.rule.Horizon(), &p.net.targets, p.net.rankOf
	origins := p.origins[:0]
	for v := source + 1; v < p.tree.size(); v++ {
		original, distance := p.tree.original[v], p.tree.ruler.Distance(v)
		first := len(origins)
		// In a symmetric network each pair counts only from its end of the lower rank.
		if rankOf == nil || rankOf[original] > rankOf[p.tree.original[source]] {
			for endpoint := bundles.start[original]; endpoint < bundles.start[original+1]; endpoint++ {
				origins = append(origins, targetOrigin{vertex: v, endpoint: endpoint})
			}
		}
		delayed := &p.delayed[v]
		// The allowance is the longest delay that keeps the vertex within the cutoff.
		delayed.Weight, delayed.Distance, delayed.Allowance = 0, distance, max(horizon-distance, 0)
		delayed.FirstTarget, delayed.EndTarget = int32(first), int32(len(origins))
	}
	p.origins = origins
	// In a loop of its own, the reads from all over the network's memory overlap.
	p.targets = p.targets[:len(origins)]
	for j, target := range origins {
		p.targets[j] = bundles.endpoints[target.endpoint]
	}
	if rankOf != nil {
		for j := range p.targets {
			p.targets[j].Weight *= 2 // Each pair stands for the opposite pair too.
		}
	}
}

// takeTrips gives each destination, as its weight, the amount that the source sends to it.
func (p *pairs) takeTrips() {
	// No trees are bundled under trips, so each destination is the only target at its vertex. A
	// destination that the tree has no number for is out of reach, and has nothing to lose.
	clear(p.targets)
	destinations, amounts := p.net.trips.From(p.tree.original[source])
	for i, destination := range destinations {
		if v := p.tree.numberOf[destination]; v != graph.None && v != source {
			p.targetsOf(v)[0].Weight += amounts[i]
		}
	}
}

// endsAt reports whether any pair of a positive weight ends at v, or in its bundle.
func (p *pairs) endsAt(v int32) bool { return p.delayed[v].Weight > 0 }

// targetsOf returns the targets that the current source counts in the bundle of v.
func (p *pairs) targetsOf(v int32) []simd.Endpoint {
	return p.targets[p.delayed[v].FirstTarget:p.delayed[v].EndTarget]
}

// weighPairsFrom adds to ofTarget what the pairs from one source have at stake, and returns the total of that.
func (p *pairs) weighPairsFrom(from simd.Endpoint) (total loss) {
	origins, ofTarget := p.origins[:len(p.targets)], p.ofTarget[:len(p.targets)]
	isPlain := p.net.whole.digits == nil && !p.net.whole.wantsGravity
	for j, target := range p.targets {
		distance := from.Offset + p.delayed[origins[j].vertex].Distance + target.Offset
		// This is the common case of strandedLoss, which is too long for the compiler to inline.
		ofPair := loss{stranded: 1, harmonic: simd.ReciprocalLoss(distance, math.Inf(1))}
		if !isPlain {
			ofPair = p.strandedLoss(distance)
		}
		ofPair = ofPair.times(from.Weight * target.Weight)
		ofTarget[j] = ofTarget[j].plus(ofPair)
		total = total.plus(ofPair)
	}
	return total
}

// pollIfBundled keeps a run responsive where two large pending trees make millions of pairs at one vertex.
func (p *pairs) pollIfBundled() {
	const manySources = 64
	if len(p.sources) > manySources {
		halt.Poll(p.ctx)
	}
}

// lossAt is what the pairs at v lose by a delay. A delay above the allowance takes them beyond the cutoff,
// and so strands them.
func (p *pairs) lossAt(v int32, delay float64) loss {
	vertex := &p.delayed[v]
	switch {
	case delay == 0 || vertex.Weight == 0:
		return loss{}
	case delay > vertex.Allowance:
		return p.atStake[v]
	case p.net.whole.digits != nil:
		return p.angularLoss(vertex.Distance, delay).times(vertex.Weight)
	}
	// Detour and gravity are in proportion to totals of the vertex, but each pair has a reciprocal of its own.
	lost := loss{detour: vertex.Weight * delay}
	for _, target := range p.targetsOf(v) {
		for _, from := range p.sources {
			distance := from.Offset + vertex.Distance + target.Offset
			lost.harmonic += from.Weight * target.Weight * simd.ReciprocalLoss(distance, delay)
		}
		p.pollIfBundled()
	}
	if p.net.whole.wantsGravity {
		lost.gravity = p.atStake[v].gravity * p.shareOfGravityLost(delay)
	}
	return lost
}

// strandedLoss is what a pair of weight 1 loses with its last route.
func (p *pairs) strandedLoss(distance float64) loss {
	whole := p.net.whole
	decaying := distance
	if whole.digits != nil {
		decaying = p.along(distance)
		distance = p.degrees(distance)
	}
	// ReciprocalLoss is 1/distance - 1/(distance+delay), or 0 at the distance 0. Here the delay is
	// infinite.
	lost := loss{stranded: 1, harmonic: simd.ReciprocalLoss(distance, math.Inf(1))}
	if whole.wantsGravity {
		lost.gravity = math.Exp(-whole.decay * decaying)
	}
	return lost
}

// shareOfGravityLost is 1 - exp(-decay * delay).
func (p *pairs) shareOfGravityLost(delay float64) float64 {
	// A stranded pair loses all, even if the rate is 0 and the product would be NaN.
	if delay > math.MaxFloat64 {
		return 1
	}
	return -math.Expm1(-p.net.whole.decay * delay)
}

// angularLoss is what a pair of weight 1 loses by a finite delay, when distances are packed. Its distance is the
// turning, but its gravity goes by the length along the lines, which a route that turns more may shorten.
func (p *pairs) angularLoss(packed, delay float64) loss {
	whole := p.net.whole
	degrees := p.degrees(packed)
	moreDegrees := p.degrees(packed+delay) - degrees
	lost := loss{detour: moreDegrees, harmonic: simd.ReciprocalLoss(degrees, moreDegrees)}
	if whole.wantsGravity {
		before, after := p.along(packed), p.along(packed+delay)
		// This is exp(-decay*before) - exp(-decay*after), in a form that loses no digits to the subtraction.
		change := math.Exp(-whole.decay*min(before, after)) * p.shareOfGravityLost(math.Abs(after-before))
		lost.gravity = math.Copysign(change, after-before)
	}
	return lost
}

// degrees and along unpack an angular distance from the source.
func (p *pairs) degrees(packed float64) float64 {
	return p.net.whole.digits.Degrees(p.net.vertexOrigins[p.tree.original[source]], packed)
}

func (p *pairs) along(packed float64) float64 {
	return p.net.whole.digits.Along(p.net.vertexOrigins[p.tree.original[source]], packed)
}
