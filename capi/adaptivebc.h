/* adaptivebc: exact betweenness centrality.
 *
 * Work runs in the background as a job:
 *
 *     adaptivebc_start_scores(&problem, &job, &error);
 *     while (adaptivebc_wait(job, 50, &fraction, &error) == ADAPTIVEBC_RUNNING) { ... }
 *     adaptivebc_read(job, ADAPTIVEBC_VERTEX_SCORES, scores, n, NULL, &error);
 *     adaptivebc_release(job);
 *
 * Every buffer belongs to the caller, and the library keeps no pointer to one once a call has
 * returned, except to the matrix lent to adaptivebc_start_matrix. There are no callbacks. Any function
 * may be called from any thread, but not in a child that was forked after the library was loaded.
 *
 * The ABI only grows: later revisions add functions, constants, and fields at the end of
 * each struct that has a size, whose zero value means the earlier behaviour.
 */
#ifndef ADAPTIVEBC_H
#define ADAPTIVEBC_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ADAPTIVEBC_ABI_REVISION 4

/* Statuses. Treat one that you do not know as a failure. */
enum {
    ADAPTIVEBC_OK = 0,
    ADAPTIVEBC_RUNNING = 1,       /* from adaptivebc_wait: not finished yet */
    ADAPTIVEBC_INVALID = 2,       /* a bad argument, option, vertex, length or weight */
    ADAPTIVEBC_OUT_OF_MEMORY = 3, /* the work would not fit; the message has the figures */
    ADAPTIVEBC_CANCELLED = 4,
    ADAPTIVEBC_INTERNAL = 5 /* a fault of the library */
};

enum {
    ADAPTIVEBC_ENGINE_AUTO = 0,
    ADAPTIVEBC_ENGINE_CHAIN = 1, /* undirected graphs only */
    ADAPTIVEBC_ENGINE_SEARCH = 2,
    ADAPTIVEBC_ENGINE_SWEEP = 3
};

/* Bits of adaptivebc_problem.flags. */
enum {
    ADAPTIVEBC_DIRECTED = 1,
    ADAPTIVEBC_WANT_EDGES = 2,    /* score the edges too */
    ADAPTIVEBC_ENDPOINTS = 4,     /* a path also counts for its two ends */
    ADAPTIVEBC_HAS_CUTOFF = 8,    /* use the field cutoff */
    ADAPTIVEBC_HAS_TOLERANCE = 16, /* use the field tolerance */
    ADAPTIVEBC_HAS_TRIPS = 64      /* route the table of trips in place of all pairs. Since revision 2. */
};

/* What adaptivebc_read copies. */
enum {
    ADAPTIVEBC_VERTEX_SCORES = 0, /* one per vertex, from a scores or finish job */
    ADAPTIVEBC_EDGE_SCORES = 1,   /* one per edge in input order, given ADAPTIVEBC_WANT_EDGES */
    ADAPTIVEBC_PARTIAL_SUMS = 2,  /* from a shard job */
    /* One number, from a scores, finish, estimate or group job. It is 0, unless many routes differ by
     * just more than the tolerance, so that rounding in the lengths decided which are shortest. It is
     * then a tolerance that ties them. Since revision 2. */
    ADAPTIVEBC_TYING_TOLERANCE = 16,
    /* One number, from a scores or finish job: how many tasks a fast engine gave up, and scalar search
     * did instead. They are right, but slow. Since revision 3. */
    ADAPTIVEBC_REDONE_TASKS = 17,
    /* One number, from a scores or finish job: the total of the trips that have no route, or none
     * within the cutoff. Since revision 2. */
    ADAPTIVEBC_UNROUTED = 64
};

/* The ordered pair (s, t), s != t, sends send[s] * receive[t] along its shortest paths, split
 * evenly. A score is the total that passes through a vertex or along an edge: neither halved nor
 * normalised. Loops score 0. Parallel edges act as one edge of their least length, and those of
 * that length share its score.
 *
 * Zero the struct, then set size and the fields you need. */
