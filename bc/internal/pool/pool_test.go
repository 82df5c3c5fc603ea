package pool

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"

	"adaptivebc/bc/internal/halt"
)

func TestAPanicInAnyThreadStopsTheOthersAndBecomesAnError(t *testing.T) {
	for culprit := range 3 {
		err := halt.Guard(func() {
			Each(t.Context(), 3, 3, func(ctx context.Context, i int) {
				if i == culprit {
					panic("broken engine")
				}
				<-ctx.Done()
			})
		})
		assert.ErrorContains(t, err, "broken engine")
	}
}
