// Package memory tells how much more the process may allocate. Go cannot recover from running
// out, so the library asks first.
package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime/metrics"
	"strconv"
	"strings"
)

// Available is the least of free memory, the room under the control group's limit, and the room
// under the limits on address space and data. Where the system does not say, there is no limit.
func Available() int64 {
	idle := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(idle)
	return available(os.DirFS("/"), int64(idle[0].Value.Uint64()), int64(idle[1].Value.Uint64()))
}

// available takes the bytes that Go's heap holds unused, and those that it has mapped but given back.
func available(root fs.FS, free, released int64) int64 {
	// The runtime maps 64 MiB at a time, and each new thread a stack and an arena of malloc.
	const mappingMargin = 256 << 20
	read := func(name string) string {
		text, _ := fs.ReadFile(root, name) // a missing file sets no limit
		return string(text)
	}
	room := int64(math.MaxInt64 / 2)
	if kB, ok := numberAfter(read("proc/meminfo"), "MemAvailable:"); ok {
		room = kB << 10
	}
	limits, status := read("proc/self/limits"), read("proc/self/status")
	for limitName, useName := range map[string]string{"Max address space": "VmSize:", "Max data size": "VmData:"} {
		if limit, ok := numberAfter(limits, limitName); ok {
			kB, _ := numberAfter(status, useName)
			room = min(room, max(0, limit-kB<<10-mappingMargin)+released)
		}
	}
	for line := range strings.Lines(read("proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(fields) < 3:
		case fields[1] == "":
			room = min(room, groupRoom(read, "sys/fs/cgroup", fields[2], "memory.max", "memory.current", "inactive_file"))
		case strings.Contains(fields[1], "memory"):
			room = min(room, groupRoom(read, "sys/fs/cgroup/memory", fields[2],
				"memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"))
		}
	}
	return max(0, room) + free
}

// groupRoom is the least room in a control group and those above it. Idle file cache counts as room.
func groupRoom(read func(string) string, mount, group, limitFile, useFile, cacheKey string) int64 {
	room := int64(math.MaxInt64)
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		if limit, ok := numberAfter(read(path.Join(mount, group, limitFile)), ""); ok {
			used, _ := numberAfter(read(path.Join(mount, group, useFile)), "")
			cache, _ := numberAfter(read(path.Join(mount, group, "memory.stat")), cacheKey)
			room = min(room, limit-max(0, used-cache))
		}
		if group == "/" {
			return room
		}
	}
}

// numberAfter reads the first word after a key that begins a line.
func numberAfter(text, key string) (int64, bool) {
	for line := range strings.Lines(text) {
		if rest, ok := strings.CutPrefix(line, key); ok {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			number, err := strconv.ParseInt(word, 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}