typedef struct {
    uint64_t size; /* sizeof(adaptivebc_problem) */
    uint64_t flags;
    int64_t vertex_count;
    int64_t edge_count;
    const int32_t *tails;   /* per edge; or NULL, with degrees */
    const int32_t *degrees; /* per vertex: edges come sorted by tail, this many for each */
    const int32_t *heads;   /* per edge */
    const double *lengths;  /* per edge, at least 0; infinity closes an edge; NULL is all 1 */
    const double *send;     /* per vertex, finite and at least 0; NULL is all 1 */
    const double *receive;  /* likewise */
    double cutoff;          /* only pairs at most this far apart count */
    double tolerance;       /* relative tie tolerance, from 0 to below 1 */
    int32_t engine;
    int32_t threads;      /* 0 is all cores */
    int64_t memory_limit; /* bytes; 0 is what the system has available */
    const char *recipe;   /* NULL, or the "recipe" of a plan's description, to repeat that plan */

    /* Since revision 2. The chain engine serves neither decay nor trips. */
    double decay; /* a pair counts exp(-decay * distance) times as much; finite and at least 0 */
    /* With ADAPTIVEBC_HAS_TRIPS, trip i sends amounts[i], finite and at least 0, one way from
     * origins[i] to destinations[i]. Repeated pairs add up. There must be no send, receive or decay. */
    int64_t trip_count;
    const int32_t *origins;
    const int32_t *destinations;
    const double *amounts;

    /* Since revision 3. Routes may start or end at a zone, but never pass it. */
    int64_t zone_count;
    const int32_t *zones;
    /* Per edge, or NULL. The vertices are then lines with the ends 0 and 1, and each edge is a turn from
     * middle to middle. This is the end by which it leaves its tail, plus twice that by which it enters
     * its head. A route leaves a line by the end that it has not entered by. There must be lengths.
     * Groups and estimates refuse lines. */
    const int32_t *line_ends;
    /* Per vertex, or NULL; with line_ends. Routes are then angular: lengths and distances are degrees of
     * turning, in whole hundredths, and of routes that turn equally the shorter wins. cutoff and decay
     * go by the length of the route. There must be no tolerance. */
    const double *line_lengths;
} adaptivebc_problem;

/* Filled in when a call fails. Any error argument may be NULL. */
typedef struct {
    int64_t edge;      /* the edge at fault, or -1 */
    int64_t vertex;    /* the vertex at fault, or -1 */
    char message[512]; /* UTF-8, NUL-terminated */
} adaptivebc_error;

/* Never 0, and never reused. Release each job once. */
typedef uint64_t adaptivebc_job;

/* The library serves a program if this is at least the ADAPTIVEBC_ABI_REVISION it was built with. */
int32_t adaptivebc_abi_revision(void);

/* Copies the problem and starts scoring it. Faults in its contents may surface only in
 * adaptivebc_wait. */
int32_t adaptivebc_start_scores(const adaptivebc_problem *problem, adaptivebc_job *job,
                                adaptivebc_error *error);

/* Waits for at most the given time, and returns ADAPTIVEBC_RUNNING or the job's final status.
 * fraction, unless NULL, receives the part of the work that is done, from 0 to 1. */
int32_t adaptivebc_wait(adaptivebc_job job, int32_t milliseconds, double *fraction,
                        adaptivebc_error *error);

/* Copies a finished job's numbers. length, unless NULL, receives how many there are; pass NULL for
 * values to learn only that. Too small a capacity is ADAPTIVEBC_INVALID. */
int32_t adaptivebc_read(adaptivebc_job job, int32_t what, double *values, int64_t capacity,
                        int64_t *length, adaptivebc_error *error);

/* Asks a job to stop. adaptivebc_wait then ends in ADAPTIVEBC_CANCELLED, unless it had finished. */
int32_t adaptivebc_cancel(adaptivebc_job job);

/* Cancels a job if it still runs, and frees it. Returns promptly; for a matrix job, once it has
 * stopped writing. */
int32_t adaptivebc_release(adaptivebc_job job);

/* Estimates with error bounds, for graphs too large to score exactly. Since revision 2. */

/* The job stops at the first of error, top and seconds that is met. Those left at 0 do not count,
 * and if all are, error is 0.001. Zero the struct, then set size and the fields you need. */
typedef struct {
    uint64_t size;     /* sizeof(adaptivebc_goal) */
    double error;      /* no score is further than this from an end of its interval */
    int64_t top;       /* each of so many best is at least 0.9 times the true top-th highest */
    double seconds;    /* this much time has passed */
    double confidence; /* that all intervals are right at once; below 1, and 0 means 0.95 */
    uint64_t seed;     /* fixes the result for any number of threads, unless seconds is set */
} adaptivebc_goal;

/* What adaptivebc_read copies from an estimate job. Scores and the ends of their intervals are one
 * per vertex, divided by (n-1)(n-2); or with ADAPTIVEBC_WANT_EDGES one per edge, divided by n(n-1). */
enum {
    ADAPTIVEBC_ESTIMATE_SCORES = 32,
    ADAPTIVEBC_ESTIMATE_LOW = 33,
    ADAPTIVEBC_ESTIMATE_HIGH = 34,
    ADAPTIVEBC_ESTIMATE_TOP = 35, /* the numbers of up to goal.top vertices or edges, best first */
    /* Three numbers: the error reached, the samples drawn, and 1 if the scores are exact or else 0. */
    ADAPTIVEBC_ESTIMATE_SUMMARY = 36
};

