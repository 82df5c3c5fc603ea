package vitality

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
	// delayed describes the pairs at each vertex to the kernels.
	delayed []simd.DelayedVertex
	// atStake is what the pairs at each vertex lose if they are stranded.
	atStake []loss
}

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
	for v := source + 1; v < p.tree.size(); v++ {
		p.atStake[v] = p.weighPairsAt(v, out)
		p.delayed[v].Weight = p.atStake[v].stranded
	}
}

// gatherTargets fills in targets, and delayed but for its weights.
func (p *pairs) gatherTargets() {
	horizon := p.net.rule.Horizon()
	targets := p.targets[:0]
	for v, original := range p.tree.original {
		delayed := &p.delayed[v]
		delayed.Distance = p.tree.ruler.Distance(int32(v))
		delayed.Allowance = max(horizon-delayed.Distance, 0)
		delayed.FirstTarget = int32(len(targets))
		for _, target := range p.net.targets.of(original) { // Most bundles are too short to be worth a copy.
			targets = append(targets, target)
		}
		delayed.EndTarget = int32(len(targets))
	}
	p.targets = targets
}

// takeTrips gives each destination, as its weight, the amount that the source sends to it.
func (p *pairs) takeTrips() {
	clear(p.targets)
	destinations, amounts := p.net.trips.From(p.tree.original[source])
	for i, destination := range destinations {
		if v := p.tree.numberOf[destination]; v != graph.None {
			p.targetsOf(v)[0].Weight += amounts[i]
		}
	}
}

func (p *pairs) targetsOf(v int32) []simd.Endpoint {
	return p.targets[p.delayed[v].FirstTarget:p.delayed[v].EndTarget]
}

func (p *pairs) weighPairsAt(v int32, out *output) (atStake loss) {
	firstSource := p.net.sources.start[p.tree.original[source]]
	for j, target := range p.targetsOf(v) {
		var ofTarget loss
		for i, from := range p.sources {
			distance := from.Offset + p.delayed[v].Distance + target.Offset
			ofPair := p.strandedLoss(distance).times(from.Weight * target.Weight)
			ofTarget = ofTarget.plus(ofPair)
			if out.bySource != nil {
				out.bySource.add(firstSource+int32(i), ofPair)
			}
		}
		if out.byTarget != nil {
			out.byTarget.add(p.net.targets.start[p.tree.original[v]]+int32(j), ofTarget)
		}
		atStake = atStake.plus(ofTarget)
		p.pollIfBundled()
	}
	return atStake
}

// pollIfBundled keeps a run responsive where two large pending trees make millions of pairs at one vertex.
func (p *pairs) pollIfBundled() {
	const manySources = 64
	if len(p.sources) > manySources {
		halt.Poll(p.ctx)
	}
}

// lossAt is what the pairs at v lose by a delay.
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
	lost := loss{stranded: 1, harmonic: simd.ReciprocalLoss(distance, math.Inf(1))}
	if whole.wantsGravity {
		lost.gravity = math.Exp(-whole.decay * decaying)
	}
	return lost
}

// shareOfGravityLost is 1 - exp(-decay * delay).
func (p *pairs) shareOfGravityLost(delay float64) float64 {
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
