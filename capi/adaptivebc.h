/* adaptivebc: exact betweenness centrality, and other measures that need all shortest paths.
 *
 * Work runs in the background as a job. A start function begins the job, the caller waits for it,
 * reads its numbers and releases it:
 *
 *     adaptivebc_start_scores(&problem, &job, &error);
 *     while (adaptivebc_wait(job, 50, &fraction, &error) == ADAPTIVEBC_RUNNING) { ... }
 *     adaptivebc_read(job, ADAPTIVEBC_VERTEX_SCORES, scores, n, NULL, &error);
 *     adaptivebc_release(job);
 *
 * A job is named after its start function: adaptivebc_start_scores begins a "scores job", and so on.
 * Every function but adaptivebc_abi_revision returns a status. Vertices and edges are numbered from 0,
 * and n is the number of vertices. An edge leads from its tail to its head.
 *
 * Every buffer belongs to the caller. Once a call has returned, the library keeps no pointer to any
 * buffer, except to the matrix lent to adaptivebc_start_matrix. There are no callbacks. Any function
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

/* Statuses. Treat a status that you do not know as a failure. */
enum {
    ADAPTIVEBC_OK = 0,
    ADAPTIVEBC_RUNNING = 1,       /* from adaptivebc_wait: not finished yet */
    ADAPTIVEBC_INVALID = 2,       /* a bad argument, option, vertex, length or weight */
    ADAPTIVEBC_OUT_OF_MEMORY = 3, /* the work would not fit; the message has the figures */
    ADAPTIVEBC_CANCELLED = 4,
    ADAPTIVEBC_INTERNAL = 5 /* a fault of the library */
};

/* Values of adaptivebc_problem.engine. By default the library chooses by estimated cost. */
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

/* Values of the argument "what" of adaptivebc_read. Later sections have more. */
enum {
    ADAPTIVEBC_VERTEX_SCORES = 0, /* one per vertex, from a scores or finish job */
    ADAPTIVEBC_EDGE_SCORES = 1,   /* one per edge in input order, given ADAPTIVEBC_WANT_EDGES */
    ADAPTIVEBC_PARTIAL_SUMS = 2,  /* from a shard job */
    /* One number, from a scores, finish, estimate or group job. It is 0, unless many routes differ by
     * just more than the tolerance, so that rounding in the lengths decided which are shortest. The
     * number is then a tolerance under which those routes tie. Since revision 2. */
    ADAPTIVEBC_TYING_TOLERANCE = 16,
    /* One number, from a scores or finish job: how many tasks a fast engine gave up, so that scalar
     * search did them instead. Their results are right, but took longer. Since revision 3. */
    ADAPTIVEBC_REDONE_TASKS = 17,
    /* One number, from a scores or finish job: the total of the trips that have no route, or none
     * within the cutoff. Since revision 2. */
    ADAPTIVEBC_UNROUTED = 64
};

/* A graph, and what is asked about it.
 *
 * Each ordered pair (s, t) with s != t sends the traffic send[s] * receive[t], split evenly among its
 * shortest paths. A score is the total traffic that passes through a vertex or along an edge. It is
 * neither halved nor normalised. Loops score 0. Parallel edges act as one edge of their least length,
 * and the edges of that length share the score.
 *
 * Zero the struct, then set size and the fields you need. */
typedef struct {
    uint64_t size; /* sizeof(adaptivebc_problem) */
    uint64_t flags; /* ADAPTIVEBC_DIRECTED and the other bits, joined by | */
    int64_t vertex_count;
    int64_t edge_count;
    const int32_t *tails;   /* per edge; NULL if degrees is set */
    const int32_t *degrees; /* per vertex, how many edges it is the tail of; edges are then sorted by tail */
    const int32_t *heads;   /* per edge */
    const double *lengths;  /* per edge, at least 0; infinity closes an edge; NULL means all 1 */
    const double *send;     /* per vertex, finite and at least 0; NULL means all 1 */
    const double *receive;  /* per vertex, with the same rules as send */
    double cutoff;          /* only pairs at most this far apart count */
    double tolerance;       /* relative tie tolerance, from 0 to below 1 */
    int32_t engine;       /* ADAPTIVEBC_ENGINE_AUTO or another of the engines */
    int32_t threads;      /* 0 means all cores */
    int64_t memory_limit; /* bytes; 0 means what the system has available */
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
    /* Per edge, or NULL. If it is set, each vertex is a line, such as a street, with the ends 0 and 1.
     * Each edge is then a turn from the middle of one line to the middle of another. The value is the
     * end by which the edge leaves its tail, plus twice the end by which it enters its head. A route
     * that enters a line by one end leaves it by the other. There must be lengths. Groups and
     * estimates refuse lines. */
    const int32_t *line_ends;
    /* Per vertex, or NULL: the length of each line. It needs line_ends, and makes routes angular. The
     * field lengths and all distances are then degrees of turning, in whole hundredths. Of two routes
     * that turn equally, the shorter wins. The fields cutoff and decay go by a route's length along
     * the lines. There must be no tolerance. */
    const double *line_lengths;

    /* Since revision 4. Per edge, or NULL: a second value, such as metres or a toll, to be summed along
     * the shortest routes. Where routes tie, the result is the mean of their sums. Values are from -1e50
     * to 1e50, but those of loops and closed edges are ignored. Only matrix and routes jobs take them. */
    const double *along;
} adaptivebc_problem;

