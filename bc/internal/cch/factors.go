package cch

// Weighed reports whether paths have weights: the products of the factors on their edges.
func (h *Counts) Weighed() bool { return h.Problem.HasFactors() }

// weighEdges starts the weights and the losses, as CountPaths starts the counts.
func (h *Counts) weighEdges() {
	if !h.Weighed() {
		h.Weight = h.Count
		return
	}
	h.Weight = make([]float64, len(h.Count))
	if h.Problem.WantsOnlyLost() {
		h.Loss = make([]float64, len(h.Count))
	}
	for e, arc := range h.shortestEdges {
		h.Weight[arc] = h.Problem.Factors()[e]
		if h.Loss != nil {
			h.Loss[arc] = 1 - h.Weight[arc]
		}
	}
}

func (h *Counts) weighTies(ties []tie) {
	for _, t := range ties {
		copies := h.Copies(t.via)
		h.Weight[t.arc] += h.Weight[t.near] * h.Weight[t.far] * copies
		if h.Loss != nil {
			h.Loss[t.arc] += (h.Loss[t.near]*h.Count[t.far] + h.Weight[t.near]*h.Loss[t.far]) * copies
		}
	}
}

// Factor is the mean weight of an arc's paths.
func (h *Counts) Factor(arc int32) float64 {
	if h.Count[arc] == 0 {
		return 0
	}
	return h.Weight[arc] / h.Count[arc]
}

// Lost sums the traffic of the paths of weight 0, given that of each path of each arc.
func (h *Counts) Lost(perPath []float64) (total float64) {
	for arc, paths := range h.Loss {
		total += perPath[arc] * paths
	}
	return total
}
