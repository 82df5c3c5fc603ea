package simd

import (
	"math"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

func TestReadStaysInBounds(t *testing.T) {
	behindFences(t, func(f fence, whole bool) {
		b := &DistanceRows{Lanes: SearchLanes, Horizon: 4, whole: whole}
		b.rows = unsafe.Pointer(&fenced(f, Row{1: math.Inf(1), 9: 5, SearchLanes - 1: 4})[0])
		if whole {
			b.rows = unsafe.Pointer(&fenced(f, wholeRow{1: math.MaxInt32, 9: 5, SearchLanes - 1: 4})[0])
		}
		into := &fenced(f, Row{0: 7})[0]
		b.Read(f.isa, 0, 0.5, into[:])
		require.Equal(f, Row{1: math.Inf(1), 9: math.Inf(1), SearchLanes - 1: 2}, *into)
	})
}
