//go:build linux || darwin

package main

// Go raises the soft limit on open files as its runtime starts. The host's child processes would inherit that limit,
// and select() fails on high descriptors. This file notes the limit before Go starts, and restores it afterwards.

/*
#include <stdint.h>
#include <sys/resource.h>
#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

static struct rlimit files_at_load;

// The priority 101 makes this constructor run before the constructor that starts Go. On macOS the order is up to
// the linker. If this constructor came too late, it would note Go's raised limit, which would then stay.
__attribute__((constructor(101))) static void note_file_limit(void) {
    getrlimit(RLIMIT_NOFILE, &files_at_load);
}

// Returns the soft limit that Go sets: just below the hard limit, or on macOS the kernel's cap if that is lower.
static rlim_t raised_file_limit(rlim_t hard) {
#ifdef __APPLE__
    uint32_t cap;
    size_t size = sizeof cap;
    if (sysctlbyname("kern.maxfilesperproc", &cap, &size, NULL, 0) == 0 && cap < hard)
        return cap;
#endif
    return hard - 1;
}

// Restores the limit only if it is the one that Go sets. Any other limit was set by the host in the meantime.
static void restore_file_limit(void) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0)
        return;
    int same_hard_limit = files.rlim_max == files_at_load.rlim_max;
    if (same_hard_limit && files.rlim_cur == raised_file_limit(files.rlim_max))
        setrlimit(RLIMIT_NOFILE, &files_at_load);
}
*/
import "C"

func init() { C.restore_file_limit() }
