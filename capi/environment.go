package main

// #include <stdlib.h>
// static const char *simd_setting(void) { return getenv("ADAPTIVEBC_SIMD"); }
import "C"

import (
	"os"
	"runtime"
)

// init copies the variable ADAPTIVEBC_SIMD from C's view of the environment to Go's. Go sees the environment with
// which the process started. A host expects that a variable which it has set since, as through Python's os.environ,
// counts when it loads the library. On Windows, Go sees such changes anyway.
func init() {
	const name = "ADAPTIVEBC_SIMD"
	hostValue := C.GoString(C.simd_setting())
	if runtime.GOOS != "windows" && hostValue != os.Getenv(name) {
		_ = os.Setenv(name, hostValue) // Setenv fails only on a malformed name.
	}
}