/* Filled in when a call fails. Any error argument may be NULL. */
typedef struct {
    int64_t edge;      /* the edge at fault, or -1 */
    int64_t vertex;    /* the vertex at fault, or -1 */
    char message[512]; /* UTF-8, NUL-terminated */
} adaptivebc_error;

/* The handle of a job. A handle is never 0, and never reused. Release each job once. */
typedef uint64_t adaptivebc_job;

/* Returns the library's revision. The library serves any program whose ADAPTIVEBC_ABI_REVISION is at
 * most that number. */
int32_t adaptivebc_abi_revision(void);

/* Copies the problem and starts scoring it. Faults in the problem's values may surface only in
 * adaptivebc_wait. */
int32_t adaptivebc_start_scores(const adaptivebc_problem *problem, adaptivebc_job *job,
                                adaptivebc_error *error);

/* Waits for at most the given time, and returns ADAPTIVEBC_RUNNING or the job's final status.
 * fraction, unless NULL, receives the part of the work that is done, from 0 to 1. */
int32_t adaptivebc_wait(adaptivebc_job job, int32_t milliseconds, double *fraction,
                        adaptivebc_error *error);

/* Copies the numbers that "what" names from a finished job into values, which has room for capacity
 * numbers. length, unless NULL, receives how many numbers there are; pass NULL for values to learn
 * only that. Too small a capacity gives ADAPTIVEBC_INVALID. */
int32_t adaptivebc_read(adaptivebc_job job, int32_t what, double *values, int64_t capacity,
                        int64_t *length, adaptivebc_error *error);

/* Asks a job to stop. adaptivebc_wait then ends in ADAPTIVEBC_CANCELLED, unless the job had
 * already finished. */
int32_t adaptivebc_cancel(adaptivebc_job job);

/* Cancels a job if it still runs, and frees it. It returns promptly, but waits until a matrix job
 * has stopped writing. */
int32_t adaptivebc_release(adaptivebc_job job);

/* Estimates with error bounds, for graphs too large to score exactly. Since revision 2. */

/* When an estimate job stops: as soon as one of the goals error, top and seconds is met. A goal of 0
 * does not count, and if all three are 0, error is taken to be 0.001. Each score comes with an interval
 * that is to contain the true score. Zero the struct, then set size and the fields you need. */
typedef struct {
    uint64_t size;     /* sizeof(adaptivebc_goal) */
    double error;      /* no score is further than this from an end of its interval */
    int64_t top;       /* each of the top best has a true score of at least 0.9 times the top-th highest */
    double seconds;    /* this much time has passed */
    double confidence; /* the probability that all intervals are right at once; below 1; 0 means 0.95 */
    uint64_t seed;     /* fixes the result for any number of threads, unless seconds is set */
} adaptivebc_goal;

/* What adaptivebc_read copies from an estimate job. The scores, and the low and high ends of their
 * intervals, have one number per vertex, divided by (n-1)(n-2). With ADAPTIVEBC_WANT_EDGES they have
 * one number per edge instead, divided by n(n-1). */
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
 * A group's score is the sum, over the ordered pairs outside the group, of the share of the pair's
 * shortest paths that meet the group. With ADAPTIVEBC_ENDPOINTS, each pair that has a path and an end
 * in the group adds 1.
 *
 * The problem must have no edge scores, cutoff, send, receive, decay, trips or recipe. */

/* What adaptivebc_read copies from a group job. */
enum {
    ADAPTIVEBC_GROUP_SCORES = 65, /* one per group */
    ADAPTIVEBC_GROUP_MEMBERS = 66 /* the numbers of the vertices that were picked, in that order */
};

/* Starts scoring groups. members lists the vertices of one group after another, and group i has
 * sizes[i] of them. */