/* Like adaptivebc_start_scores, but samples shortest paths, unless exact scores are about as quick.
 * The problem must have no endpoints, cutoff, send, receive, decay, trips or recipe. */
int32_t adaptivebc_start_estimate(const adaptivebc_problem *problem, const adaptivebc_goal *goal,
                                  adaptivebc_job *job, adaptivebc_error *error);

/* Groups of vertices. Since revision 2.
 *
 * A group's score is the sum, over the ordered pairs outside it, of the share of their shortest paths
 * that meet it. With ADAPTIVEBC_ENDPOINTS, each pair that has a path and an end in the group adds 1.
 * The problem must have no edge scores, cutoff, send, receive, decay, trips or recipe. */

/* What adaptivebc_read copies from a group job. */
enum {
    ADAPTIVEBC_GROUP_SCORES = 65, /* one per group */
    ADAPTIVEBC_GROUP_MEMBERS = 66 /* the numbers of the vertices that were picked, in that order */
};

/* Starts scoring groups. members lists them one after another, sizes[i] vertices for group i. */
int32_t adaptivebc_start_groups(const adaptivebc_problem *problem, int64_t group_count,
                                const int32_t *sizes, const int32_t *members, adaptivebc_job *job,
                                adaptivebc_error *error);

/* Starts building one group from the vertices that are not excluded. Each step adds the vertex that
 * makes the score highest, and of several the last. */
int32_t adaptivebc_start_prominent_group(const adaptivebc_problem *problem, int64_t size,
                                         int64_t excluded_count, const int32_t *excluded,
                                         adaptivebc_job *job, adaptivebc_error *error);

/* Totals of distances, for closeness, harmonic centrality, eccentricity and accessibility. Since revision 2. */

/* More bits of adaptivebc_problem.flags. With any that wants a total, a scores job or a plan job
 * totals the distances from each vertex to the others in reach, in place of scoring paths. The
 * distance from s to t counts send[s] * receive[t] times; before revision 3 those had to be 0 or 1.
 * The problem must have no edge scores, endpoints, trips or tolerance, no decay unless it wants
 * gravity, and not the chain engine. */
enum {
    ADAPTIVEBC_WANT_REACHED = 1 << 16,     /* how many others are in reach */
    ADAPTIVEBC_WANT_SUM = 1 << 17,         /* the sum of the distances */
    ADAPTIVEBC_WANT_RECIPROCALS = 1 << 18, /* the sum of the reciprocals of those that are not 0 */
    ADAPTIVEBC_WANT_FARTHEST = 1 << 19,    /* the largest that counts, or 0 if there is none */
    ADAPTIVEBC_INCOMING = 1 << 20,         /* total the distances to each vertex instead */
    ADAPTIVEBC_WANT_GRAVITY = 1 << 21,     /* the sum of exp(-decay * distance). Since revision 3. */
    /* Sum each distance edge by edge from the vertex whose total it is, so that it rounds as in
     * NetworkX. That can be much slower, and the sweep engine refuses it. Since revision 4. */
    ADAPTIVEBC_SUM_OUTWARD = 1 << 22
};

/* What adaptivebc_read copies from a scores or finish job that wanted it: one number per vertex. */
enum {
    ADAPTIVEBC_DISTANCES_REACHED = 48,
    ADAPTIVEBC_DISTANCES_SUM = 49,
    ADAPTIVEBC_DISTANCES_RECIPROCALS = 50,
    ADAPTIVEBC_DISTANCES_FARTHEST = 51,
    ADAPTIVEBC_DISTANCES_GRAVITY = 52
};

/* The distances themselves, as a matrix or as a list of pairs. Since revision 3.
 *
 * The problem must have no edge scores, endpoints, send, receive, decay, trips, tolerance or recipe,
 * and not the chain engine. A distance too large for its type is ADAPTIVEBC_INVALID. */

/* Vertices may repeat. A NULL list whose count is the problem's vertex_count is all of them in order. */
typedef struct {
    uint64_t size; /* sizeof(adaptivebc_selection) */
    int64_t source_count;
    const int32_t *sources;
    int64_t target_count;
    const int32_t *targets;
} adaptivebc_selection;

/* Starts setting matrix[i * target_count + j] to the distance from sources[i] to targets[j], or to
 * infinity if there is no route, or none within the cutoff. value_bytes is sizeof(float) or
 * sizeof(double), and says which the matrix holds.
 *
 * The matrix is lent: the job writes to it until adaptivebc_wait has returned a final status or
 * adaptivebc_release has returned. It is complete only after ADAPTIVEBC_OK. */
