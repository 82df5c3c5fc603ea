package memory

import (
	"io/fs"
	"runtime"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

const mebi = 1 << 20

func systemWith(files map[string]string) system {
	root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 9000000 kB\nMemAvailable:    8192000 kB\n")}}
	for file, text := range files {
		root[file] = &fstest.MapFile{Data: []byte(text)}
	}
	return system{root: root, freeBytes: unlimited}
}

func TestTheTightestLimitCounts(t *testing.T) {
	for name, test := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"free memory": {map[string]string{
			"proc/self/limits": "Max address space  unlimited  unlimited  bytes\n",
		}, 8000 * mebi},
		"address space": {map[string]string{
			"proc/self/limits": "Max address space  3145728000  unlimited  bytes\n",
			"proc/self/status": "Name:\tpython\nVmSize:\t 1024000 kB\n",
		}, (3000 - 1000 - 128 - 2*73) * mebi},
		"data, with large stacks": {map[string]string{
			"proc/self/limits": "Max data size  524288000  unlimited  bytes\n" +
				"Max stack size  104857600  unlimited  bytes\n",
			"proc/self/status": "VmSize:\t 1024000 kB\nVmData:\t 102400 kB\n",
		}, (500 - 100 - 16 - 2*101) * mebi},
		"active file cache, version 2": {map[string]string{
			"proc/self/cgroup":             "0::/\n",
			"sys/fs/cgroup/memory.max":     "1000\n",
			"sys/fs/cgroup/memory.current": "990\n",
			"sys/fs/cgroup/memory.stat":    "anon 100\nfile 890\nshmem 90\ninactive_file 200\nactive_file 600\n",
		}, 810},
		"reclaimable slabs": {map[string]string{
			"proc/self/cgroup":             "0::/\n",
			"sys/fs/cgroup/memory.max":     "1000\n",
			"sys/fs/cgroup/memory.current": "1000\n",
			"sys/fs/cgroup/memory.stat":    "anon 100\nslab_reclaimable 850\nslab_unreclaimable 50\nslab 900\n",
		}, 850},
		"active file cache, version 1": {map[string]string{
			"proc/self/cgroup":                           "4:memory:/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "1000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "990\n",
			"sys/fs/cgroup/memory/memory.stat": "active_file 1\n" +
				"total_inactive_file 200\ntotal_active_file 600\n",
		}, 810},
		"memory.high": {map[string]string{
			"proc/self/cgroup":               "0::/a\n",
			"sys/fs/cgroup/a/memory.max":     "max\n",
			"sys/fs/cgroup/a/memory.high":    "800\n",
			"sys/fs/cgroup/a/memory.current": "100\n",
		}, 700},
		"a limit from above the mount": {map[string]string{
			"proc/self/cgroup":                           "4:memory:/pods/x\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "100\n",
			"sys/fs/cgroup/memory/memory.stat":           "cache 0\nhierarchical_memory_limit 600\n",
		}, 500},
		"a subgroup in a container": {map[string]string{
			"proc/self/cgroup":                               "4:cpu,memory:/docker/x/job\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":     "5000\n",
			"sys/fs/cgroup/memory/job/memory.limit_in_bytes": "400\n",
			"sys/fs/cgroup/memory/job/memory.usage_in_bytes": "100\n",
		}, 300},
		"a parent group, version 2": {map[string]string{
			"proc/self/cgroup":               "0::/a/b\n",
			"sys/fs/cgroup/a/b/memory.max":   "max\n",
			"sys/fs/cgroup/a/memory.max":     "1000\n",
			"sys/fs/cgroup/a/memory.current": "700\n",
			"sys/fs/cgroup/a/memory.stat":    "anon 500\ninactive_file 200\n",
		}, 500},
		"a container, version 1": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/x\n4:memory:/docker/x\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "1000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "1200\n",
		}, 0},
	} {
		// Two more threads may start.
		assert.Equal(t, test.want, systemWith(test.files).available(usage{procs: 2, threads: idleThreads}), name)
	}
}

func TestASystemWithoutFilesHasOneFigure(t *testing.T) {
	s, u := system{freeBytes: 500}, usage{procs: 128, freeHeap: 20}
	assert.EqualValues(t, 520, s.available(u))
	assert.EqualValues(t, 128, s.procsThatFit(u, 128))
}

func TestPagesInUseAreNoRoomOnMacOS(t *testing.T) {
	pages := map[string]uint32{
		"vm.page_free_count": 1, "vm.page_pageable_external_count": 1 << 20, "vm.page_purgeable_count": 4,
		"vm.page_pageable_internal_count": 5000, "kern.memorystatus_level": 90,
	}
	sysctl := func(name string) (uint32, error) { return pages[name], nil }
	assert.Equal(t, int64(1<<20+5)*16384, freeOnMacOS(sysctl, 16384, 64<<30))

	hidden := func(string) (uint32, error) { return 0, fs.ErrPermission }
	assert.Equal(t, int64(64<<30), freeOnMacOS(hidden, 16384, 64<<30))
}

func TestOnlyALimitChangesTheNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	free := systemWith(nil)
	full := systemWith(map[string]string{"proc/self/limits": "Max data size  1000  unlimited  bytes\n"})
	for _, cores := range []int{1, 500, 400} {
		runtime.GOMAXPROCS(cores)
		free.confineThreads()
		assert.Equal(t, cores, runtime.GOMAXPROCS(0))
	}
	for range 2 {
		full.confineThreads()
		assert.Less(t, runtime.GOMAXPROCS(0), 400)
	}
	free.confineThreads()
	assert.Equal(t, 400, runtime.GOMAXPROCS(0))
}

func TestThisSystemTellsItsFreeMemory(t *testing.T) {
	assert.Greater(t, Available(), int64(16*mebi))
	assert.Less(t, Available(), int64(1<<46))
}

func TestThreadsLeaveMostOfALimitToTheHeap(t *testing.T) {
	u := usage{procs: 128, threads: idleThreads, freeHeap: mebi}
	assert.EqualValues(t, 128, systemWith(nil).procsThatFit(u, 128))

	limited := systemWith(map[string]string{"proc/self/limits": "Max address space  3145728000  unlimited  bytes\n"})
	assert.Zero(t, limited.available(u))
	u.procs = limited.procsThatFit(u, 128)
	assert.EqualValues(t, 9, u.procs)
	assert.Greater(t, limited.available(u), int64(2100*mebi))

	full := systemWith(map[string]string{"proc/self/limits": "Max data size  1000  unlimited  bytes\n"})
	assert.EqualValues(t, 1, full.procsThatFit(u, 128))
}
