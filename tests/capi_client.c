/* Uses the library through adaptivebc.h alone. The argument names the scenario to run. */
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "adaptivebc.h"

static adaptivebc_error error;

#define CHECK(condition)                                                                       \
    do {                                                                                       \
        if (!(condition)) {                                                                    \
            fprintf(stderr, "line %d: %s\nlast error: %s\n", __LINE__, #condition, error.message); \
            exit(1);                                                                           \
        }                                                                                      \
    } while (0)
#define OK(call) CHECK((call) == ADAPTIVEBC_OK)
#define REFUSED(call, words) CHECK((call) == ADAPTIVEBC_INVALID && strstr(error.message, words))
#define COUNT(array) ((int64_t)(sizeof(array) / sizeof *(array)))

static const int32_t path_tails[] = {0, 1, 2}, path_heads[] = {1, 2, 3};

static adaptivebc_problem path(void) {
    return (adaptivebc_problem){.size = sizeof(adaptivebc_problem),
                                .vertex_count = 4,
                                .edge_count = 3,
                                .tails = path_tails,
                                .heads = path_heads};
}

/* Each vertex of a ring is joined to the next and to the one a stride further. */
static adaptivebc_problem circulant(int32_t n, int32_t stride) {
    int32_t *tails = calloc(2 * n, sizeof *tails), *heads = calloc(2 * n, sizeof *heads);
    CHECK(tails && heads);
    for (int32_t v = 0; v < n; v++) {
        tails[v] = tails[n + v] = v;
        heads[v] = (v + 1) % n;
        heads[n + v] = (v + stride) % n;
    }
    return (adaptivebc_problem){.size = sizeof(adaptivebc_problem),
                                .vertex_count = n,
                                .edge_count = 2 * n,
                                .tails = tails,
                                .heads = heads};
}

static int32_t await(adaptivebc_job job) {
    double fraction, earlier = 0;
    int32_t status;
    do {
        status = adaptivebc_wait(job, 5, &fraction, &error);
        CHECK(earlier <= fraction && fraction <= 1);
        earlier = fraction;
    } while (status == ADAPTIVEBC_RUNNING);
    CHECK(status != ADAPTIVEBC_OK || fraction == 1);
    return status;
}

static int32_t score(const adaptivebc_problem *problem, int32_t what, double *values, int64_t count) {
    adaptivebc_job job = 1;
    int64_t length;
    int32_t status = adaptivebc_start_scores(problem, &job, &error);
    CHECK((status == ADAPTIVEBC_OK) == (job != 0));
    if (status != ADAPTIVEBC_OK) return status;
    if ((status = await(job)) == ADAPTIVEBC_OK) {
        OK(adaptivebc_read(job, what, values, count, &length, &error));
        CHECK(length == count);
    }
    OK(adaptivebc_release(job));
    return status;
}

static int32_t try_path(const adaptivebc_problem *problem) {
    double values[4];
    return score(problem, ADAPTIVEBC_VERTEX_SCORES, values, 4);
}

static int near(const double *got, const double *want, int64_t count) {
    for (int64_t i = 0; i < count; i++)
        if (!(fabs(got[i] - want[i]) <= 1e-12 * want[i])) return 0;
    return 1;
}

#define SCORES(problem, what, ...)                          \
    do {                                                    \
        double want[] = {__VA_ARGS__}, got[COUNT(want)];    \
        OK(score(&problem, what, got, COUNT(want)));        \
        CHECK(near(got, want, COUNT(want)));                \
    } while (0)

static void options(void) {
    CHECK(adaptivebc_abi_revision() == ADAPTIVEBC_ABI_REVISION);
    adaptivebc_problem p = path();
    for (p.engine = ADAPTIVEBC_ENGINE_AUTO; p.engine <= ADAPTIVEBC_ENGINE_SWEEP; p.engine++)
        SCORES(p, ADAPTIVEBC_VERTEX_SCORES, 0, 4, 4, 0);

    p = path(), p.flags = ADAPTIVEBC_WANT_EDGES;
    SCORES(p, ADAPTIVEBC_EDGE_SCORES, 6, 8, 6);
    p = path(), p.flags = ADAPTIVEBC_DIRECTED;
    SCORES(p, ADAPTIVEBC_VERTEX_SCORES, 0, 2, 2, 0);
    p = path(), p.flags = ADAPTIVEBC_ENDPOINTS;
    SCORES(p, ADAPTIVEBC_VERTEX_SCORES, 6, 10, 10, 6);
    p = path(), p.cutoff = 2;
    SCORES(p, ADAPTIVEBC_VERTEX_SCORES, 0, 4, 4, 0);
    p.flags = ADAPTIVEBC_HAS_CUTOFF;
    SCORES(p, ADAPTIVEBC_VERTEX_SCORES, 0, 2, 2, 0);
    p = path(), p.tails = NULL, p.degrees = (int32_t[]){1, 1, 1, 0};
    SCORES(p, ADAPTIVEBC_VERTEX_SCORES, 0, 4, 4, 0);
    p = path(), p.flags = ADAPTIVEBC_DIRECTED;
    p.send = (double[]){2, 0, 0, 0}, p.receive = (double[]){0, 0, 1, 3};
    SCORES(p, ADAPTIVEBC_VERTEX_SCORES, 0, 8, 6, 0);

    p = path(), p.vertex_count = 3, p.heads = (int32_t[]){1, 2, 0};
    p.lengths = (double[]){0.1, 0.2, 0.3};
    SCORES(p, ADAPTIVEBC_VERTEX_SCORES, 0, 1, 0);
    p.flags = ADAPTIVEBC_HAS_TOLERANCE;
    SCORES(p, ADAPTIVEBC_VERTEX_SCORES, 0, 0, 0);

    /* Triangles in float32, where 0.1 + 0.2 is not quite 0.3. */
    SCORES(p, ADAPTIVEBC_TYING_TOLERANCE, 0);
    int32_t tails[12], heads[12];
    double lengths[12];
    for (int e = 0; e < 12; e++)
        tails[e] = e, heads[e] = e - e % 3 + (e + 1) % 3, lengths[e] = (float[]){0.3f, 0.1f, 0.2f}[e % 3];
    p = path(), p.vertex_count = p.edge_count = 12, p.tails = tails, p.heads = heads, p.lengths = lengths;
    SCORES(p, ADAPTIVEBC_TYING_TOLERANCE, 1e-6);

    p = (adaptivebc_problem){.size = sizeof p, .flags = ADAPTIVEBC_WANT_EDGES};
    OK(score(&p, ADAPTIVEBC_VERTEX_SCORES, NULL, 0));
    OK(score(&p, ADAPTIVEBC_EDGE_SCORES, NULL, 0));
}

static void bad_problems(void) {
    adaptivebc_problem p = path();
    adaptivebc_job job;
    REFUSED(try_path(NULL), "problem is NULL");
    REFUSED(adaptivebc_start_plan(NULL, &job, &error), "problem is NULL");
    REFUSED(adaptivebc_start_scores(&p, NULL, &error), "job is NULL");
    CHECK(adaptivebc_start_scores(NULL, NULL, NULL) == ADAPTIVEBC_INVALID);

#define SPOILT(change, words) \
    p = path(), change;       \
    REFUSED(try_path(&p), words)
    SPOILT(p.size = 0, "size");
    SPOILT(p.size--, "size");
    SPOILT(p.size = UINT64_MAX, "size");
    SPOILT(p.flags = 32, "flags 0x20");
    SPOILT(p.engine = 4, "engine");
    SPOILT(p.engine = -1, "engine");
    SPOILT(p.threads = -1, "threads");
    SPOILT(p.memory_limit = -1, "memory limit");
    SPOILT(p.vertex_count = -1, "vertices");
    SPOILT(p.edge_count = -1, "edges");
    SPOILT(p.vertex_count = INT64_MAX, "vertices");
    SPOILT(p.edge_count = 1 << 30, "edges");
    SPOILT(p.heads = NULL, "heads");
    SPOILT(p.tails = NULL, "tails and degrees");
    SPOILT(p.degrees = path_heads, "tails and degrees");
    SPOILT(p.recipe = "soup", "recipe");
    SPOILT((p.flags = ADAPTIVEBC_HAS_CUTOFF, p.cutoff = NAN), "cutoff");
    SPOILT((p.flags = ADAPTIVEBC_HAS_TOLERANCE, p.tolerance = 1), "tolerance");
    SPOILT((p.flags = ADAPTIVEBC_DIRECTED, p.engine = ADAPTIVEBC_ENGINE_CHAIN), "directed");
    SPOILT((p.tails = NULL, p.degrees = (int32_t[]){1, 1, 0, 0}), "add up to 2");
    CHECK(error.edge == -1 && error.vertex == -1);

    SPOILT((p.tails = NULL, p.degrees = (int32_t[]){1, INT32_MAX, 1, 0}), "degree");
    CHECK(error.edge == -1 && error.vertex == 1);
    SPOILT((p.tails = NULL, p.degrees = (int32_t[]){2, 1, -1, 1}), "degree");
    CHECK(error.edge == -1 && error.vertex == 2);
    SPOILT((p.send = (double[]){1, 1, 1, INFINITY}), "send");
    CHECK(error.edge == -1 && error.vertex == 3);
    SPOILT((p.heads = (int32_t[]){1, 2, 4}), "edge 2");
    CHECK(error.edge == 2 && error.vertex == -1);
    SPOILT((p.tails = (int32_t[]){-1, 1, 2}), "edge 0");
    CHECK(error.edge == 0);
    SPOILT((p.lengths = (double[]){1, NAN, 1}), "length");
    CHECK(error.edge == 1);

    p = path(), p.memory_limit = 1;
    CHECK(try_path(&p) == ADAPTIVEBC_OUT_OF_MEMORY && strstr(error.message, "MiB"));
}

static void later_header(void) {
    struct {
        adaptivebc_problem known;
        int64_t added;
    } later = {path(), 0};
    later.known.size = sizeof later;
    SCORES(later.known, ADAPTIVEBC_VERTEX_SCORES, 0, 4, 4, 0);
    later.added = INT64_MIN;
    REFUSED(try_path(&later.known), "unknown");
}

static void bad_calls(void) {
    adaptivebc_problem p = path();
    adaptivebc_job scores, plan, job;
    double values[4] = {-1, -1, -1, -1};
    char text[8];
    int64_t length = 0;
    OK(adaptivebc_start_scores(&p, &scores, NULL));
    OK(adaptivebc_start_plan(&p, &plan, NULL));
    OK(await(scores));
    OK(await(plan));

    REFUSED(adaptivebc_wait(scores, -1, NULL, &error), "milliseconds");
    REFUSED(adaptivebc_read(scores, ADAPTIVEBC_VERTEX_SCORES, values, 3, &length, &error), "capacity");
    CHECK(length == 4 && values[0] == -1);
    REFUSED(adaptivebc_read(scores, ADAPTIVEBC_VERTEX_SCORES, values, -1, NULL, &error), "capacity");
    REFUSED(adaptivebc_describe(plan, text, sizeof text, NULL, &error), "capacity");
    REFUSED(adaptivebc_read(scores, 3, values, 4, NULL, &error), "nothing to read");
    REFUSED(adaptivebc_read(scores, ADAPTIVEBC_EDGE_SCORES, values, 4, NULL, &error), "WANT_EDGES");
    REFUSED(adaptivebc_read(scores, ADAPTIVEBC_PARTIAL_SUMS, values, 4, NULL, &error), "shard job");
    REFUSED(adaptivebc_read(plan, ADAPTIVEBC_VERTEX_SCORES, values, 4, NULL, &error), "scores job");
    REFUSED(adaptivebc_describe(scores, NULL, 0, &length, &error), "not a plan");
    REFUSED(adaptivebc_start_shard(scores, 0, 1, 0, &job, &error), "not a plan");
    REFUSED(adaptivebc_start_finish(scores, values, 4, &job, &error), "not a plan");
    REFUSED(adaptivebc_start_shard(plan, 0, 1, 0, NULL, &error), "job is NULL");
    REFUSED(adaptivebc_start_finish(plan, NULL, 4, &job, &error), "sums is NULL");
    REFUSED(adaptivebc_start_finish(plan, values, -1, &job, &error), "partial sums");
    REFUSED(adaptivebc_start_finish(plan, values, INT64_MAX, &job, &error), "partial sums");

    OK(adaptivebc_start_finish(plan, values, 3, &job, &error));
    REFUSED(await(job), "partial sums");
    OK(adaptivebc_release(job));
    OK(adaptivebc_start_shard(plan, 2, 2, 0, &job, &error));
    REFUSED(await(job), "no shard");
    REFUSED(adaptivebc_read(job, ADAPTIVEBC_PARTIAL_SUMS, NULL, 0, &length, &error), "no shard");
    OK(adaptivebc_release(job));

    OK(adaptivebc_release(scores));
    OK(adaptivebc_release(plan));
    adaptivebc_job stale[] = {0, scores, plan, UINT64_MAX};
    for (int i = 0; i < COUNT(stale); i++) {
        REFUSED(adaptivebc_wait(stale[i], 0, NULL, &error), "no job");
        REFUSED(adaptivebc_read(stale[i], ADAPTIVEBC_VERTEX_SCORES, values, 4, NULL, &error), "no job");
        REFUSED(adaptivebc_describe(stale[i], NULL, 0, &length, &error), "no job");
        REFUSED(adaptivebc_start_shard(stale[i], 0, 1, 0, &job, &error), "no job");
        CHECK(adaptivebc_cancel(stale[i]) == ADAPTIVEBC_INVALID);
        CHECK(adaptivebc_release(stale[i]) == ADAPTIVEBC_INVALID);
    }
}

static void shards(void) {
    enum { N = 1000, SHARDS = 3 };
    static double whole[N], joined[N];
    adaptivebc_problem p = circulant(N, 30);
    adaptivebc_job plan, jobs[SHARDS], finish;
    int64_t length;
    OK(score(&p, ADAPTIVEBC_VERTEX_SCORES, whole, N));
    OK(adaptivebc_start_plan(&p, &plan, &error));
    memset((void *)p.heads, 0xff, 2 * N * sizeof *p.heads); /* The library has its own copy. */
    OK(await(plan));

    OK(adaptivebc_describe(plan, NULL, 0, &length, &error));
    char *json = malloc(length);
    OK(adaptivebc_describe(plan, json, length, NULL, &error));
    CHECK((int64_t)strlen(json) == length - 1 && strstr(json, "\"feedback_edges\":1001,"));

    for (int i = 0; i < SHARDS; i++) OK(adaptivebc_start_shard(plan, i, SHARDS, 1, &jobs[i], &error));
    OK(await(jobs[0]));
    OK(adaptivebc_read(jobs[0], ADAPTIVEBC_PARTIAL_SUMS, NULL, 0, &length, &error));
    double *sums = calloc(length, sizeof *sums), *part = calloc(length, sizeof *part);
    for (int i = 0; i < SHARDS; i++) {
        OK(await(jobs[i]));
        OK(adaptivebc_read(jobs[i], ADAPTIVEBC_PARTIAL_SUMS, part, length, NULL, &error));
        OK(adaptivebc_release(jobs[i]));
        for (int64_t j = 0; j < length; j++) sums[j] += part[j];
    }
    OK(adaptivebc_start_finish(plan, sums, length, &finish, &error));
    OK(adaptivebc_release(plan)); /* Jobs outlive their plan's handle. */
    OK(await(finish));
    OK(adaptivebc_read(finish, ADAPTIVEBC_VERTEX_SCORES, joined, N, NULL, &error));
    OK(adaptivebc_release(finish));
    CHECK(whole[0] > 0 && near(joined, whole, N));
}

static void cancelling(void) {
    adaptivebc_problem endless = circulant(300000, 550), p = path();
    adaptivebc_job job;
    endless.engine = ADAPTIVEBC_ENGINE_SEARCH;
    OK(adaptivebc_start_scores(&endless, &job, &error));
    CHECK(adaptivebc_wait(job, 20, NULL, &error) == ADAPTIVEBC_RUNNING);
    REFUSED(adaptivebc_read(job, ADAPTIVEBC_VERTEX_SCORES, NULL, 0, NULL, &error), "not finished");
    OK(adaptivebc_cancel(job));
    CHECK(await(job) == ADAPTIVEBC_CANCELLED);
    OK(adaptivebc_release(job));

    OK(adaptivebc_start_scores(&endless, &job, &error));
    OK(adaptivebc_release(job));

    OK(adaptivebc_start_scores(&p, &job, &error));
    OK(await(job));
    OK(adaptivebc_cancel(job));
    OK(await(job));
    OK(adaptivebc_release(job));
}

static int32_t estimate(const adaptivebc_problem *problem, const adaptivebc_goal *goal, adaptivebc_job *job) {
    int32_t status = adaptivebc_start_estimate(problem, goal, job, &error);
    return status == ADAPTIVEBC_OK ? await(*job) : status;
}

static void estimates(void) {
    enum { N = 20000 };
    static double scores[N], low[N], high[N], from_one[N];
    double summary[3], top[2], total = 0;
    adaptivebc_problem p = path();
    adaptivebc_goal goal = {.size = sizeof goal, .top = 2};
    adaptivebc_job job;
    p.flags = ADAPTIVEBC_WANT_EDGES;
    OK(estimate(&p, &goal, &job));
    OK(adaptivebc_read(job, ADAPTIVEBC_ESTIMATE_SCORES, scores, 3, NULL, &error));
    OK(adaptivebc_read(job, ADAPTIVEBC_ESTIMATE_TOP, top, 2, NULL, &error));
    OK(adaptivebc_read(job, ADAPTIVEBC_ESTIMATE_SUMMARY, summary, 3, NULL, &error));
    CHECK(near(scores, (double[]){6. / 12, 8. / 12, 6. / 12}, 3) && near(top, (double[]){1, 0}, 2));
    CHECK(near(summary, (double[]){0, 0, 1}, 3));
    OK(adaptivebc_read(job, ADAPTIVEBC_TYING_TOLERANCE, summary, 1, NULL, &error));
    REFUSED(adaptivebc_read(job, ADAPTIVEBC_EDGE_SCORES, scores, 3, NULL, &error), "scores job");
    OK(adaptivebc_release(job));

    /* In a circulant all vertices score alike, and as much as one of them sends through the others. */
    p = circulant(N, 140), from_one[0] = 1, p.send = from_one;
    OK(score(&p, ADAPTIVEBC_VERTEX_SCORES, scores, N));
    for (int v = 0; v < N; v++) total += scores[v] / (N - 1) / (N - 2);
    goal = (adaptivebc_goal){.size = sizeof goal, .error = 0.2, .seed = 1};
    REFUSED(estimate(&p, &goal, &job), "vertex weights");
    p.send = NULL;
    OK(estimate(&p, &goal, &job));
    OK(adaptivebc_read(job, ADAPTIVEBC_ESTIMATE_SCORES, scores, N, NULL, &error));
    OK(adaptivebc_read(job, ADAPTIVEBC_ESTIMATE_LOW, low, N, NULL, &error));
    OK(adaptivebc_read(job, ADAPTIVEBC_ESTIMATE_HIGH, high, N, NULL, &error));
    OK(adaptivebc_read(job, ADAPTIVEBC_ESTIMATE_SUMMARY, summary, 3, NULL, &error));
    CHECK(0 < summary[0] && summary[0] <= 0.2 && summary[1] > 0 && summary[2] == 0);
    for (int v = 0; v < N; v++) CHECK(low[v] <= total && total <= high[v] && high[v] - scores[v] <= summary[0]);
    OK(adaptivebc_release(job));
}

static void bad_goals(void) {
    adaptivebc_problem p = path();
    adaptivebc_job job;
    struct {
        adaptivebc_goal known;
        int64_t added;
    } later = {{.size = sizeof later}, 0};
    OK(estimate(&p, &later.known, &job));
    later.added = 1;
    REFUSED(estimate(&p, &later.known, &job), "unknown");
    REFUSED(estimate(&p, NULL, &job), "goal is NULL");
    REFUSED(estimate(NULL, &(adaptivebc_goal){.size = sizeof later.known}, &job), "problem is NULL");
    REFUSED(estimate(&p, &(adaptivebc_goal){.size = 8}, &job), "sizeof(adaptivebc_goal)");
#define BAD_GOAL(field, words) REFUSED(estimate(&p, &(adaptivebc_goal){.size = sizeof later.known, field}, &job), words)
    BAD_GOAL(.error = NAN, "error");
    BAD_GOAL(.top = -1, "top");
    BAD_GOAL(.seconds = NAN, "seconds");
    BAD_GOAL(.confidence = 1, "confidence");
    OK(adaptivebc_start_scores(&p, &job, &error));
    OK(await(job));
    REFUSED(adaptivebc_read(job, ADAPTIVEBC_ESTIMATE_LOW, NULL, 0, NULL, &error), "estimate job");
}

/* The sizes that each revision released. What lies behind such a struct is not ours. */
static void earlier_headers(void) {
    const struct {
        size_t problem, goal;
    } released[] = {{120, 0}, {160, 48}};
    for (int revision = 1; revision <= COUNT(released); revision++) {
        struct {
            adaptivebc_problem problem;
            char beyond_problem[64];
            adaptivebc_goal goal;
            char beyond_goal[64];
        } old;
        adaptivebc_problem p = path();
        adaptivebc_goal goal = {.size = released[revision - 1].goal};
        adaptivebc_job job;
        p.size = released[revision - 1].problem;
        memset(&old, 0xff, sizeof old);
        memcpy(&old.problem, &p, p.size);
        memcpy(&old.goal, &goal, goal.size);
        SCORES(old.problem, ADAPTIVEBC_VERTEX_SCORES, 0, 4, 4, 0);
        if (goal.size > 0) {
            OK(estimate(&old.problem, &old.goal, &job));
            OK(adaptivebc_release(job));
        }
    }
    CHECK(offsetof(adaptivebc_problem, recipe) == 112 && offsetof(adaptivebc_problem, amounts) == 152);
    CHECK(offsetof(adaptivebc_goal, seed) == 40);
}

static void trips_and_decay(void) {
    adaptivebc_problem p = path();
    double scores[4];
    p.decay = 0.693147180559945309; /* Each edge halves a pair. */
    OK(score(&p, ADAPTIVEBC_VERTEX_SCORES, scores, 4));
    CHECK(near(scores, (double[]){0, 0.75, 0.75, 0}, 4));
    p.flags = ADAPTIVEBC_DIRECTED | ADAPTIVEBC_WANT_EDGES | ADAPTIVEBC_HAS_TRIPS, p.trip_count = 3;
    REFUSED(score(&p, ADAPTIVEBC_UNROUTED, scores, 1), "NULL");
    p.origins = (int32_t[]){0, 1, 3}, p.destinations = (int32_t[]){2, 3, 0}, p.amounts = (double[]){1, 10, 100};
    REFUSED(score(&p, ADAPTIVEBC_UNROUTED, scores, 1), "decay");
    p.decay = 0;
    OK(score(&p, ADAPTIVEBC_EDGE_SCORES, scores, 3));
    OK(score(&p, ADAPTIVEBC_UNROUTED, scores + 3, 1));
    CHECK(near(scores, (double[]){1, 11, 10, 100}, 4));
    SCORES(p, ADAPTIVEBC_REDONE_TASKS, 0);
    p.trip_count = -1;
    REFUSED(score(&p, ADAPTIVEBC_UNROUTED, scores, 1), "-1 trips");
}

static void zones_and_lines(void) {
    adaptivebc_problem p = path();
    p.zone_count = 1;
    REFUSED(try_path(&p), "NULL");
    p.zones = (int32_t[]){4};
    REFUSED(try_path(&p), "as a zone");
    p.zones = (int32_t[]){2};
    SCORES(p, ADAPTIVEBC_VERTEX_SCORES, 0, 2, 0, 0);

    /* Four lines in a row, but the last meets the third at the end where the second does. */
    p = path();
    p.line_ends = (int32_t[]){1, 1, 0};
    REFUSED(try_path(&p), "a length for each");
    p.lengths = (double[]){90, 0, 45}, p.line_lengths = (double[]){10, 10, 10, 10};
    SCORES(p, ADAPTIVEBC_VERTEX_SCORES, 0, 2, 0, 0);
    p.flags = ADAPTIVEBC_WANT_SUM | ADAPTIVEBC_HAS_CUTOFF, p.cutoff = 10;
    SCORES(p, ADAPTIVEBC_DISTANCES_SUM, 90, 90, 45, 45);
}

static void groups(void) {
    adaptivebc_problem p = path();
    adaptivebc_job job;
    double values[2];
    const int32_t sizes[] = {1, 2}, members[] = {1, 1, 2};
    OK(adaptivebc_start_groups(&p, 2, sizes, members, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_GROUP_SCORES, values, 2, NULL, &error));
    CHECK(near(values, (double[]){4, 2}, 2));
    OK(adaptivebc_release(job));
    OK(adaptivebc_start_prominent_group(&p, 1, 1, members + 2, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_GROUP_SCORES, values, 1, NULL, &error));
    OK(adaptivebc_read(job, ADAPTIVEBC_GROUP_MEMBERS, values + 1, 1, NULL, &error));
    CHECK(near(values, (double[]){4, 1}, 2));
    REFUSED(adaptivebc_read(job, ADAPTIVEBC_UNROUTED, values, 1, NULL, &error), "scores job");
    OK(adaptivebc_release(job));
    REFUSED(adaptivebc_start_groups(&p, 2, sizes, NULL, &job, &error), "NULL");
    REFUSED(adaptivebc_start_groups(&p, 1, (int32_t[]){-1}, members, &job, &error), "size -1");
    REFUSED(adaptivebc_start_prominent_group(&p, 1, 1, NULL, &job, &error), "NULL");
}

static void vitality(void) {
    double losses[4];
    adaptivebc_problem p = path();
    adaptivebc_job job;
    p.flags = ADAPTIVEBC_WANT_VITALITY;
    OK(score(&p, ADAPTIVEBC_LOSS_STRANDED, losses, 4));
    CHECK(near(losses, (double[]){0, 4, 4, 0}, 4));
    OK(score(&p, ADAPTIVEBC_LOSS_HARMONIC, losses, 4));
    CHECK(near(losses, (double[]){0, 5. / 3, 5. / 3, 0}, 4));
    OK(adaptivebc_start_scores(&p, &job, &error));
    OK(await(job));
    REFUSED(adaptivebc_read(job, ADAPTIVEBC_LOSS_GRAVITY, losses, 4, NULL, &error), "a decay above 0");
    OK(adaptivebc_release(job));
    REFUSED(adaptivebc_start_radius(&p, &job, &error), "flag for vitality");

    p.edge_count = 4;
    p.tails = (int32_t[]){0, 1, 2, 0};
    p.heads = (int32_t[]){1, 2, 3, 1};
    p.lengths = (double[]){1, 1, 1, 2};
    p.flags |= ADAPTIVEBC_WANT_EDGES | ADAPTIVEBC_DIRECTED;
    p.decay = 0.6931471805599453; /* halves with each unit of length */
    OK(score(&p, ADAPTIVEBC_LOSS_DETOUR, losses, 4));
    CHECK(near(losses, (double[]){3, 0, 0, 0}, 4));
    OK(score(&p, ADAPTIVEBC_LOSS_GRAVITY, losses, 4));
    CHECK(near(losses, (double[]){0.4375, 1.125, 0.875, 0}, 4));
    p.flags |= ADAPTIVEBC_WANT_SUM;
    REFUSED(adaptivebc_start_scores(&p, &job, &error), "not both");
}

static void distances(void) {
    double totals[4];
    adaptivebc_problem p = path();
    adaptivebc_job job;
    p.lengths = (double[]){1, 2, 0};
    p.flags = ADAPTIVEBC_WANT_REACHED | ADAPTIVEBC_WANT_SUM | ADAPTIVEBC_WANT_RECIPROCALS | ADAPTIVEBC_WANT_FARTHEST;
    OK(score(&p, ADAPTIVEBC_DISTANCES_SUM, totals, 4));
    CHECK(near(totals, (double[]){7, 5, 5, 5}, 4));
    OK(score(&p, ADAPTIVEBC_DISTANCES_RECIPROCALS, totals, 4));
    CHECK(near(totals, (double[]){5. / 3, 2, 5. / 6, 5. / 6}, 4));
    OK(score(&p, ADAPTIVEBC_DISTANCES_FARTHEST, totals, 4));
    CHECK(near(totals, (double[]){3, 2, 3, 3}, 4));
    p.flags = ADAPTIVEBC_WANT_REACHED | ADAPTIVEBC_DIRECTED | ADAPTIVEBC_INCOMING | ADAPTIVEBC_HAS_CUTOFF;
    p.cutoff = 2;
    OK(score(&p, ADAPTIVEBC_DISTANCES_REACHED, totals, 4));
    CHECK(near(totals, (double[]){0, 1, 1, 2}, 4));

    OK(adaptivebc_start_scores(&p, &job, &error));
    OK(await(job));
    REFUSED(adaptivebc_read(job, ADAPTIVEBC_DISTANCES_SUM, totals, 4, NULL, &error), "want that total");
    REFUSED(adaptivebc_read(job, ADAPTIVEBC_VERTEX_SCORES, totals, 4, NULL, &error), "no scores");
    OK(adaptivebc_release(job));
    REFUSED(estimate(&p, &(adaptivebc_goal){.size = sizeof(adaptivebc_goal)}, &job), "totals of distances");
    p.flags = ADAPTIVEBC_INCOMING;
    REFUSED(score(&p, ADAPTIVEBC_VERTEX_SCORES, totals, 4), "five totals");

    p.flags = ADAPTIVEBC_WANT_GRAVITY | ADAPTIVEBC_DIRECTED;
    p.receive = (double[]){0, 0.5, 0, 8};
    p.decay = 0.6931471805599453; /* halves with each unit of length */
    OK(score(&p, ADAPTIVEBC_DISTANCES_GRAVITY, totals, 4));
    CHECK(near(totals, (double[]){1.25, 2, 8, 0}, 4));
    REFUSED(adaptivebc_start_radius(&p, &job, &error), "totals of distances");

    p = path();
    OK(adaptivebc_start_diameter(&p, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_EXTREME, totals, 3, NULL, &error));
    CHECK(totals[0] == 3 && (totals[1] == 0 || totals[1] == 3));
    OK(adaptivebc_release(job));
    OK(adaptivebc_start_radius(&p, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_EXTREME, totals, 3, NULL, &error));
    CHECK(totals[0] == 2 && (totals[1] == 1 || totals[1] == 2));
    OK(adaptivebc_release(job));

    p.edge_count = 4;
    p.tails = (int32_t[]){0, 1, 0, 2};
    p.heads = (int32_t[]){1, 2, 2, 3};
    p.lengths = (double[]){1, 2, 4, 1};
    OK(adaptivebc_start_local_efficiency(&p, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_LOCAL_EFFICIENCY, totals, 4, NULL, &error));
    CHECK(near(totals, (double[]){0.5, 0.5, 1. / 6, 0}, 4));
    OK(adaptivebc_release(job));
}

/* Three lines of length 100 form a U. */
static void space_syntax(void) {
    adaptivebc_problem p = {.size = sizeof p, .vertex_count = 3, .edge_count = 2};
    p.tails = (int32_t[]){0, 1};
    p.heads = (int32_t[]){1, 2};
    p.lengths = (double[]){90, 90};
    p.flags = ADAPTIVEBC_HAS_CUTOFF;
    p.cutoff = 250;
    adaptivebc_job job;
    OK(adaptivebc_start_space_syntax(&p, &job, &error));
    REFUSED(await(job), "needs angular lines");
    OK(adaptivebc_release(job));

    double values[3];
    p.line_ends = (int32_t[]){1, 1};
    p.line_lengths = (double[]){100, 100, 100};
    OK(adaptivebc_start_space_syntax(&p, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_SEGMENT_CHOICE, values, 3, NULL, &error));
    CHECK(near(values, (double[]){0, 2, 0}, 3));
    OK(adaptivebc_read(job, ADAPTIVEBC_SEGMENT_COUNT, values, 3, NULL, &error));
    CHECK(near(values, (double[]){3, 3, 3}, 3));
    OK(adaptivebc_read(job, ADAPTIVEBC_SEGMENT_DEPTH, values, 3, NULL, &error));
    CHECK(near(values, (double[]){3, 2, 3}, 3));
    OK(adaptivebc_release(job));
}

static void load_and_histogram(void) {
    adaptivebc_problem p = path();
    adaptivebc_job job;
    double numbers[4];
    int64_t length;
    OK(adaptivebc_start_load_centrality(&p, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_LOAD_CENTRALITY, numbers, 4, NULL, &error));
    CHECK(near(numbers, (double[]){0, 4, 4, 0}, 4));
    OK(adaptivebc_release(job));

    OK(adaptivebc_start_histogram(&p, 2, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_HISTOGRAM_BINS, numbers, 4, &length, &error));
    CHECK(length == 2 && near(numbers, (double[]){0, 1}, 2));
    OK(adaptivebc_read(job, ADAPTIVEBC_HISTOGRAM_PAIRS, numbers, 4, NULL, &error));
    CHECK(near(numbers, (double[]){6, 6}, 2));
    OK(adaptivebc_release(job));
}

static void matrices(void) {
    adaptivebc_problem p = path();
    p.flags = ADAPTIVEBC_HAS_CUTOFF;
    p.cutoff = 2;
    adaptivebc_selection s = {sizeof s, 2, (int32_t[]){3, 1}, 4, NULL};
    adaptivebc_job job;
    float matrix[8];
    OK(adaptivebc_start_matrix(&p, &s, matrix, sizeof *matrix, &job, &error));
    OK(await(job));
    CHECK(memcmp(matrix, (float[]){INFINITY, 2, 1, 0, 1, 0, 1, 2}, sizeof matrix) == 0);
    REFUSED(adaptivebc_read_pairs(job, 0, 0, NULL, NULL, NULL, &error), "not a pairs job");
    OK(adaptivebc_release(job));
    REFUSED(adaptivebc_start_matrix(&p, &s, matrix, 2, &job, &error), "value_bytes");
    REFUSED(adaptivebc_start_matrix(&p, &s, NULL, 8, &job, &error), "matrix is NULL");

    int32_t sources[3], targets[3];
    double count, lengths[3];
    OK(adaptivebc_start_pairs(&p, &s, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_PAIR_COUNT, &count, 1, NULL, &error));
    OK(adaptivebc_read_pairs(job, 1, 3, sources, targets, lengths, &error));
    CHECK(count == 5 && near(lengths, (double[]){1, 1, 1}, 3));
    CHECK(memcmp(sources, (int32_t[]){3, 1, 1}, sizeof sources) == 0);
    CHECK(memcmp(targets, (int32_t[]){2, 0, 2}, sizeof targets) == 0);
    OK(adaptivebc_read_pairs(job, 5, 0, NULL, NULL, NULL, &error));
    REFUSED(adaptivebc_read_pairs(job, 3, 3, sources, targets, lengths, &error), "not 3 pairs");
    REFUSED(adaptivebc_read_pairs(job, 0, 3, sources, NULL, lengths, &error), "NULL");
    OK(adaptivebc_release(job));
    s.target_count = 3;
    REFUSED(adaptivebc_start_pairs(&p, &s, &job, &error), "NULL");
    REFUSED(adaptivebc_start_pairs(&p, NULL, &job, &error), "selection is NULL");

    int64_t bytes = 0;
    OK(adaptivebc_available_memory(&bytes, &error));
    CHECK(bytes > 0);
}

static void routes(void) {
    adaptivebc_problem p = path();
    p.flags = ADAPTIVEBC_HAS_CUTOFF;
    p.cutoff = 2;
    p.along = (double[]){10, -4, 0.5};
    adaptivebc_selection s = {sizeof s, 4, (int32_t[]){3, 1, 0, 1}, 4, NULL};
    adaptivebc_job job;
    double numbers[4];
    int32_t vertices[7];
    OK(adaptivebc_start_routes(&p, &s, 1, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_ROUTE_DISTANCES, numbers, 4, NULL, &error));
    CHECK(memcmp(numbers, (double[]){INFINITY, 0, 2, 2}, sizeof numbers) == 0);
    OK(adaptivebc_read(job, ADAPTIVEBC_ROUTE_ALONG, numbers, 4, NULL, &error));
    CHECK(memcmp(numbers, (double[]){INFINITY, 0, 6, -3.5}, sizeof numbers) == 0);
    OK(adaptivebc_read(job, ADAPTIVEBC_PATH_SIZES, numbers, 4, NULL, &error));
    CHECK(near(numbers, (double[]){0, 1, 3, 3}, 4));
    OK(adaptivebc_read_paths(job, 0, 4, vertices, 7, &error));
    CHECK(memcmp(vertices, (int32_t[]){1, 0, 1, 2, 1, 2, 3}, sizeof vertices) == 0);
    OK(adaptivebc_read_paths(job, 0, 1, NULL, 0, &error));
    REFUSED(adaptivebc_read_paths(job, 2, 2, vertices, 5, &error), "have 6 vertices");
    REFUSED(adaptivebc_read_paths(job, 2, 3, vertices, 7, &error), "not 3 rows");
    REFUSED(adaptivebc_read_paths(job, 1, 1, NULL, 7, &error), "NULL");
    OK(adaptivebc_release(job));

    s.source_count = 1;
    OK(adaptivebc_start_matrix(&p, &s, numbers, sizeof *numbers, &job, &error));
    OK(await(job));
    CHECK(memcmp(numbers, (double[]){INFINITY, -3.5, 0.5, 0}, sizeof numbers) == 0);
    OK(adaptivebc_release(job));

    s.source_count = 4;
    p.along = NULL;
    OK(adaptivebc_start_routes(&p, &s, 0, &job, &error));
    OK(await(job));
    REFUSED(adaptivebc_read(job, ADAPTIVEBC_ROUTE_ALONG, numbers, 4, NULL, &error), "has along");
    REFUSED(adaptivebc_read_paths(job, 0, 0, NULL, 0, &error), "not a routes job with paths");
    OK(adaptivebc_release(job));
}

static void nearest(void) {
    adaptivebc_problem p = path();
    adaptivebc_selection s = {sizeof s, 2, (int32_t[]){1, 3}, 3, (int32_t[]){2, 0, 3}};
    adaptivebc_job job;
    int32_t sources[4], targets[4];
    double count, lengths[4];
    OK(adaptivebc_start_nearest(&p, &s, 2, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_PAIR_COUNT, &count, 1, NULL, &error));
    OK(adaptivebc_read_pairs(job, 0, 4, sources, targets, lengths, &error));
    CHECK(count == 4 && near(lengths, (double[]){1, 1, 0, 1}, 4));
    CHECK(memcmp(sources, (int32_t[]){1, 1, 3, 3}, sizeof sources) == 0);
    CHECK(memcmp(targets, (int32_t[]){2, 0, 3, 2}, sizeof targets) == 0);
    OK(adaptivebc_release(job));
    OK(adaptivebc_start_nearest(&p, &s, 0, &job, &error));
    REFUSED(await(job), "k is 0");
    OK(adaptivebc_release(job));
}

static void select_link(void) {
    adaptivebc_problem p = path();
    adaptivebc_job job;
    OK(adaptivebc_start_select_link(&p, 0, NULL, 0, NULL, &job, &error));
    REFUSED(await(job), "needs a table of trips");
    OK(adaptivebc_release(job));

    p.flags = ADAPTIVEBC_HAS_TRIPS;
    p.trip_count = 3;
    p.origins = (int32_t[]){2, 1, 2};
    p.destinations = (int32_t[]){0, 2, 3};
    p.amounts = (double[]){5, 7, 1};
    double values[4];
    OK(adaptivebc_start_select_link(&p, 1, (int32_t[]){0}, 1, (int32_t[]){3}, &job, &error));
    OK(await(job));
    OK(adaptivebc_read(job, ADAPTIVEBC_SELECTED_AMOUNTS, values, 4, NULL, &error));
    CHECK(near(values, (double[]){5, 0, 1}, 3));
    OK(adaptivebc_read(job, ADAPTIVEBC_EDGE_SCORES, values, 4, NULL, &error));
    CHECK(near(values, (double[]){5, 5, 1}, 3));
    OK(adaptivebc_read(job, ADAPTIVEBC_VERTEX_SCORES, values, 4, NULL, &error));
    CHECK(near(values, (double[]){0, 5, 0, 0}, 4));
    OK(adaptivebc_release(job));
    REFUSED(adaptivebc_start_select_link(&p, 1, NULL, 0, NULL, &job, &error), "NULL");
}

static void questions(void) {
    OK(adaptivebc_check_size(4, 3, &error));
    REFUSED(adaptivebc_check_size(INT64_MAX, 0, &error), "vertices");

    const int32_t degrees[] = {1, 2, 1}, heads[] = {1, 0, 2, 1};
    int32_t symmetric = -1;
    OK(adaptivebc_is_symmetric(3, 4, degrees, heads, NULL, &symmetric, &error));
    CHECK(symmetric == 1);
    OK(adaptivebc_is_symmetric(3, 4, degrees, heads, (double[]){1, 1, 2, 3}, &symmetric, &error));
    CHECK(symmetric == 0);
    REFUSED(adaptivebc_is_symmetric(3, 4, NULL, heads, NULL, &symmetric, &error), "NULL");
    REFUSED(adaptivebc_is_symmetric(2, 4, degrees, heads, NULL, &symmetric, &error), "add up to 3");
}

int main(int argc, char **argv) {
    const struct {
        const char *name;
        void (*run)(void);
    } scenarios[] = {
#define SCENARIO(function) {#function, function}
        SCENARIO(options),      SCENARIO(bad_problems),    SCENARIO(later_header), SCENARIO(bad_calls),
        SCENARIO(shards),       SCENARIO(cancelling),      SCENARIO(estimates),    SCENARIO(bad_goals),
        SCENARIO(earlier_headers), SCENARIO(trips_and_decay), SCENARIO(zones_and_lines),
        SCENARIO(space_syntax), SCENARIO(load_and_histogram), SCENARIO(vitality),
        SCENARIO(groups),       SCENARIO(distances),       SCENARIO(nearest),      SCENARIO(select_link),
        SCENARIO(matrices),     SCENARIO(routes),          SCENARIO(questions)};
    for (int i = 0; argc == 2 && i < COUNT(scenarios); i++) {
        if (strcmp(argv[1], scenarios[i].name) == 0) {
            scenarios[i].run();
            return 0;
        }
    }
    fprintf(stderr, "no such scenario\n");
    return 2;
}
