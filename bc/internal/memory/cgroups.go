package memory

// This file reads the memory limits of Linux's control groups (cgroups), by which containers and batch systems confine
// a process. Cgroups form a tree of folders, and the limit of each one also binds all those below it.
//
// The room is the number of bytes that the process may still allocate, and is the constant unlimited
// where no limit is known. The method read returns a file's text, or "" if there is no such file. The
// function numberAfter parses the number after a key at the start of a line.

import (
	"io/fs"
	"path"
	"strings"
)

// cgroupVersion names the files of one version of cgroups.
type cgroupVersion struct {
	// mount is the folder at the top of the tree.
	mount string
	// usageFile holds the bytes that a cgroup uses, and each of limitFiles holds a limit on them.
	usageFile  string
	limitFiles []string
	// statPrefix begins those lines of the file memory.stat that include the cgroups below.
	statPrefix string
}

var (
	cgroupV1 = cgroupVersion{
		mount:      "sys/fs/cgroup/memory",
		usageFile:  "memory.usage_in_bytes",
		limitFiles: []string{"memory.limit_in_bytes"},
		statPrefix: "total_",
	}
	cgroupV2 = cgroupVersion{
		mount:     "sys/fs/cgroup",
		usageFile: "memory.current",
		// Above memory.high nothing is killed, but the process is all but stopped.
		limitFiles: []string{"memory.max", "memory.high"},
	}
)

// cgroupRoom returns the least room in the process's own cgroup and in the cgroups above it.
func (s system) cgroupRoom() int64 {
	room := int64(unlimited)
	// Each line has the form "number:controllers:cgroup". The list of controllers is empty in version 2.
	for line := range strings.Lines(s.read("proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		controllers, cgroup := fields[1], fields[2]
		var version cgroupVersion
		switch {
		case controllers == "":
			version = cgroupV2
		case strings.Contains(controllers, "memory"):
			version = cgroupV1
		default:
			continue
		}
		// This climbs from the process's own cgroup to the top of the tree.
		for folder := s.folderOf(version, cgroup); strings.HasPrefix(folder, version.mount); folder = path.Dir(folder) {
			room = min(room, s.roomIn(version, folder))
		}
	}
	return room
}

// folderOf finds the folder of a cgroup, given its path in the tree. A container may be told the path that the host
// sees, although its own mount begins at the container's cgroup. So leading names are dropped until the rest exists.
func (s system) folderOf(version cgroupVersion, cgroup string) string {
	rest := strings.TrimPrefix(path.Clean("/"+cgroup), "/")
	for rest != "" {
		folder := path.Join(version.mount, rest)
		if _, err := fs.Stat(s.root, folder); err == nil {
			return folder
		}
		_, rest, _ = strings.Cut(rest, "/")
	}
	return version.mount
}

// roomIn returns the limit of the cgroup in a folder, minus what that cgroup uses.
func (s system) roomIn(version cgroupVersion, folder string) int64 {
	// With an empty key, this reads the file's first word. It reports false for "max", which is no
	// limit.
	numberIn := func(file string) (int64, bool) { return numberAfter(s.read(path.Join(folder, file)), "") }
	stat := s.read(path.Join(folder, "memory.stat"))

	limit := int64(unlimited)
	// This line of version 1 also covers the cgroups above the mount, whose folders a container cannot see.
	if inherited, ok := numberAfter(stat, "hierarchical_memory_limit "); ok {
		limit = min(limit, inherited)
	}
	for _, file := range version.limitFiles {
		if own, ok := numberIn(file); ok {
			limit = min(limit, own)
		}
	}
	if limit == unlimited {
		return unlimited
	}

	// The kernel drops its caches of files and of their names before it kills a process, so they count as room. Only
	// version 2 tells the size of the cache of names, as slab_reclaimable.
	// A figure that is missing counts as 0.
	used, _ := numberIn(version.usageFile)
	for _, cache := range []string{"active_file ", "inactive_file ", "slab_reclaimable "} {
		bytes, _ := numberAfter(stat, version.statPrefix+cache)
		used -= bytes
	}
	return limit - max(0, used)
}
