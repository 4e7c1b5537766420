#include "relink/plans.h"

#include "relink/session.h"

#include <omp.h>
#include <pthread.h>
#include <string.h>

enum { MOST_PLANS = 8, DEFAULT_MEGABYTES = 1000 };

typedef struct plan {
    struct plan *older;
    pool memory;
    plan_key key; /* with its own copy of the points */
    int threads;
    double bytes; /* on the rank that has most, so that all ranks forget a plan together */
    acefmm_sum *sum;
} plan;

/* A plan leaves its shelf while it is in use, so no two threads have the same one. */
typedef struct shelf {
    pthread_mutex_t lock;
    plan *newest;
} shelf;

static shelf local_shelf = {.lock = PTHREAD_MUTEX_INITIALIZER};
static shelf shared_shelf = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* Takes over the text of a failure in libacefmm, which keeps its own. */
static acefmm_status relayed(acefmm_status status) {
    return status == ACEFMM_SUCCESS ? status : FAIL(status, "%s", acefmm_error_message());
}

static size_t point_bytes(const plan_key *key, int site) {
    return 3 * sizeof(double) * (size_t)key->counts[site];
}

static bool keys_match(const plan_key *a, const plan_key *b) {
    if (a->k != b->k || a->tolerance != b->tolerance || a->at != b->at) return false;
    for (int site = 0; site < SITES; site++) {
        if (a->counts[site] != b->counts[site]) return false;
        if (a->counts[site] > 0 && memcmp(a->points[site], b->points[site], point_bytes(a, site)) != 0)
            return false;
    }
    return true;
}

/* Destroys a plan and those older than it. */
static void plans_destroy(plan *p) {
    while (p) {
        plan *older = p->older;
        acefmm_sum_destroy(&p->sum);
        pool_release(&p->memory);
        p = older;
    }
}

static plan *shelf_take(shelf *s, const plan_key *key, int threads) {
    pthread_mutex_lock(&s->lock);
    plan **link = &s->newest;
    while (*link && !((*link)->threads == threads && keys_match(&(*link)->key, key))) link = &(*link)->older;
    plan *found = *link;
    if (found) {
        *link = found->older;
        found->older = NULL;
    }
    pthread_mutex_unlock(&s->lock);
    return found;
}

/* Puts `latest`, unless it is null, on the shelf whatever its size, and forgets the plans beyond `limit`. */
static void shelf_put(shelf *s, plan *latest, double limit) {
    pthread_mutex_lock(&s->lock);
    if (latest) {
        latest->older = s->newest;
        s->newest = latest;
    }
    plan **link = &s->newest;
    double bytes = 0;
    for (int kept = 0; *link && kept < MOST_PLANS; kept++, link = &(*link)->older) {
        bytes += (*link)->bytes;
        if (bytes > limit && *link != latest) break;
    }
    plan *forgotten = *link;
    *link = NULL;
    pthread_mutex_unlock(&s->lock);
    plans_destroy(forgotten);
}

static acefmm_status key_copy(pool *owner, const plan_key *key, plan_key *copy) {
    *copy = *key;
    for (int site = 0; site < SITES; site++) {
        double *points = NULL;
        TRY(NEW(owner, points, 3 * key->counts[site]));
        if (key->counts[site] > 0) memcpy(points, key->points[site], point_bytes(key, site));
        copy->points[site] = points;
    }
    return ACEFMM_SUCCESS;
}

/* FMM3D leaves out pairs closer than this, which rounding could have moved apart. */
static double coincidence_distance(const plan_key *key) {
    double edge = 0;
    for (int axis = 0; axis < 3; axis++) {
        double low = key->points[SOURCES][axis], high = low;
        for (int site = 0; site < SITES; site++)
            for (int64_t i = 0; i < key->counts[site]; i++) {
                const double x = key->points[site][3 * i + axis];
                if (!isfinite(x)) return 0; /* the sum will name the point */
                low = MIN(low, x);
                high = MAX(high, x);
            }
        edge = MAX(edge, high - low);
    }
    return 0x1p-51 * edge;
}

