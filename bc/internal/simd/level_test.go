package simd

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestArm64HasNEON(t *testing.T) {
	require.Equal(t, runtime.GOARCH == "arm64", Supported == NEON)
}

func TestAnyLevelCanBeNamedOnAnyProcessor(t *testing.T) {
	defer func(own []Level) { Available = own }(Available)
	for _, processor := range []struct {
		available []Level
		chosen    map[string]Level
	}{
		{[]Level{None, NEON}, map[string]Level{"none": None, "neon": NEON, "avx2": NEON, "avx512": NEON}},
		{[]Level{None, AVX2}, map[string]Level{"none": None, "NEON": None, "avx2": AVX2, "avx512": AVX2}},
	} {
		Available = processor.available
		for name, want := range processor.chosen {
			t.Setenv("ADAPTIVEBC_SIMD", name)
			level, err := Chosen()
			require.NoError(t, err)
			require.Equal(t, want, level, name)
		}
	}
}
