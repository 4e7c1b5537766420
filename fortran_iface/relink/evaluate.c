#include "relink/evaluate.h"

#include "relink/family.h"
#include "relink/plans.h"
#include "relink/session.h"

#include <stdatomic.h>
#include <string.h>

static const size_t entries_of[DERIVATIVES] = {1, 3, 6};

/* Doubles at one point in an array of `entries`. */
static size_t point_doubles(const request *r, size_t entries) {
    return entries * (size_t)r->vectors * (r->is_complex ? 2 : 1);
}

static bool is_wanted(const request *r, int site, int derivative) {
    return r->results[site][derivative] && r->counts[site] > 0;
}

static bool site_is_wanted(const request *r, int site) {
    return is_wanted(r, site, POTENTIAL) || is_wanted(r, site, GRADIENT) || is_wanted(r, site, HESSIAN);
}

static bool count_is_sane(int64_t count, int64_t most) {
    return count >= 0 && count <= most;
}

static acefmm_status counts_check(const request *r) {
    const int64_t most_points = INT32_MAX, most_vectors = 1 << 20;
    if (count_is_sane(r->counts[SOURCES], most_points) && count_is_sane(r->counts[TARGETS], most_points) &&
        count_is_sane(r->vectors, most_vectors))
        return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_ARGUMENT,
                "%lld sources, %lld targets and %lld densities are out of range: this library takes %zu-byte "
                "integers",
                (long long)r->counts[SOURCES], (long long)r->counts[TARGETS], (long long)r->vectors,
                sizeof(integer));
}

acefmm_status request_check(const request *r) {
    TRY(counts_check(r));
    if (isnan(r->tolerance) || r->tolerance < 0)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the precision eps is %g, but must be positive", r->tolerance);
    return ACEFMM_SUCCESS;
}

static acefmm_status require_same_array(team *t, const void *array, size_t doubles, const char *what) {
    return team_require_same(t, array, array ? doubles * sizeof(double) : 0, what);
}

static acefmm_status require_same_request(team *t, const request *r) {
#define ADVICE ", but ACEFMM_RELINK_SHARED is for programs that make the same call on every rank"
    const size_t sources = (size_t)r->counts[SOURCES];
    const size_t targets = site_is_wanted(r, TARGETS) ? (size_t)r->counts[TARGETS] : 0;
    int flags = 2 * r->is_complex + r->gradient_is_negated;
    for (int site = 0; site < SITES; site++)
        for (int d = 0; d < DERIVATIVES; d++) flags = 2 * flags + is_wanted(r, site, d);
    const double scalars[] = {r->tolerance, creal(r->k), cimag(r->k), (double)r->vectors, flags};
    TRY(team_require_same(t, scalars, sizeof scalars, "the precision, zk, nd or the flags" ADVICE));
    TRY(require_same_array(t, r->points[SOURCES], 3 * sources, "the sources" ADVICE));
    TRY(require_same_array(t, r->points[TARGETS], 3 * targets, "the targets" ADVICE));
    TRY(require_same_array(t, r->charges, point_doubles(r, 1) * sources, "the charges" ADVICE));
    return require_same_array(t, r->dipoles, point_doubles(r, 3) * sources, "the dipoles" ADVICE);
#undef ADVICE
}

static double attainable(double tolerance) {
    static atomic_flag warned = ATOMIC_FLAG_INIT;
    const double loosest = 0.1;
    if (tolerance < ACEFMM_SUM_TIGHTEST && !atomic_flag_test_and_set(&warned))
        session_say("warning: a precision of %g was asked for; sums are computed to %g, the best attainable",
                    tolerance, ACEFMM_SUM_TIGHTEST);
    return MAX(ACEFMM_SUM_TIGHTEST, MIN(tolerance, loosest));
}

void request_fill(const request *r, int site, void *array, size_t entries, double value) {
    if (!array || counts_check(r) != ACEFMM_SUCCESS) return;
    double *numbers = array;
    for (size_t i = 0; i < point_doubles(r, entries) * (size_t)r->counts[site]; i++) numbers[i] = value;
}

static void results_fill(const request *r, double value) {
    for (int site = 0; site < SITES; site++)
        for (int d = 0; d < DERIVATIVES; d++)
            request_fill(r, site, r->results[site][d], entries_of[d], value);
}

/* Targets that are the sources again need no points of their own. */
static bool targets_are_sources(const request *r) {
    return r->counts[TARGETS] == r->counts[SOURCES] &&
           memcmp(r->points[TARGETS], r->points[SOURCES], 3 * sizeof(double) * r->counts[SOURCES]) == 0;
}