int32_t adaptivebc_start_groups(const adaptivebc_problem *problem, int64_t group_count,
                                const int32_t *sizes, const int32_t *members, adaptivebc_job *job,
                                adaptivebc_error *error);

/* Starts building one group of the given size from the vertices that are not excluded. Each step adds
 * the vertex that makes the score highest. If several do so equally, it adds the last of them. */
int32_t adaptivebc_start_prominent_group(const adaptivebc_problem *problem, int64_t size,
                                         int64_t excluded_count, const int32_t *excluded,
                                         adaptivebc_job *job, adaptivebc_error *error);

/* Totals of distances, for closeness, harmonic centrality, eccentricity and accessibility. Since revision 2. */

/* More bits of adaptivebc_problem.flags. If any bit wants a total, a scores job or a plan job does
 * not score paths. It totals the distances from each vertex to the other vertices in reach. The
 * distance from s to t counts send[s] * receive[t] times. Before revision 3, those weights had to be
 * 0 or 1.
 *
 * The problem must have no edge scores, endpoints, trips or tolerance, no decay unless it wants
 * gravity, and not the chain engine. */
enum {
    ADAPTIVEBC_WANT_REACHED = 1 << 16,     /* how many other vertices are in reach */
    ADAPTIVEBC_WANT_SUM = 1 << 17,         /* the sum of the distances */
    ADAPTIVEBC_WANT_RECIPROCALS = 1 << 18, /* the sum of the reciprocals of the distances above 0 */
    ADAPTIVEBC_WANT_FARTHEST = 1 << 19,    /* the largest distance that counts, or 0 if there is none */
    ADAPTIVEBC_INCOMING = 1 << 20,         /* total the distances to each vertex instead */
    ADAPTIVEBC_WANT_GRAVITY = 1 << 21,     /* the sum of exp(-decay * distance). Since revision 3. */
    /* Sum each distance edge by edge from the vertex whose total it is, so that it rounds as in
     * NetworkX. That can be much slower, and the sweep engine refuses it. Since revision 4. */
    ADAPTIVEBC_SUM_OUTWARD = 1 << 22
};

/* What adaptivebc_read copies from a scores or finish job whose flags wanted that total. Each is
 * one number per vertex. */
enum {
    ADAPTIVEBC_DISTANCES_REACHED = 48,
    ADAPTIVEBC_DISTANCES_SUM = 49,
    ADAPTIVEBC_DISTANCES_RECIPROCALS = 50,
    ADAPTIVEBC_DISTANCES_FARTHEST = 51,
    ADAPTIVEBC_DISTANCES_GRAVITY = 52
};

/* Vitality: what the pairs lose when one vertex, or one edge, is closed. Since revision 4. */

/* One more bit of adaptivebc_problem.flags. With it, a scores job or a plan job does not score paths.
 * It closes each vertex in turn, or with ADAPTIVEBC_WANT_EDGES each edge. A closed vertex acts as a
 * zone, so the pairs with an end there lose nothing. An undirected edge must be listed only once, since
 * closing one of two equal parallel edges loses nothing.
 *
 * The problem must have no endpoints, tolerance or totals of distances, no cutoff if it has
 * line_lengths, and neither the chain nor the sweep engine. It may have both trips and a decay. */
enum { ADAPTIVEBC_WANT_VITALITY = 1 << 24 };

/* What adaptivebc_read copies from a scores or finish job with that flag. Each is one number per vertex
 * or per edge: a sum over the ordered pairs that had a route, each by its traffic. */
enum {
    ADAPTIVEBC_LOSS_STRANDED = 128, /* the pairs that no longer have a route within the cutoff */
    ADAPTIVEBC_LOSS_DETOUR = 129,   /* the extra distance of the pairs that still have one */
    ADAPTIVEBC_LOSS_HARMONIC = 130, /* the fall in 1 / distance, for the distances that were above 0 */
    ADAPTIVEBC_LOSS_GRAVITY = 131   /* the fall in exp(-decay * distance), given a decay above 0 */
};

/* The distances themselves, as a matrix or as a list of pairs. Since revision 3.
 *
 * The problem must have no edge scores, endpoints, send, receive, decay, trips, tolerance or recipe,
 * and not the chain engine. A distance too large for its type gives ADAPTIVEBC_INVALID. */

/* The sources and the targets whose distances are wanted. Vertices may repeat. A NULL list whose count
 * is the problem's vertex_count stands for all vertices in order. */
typedef struct {
    uint64_t size; /* sizeof(adaptivebc_selection) */
    int64_t source_count;
    const int32_t *sources;
    int64_t target_count;
    const int32_t *targets;
} adaptivebc_selection;

