package main

// #include "exports.h"
import "C"

import "adaptivebc/bc"

//export adaptivebc_start_diameter
func adaptivebc_start_diameter(problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() (*job, error) { return startPlain(problem, bc.Diameter, extremeResult) })
}

//export adaptivebc_start_radius
func adaptivebc_start_radius(problem *C.const_problem, handle *C.adaptivebc_job, failure *C.adaptivebc_error) C.int32_t {
	return start(handle, failure, func() (*job, error) { return startPlain(problem, bc.Radius, extremeResult) })
}
