package memory

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestTheTightestLimitCounts(t *testing.T) {
	const mebi = 1 << 20
	for name, system := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"free memory": {map[string]string{"proc/self/limits": "Max address space  unlimited  unlimited  bytes\n"}, 8000 * mebi},
		"address space": {map[string]string{
			"proc/self/limits": "Max address space  3145728000  unlimited  bytes\n",
			"proc/self/status": "Name:\tpython\nVmSize:\t 1024000 kB\n",
		}, (3000 - 1000 - 256) * mebi},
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
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 9000000 kB\nMemAvailable:    8192000 kB\n")}}
		for file, text := range system.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, system.want, available(root, 0, 0), name)
	}
}
