package sweep

import (
	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// With factors on the edges, the weight of a path is their product. The sweep then carries the sum
// of the paths' weights beside their count, through shortcuts and merged lanes alike.

// listFactors gives each flow its arc's factor, and 1 to the flow that nobody reads.
func (p *program) listFactors(h *cch.Counts) {
	p.factors = make([]float64, 0, len(p.flowArc)+1)
	for _, arc := range p.flowArc {
		p.factors = append(p.factors, h.Factor(arc))
	}
	p.factors = append(p.factors, 1)
}

// weighClimb gives the arcs of the climb their factors.
func (w *worker) weighClimb() {
	w.climb.Factors = w.climb.Factors[:0]
	for _, d := range w.departures {
		first, end := w.program.risingFlows(d.vertex)
		w.climb.Factors = append(w.climb.Factors, w.program.factors[first:end]...)
	}
	w.climb.Factors = append(w.climb.Factors, 1) // so that they are never nil
}

// A merged lane has the path counts of the first lane that went into it. Another lane may have k times those
// counts, and then each of its paths carries a k-th as much. The merged lane's weights are the mean of its
// lanes' weights, each weighted by what one of its paths carries.

func (m *merger) weightsOf(merged *mergedLane) []float64 {
	return m.weights[merged.points:][:len(m.cells[merged.cell].boundary)]
}

// addWeights adds a lane of the summary to the merged lane that it has gone into.
func (m *merger) addWeights(lane int, merged *mergedLane) {
	weights := m.weightsOf(merged)
	if merged.send == 0 {
		clear(weights)
	}
	m.sweep.AddWeights(m.cells[merged.cell].boundary, lane, weights, m.sweep.Send[lane]*(merged.most/m.summary.Most[lane]))
}

func (m *merger) putWeights(boundary []simd.FrameRef, lanes []int32) {
	for lane, i := range lanes {
		m.sweep.PutWeights(boundary, lane, m.weightsOf(&m.lanes[i]), m.lanes[i].send)
	}
}

// takeBackPerPath is takeBack for loads that are per path.
func (m *merger) takeBackPerPath(h *handover) {
	boundary := m.cells[h.cell].boundary
	m.sweep.Summarize(boundary, &m.summary)
	for lane, i := range &h.lanes {
		if i != graph.None {
			merged := &m.lanes[i]
			m.sweep.AddLoads(boundary, lane, m.points[merged.points:], m.sweep.Send[lane]/merged.send*(merged.most/m.summary.Most[lane]))
		}
	}
}
