package bc_test

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"adaptivebc/bc"
	"adaptivebc/bc/internal/testkit"

	"github.com/stretchr/testify/require"
)

// BenchmarkGraphs is for profiling. It scores a grid, and each *.edges.gz in the folder $GRAPHS.
func BenchmarkGraphs(b *testing.B) {
	repeat := func(b *testing.B, g bc.Graph) {
		b.ReportAllocs()
		for b.Loop() {
			testkit.Score(b, g)
		}
	}
	b.Run("grid", func(b *testing.B) { repeat(b, testkit.Grid(100, 100).Graph()) })
	files, err := filepath.Glob(filepath.Join(os.Getenv("GRAPHS"), "*.edges.gz"))
	require.NoError(b, err)
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".edges.gz")
		b.Run(name, func(b *testing.B) { repeat(b, readGraph(b, file)) })
	}
}

// readGraph reads a file of the benchmark. Its first line gives the graph's size and kind. Each other line has an
// edge's tail and head, and then its length if the graph has lengths.
func readGraph(t testing.TB, file string) (g bc.Graph) {
	compressed, err := os.Open(file)
	require.NoError(t, err)
	defer compressed.Close()
	text, err := gzip.NewReader(compressed)
	require.NoError(t, err)
	lines := bufio.NewScanner(text)
	lines.Scan()
	var edges, directed, weighted int
	const firstLine = "# n=%d m=%d directed=%d weighted=%d"
	_, err = fmt.Sscanf(lines.Text(), firstLine, &g.Vertices, &edges, &directed, &weighted)
	require.NoError(t, err)
	g.Directed = directed == 1
	for lines.Scan() {
		var (
			u, v   int32
			length float64
		)
		if weighted == 1 {
			_, err = fmt.Sscan(lines.Text(), &u, &v, &length)
			g.Lengths = append(g.Lengths, length)
		} else {
			_, err = fmt.Sscan(lines.Text(), &u, &v)
		}
		require.NoError(t, err)
		g.Tails = append(g.Tails, u)
		g.Heads = append(g.Heads, v)
	}
	require.Len(t, g.Tails, edges)
	return g
}
