#include "api/problem.h"
#include "base/options.h"

#include <inttypes.h>

local_index labels_find(const labels *l, global_index number) {
    if (l->listed.count) return numbering_find(&l->listed, number);
    return number >= l->first && number - l->first < l->count ? (local_index)(number - l->first) : -1;
}

size_t first_not_finite(const double *values, size_t count) {
    size_t i = 0;
    while (i < count && isfinite(values[i])) i++;
    return i;
}

static acefmm_status check_settings(const acefmm_rwg_problem *g) {
    if (g->index_base != 0 && g->index_base != 1)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "index_base is %d, but must be 0 or 1", g->index_base);
    if (g->index_bytes != sizeof(int32_t) && g->index_bytes != sizeof(int64_t))
        return FAIL(ACEFMM_ERROR_ARGUMENT, "index_bytes is %d, but must be 4 or 8", g->index_bytes);
    if (g->basis_kind < ACEFMM_BASIS_PAIRS || g->basis_kind > ACEFMM_BASIS_POINTS)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "basis_kind is %d, which is none of ACEFMM_BASIS_*",
                    g->basis_kind);
    if (!g->distributed && (g->node_numbers || g->triangle_numbers || g->unknown_numbers))
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "global numbers were given, but only the distributed form takes them");
    if (g->basis_kind == ACEFMM_BASIS_POINTS && (g->weights_per_triangle || g->triangle_count))
        return FAIL(ACEFMM_ERROR_ARGUMENT, "a basis given by points has no triangles, nor weights for them");
    if ((g->node_count > 0 && !g->nodes) || (g->triangle_count > 0 && !g->triangles) ||
        (g->unknown_count > 0 && !g->basis))
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "the mesh is missing: nodes, triangles or basis is a null pointer");
    return ACEFMM_SUCCESS;
}

static acefmm_status labels_read(pool *owner, const char *noun, int64_t count, const int64_t *numbers,
                                 int base, labels *l) {
    if (count < 0 || count > INT32_MAX / 2)
        return FAIL(count < 0 ? ACEFMM_ERROR_ARGUMENT : ACEFMM_ERROR_LIMIT,
                    "the %s count is %" PRId64 ", but one rank takes from 0 to %d", noun, count,
                    INT32_MAX / 2);
    *l = (labels){.noun = noun, .count = (local_index)count, .first = base};
    for (local_index i = 0, position = 0; numbers && i < count; i++) {
        if (numbers[i] < base)
            return FAIL(ACEFMM_ERROR_MESH, "the %s number %" PRId64 " is under %d", noun, numbers[i], base);
        TRY(numbering_add(owner, &l->listed, numbers[i], &position));
        if (position != i)
            return FAIL(ACEFMM_ERROR_MESH, "the %s number %" PRId64 " is given twice", noun, numbers[i]);
    }
    return ACEFMM_SUCCESS;
}

/* An array of the host, with `width` doubles for each item. */
typedef struct host_array {
    const char *name;
    const void *values;
    const labels *items;
    size_t width;
} host_array;

static acefmm_status check_array(team *t, const problem *p, host_array a) {
    const size_t count = a.values ? a.items->count * a.width : 0, bad = first_not_finite(a.values, count);
    if (bad < count)
        return FAIL(a.items == &p->nodes ? ACEFMM_ERROR_MESH : ACEFMM_ERROR_ARGUMENT,
                    "the %s of %s %" PRId64 " is not finite (NaN or infinite)", a.name, a.items->noun,
                    label_of(a.items, (local_index)(bad / a.width)));
    if (p->given.distributed) return ACEFMM_SUCCESS;
    return team_require_same(t, a.values, count * sizeof(double),
                             a.items == &p->nodes ? "the nodes" : "the scales or the arrays of weights");
}

static acefmm_status check_arrays(team *t, const problem *p) {
    const acefmm_rwg_problem *g = &p->given;
    const labels *weighted = g->weights_per_triangle ? &p->triangles : &p->unknowns;
    const host_array arrays[] = {
        {"position", g->nodes, &p->nodes, 3},    {"scale", g->scales, &p->unknowns, 1},
        {"l_weight", g->l_weights, weighted, 2}, {"m_weight", g->m_weights, weighted, 2},
        {"k_weight", g->k_weights, weighted, 2}, {"current", g->currents, &p->nodes, 3},
        {"charge", g->charges, &p->nodes, 1},    {"normal", g->normals, &p->nodes, 3}};
    for (size_t a = 0; a < COUNT_OF(arrays); a++) TRY(check_array(t, p, arrays[a]));
    return ACEFMM_SUCCESS;
}

/* Weights are kept as float, so they must lie well within its range of 1e38. */
static const double least_weight = 1e-30, largest_weight = 1e30;

