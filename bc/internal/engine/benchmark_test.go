package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/testkit"
)

// BenchmarkEngines gives each engine's time for a unit of its work on one thread, preprocessing
// left out. docs/internals/benchmarks.md has the command.
func BenchmarkEngines(b *testing.B) {
	rng := rand.New(rand.NewPCG(13, 13))
	streets := testkit.Grid(200, 200)
	for e := range streets.Tails {
		streets.Lengths = append(streets.Lengths, 1+rng.Float64())
		if rng.IntN(10) < 3 {
			streets.Heads[e] = streets.Tails[e] // a loop is no street
		}
	}
	social := testkit.Grid(1, 2)
	for social.Vertices < 10000 {
		v := social.Vertex()
		for range 5 {
			social.Path(v, [][]int32{social.Tails, social.Heads}[rng.IntN(2)][rng.IntN(len(social.Tails))])
		}
	}
	weighted := *social
	weighted.Lengths = testkit.Drawn(rng, len(social.Tails), 1, 2, 3, 5, 8, 13, 21)
	const junctions = 200
	chains := new(testkit.Sample)
	chains.Vertices = junctions
	for u, v := range rng.Perm(junctions) {
		chains.Chain(int32(u), int32((u+1)%junctions), 1000)
		if u%2 == 0 {
			chains.Chain(int32(u), int32(v), 1000)
		}
	}

	pairs := func(p *engine.Problem) float64 { return float64(p.N) * float64(p.N) / 2 }
	arcs := func(p *engine.Problem) float64 { return float64(p.N) * float64(p.ArcCount()) }
	chainVertices := func(p *engine.Problem) float64 { return 1.5 * junctions * float64(p.N) }
	benchmarkMethod(b, "half sweep with merged lanes", streets, "pair", pairs)
	benchmarkMethod(b, "breadth-first in lanes", social, "arc", arcs)
	benchmarkMethod(b, "label-correcting in lanes", &weighted, "arc", arcs)
	benchmarkMethod(b, "breadth-first", social, "arc", arcs)
	benchmarkMethod(b, "chains between junctions", chains, "vertex", chainVertices)
}

func benchmarkMethod(b *testing.B, method string, s *testkit.Sample, unit string, work func(*engine.Problem) float64) {
	b.Run(method, func(b *testing.B) {
		p := testkit.Calibrated(b, s, false).Problem
		for _, job := range slices.Backward(testkit.AllJobs(b, p)) { // the widest vectors first
			if _, its := job.Method(); its == method {
				job.Prepare(b.Context())
				worker, sums := job.NewWorker(b.Context()), make([]float64, job.Sums())
				for b.Loop() {
					worker.Run(0, job.Cost().Units, sums, func() {})
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/work(p), "ns/"+unit)
				return
			}
		}
		b.Fatal("no job has this method")
	})
}

// BenchmarkMemory copies within working sets that fit the second cache, the third, and neither.
func BenchmarkMemory(b *testing.B) {
	for _, bytes := range []int{1 << 19, 1 << 23, 1 << 28} {
		b.Run(fmt.Sprint(bytes>>10, "KiB"), func(b *testing.B) {
			data := slices.Repeat([]byte{1}, bytes)
			b.SetBytes(int64(bytes))
			for b.Loop() {
				for block := range slices.Chunk(data, 1<<15) {
					copy(block[:1<<14], block[1<<14:])
				}
			}
		})
	}
}
