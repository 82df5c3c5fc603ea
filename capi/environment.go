package main

// #include <stdlib.h>
// static const char *simd_setting(void) { return getenv("ADAPTIVEBC_SIMD"); }
import "C"

import (
	"os"
	"runtime"
)

// Go sees the environment with which the process started. A host expects what it has set since,
// as through Python's os.environ, to count when it loads the library. On Windows, Go sees that anyway.
func init() {
	const name = "ADAPTIVEBC_SIMD"
	if value := C.GoString(C.simd_setting()); runtime.GOOS != "windows" && value != os.Getenv(name) {
		_ = os.Setenv(name, value) // It fails only on a malformed name.
	}
}
