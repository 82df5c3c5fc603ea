package bc_test

import (
	"context"
	"fmt"
	"log"

	"adaptivebc/bc"
)

func ExampleBetweenness() {
	// A square 0-1-2-3 with a tail from 3 to 4.
	g := bc.Graph{Vertices: 5, Tails: []int32{0, 1, 2, 3, 3}, Heads: []int32{1, 2, 3, 0, 4}}
	scores, err := bc.Betweenness(context.Background(), g, bc.WithEdgeScores())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4g\n%.4g\n", scores.Vertices, scores.Edges)
	// Output:
	// [2 1 2 7 0]
	// [5 5 7 7 8]
}

func ExampleWithVertexWeights() {
	g := bc.Graph{Vertices: 3, Tails: []int32{0, 1}, Heads: []int32{1, 2}}
	population := []float64{2, 1, 3}
	scores, err := bc.Betweenness(context.Background(), g, bc.WithVertexWeights(population, population))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(scores.Vertices)
	// Output: [0 12 0]
}

func ExamplePlan_Shard() {
	ctx := context.Background()
	g := bc.Graph{Vertices: 4, Tails: []int32{0, 1, 2, 3}, Heads: []int32{1, 2, 3, 0}}
	plan, err := bc.NewPlan(ctx, g)
	if err != nil {
		log.Fatal(err)
	}
	// On another machine, start from bc.NewPlan(ctx, g, bc.WithRecipe(plan.Report().Recipe)).
	sums, err := plan.Shard(ctx, 0, 2)
	if err != nil {
		log.Fatal(err)
	}
	others, err := plan.Shard(ctx, 1, 2)
	if err != nil {
		log.Fatal(err)
	}
	for i, sum := range others {
		sums[i] += sum
	}
	scores, err := plan.Finish(ctx, sums)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4g\n", scores.Vertices)
	// Output: [1 1 1 1]
}