static plan_key key_of(const request *r) {
    plan_key key = {.k = r->k, .tolerance = attainable(r->tolerance), .at = ACEFMM_AT_SOURCES};
    key.counts[SOURCES] = r->counts[SOURCES];
    key.points[SOURCES] = r->points[SOURCES];
    if (site_is_wanted(r, TARGETS) && !targets_are_sources(r)) {
        key.at = site_is_wanted(r, SOURCES) ? ACEFMM_AT_BOTH : ACEFMM_AT_TARGETS;
        key.counts[TARGETS] = r->counts[TARGETS];
        key.points[TARGETS] = r->points[TARGETS];
    }
    return key;
}

/* The rows of the sum's results that stand before those for a site. */
static size_t rows_before(const team *t, const plan_key *key, int site) {
    return key->at == ACEFMM_AT_BOTH && site == TARGETS ? share_of(t, key->counts[SOURCES]).count : 0;
}

/* Gathers one result from the ranks' `rows` into the host's array, in the original's scaling. */
static acefmm_status deliver(team *t, const request *r, const plan_key *key, int site, int derivative,
                             const double *rows) {
    SCRATCH(scratch);
    const size_t width = point_doubles(r, entries_of[derivative]);
    const double *from = rows + width * rows_before(t, key, site);
    if (t->size > 1) {
        parcel all = {0};
        TRY(team_gather_items(t, &scratch, from, share_of(t, r->counts[site]).count, width * sizeof *from,
                              &all));
        from = all.items;
    }
    const double scale = derivative == GRADIENT && r->gradient_is_negated ? -KERNEL_SCALE : KERNEL_SCALE;
    double *to = r->results[site][derivative];
    for (size_t i = 0; i < width * (size_t)r->counts[site]; i++) to[i] = scale * from[i];
    return ACEFMM_SUCCESS;
}

static const void *own_strengths(const team *t, const request *r, const double *all, size_t entries) {
    return all ? all + point_doubles(r, entries) * share_of(t, r->counts[SOURCES]).first : NULL;
}

static acefmm_status sum_and_deliver(team *t, const request *r) {
    SCRATCH(scratch);
    const plan_key key = key_of(r);
    const int last_site = key.at == ACEFMM_AT_SOURCES ? SOURCES : TARGETS;
    const size_t row_count = rows_before(t, &key, last_site) + share_of(t, key.counts[last_site]).count;
    double *rows[DERIVATIVES] = {NULL};
    for (int d = 0; d < DERIVATIVES; d++)
        if (is_wanted(r, SOURCES, d) || is_wanted(r, TARGETS, d))
            TRY(NEW(&scratch, rows[d], row_count * point_doubles(r, entries_of[d])));

    acefmm_sum_fields fields = ACEFMM_SUM_FIELDS_INIT;
    /* The Laplace kernel is real, and takes the parts of a complex vector as two. */
    fields.vectors = (int)(r->k == 0 ? point_doubles(r, 1) : (size_t)r->vectors);
    fields.interleaved = 1;
    fields.strengths = own_strengths(t, r, r->charges, 1);
    fields.dipoles = own_strengths(t, r, r->dipoles, 3);
    fields.values = rows[POTENTIAL];
    fields.gradient = rows[GRADIENT];
    fields.hessian = rows[HESSIAN];
    TRY(plans_apply(t, &key, &fields));

    for (int site = 0; site < SITES; site++)
        for (int d = 0; d < DERIVATIVES; d++)
            if (is_wanted(r, site, d)) TRY(deliver(t, r, &key, site, d, rows[d]));
    return ACEFMM_SUCCESS;
}

acefmm_status request_evaluate(const request *r) {
    team *t = NULL;
    TRY(session_team(&t));
    TRY(request_check(r));
    TRY(require_same_request(t, r));
    const bool has_input = r->vectors > 0 && r->counts[SOURCES] > 0 && (r->charges || r->dipoles);
    if (has_input && (site_is_wanted(r, SOURCES) || site_is_wanted(r, TARGETS))) return sum_and_deliver(t, r);
    results_fill(r, 0);
    return ACEFMM_SUCCESS;
}

int request_conclude(const request *r, acefmm_status status) {
    const int ier = session_conclude(status);
    if (ier != 0) results_fill(r, NAN);
    return ier;
}

int request_run(const request *r) {
    return request_conclude(r, request_evaluate(r));
}