static int bits_of(const acefmm_sum_fields *f) {
    return (f->strengths ? ACEFMM_FIELD_STRENGTHS : 0) | (f->dipoles ? ACEFMM_FIELD_DIPOLES : 0) |
           (f->values ? ACEFMM_FIELD_VALUES : 0) | (f->gradient ? ACEFMM_FIELD_GRADIENT : 0) |
           (f->hessian ? ACEFMM_FIELD_HESSIAN : 0);
}

static acefmm_status sum_create(const team *t, plan *p, const acefmm_sum_fields *fields) {
    const plan_key *key = &p->key;
    const acefmm_kernel kernel = key->k == 0 ? acefmm_laplace() : acefmm_helmholtz(key->k);
    const share sources = share_of(t, key->counts[SOURCES]), targets = share_of(t, key->counts[TARGETS]);
    acefmm_sum_problem problem = ACEFMM_SUM_PROBLEM_INIT;
    problem.kernels = &kernel;
    problem.sources = key->points[SOURCES] + 3 * sources.first;
    problem.targets = key->points[TARGETS] + 3 * targets.first;
    problem.source_count = (int64_t)sources.count;
    problem.target_count = (int64_t)targets.count;
    problem.at = key->at;
    problem.fields = bits_of(fields);
    problem.vectors = fields->vectors;
    problem.coincidence = coincidence_distance(key);
    acefmm_options options = ACEFMM_OPTIONS_INIT;
    options.tolerance = key->tolerance;
    options.time_sign = -1;
    const int comm = t->size > 1 ? ACEFMM_COMM_WORLD : ACEFMM_COMM_NONE;
    return relayed(acefmm_sum_create_problem(&p->sum, &problem, &options, comm));
}

/* Leaves in *made whatever there is to destroy, also on failure. */
static acefmm_status plan_create(team *t, const plan_key *key, int threads, const acefmm_sum_fields *fields,
                                 plan **made) {
    pool memory = {0};
    plan *p = NULL;
    TRY(NEW(&memory, p, 1));
    *p = (plan){.memory = memory, .threads = threads};
    *made = p;
    TRY(key_copy(&p->memory, key, &p->key));
    TRY(team_check(t));
    return sum_create(t, p, fields);
}

/* An apply may plan again or widen its buffers, so the size is taken after each. */
static acefmm_status plan_apply(team *t, plan *p, const acefmm_sum_fields *fields) {
    acefmm_sum_info info = {.size = sizeof info};
    TRY(relayed(acefmm_sum_apply_fields(p->sum, fields)));
    TRY(relayed(acefmm_sum_get_info(p->sum, &info)));
    p->bytes = (double)info.bytes + (double)(point_bytes(&p->key, SOURCES) + point_bytes(&p->key, TARGETS));
    return team_reduce(t, REDUCE_MAX, &p->bytes, 1);
}

acefmm_status plans_apply(team *t, const plan_key *key, const acefmm_sum_fields *fields) {
    double limit = 1e6 * session_setting("ACEFMM_RELINK_CACHE_MB", DEFAULT_MEGABYTES);
    TRY(team_reduce(t, REDUCE_MIN, &limit, 1));
    shelf *s = t->size > 1 ? &shared_shelf : &local_shelf;
    /* A plan keeps its thread count. Ranks may differ in theirs, so shared plans are not told apart by it. */
    const int threads = t->size > 1 ? 0 : omp_in_parallel() ? 1 : omp_get_max_threads();

    plan *p = shelf_take(s, key, threads);
    const bool is_new = !p;
    acefmm_status status = ACEFMM_SUCCESS;
    if (is_new) {
        shelf_put(s, NULL, limit);
        status = plan_create(t, key, threads, fields, &p);
    }
    if (status == ACEFMM_SUCCESS) status = plan_apply(t, p, fields);
    if (status == ACEFMM_SUCCESS && session_setting("ACEFMM_RELINK_VERBOSE", 0) > 0)
        session_say("%s plan of %.1f MB for %lld sources, on %d rank%s", is_new ? "new" : "kept",
                    1e-6 * p->bytes, (long long)key->counts[SOURCES], t->size, t->size > 1 ? "s" : "");
    status = team_conclude(t, status);
    if (status == ACEFMM_SUCCESS && limit > 0)
        shelf_put(s, p, limit);
    else
        plans_destroy(p);
    return status;
}
