package lanes

import "adaptivebc/bc/internal/halt"

// keepTrips cuts the trace down to the steps that lead to the destinations of a batch. It returns
// the vertices that are left, and the amount that has no route.
func (w *worker) keepTrips(sources []int32) (vertices []int32, lost float64) {
	needed := w.pending
	for _, v := range w.reached {
		needed[v] = 0
	}
	for lane, source := range sources {
		needed[source] |= 1 << lane
	}
	w.eachTrip(sources, func(v int32, lane int, amount float64) {
		if w.seen[v]>>lane&1 != 0 {
			needed[v] |= 1 << lane
		} else {
			lost += amount
		}
	})
	return w.keepSteps(), lost
}

// ownTrips puts the trips into rows that hold no demand yet.
func (w *worker) ownTrips(sources []int32) {
	w.eachTrip(sources, func(v int32, lane int, amount float64) {
		if w.seen[v]>>lane&1 != 0 {
			w.kernels.AddOwn(v, lane, amount)
		}
	})
}

func (w *worker) eachTrip(sources []int32, visit func(destination int32, lane int, amount float64)) {
	for lane, source := range sources {
		halt.Poll(w.ctx)
		destinations, amounts := w.problem.Trips().From(w.order[source])
		for i, v := range destinations {
			visit(w.label[v], lane, amounts[i])
		}
	}
}
