// Package testkit is what the tests of all packages share: samples, and ways to hold whole calls and single engines
// to package oracle. Only tests import it.
//
// A Sample is a problem for a test (sample.go). A test builds one by hand, takes one of a known shape (shapes.go,
// fixed.go), or draws one at random (random.go, demands.go, draw.go, lines.go). The sample embeds the oracle's problem,
// which gives the right answers, and converts itself to the inputs of package bc and of the pipeline.
//
// The checks work at two levels. Those of calls.go, totals.go, extremes.go and matrix.go call package bc as a user
// would. Those of jobs.go go past the contest of engines, and run every engine that accepts the problem.
//
// Functions whose names begin with Require fail the test on a wrong result. Functions whose names begin with Check
// hand each result to a function of the test.
package testkit

import "runtime/debug"

// init makes the garbage collector run less often, since the oracle makes much garbage beside a tiny heap.
func init() { debug.SetGCPercent(600) }
