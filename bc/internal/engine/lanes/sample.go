package lanes

import (
	"context"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// sampled is what a few searches have shown of the work in a layout. Zero means unknown.
type sampled struct {
	vertices, arcs float64 // that the average batch reaches
	rows           float64 // the vertices of the batches that take most of the time
	// Breadth-first search scans so many arcs and traces so many steps, which are of so many different arcs.
	scanned, steps, tight float64
	levels, mostSteps     int     // of any probe
	turns                 float64 // how often a shortest path changes from rising to falling labels or back
}

// deep reports whether other batches may well go beyond simd.MaxHops.
func (s sampled) deep() bool { return s.levels > simd.MaxHops/2 }

// probe is a batch that stands for a share of all.
type probe struct {
	sources []int32
	share   float64
}

// probes are few enough for the other batches to hide their cost. In a directed graph a few batches may do most of
// the work, so the chance of each goes by how many of some scattered vertices it reaches.
func (l *layout) probes(ctx context.Context, g *graph.Adjacency) (probes []probe) {
	batches := len(l.sources) / simd.SearchLanes
	count := min(batches/24, 3+batches/256, 16)
	if count == 0 {
		return nil
	}
	reaches := l.landmarksReached(ctx, g, l.outward)
	batch := func(i int) []int32 { return l.sources[i*simd.SearchLanes:][:simd.SearchLanes] }
	chances, total := make([]int, batches), 0
	for i := range chances {
		landmarks := uint32(0)
		for _, source := range batch(i) {
			landmarks |= reaches[source]
		}
		chances[i] = 1 + 4*bits.OnesCount32(landmarks)
		total += chances[i]
	}
	passed := 0
	for i, chance := range chances {
		for passed += chance; 2*count*passed > (2*len(probes)+1)*total; {
			probes = append(probes, probe{batch(i), float64(total) / float64(count*chance*batches)})
		}
	}
	return probes
}

func (l *layout) sampleLevels(ctx context.Context, p *engine.Problem, g *graph.Adjacency, isa simd.ISA) {
	probes := l.probes(ctx, g)
	if probes == nil {
		return
	}
	w := newWave(ctx, isa, &graph.Adjacency{Start: g.Start, Head: simd.Padded(g.Head)})
	room, tightIn := make([]simd.Step, 0, len(g.Head)+simd.StepPadding), make([]uint8, len(g.Head)) // the last probe, from 1
	for i, t := range probes {
		var levels, scanned, steps, tight int
		w.forget()
		w.begin(t.sources)
		for ; len(w.front) > 0 && float64(levels+1) <= p.TieRule.Cutoff; levels++ {
			for _, visit := range w.front {
				scanned += g.Degree(visit.Vertex)
			}
			found := w.scan(w.front, room)
			w.advance(found)
			for _, step := range found {
				tight, tightIn[step.Arc] = tight+simd.NonZero(uint32(tightIn[step.Arc]^uint8(i+1))), uint8(i+1)
			}
			steps += len(found)
		}
		l.add(t, g, w.reached, len(probes))
		l.scanned, l.steps, l.tight = l.scanned+t.share*float64(scanned), l.steps+t.share*float64(steps), l.tight+t.share*float64(tight)
		l.levels, l.mostSteps = max(l.levels, levels), max(l.mostSteps, steps)
	}
}

// add notes what one of so many probes has reached.
func (s *sampled) add(t probe, g *graph.Adjacency, reached []int32, probes int) {
	arcs := 0
	for _, v := range reached {
		arcs += g.Degree(v)
	}
	s.vertices, s.arcs = s.vertices+t.share*float64(len(reached)), s.arcs+t.share*float64(arcs)
	s.rows += float64(len(reached)) / float64(probes)
}

func (l *layout) sampleLengths(ctx context.Context, p *engine.Problem, g *graph.Adjacency) {
	search := paths.NewSearch(ctx, g, p.TieRule, nil)
	if l.bulkShare() < 0.9 || p.TieRule.HasCutoff() { // Otherwise each batch reaches about all.
		probes := l.probes(ctx, g)
		for _, t := range probes {
			l.add(t, g, search.Around(t.sources), len(probes))
		}
	}

	label, parent, turns := graph.Inverse(l.order), make([]int32, p.N), make([]int32, p.N)
	search.From(l.sources[len(l.sources)/2])
	search.Tree(parent)
	for _, v := range search.Order[1:] {
		u := parent[v]
		turns[v] = turns[u]
		if parent[u] != graph.None && (label[parent[u]] < label[u]) != (label[u] < label[v]) {
			turns[v]++
		}
		l.turns += float64(turns[v]) / float64(len(search.Order))
	}
}
