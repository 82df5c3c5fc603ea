//go:build linux || darwin

package main

/*
#include <stdint.h>
#include <sys/resource.h>
#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

static struct rlimit files_at_load;

// The priority puts this before the constructor that starts Go. On macOS that is up to the linker.
// If it came too late, it would note Go's own limit, which would then stay.
__attribute__((constructor(101))) static void note_file_limit(void) {
    getrlimit(RLIMIT_NOFILE, &files_at_load);
}

// Go sets the soft limit just below the hard one, or on macOS to the kernel's cap if that is lower.
static rlim_t raised_file_limit(rlim_t hard) {
#ifdef __APPLE__
    uint32_t cap;
    size_t size = sizeof cap;
    if (sysctlbyname("kern.maxfilesperproc", &cap, &size, NULL, 0) == 0 && cap < hard)
        return cap;
#endif
    return hard - 1;
}

// Any other value than Go's is the host's, set meanwhile.
static void restore_file_limit(void) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0 && files.rlim_max == files_at_load.rlim_max &&
        files.rlim_cur == raised_file_limit(files.rlim_max))
        setrlimit(RLIMIT_NOFILE, &files_at_load);
}
*/
import "C"

// Go raises the limit on open files as it starts. The host's children would inherit that, and
// select() fails on high descriptors.
func init() { C.restore_file_limit() }
