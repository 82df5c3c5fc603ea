package simd

import "unsafe"

// Distance is a type in which blocks hold distances.
type Distance interface{ int32 | float64 }

// Whole reports whether the distances are int32, and not float64.
func (b *Block) Whole() bool { return b.whole }

// RowOf views all lanes of a target. D must be the type that Whole tells.
func RowOf[D Distance](b *Block, number int32) []D { return unsafe.Slice((*D)(b.row(number)), b.Lanes) }