static acefmm_status check_weights(const char *name, const acefmm_complex *weights, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const double size = fabs(creal(weights[i])) + fabs(cimag(weights[i]));
        if (!isfinite(size)) return FAIL(ACEFMM_ERROR_ARGUMENT, "%s is not finite (NaN or infinite)", name);
        if (size != 0 && (size < least_weight || size > largest_weight))
            return FAIL(ACEFMM_ERROR_LIMIT, "%s has the size %g, but must be 0 or lie between 1e-30 and 1e30",
                        name, size);
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status check_all_weights(const problem *p) {
    const acefmm_rwg_problem *g = &p->given;
    const size_t count = g->weights_per_triangle ? p->triangles.count : p->unknowns.count;
    TRY(check_weights("l_weight", g->l_weights ? g->l_weights : &g->l_weight, g->l_weights ? count : 1));
    TRY(check_weights("m_weight", g->m_weights ? g->m_weights : &g->m_weight, g->m_weights ? count : 1));
    return check_weights("k_weight", g->k_weights ? g->k_weights : &g->k_weight, g->k_weights ? count : 1);
}

static size_t basis_length(const problem *p) {
    const size_t unknowns = p->unknowns.count;
    if (unknowns == 0) return 0;
    switch (p->given.basis_kind) {
    case ACEFMM_BASIS_PAIRS:
        return 2 * unknowns;
    case ACEFMM_BASIS_EDGES:
        return 4 * unknowns;
    case ACEFMM_BASIS_POINTS:
        return unknowns + 1;
    default:
        return 3 * (size_t)p->triangles.count;
    }
}

static acefmm_status check_agreement(team *t, const problem *p) {
    const acefmm_rwg_problem *g = &p->given;
    const int form[] = {g->distributed != 0, g->index_base, g->without_length != 0,
                        g->basis_kind == ACEFMM_BASIS_POINTS};
    const double complex weights[] = {g->l_weight, g->m_weight, g->k_weight};
    TRY(team_require_same(t, form, sizeof form, "the form of the problem"));
    TRY(team_require_same(t, &g->k, sizeof g->k, "the wavenumber k"));
    TRY(team_require_same(t, weights, sizeof weights, "the weights"));
    if (g->distributed) return ACEFMM_SUCCESS;
    const int64_t sizes[] = {g->node_count, g->triangle_count, g->unknown_count, g->basis_kind,
                             g->weights_per_triangle != 0};
    TRY(team_require_same(t, sizes, sizeof sizes, "the sizes of the mesh"));
    TRY(team_require_same(t, g->triangles, 3 * (size_t)g->triangle_count * g->index_bytes, "the triangles"));
    return team_require_same(t, g->basis, basis_length(p) * g->index_bytes, "the basis");
}

/* Numbers the unknowns through the ranks, and finds the largest record of any. */
static acefmm_status count_over_ranks(team *t, problem *p) {
    SCRATCH(scratch);
    const global_index mine[2] = {p->unknowns.count, (global_index)p->record_bytes};
    global_index(*all)[2] = NULL, total = 0;
    TRY(NEW(&scratch, all, t->size));
    TRY(team_gather(t, mine, sizeof mine, all));
    for (int rank = 0; rank < t->size; rank++) {
        if (rank < t->rank && p->given.distributed) p->unknowns.first += all[rank][0];
        total += all[rank][0];
        p->record_bytes = MAX(p->record_bytes, (size_t)all[rank][1]);
    }
    return total > 0 ? ACEFMM_SUCCESS : FAIL(ACEFMM_ERROR_MESH, "the mesh is missing: there are no unknowns");
}

acefmm_status problem_read(team *t, pool *owner, const acefmm_rwg_problem *given, problem *p) {
    *p = (problem){.given = ACEFMM_RWG_PROBLEM_INIT};
    const acefmm_rwg_problem *g = &p->given;
    if (!given) return FAIL(ACEFMM_ERROR_ARGUMENT, "the problem is a null pointer");
    TRY(sized_struct_read(given, &p->given, sizeof p->given, "acefmm_rwg_problem"));
    TRY(check_settings(g));
    TRY(labels_read(owner, "node", g->node_count, g->node_numbers, g->index_base, &p->nodes));
    TRY(labels_read(owner, "triangle", g->triangle_count, g->triangle_numbers, g->index_base, &p->triangles));
    TRY(labels_read(owner, "unknown", g->unknown_count, g->unknown_numbers, g->index_base, &p->unknowns));
    p->reader = g->basis_kind == ACEFMM_BASIS_POINTS ? &point_reader : &table_reader;
    TRY(p->reader->measure(p));
    TRY(check_agreement(t, p));
    TRY(count_over_ranks(t, p));
    TRY(check_arrays(t, p));
    return check_all_weights(p);
}

test_weights problem_weights(const problem *p, local_index position) {
    const acefmm_rwg_problem *g = &p->given;
    return (test_weights){(float complex)(g->l_weights ? g->l_weights[position] : g->l_weight),
                          (float complex)(g->m_weights ? g->m_weights[position] : g->m_weight),
                          (float complex)(g->k_weights ? g->k_weights[position] : g->k_weight)};
}

acefmm_status problem_unknowns(pool *owner, const problem *p, local_index first, local_index count,
                               unknown_set *unknowns) {
    void *records = NULL;
    *unknowns = (unknown_set){.first = first, .functions = {p->reader->basis, p->record_bytes, NULL, count}};
    TRY(NEW_BYTES(owner, records, count, p->record_bytes));
    TRY(NEW(owner, unknowns->tags, count));
    unknowns->functions.records = records;
    for (local_index i = 0; i < count; i++) {
        unknowns->tags[i].number = label_of(&p->unknowns, first + i);
        unknowns->tags[i].scale = p->given.scales ? p->given.scales[first + i] : 1;
        unknowns->tags[i].sides[0] = unknowns->tags[i].sides[1] = -1;
    }
    return p->reader->read(p, unknowns, records);
}
