package lanes

// This file tries out a few batches of a layout, so that the estimates of cost rest on counts. The layout
// has its sources batch after batch, and its tree has the strong components. Landmarks are 32 vertices
// from all over the graph, and the number of them that a source can reach tells cheaply how much it
// reaches.

import (
	"context"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// workSample is what a few searches have shown of the work in a layout. The estimates of cost start from it.
// A field that is zero was not measured.
type workSample struct {
	// vertices and arcs are the numbers that the average batch reaches.
	vertices, arcs float64
	// rows is the mean number of vertices that the sampled batches reach. The sample favours the batches that take
	// most of the time, so this is the number of rows that the caches usually have to hold.
	rows float64

	// The next fields describe breadth-first search, and are measured only in a graph without lengths.

	// visits is how many visits the average batch makes.
	visits float64
	// scannedArcs is how many arcs the average batch scans. An arc counts at each level that has its tail.
	scannedArcs float64
	// steps is the length of the average batch's trace, and tightArcs is the number of different arcs in that trace.
	steps, tightArcs float64
	// mostLevels and mostSteps are the largest numbers of any sampled batch.
	mostLevels, mostSteps int

	// reversals is how often the average shortest path changes from ascending to descending vertex numbers, or back.
	// It is measured only in a graph with lengths.
	reversals float64
}

// mayOutgrowByteLabels reports whether the batches outside the sample may well go deeper than simd.MaxHops.
func (s *workSample) mayOutgrowByteLabels() bool { return s.mostLevels > simd.MaxHops/2 }

// sampledBatch is a batch that planning tries out.
type sampledBatch struct {
	sources []int32
	// share is the part of all batches that this batch stands for.
	share float64
}

// sampleSize is how many of a job's batches are tried out. It is small enough for the other batches to hide the cost,
// and 0 for a small job.
func sampleSize(batches int) int {
	const (
		leastBatchesPerSample = 24
		usualSample           = 3
		batchesPerExtraSample = 256
		largestSample         = 16
	)
	return min(batches/leastBatchesPerSample, usualSample+batches/batchesPerExtraSample, largestSample)
}

// fullBatch returns the sources of a batch, which must not be a short last one.
func (l *layout) fullBatch(index int) []int32 {
	return l.sources[index*simd.SearchLanes:][:simd.SearchLanes]
}

// drawBatches picks the batches to try out, by systematic sampling with unequal chances. It lays the batches along a
// line, each as long as its chance, cuts the line into equal intervals, and takes the batch at the middle of each.
func (l *layout) drawBatches(ctx context.Context, g *graph.Adjacency) []sampledBatch {
	batches := len(l.sources) / simd.SearchLanes
	size := sampleSize(batches)
	if size == 0 {
		return nil
	}
	chances, total := l.chancesOfBatches(ctx, g, batches)
	var drawn []sampledBatch
	position := 0
	for index, chance := range chances {
		position += chance
		// The middle of the next interval is at (len(drawn) + 1/2) * total / size.
		for 2*size*position > (2*len(drawn)+1)*total {
			// A batch is drawn size*chance/total times on average, and its share is the inverse of that,
			// over the number of batches.
			share := float64(total) / float64(size*chance*batches)
			drawn = append(drawn, sampledBatch{sources: l.fullBatch(index), share: share})
		}
	}
	return drawn
}

// chancesOfBatches returns each batch's relative chance of being drawn, and the total of the chances. In a directed
// graph a few batches may do most of the work, so the chance grows with the number of landmarks that a batch reaches.
func (l *layout) chancesOfBatches(ctx context.Context, g *graph.Adjacency, batches int) (chances []int, total int) {
	const chancePerLandmark = 4 // A batch that reaches no landmark has the chance 1.
	landmarksOf := l.tree.components.landmarksReached(ctx, g, l.tree.outward)
	chances = make([]int, batches)
	for index := range chances {
		landmarks := uint32(0)
		for _, source := range l.fullBatch(index) {
			landmarks |= landmarksOf[source]
		}
		chances[index] = 1 + chancePerLandmark*bits.OnesCount32(landmarks)
		total += chances[index]
	}
	return chances, total
}

// sampleBreadthFirst fills in the sample of a graph without lengths, by searching from a few batches.
func (l *layout) sampleBreadthFirst(ctx context.Context, p *engine.Problem, g *graph.Adjacency, isa simd.ISA) {
	drawn := l.drawBatches(ctx, g)
	if drawn == nil {
		return
	}
	m := newMarks(g.N())
	counter := newWorkCounter(newBreadthFirstSearch(ctx, isa, g, p.Directed, &m), p)
	s := &l.sample
	for _, b := range drawn {
		work := counter.count(b.sources)
		s.addReached(g, m.reached, b.share, len(drawn))
		s.visits += b.share * float64(len(counter.search.visits))
		s.scannedArcs += b.share * float64(work.scannedArcs)
		s.steps += b.share * float64(work.steps)
		s.tightArcs += b.share * float64(work.tightArcs)
		s.mostLevels = max(s.mostLevels, work.levels)
		s.mostSteps = max(s.mostSteps, work.steps)
		m.clearMarks()
	}
}

// workCounter runs the breadth-first searches of up to 255 batches, and counts their work in place of writing a trace.
type workCounter struct {
	search *breadthFirstSearch
	cutoff float64
	// scanner finds the steps, a few visits at a time, and writes them to steps.
	scanner simd.Scanner
	steps   *simd.Trace
	// batchNumber counts the batches from 1. For each arc, lastTightIn is the last batch in which it was tight, or 0.
	batchNumber uint8
	lastTightIn []uint8
}

// newWorkCounter returns a counter whose scanner has room for a step on every arc. The scanner takes the
// lanes that need each vertex from the search's pending masks.
func newWorkCounter(search *breadthFirstSearch, p *engine.Problem) *workCounter {
	g, pending := search.graph, search.marks.pending
	steps := simd.NewTrace(len(g.Head), true)
	steps.Reserve(min(g.N(), itemsPerCall), len(g.Head))
	return &workCounter{
		search:      search,
		cutoff:      p.TieRule.Cutoff,
		scanner:     simd.Scanner{ISA: search.isa, Start: g.Start, Heads: simd.Padded(g.Head), Needed: pending},
		steps:       steps,
		lastTightIn: make([]uint8, len(g.Head)),
	}
}

// batchWork is the work of one batch. The fields of workSample explain the terms.
type batchWork struct{ levels, scannedArcs, steps, tightArcs int }

// count searches from one batch of sources. The search's marks must be clear, and are left set.
// It goes on level by level, up to the cutoff, and returns the work that it has counted.
func (c *workCounter) count(sources []int32) (work batchWork) {
	c.batchNumber++
	search := c.search
	search.begin(sources)
	for float64(search.depth()+1) <= c.cutoff {
		work.scannedArcs += search.arcsOfLevel[search.depth()]
		work.levels++
		if !search.advance() {
			break
		}
		c.countStepsIntoFrontier(&work)
	}
	return work
}

// countStepsIntoFrontier counts the steps that lead from the level before the frontier to the frontier.
func (c *workCounter) countStepsIntoFrontier(work *batchWork) {
	search := c.search
	// The scanner writes a step for each arc into a needed lane, so the frontier's lanes are marked as
	// needed.
	arriving := c.scanner.Needed
	for _, visit := range search.frontier() {
		arriving[visit.Vertex] = visit.Mask
	}
	for visits := range slices.Chunk(search.level(search.depth()-1), itemsPerCall) {
		halt.Poll(search.ctx)
		c.steps.SetLength(0)
		c.scanner.Scan(visits, c.steps)
		work.steps += len(c.steps.Steps)
		work.tightArcs += c.markTight(c.steps.Arcs)
	}
	for _, visit := range search.frontier() {
		arriving[visit.Vertex] = 0
	}
}

// markTight notes that some arcs are tight in the current batch, and counts those of which that is new.
func (c *workCounter) markTight(arcs []int32) (count int) {
	lastTightIn, batchNumber := c.lastTightIn, c.batchNumber
	for _, arc := range arcs {
		count += simd.NonZero(uint32(lastTightIn[arc] ^ batchNumber))
		lastTightIn[arc] = batchNumber
	}
	return count
}

// addReached takes in the vertices that one sampled batch has reached. The batch stands for a share of all batches,
// and is one of batchesDrawn in the sample.
func (s *workSample) addReached(g *graph.Adjacency, reached []int32, share float64, batchesDrawn int) {
	arcs := 0
	for _, v := range reached {
		arcs += g.Degree(v)
	}
	s.vertices += share * float64(len(reached))
	s.arcs += share * float64(arcs)
	s.rows += float64(len(reached)) / float64(batchesDrawn)
}

// sampleWithLengths fills in the sample of a graph with lengths. The layout must have its order, and a source.
func (l *layout) sampleWithLengths(ctx context.Context, p *engine.Problem, g *graph.Adjacency) {
	// If the largest strong component has this share of the vertices, only a cutoff keeps a batch from reaching
	// about all of the graph.
	const nearlyAll = 0.9
	search := paths.NewSearch(ctx, g, p.TieRule, nil)
	reachesAboutAll := l.tree.components.largestShare() >= nearlyAll && !p.TieRule.HasCutoff()
	if !reachesAboutAll {
		drawn := l.drawBatches(ctx, g)
		for _, b := range drawn {
			// Around returns the vertices within the cutoff of any source of the batch.
			l.sample.addReached(g, search.Around(b.sources), b.share, len(drawn))
		}
	}
	middleSource := l.sources[len(l.sources)/2]
	l.sample.reversals = meanReversals(search, middleSource, graph.Inverse(l.order))
}

// meanReversals searches from a source, and returns how often the average path in its tree of shortest paths changes
// from ascending to descending vertex numbers, or back. The new number of each vertex is in number.
func meanReversals(search *paths.Search, source int32, number []int32) (mean float64) {
	predecessor := make([]int32, len(number))
	reversals := make([]int32, len(number))
	search.From(source)
	// Tree gives each reached vertex one predecessor, and the source graph.None. Order lists the
	// source first, and each other vertex after its predecessor.
	search.Tree(predecessor)
	for _, w := range search.Order[1:] {
		// The path to w ends in u, v, w.
		v := predecessor[w]
		u := predecessor[v]
		reversals[w] = reversals[v]
		if u != graph.None && (number[u] < number[v]) != (number[v] < number[w]) {
			reversals[w]++
		}
		mean += float64(reversals[w]) / float64(len(search.Order))
	}
	return mean
}
