package engine_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"adaptivebc/bc/internal/engine"
)

func TestOnlyAJobOfSeveralUnitsCountsOnASecondThread(t *testing.T) {
	assert.Equal(t, 110.0, engine.Cost{Serial: 10, Parallel: 100, Units: 1}.Score())
	assert.Equal(t, 60.0, engine.Cost{Serial: 10, Parallel: 100, Units: 2}.Score())
}
