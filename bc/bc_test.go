package bc

import (
	"math/rand/v2"
	"testing"
)

func TestRandomGraphs(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(4, 4))
	for round := range rounds(1200) {
		s := randomSample(rng, 26, ordinaryLengths)
		s.Endpoints = round%4 == 0
		requireOracle(t, s)
	}
}

func TestAwkwardLengths(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(5, 5))
	for range rounds(900) {
		requireOracle(t, randomSample(rng, 16, awkwardLengths))
	}
}