int32_t adaptivebc_start_matrix(const adaptivebc_problem *problem,
                                const adaptivebc_selection *selection, void *matrix,
                                int32_t value_bytes, adaptivebc_job *job, adaptivebc_error *error);

/* Starts listing the pairs of different vertices that have a route within the cutoff, if there is one.
 * They come once each, by source and then by target, in the order in which those are first listed. */
int32_t adaptivebc_start_pairs(const adaptivebc_problem *problem,
                               const adaptivebc_selection *selection, adaptivebc_job *job,
                               adaptivebc_error *error);

/* What adaptivebc_read copies from a pairs job. */
enum { ADAPTIVEBC_PAIR_COUNT = 80 /* one number */ };

/* Copies count pairs of a finished pairs job, from number first on, into three arrays. */
int32_t adaptivebc_read_pairs(adaptivebc_job job, int64_t first, int64_t count, int32_t *sources,
                              int32_t *targets, double *distances, adaptivebc_error *error);

/* Tells how many more bytes the process can fill, for a host that is about to allocate a result. */
int32_t adaptivebc_available_memory(int64_t *bytes, adaptivebc_error *error);

/* Local efficiency, diameter and radius. Since revision 3.
 *
 * Of a problem, these take the graph, engine, threads and memory_limit. Local efficiency also takes
 * zones. Since revision 4, the diameter and the radius take zones and lines. They refuse anything else. */

/* What adaptivebc_read copies from their jobs. */
enum {
    ADAPTIVEBC_LOCAL_EFFICIENCY = 53, /* one per vertex */
    /* Three numbers: the diameter or the radius, a vertex of that eccentricity, and how many vertices
     * were searched from. If there is no vertex, or one does not reach all others, the first is
     * infinite and the second -1. */
    ADAPTIVEBC_EXTREME = 54
};

/* Starts finding how near each other the neighbours of each vertex are, by routes through its other
 * neighbours, as the Go function bc.LocalEfficiency defines it. No length may be 0. */
int32_t adaptivebc_start_local_efficiency(const adaptivebc_problem *problem, adaptivebc_job *job,
                                          adaptivebc_error *error);

/* These start finding the largest and the least distance from a vertex to its farthest. */
int32_t adaptivebc_start_diameter(const adaptivebc_problem *problem, adaptivebc_job *job,
                                  adaptivebc_error *error);
int32_t adaptivebc_start_radius(const adaptivebc_problem *problem, adaptivebc_job *job,
                                adaptivebc_error *error);

/* Plans and shards: to see what would happen, or to spread the work over machines. */

/* Like adaptivebc_start_scores, but only decides how the problem would be scored. */
int32_t adaptivebc_start_plan(const adaptivebc_problem *problem, adaptivebc_job *job,
                              adaptivebc_error *error);

/* Describes a finished plan job as NUL-terminated JSON, with the fields of the Go type bc.Report.
 * capacity and length are in bytes, include the NUL, and work as in adaptivebc_read. */
int32_t adaptivebc_describe(adaptivebc_job plan, char *json, int64_t capacity, int64_t *length,
                            adaptivebc_error *error);

/* Starts shard number index of count equal shares of a finished plan job's work. Shards of one plan
 * may run at the same time, and share its preprocessing. */
int32_t adaptivebc_start_shard(adaptivebc_job plan, int32_t index, int32_t count, int32_t threads,
                               adaptivebc_job *job, adaptivebc_error *error);

/* Starts turning the elementwise sum of all shards' partial sums into scores. */
int32_t adaptivebc_start_finish(adaptivebc_job plan, const double *sums, int64_t length,
                                adaptivebc_job *job, adaptivebc_error *error);

/* Questions that are answered at once, for a host that is still reading its graph. */

/* Fails as adaptivebc_start_scores would for the size of a graph alone. Allocates nothing. */
int32_t adaptivebc_check_size(int64_t vertex_count, int64_t edge_count, adaptivebc_error *error);

/* Sets symmetric to 1 if the edges pair up with reverses of the same length, and otherwise to 0.
 * The arrays are as in adaptivebc_problem. It compares sums of 64-bit hashes, so 0 is certain, and
 * 1 is wrong about once in 2^64 graphs. */
int32_t adaptivebc_is_symmetric(int64_t vertex_count, int64_t edge_count, const int32_t *degrees,
                                const int32_t *heads, const double *lengths, int32_t *symmetric,
                                adaptivebc_error *error);

#ifdef __cplusplus
}
#endif

#endif
