package plan

import (
	"testing"

	"github.com/stretchr/testify/require"

	"adaptivebc/bc/internal/engine"
)

func TestARefusalNamesTheEnginesThatWouldServe(t *testing.T) {
	require.EqualError(
		t,
		checkEngine("chain", engine.Cutoff),
		"the chain engine cannot apply a cutoff; use auto, search or sweep",
	)
	require.ErrorContains(t, checkEngine("chain", engine.Cutoff|engine.Outward), "; use auto or search")
	require.ErrorContains(t, checkEngine("sweep", engine.Outward), "tolerance from 1e-14 to 1e-06; use auto or search")
	require.NoError(t, checkEngine("search", engine.Outward), "one engine of that name is enough")
}