/* Starts setting matrix[i * target_count + j] to the distance from sources[i] to targets[j], or to
 * infinity if there is no route, or none within the cutoff. value_bytes is sizeof(float) or
 * sizeof(double), and says which type the matrix holds. If the problem has along, the matrix gets the
 * sums of those values in place of the distances.
 *
 * The matrix is lent: the job writes to it until adaptivebc_wait has returned a final status or
 * adaptivebc_release has returned. It is complete only after ADAPTIVEBC_OK. */
int32_t adaptivebc_start_matrix(const adaptivebc_problem *problem,
                                const adaptivebc_selection *selection, void *matrix,
                                int32_t value_bytes, adaptivebc_job *job, adaptivebc_error *error);

/* Starts listing the pairs of different vertices that have a route within the cutoff, or any route if
 * there is no cutoff. Each pair comes once. Pairs are ordered by source and then by target, in the
 * order in which the selection first lists those vertices. */
int32_t adaptivebc_start_pairs(const adaptivebc_problem *problem,
                               const adaptivebc_selection *selection, adaptivebc_job *job,
                               adaptivebc_error *error);

/* Starts a pairs job that lists the k nearest targets of each source, or fewer if it reaches fewer
 * within the cutoff. Sources and targets count once each. Pairs are ordered by source, as above, and
 * then by distance. Of targets whose distances tie, the one that is listed first comes first. A source
 * that is a target is its own nearest, at the distance 0. Since revision 4. */
int32_t adaptivebc_start_nearest(const adaptivebc_problem *problem,
                                 const adaptivebc_selection *selection, int64_t k, adaptivebc_job *job,
                                 adaptivebc_error *error);

/* What adaptivebc_read copies from a pairs job. */
enum { ADAPTIVEBC_PAIR_COUNT = 80 /* one number */ };

/* Copies count pairs of a finished pairs job, from number first on, into three arrays. */
int32_t adaptivebc_read_pairs(adaptivebc_job job, int64_t first, int64_t count, int32_t *sources,
                              int32_t *targets, double *distances, adaptivebc_error *error);

/* Starts finding, for each row i, the shortest route from sources[i] to targets[i]. The selection's two
 * lists must be equally long. Unless want_paths is 0, the job also keeps the vertices of each route, and
 * refuses the sweep engine. Of tied routes it keeps one, as the Go type bc.Routes describes. Since
 * revision 4. */
int32_t adaptivebc_start_routes(const adaptivebc_problem *problem,
                                const adaptivebc_selection *selection, int32_t want_paths,
                                adaptivebc_job *job, adaptivebc_error *error);

/* What adaptivebc_read copies from a routes job. Each is one number per row. A row without a route
 * within the cutoff has infinity, and a path of no vertices. */
enum {
    ADAPTIVEBC_ROUTE_DISTANCES = 96,
    ADAPTIVEBC_ROUTE_ALONG = 97, /* the sum along the route, if the problem has along */
    ADAPTIVEBC_PATH_SIZES = 98   /* how many vertices the path has, given want_paths */
};

/* Copies the paths of count rows of a finished routes job, from row number first on, one after another
 * into vertices, which has room for capacity numbers. Each path runs from its source to its target. */
int32_t adaptivebc_read_paths(adaptivebc_job job, int64_t first, int64_t count, int32_t *vertices,
                              int64_t capacity, adaptivebc_error *error);

/* Tells how many more bytes the process can fill, for a host that is about to allocate a result. */
int32_t adaptivebc_available_memory(int64_t *bytes, adaptivebc_error *error);

/* Select-link analysis. Since revision 4. */

/* What adaptivebc_read copies from a select-link job. It also has all that a scores job with trips
 * has, and the edge scores even without ADAPTIVEBC_WANT_EDGES. */
enum {
    ADAPTIVEBC_SELECTED_AMOUNTS = 112 /* one per trip: the part of its amount that was loaded */
};

/* Starts routing the problem's trips as a scores job would, but loads only the routes that use at
 * least one of the listed edges or vertices. An undirected edge is used in either direction. A route
 * uses each vertex, or line, that it passes, starts at or ends at. A trip whose routes use none of
 * them is not unrouted. The problem must have trips, and no endpoints or recipe. */
int32_t adaptivebc_start_select_link(const adaptivebc_problem *problem, int64_t edge_count,
                                     const int32_t *edges, int64_t vertex_count,
                                     const int32_t *vertices, adaptivebc_job *job,
                                     adaptivebc_error *error);

