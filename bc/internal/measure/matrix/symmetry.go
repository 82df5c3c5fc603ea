package matrix

// The searches from the two ends of a route add up its lengths in different orders, so their distances may differ in
// the last bits. This file makes the two agree, since tools such as SciPy's squareform need exact symmetry.
//
// The matrix is Out, row after row. Its two sides, the starts and the ends, each have their different
// nodes in nodes, and the caller's list as indices into those in listed. The field isSymmetric is set
// if a pair and its reverse have the same entry by definition, and sumsAlong if the entries are sums of
// a second value, which may always have been rounded.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/pool"
)

// needsSymmetry reports whether the matrix is symmetric by definition, but may not be so after rounding. Sums of
// whole lengths have no rounding. Those include angular costs, which a radius makes truly asymmetric.
func (m *Dense[T]) needsSymmetry(s *plan.Solution) bool {
	sameLists := slices.Equal(m.starts.nodes, m.ends.nodes) && slices.Equal(m.starts.listed, m.ends.listed)
	rounds := func(part *block.Part) bool { return !part.TieRule.IsWhole() }
	return m.isSymmetric && sameLists && (m.sumsAlong || slices.ContainsFunc(s.Parts, rounds))
}

// symmetryTile is the side of the squares in which the matrix is compared with its transpose. Two such squares stay
// in the cache.
const symmetryTile = 128

// makeSymmetric gives both directions of each pair the lesser of their distances. A band is one row of
// tiles. A thread takes its tiles from the diagonal to the right, with their mirror images, so no two
// threads touch the same entry.
func (m *Dense[T]) makeSymmetric(ctx context.Context) {
	size := len(m.starts.listed)
	bands := (size + symmetryTile - 1) / symmetryTile
	// An entry is taken to cost a nanosecond, and brief work gets only one thread.
	threads := pool.ThreadsFor(float64(len(m.Out)), m.threads)
	pool.Each(ctx, bands, threads, func(ctx context.Context, band int) {
		defer explainFault() // The matrix may be mapped from a file that cannot be written.
		mirror := new([symmetryTile][symmetryTile + tilePadding]T)
		for left := band * symmetryTile; left < size; left += symmetryTile {
			halt.Poll(ctx)
			m.equalizeTile(band*symmetryTile, left, mirror)
		}
	})
}

// tilePadding keeps the entries of a column of a tile from sharing one set of the cache.
const tilePadding = 8

// equalizeTile makes the tile with the given first row and column agree with its mirror image. That image is copied
// out and back, so that the matrix itself is only read and written along its rows.
func (m *Dense[T]) equalizeTile(top, left int, mirror *[symmetryTile][symmetryTile + tilePadding]T) {
	size := len(m.starts.listed)
	height, width := min(symmetryTile, size-top), min(symmetryTile, size-left)
	for j := range width {
		copy(mirror[j][:height], m.Out[(left+j)*size+top:])
	}
	for i := range height {
		row := m.Out[(top+i)*size+left:][:width]
		for j, distance := range row {
			least := min(distance, mirror[j][i])
			row[j], mirror[j][i] = least, least
		}
	}
	for j := range width {
		copy(m.Out[(left+j)*size+top:], mirror[j][:height])
	}
}
