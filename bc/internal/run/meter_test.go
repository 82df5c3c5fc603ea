package run

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSharesAdvanceTheirParentInProportion(t *testing.T) {
	whole := new(Meter)
	whole.Expect(4000)
	first := whole.Share(1000)
	first.Expect(10)
	first.add(5)
	require.Equal(t, 0.125, whole.fractionToReport())

	first.add(50) // An estimate was too low.
	first.Complete()
	require.Equal(t, 0.25, whole.fractionToReport())

	whole.Follow(func() float64 { return 0.5 })
	require.Equal(t, 0.5, whole.fractionToReport())

	whole.Share(3000).Complete()
	require.Equal(t, 0.999, whole.fractionToReport())
}