/* Local efficiency, diameter and radius. Since revision 3.
 *
 * These jobs use a problem's graph, engine, threads, memory_limit and zones. The diameter and the
 * radius also use its lines, and have taken zones and lines since revision 4. These jobs refuse a
 * problem that sets anything else. */

/* What adaptivebc_read copies from these jobs. */
enum {
    ADAPTIVEBC_LOCAL_EFFICIENCY = 53, /* one per vertex */
    /* Three numbers: the diameter or the radius, a vertex of that eccentricity, and how many vertices
     * were searched from. If there is no vertex, or some vertex does not reach all others, the first
     * number is infinite and the second is -1. */
    ADAPTIVEBC_EXTREME = 54
};

/* Starts finding how near each other the neighbours of each vertex are, by routes through its other
 * neighbours, as the Go function bc.LocalEfficiency defines it. No length may be 0. */
int32_t adaptivebc_start_local_efficiency(const adaptivebc_problem *problem, adaptivebc_job *job,
                                          adaptivebc_error *error);

/* These start finding the diameter and the radius, which are the largest and the least eccentricity.
 * A vertex's eccentricity is its distance to the vertex that is farthest from it. */
int32_t adaptivebc_start_diameter(const adaptivebc_problem *problem, adaptivebc_job *job,
                                  adaptivebc_error *error);
int32_t adaptivebc_start_radius(const adaptivebc_problem *problem, adaptivebc_job *job,
                                adaptivebc_error *error);

/* Space syntax. Since revision 4. */

/* What adaptivebc_read copies from a space syntax job. Each is one number per line. */
enum {
    ADAPTIVEBC_SEGMENT_CHOICE = 160, /* the line's score, as from a scores job */
    ADAPTIVEBC_SEGMENT_COUNT = 161,  /* the total of receive over the line and the lines that it reaches */
    ADAPTIVEBC_SEGMENT_DEPTH = 162   /* the total of receive times turning, in which 90 degrees are 1 */
};

/* Starts an angular segment analysis, whose radius is the cutoff. The problem needs line_ends and
 * line_lengths. It must have no edge scores, endpoints, decay, trips, tolerance or recipe. */
int32_t adaptivebc_start_space_syntax(const adaptivebc_problem *problem, adaptivebc_job *job,
                                      adaptivebc_error *error);

/* Load centrality, and the histogram of distances. Since revision 4.
 *
 * These jobs use a problem's graph, engine, threads, memory_limit and zones. Load centrality also
 * uses its cutoff and tolerance, and the histogram its lines. They refuse a problem that sets
 * anything else. */

/* What adaptivebc_read copies from these jobs. Load centrality also has ADAPTIVEBC_TYING_TOLERANCE. */
enum {
    ADAPTIVEBC_LOAD_CENTRALITY = 144, /* one per vertex, as a sum over ordered pairs */
    ADAPTIVEBC_HISTOGRAM_BINS = 145,  /* the numbers of the bins that hold any pair, in rising order */
    ADAPTIVEBC_HISTOGRAM_PAIRS = 146  /* the number of pairs in each of those bins */
};

/* Starts finding the traffic through each vertex, if every vertex divides its traffic evenly among
 * its predecessors, as the Go function bc.LoadCentrality defines it. */
int32_t adaptivebc_start_load_centrality(const adaptivebc_problem *problem, adaptivebc_job *job,
                                         adaptivebc_error *error);

/* Starts counting the ordered pairs of different vertices by their distance. Bin k has the distances
 * from k * width up to, but not including, (k + 1) * width. A width of 0 needs whole lengths, and bin
 * k then has the distance k. Pairs without a route are in no bin. The Go function
 * bc.DistanceHistogram has the limits. */
int32_t adaptivebc_start_histogram(const adaptivebc_problem *problem, double width,
                                   adaptivebc_job *job, adaptivebc_error *error);

/* Plans and shards: to see what would happen, or to spread the work over machines. */

/* Like adaptivebc_start_scores, but only decides how the problem would be scored. */
int32_t adaptivebc_start_plan(const adaptivebc_problem *problem, adaptivebc_job *job,
                              adaptivebc_error *error);

/* Describes a finished plan job as NUL-terminated JSON, with the fields of the Go type bc.Report.
 * capacity and length are in bytes, include the NUL, and work as in adaptivebc_read. */
int32_t adaptivebc_describe(adaptivebc_job plan, char *json, int64_t capacity, int64_t *length,
                            adaptivebc_error *error);

/* Cuts a finished plan job's work into count equal shares, the shards, and starts the shard with the
 * given index. Its result is ADAPTIVEBC_PARTIAL_SUMS. Shards of one plan may run at the same time, and
 * share the plan's preprocessing. */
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
