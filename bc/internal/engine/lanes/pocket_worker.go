package lanes

import (
	"context"
	"math/bits"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// doors are the pockets that hold anything, numbered, and under the labels of a job.
type doors struct {
	door          []int32   // by pocket
	behind        []float64 // what each pocket receives
	start, hidden []int32   // by pocket
	pocketAt      []int32   // by vertex, that of its site or graph.None
}

func (j *Job) newDoors(ctx context.Context) *doors {
	n, s := j.problem.N, j.pockets
	d, hiddenIn := &doors{pocketAt: graph.Filled[int32](n, graph.None)}, graph.Filled[int32](n, graph.None)
	for label, v := range j.order {
		if !s.hidden[v] {
			continue
		}
		door := j.label[s.doorOf[v]]
		if d.pocketAt[door] == graph.None {
			d.pocketAt[door], d.door, d.behind = int32(len(d.door)), append(d.door, door), append(d.behind, 0)
		}
		hiddenIn[label] = d.pocketAt[door]
		d.behind[hiddenIn[label]] += j.receive[label]
	}
	for v, door := range s.doorOf {
		if door != graph.None {
			d.pocketAt[j.label[v]] = d.pocketAt[j.label[door]]
		}
	}
	d.start, d.hidden = graph.GroupBy(ctx, hiddenIn, len(d.door))
	return d
}

// pocketWorker keeps all pockets closed, but for those of the sites that a batch starts in.
type pocketWorker struct {
	*doors
	// It borrows these from the lanes.
	seen            []uint32
	receive, demand []float64
	distances       *simd.Distances // nil unless labels are corrected

	isOpen []bool
	opened []int32
}

func newPocketWorker(d *doors, seen []uint32, receive, demand []float64, distances *simd.Distances) *pocketWorker {
	w := &pocketWorker{doors: d, seen: seen, receive: receive, demand: demand, distances: distances, isOpen: make([]bool, len(d.door))}
	for pocket := range d.door {
		w.set(int32(pocket), false)
	}
	return w
}

// set closes a pocket by having all lanes take it for seen.
func (w *pocketWorker) set(pocket int32, open bool) {
	seen, door := uint32(0), w.door[pocket]
	w.isOpen[pocket], w.demand[door] = open, w.receive[door]
	if !open {
		seen, w.demand[door] = 1<<simd.SearchLanes-1, w.receive[door]+w.behind[pocket]
	}
	for _, v := range w.hidden[w.start[pocket]:w.start[pocket+1]] {
		w.seen[v] = seen
		if w.distances != nil && open {
			w.distances.Reset(v)
		} else if w.distances != nil {
			w.distances.Bar(v)
		}
	}
}

// open opens the pockets of the sites that the vertices are in.
func (w *pocketWorker) open(vertices []int32) {
	for _, v := range vertices {
		if pocket := w.pocketAt[v]; pocket != graph.None && !w.isOpen[pocket] {
			w.set(pocket, true)
			w.opened = append(w.opened, pocket)
		}
	}
}

func (w *pocketWorker) closeAll() {
	for _, pocket := range w.opened {
		w.set(pocket, false)
	}
	w.opened = w.opened[:0]
}

// enter adds up, for each closed pocket, what is sent by the lanes that have reached its door.
func (w *pocketWorker) enter(reached []int32, send *simd.Row, entered []float64) {
	lanes, sent := uint32(0), 0.0
	for _, v := range reached {
		pocket := w.pocketAt[v]
		if pocket == graph.None || w.door[pocket] != v || w.isOpen[pocket] {
			continue
		}
		if lanes != w.seen[v] {
			lanes, sent = w.seen[v], 0
			for mask := lanes; mask != 0; mask &= mask - 1 {
				sent += send[bits.TrailingZeros32(mask)%simd.SearchLanes]
			}
		}
		entered[pocket] += sent
	}
}

// emptyPockets routes what has entered each pocket, from its door on.
func (j *Job) emptyPockets(ctx context.Context, entered []float64, loads paths.Loads) {
	p, s := j.problem, j.pockets
	inward, demand := s.graph.Keeping(func(_, head int32) bool { return s.doorOf[head] != graph.None }), make([]float64, p.N)
	for v, hidden := range s.hidden {
		if hidden {
			demand[v] = p.Receive[v]
		}
	}
	search := paths.NewSearch(ctx, inward, p.TieRule, p.Copies)
	for pocket, sent := range entered {
		door := j.order[j.doors.door[pocket]]
		loads.Vertex[door] += sent * j.doors.behind[pocket]
		search.From(door)
		search.Route(sent, demand, loads)
	}
}
