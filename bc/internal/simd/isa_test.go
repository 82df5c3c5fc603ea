package simd

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestArm64HasNEON(t *testing.T) {
	require.Equal(t, runtime.GOARCH == "arm64", Supported == NEON)
}

func TestAnyInstructionSetCanBeNamedOnAnyProcessor(t *testing.T) {
	defer func(own []ISA) { Available = own }(Available)
	for _, processor := range []struct {
		available []ISA
		chosen    map[string]ISA
	}{
		{[]ISA{None, NEON}, map[string]ISA{"none": None, "neon": NEON, "avx2": NEON, "avx512": NEON}},
		{[]ISA{None, AVX2}, map[string]ISA{"none": None, "NEON": None, "avx2": AVX2, "avx512": AVX2}},
	} {
		Available = processor.available
		for name, want := range processor.chosen {
			t.Setenv("ADAPTIVEBC_SIMD", name)
			isa, err := Chosen()
			require.NoError(t, err)
			require.Equal(t, want, isa, name)
		}
	}
}
