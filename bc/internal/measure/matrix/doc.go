// Package matrix is the measure of the distances themselves, from some sources to some targets: as a Dense matrix, or
// as the Pairs that have a route. Its sinks write straight into the result, so it has no sums and no shards.
//
// A Dense matrix can also hold the sums of a second value along the routes (along.go).
//
// The searches usually start at the sources. If there are far fewer targets, they start at the targets and go against
// the arcs. So the code speaks of two sides (selection.go): the starts, at which searches start, and the ends, whose
// distances they find. A search has the same number as its start.
//
// Engines deliver a batch of searches end by end, with a lane for each search, but the result is laid out search by
// search. So a sink holds a whole batch, and turns it over when the batch is finished:
//
//   - For Dense, a batch is held as rows of distances (rows.go) or as bit planes of depths (depths.go), and is copied
//     into the matrix in tiles (writer.go).
//   - For Pairs, only the distances that exist are held, and they are then dealt out to the searches (pairs_sink.go).
package matrix
