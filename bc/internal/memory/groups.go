package memory

import (
	"io/fs"
	"path"
	"strings"
)

// hierarchy names the files of one version of control groups.
type hierarchy struct {
	mount, use string
	limits     []string
	statPrefix string // of the lines in memory.stat that include the groups below
}

var (
	version1 = hierarchy{"sys/fs/cgroup/memory", "memory.usage_in_bytes", []string{"memory.limit_in_bytes"}, "total_"}
	// Above memory.high nothing is killed, but the process is all but stopped.
	version2 = hierarchy{"sys/fs/cgroup", "memory.current", []string{"memory.max", "memory.high"}, ""}
)

// groupRoom is the least room in the process's control group and those above it.
func (s system) groupRoom() int64 {
	room := int64(unlimited)
	for line := range strings.Lines(s.read("proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !strings.Contains(fields[1], "memory") {
			continue
		}
		h := version1
		if fields[1] == "" {
			h = version2
		}
		for folder := s.folderOf(h, fields[2]); strings.HasPrefix(folder, h.mount); folder = path.Dir(folder) {
			room = min(room, s.roomIn(h, folder))
		}
	}
	return room
}

// folderOf finds a group. A container may be told the host's name for it, while the mount begins at
// the container's own group, so leading names are dropped until the rest exists.
func (s system) folderOf(h hierarchy, group string) string {
	for rest := path.Clean("/" + group)[1:]; rest != ""; _, rest, _ = strings.Cut(rest, "/") {
		if _, err := fs.Stat(s.root, path.Join(h.mount, rest)); err == nil {
			return path.Join(h.mount, rest)
		}
	}
	return h.mount
}

// roomIn counts the kernel's caches of files and of their names as room, since it drops them before
// it kills. Only version 2 tells the size of the latter.
func (s system) roomIn(h hierarchy, folder string) int64 {
	stat, limit := s.read(path.Join(folder, "memory.stat")), int64(unlimited)
	// This one also tells of groups above the mount.
	if inherited, ok := numberAfter(stat, "hierarchical_memory_limit "); ok {
		limit = min(limit, inherited)
	}
	for _, file := range h.limits {
		if own, ok := numberAfter(s.read(path.Join(folder, file)), ""); ok {
			limit = min(limit, own)
		}
	}
	if limit == unlimited {
		return unlimited
	}
	used, _ := numberAfter(s.read(path.Join(folder, h.use)), "")
	for _, cache := range []string{"active_file ", "inactive_file ", "slab_reclaimable "} {
		bytes, _ := numberAfter(stat, h.statPrefix+cache)
		used -= bytes
	}
	return limit - max(0, used)
}
