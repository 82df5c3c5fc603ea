package main

import (
	"context"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"adaptivebc/bc"
)

// The exports themselves are tested from C, by tests/capi_client.c.

// patience is how long a test waits for something that should happen at once.
const patience = time.Minute

func TestPanicBecomesTheJobsError(t *testing.T) {
	for _, size := range []footprint{beginFootprint(1, 1, 0), beginFootprint(tinySize, 1, 0)} {
		j := launch(size, func(context.Context, bc.Option) (any, error) { panic("broken") })
		assert.ErrorContains(t, j.wait(patience), "internal fault: broken")
		assert.Zero(t, j.fraction())
	}
}

func TestReleaseCancelsWithoutWaiting(t *testing.T) {
	mayStop := make(chan struct{})
	j := launch(beginFootprint(tinySize, 1, 0), func(ctx context.Context, _ bc.Option) (any, error) {
		<-mayStop
		return nil, ctx.Err()
	})
	j.release()
	assert.Equal(t, errRunning, j.wait(time.Millisecond))
	close(mayStop)
	assert.ErrorIs(t, j.wait(patience), context.Canceled)
}

func TestOnlyOneOfManyReleasesSucceeds(t *testing.T) {
	handle := register(&job{})
	var (
		group     sync.WaitGroup
		successes atomic.Int32
	)
	for range 8 {
		group.Go(func() {
			if catchFailure(func() { unregister(handle) }) == nil {
				successes.Add(1)
			}
		})
	}
	group.Wait()
	assert.EqualValues(t, 1, successes.Load())
	assert.Greater(t, register(&job{}), handle)
}

func metric(name string) uint64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// heapIsSmall reports whether Go holds less than largeBytes of the system's memory.
func heapIsSmall() bool {
	return metric("/memory/classes/total:bytes")-metric("/memory/classes/heap/released:bytes") < largeBytes
}

// startHoarding returns a finished job whose result takes more than largeBytes.
func startHoarding(t *testing.T, size footprint) *job {
	j := launch(size, func(context.Context, bc.Option) (any, error) {
		return make([]float64, 2*largeBytes/8), nil
	})
	require.NoError(t, j.wait(patience))
	require.False(t, heapIsSmall())
	return j
}

func TestLargeJobReturnsItsMemory(t *testing.T) {
	startHoarding(t, beginFootprint(tinySize, 1, 0)).release()
	assert.Eventually(t, heapIsSmall, patience, time.Millisecond)
}

func TestPlansMemoryReturnsAfterItsLastShard(t *testing.T) {
	planJob := startHoarding(t, beginFootprint(tinySize, 1, 0))
	planFootprint := planJob.footprint
	held := planJob.result
	mayStop := make(chan struct{})
	shard := launch(planFootprint.ofPlanUser(), func(context.Context, bc.Option) (any, error) {
		<-mayStop
		return held, nil
	})
	shard.release()
	planFootprint.reclaim(planJob.stopped)
	require.False(t, heapIsSmall())
	close(mayStop)
	assert.Eventually(t, heapIsSmall, patience, time.Millisecond)
}

func TestModestJobForcesNoCollection(t *testing.T) {
	const forced = "/gc/cycles/forced:gc-cycles"
	j := launch(beginFootprint(tinySize, 1, 0), func(context.Context, bc.Option) (any, error) { return nil, nil })
	before := metric(forced)
	j.footprint.reclaim(j.stopped)
	assert.Equal(t, before, metric(forced))
}

func TestMessageIsCutBetweenCharacters(t *testing.T) {
	buffer := []byte("??????")
	writeText(buffer, "ééé")
	assert.Equal(t, "éé\x00?", string(buffer))
}
