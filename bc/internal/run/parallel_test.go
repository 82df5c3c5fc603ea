package run

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAPanicInAnyThreadStopsTheOthersAndBecomesAnError(t *testing.T) {
	for culprit := range 3 {
		err := Each(t.Context(), 3, 3, func(ctx context.Context, i int) error {
			if i == culprit {
				panic("broken engine")
			}
			<-ctx.Done()
			return nil
		})
		assert.ErrorContains(t, err, "broken engine")
	}
}
