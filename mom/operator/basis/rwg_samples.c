/* The samples of RWG functions (basis/samples.h). A triangle gives three, the means of p_a times its
   barycentric coordinates. They serve the current, the charge and the rotated current of all its functions in
   the leaf, and each half of a function is a piece. */
#include "ace/moments.h"
#include "operator/basis/rwg.h"
#include "operator/basis/samples.h"
#include "operator/basis/triangle_samples.h"

#include <string.h>

typedef struct triangle_sampler {
    const sample_loops *loops;
    triangle_rule rules[MAX_ORDER + 1]; /* by order */
    uint64_t *keys;                     /* room for each function's two triangles */
} triangle_sampler;

/* A triangle's corners, in an order that does not depend on the function that it came with. */
typedef struct sorted_triangle {
    const double *corners[3];
} sorted_triangle;

static sorted_triangle triangle_of(const rwg_function *f, int side) {
    if (!f->winding[side]) side = 1 - side;
    sorted_triangle p = {{f->ends[0], f->ends[1], f->tips[side]}};
    for (int step = 0; step < 3; step++) {
        const double **pair = p.corners + step % 2, *first = pair[0];
        if (memcmp(pair[0], pair[1], 3 * sizeof(double)) <= 0) continue; /* NOLINT: any fixed order will do */
        pair[0] = pair[1];
        pair[1] = first;
    }
    return p;
}

static uint64_t triangle_key(sorted_triangle p) {
    uint64_t key = 0;
    for (int i = 0; i < 9; i++) {
        uint64_t word = 0;
        memcpy(&word, &p.corners[i / 3][i % 3], sizeof word);
        key = hash64(key + 1) ^ word;
    }
    return key;
}

/* Numbers the leaf's triangles in the order that they are first met. Returns the number of samples. */
static local_index share_triangles(const sampling *s, const leaf *members) {
    uint64_t *keys = ((const triangle_sampler *)s->state)->keys + 2 * (size_t)members->first;
    local_index count = 0;
    for (size_t p = 2 * (size_t)members->first; p < 2 * (size_t)(members->first + members->count); p++) {
        keys[count] = triangle_key(triangle_of(record_at(s->functions, p / 2), (int)(p % 2)));
        local_index found = 0;
        while (keys[found] != keys[count]) found++;
        s->pieces[p].sample = PIECE_SAMPLES * found;
        count += found == count;
    }
    return PIECE_SAMPLES * count;
}

/* The integral of f p is +-scale / 2 times the sum over the corners of (corner - tip) times their sample. */
static void link_half(const sampling *s, const rwg_function *f, int side, sorted_triangle p,
                      size_t first_link) {
    const double factor = (side ? -f->scale : f->scale) / s->unit;
    double normal[3], current[3], rotated[3];
    function_normal(f, side, normal);
    for (int c = 0; c < 3; c++) {
        for (int axis = 0; axis < 3; axis++)
            current[axis] = factor / 2 * (p.corners[c][axis] - f->tips[side][axis]);
        cross3(current, normal, rotated);
        set_link(s, s->links, first_link + c, current, factor * s->length);
        if (s->rotated) set_link(s, s->rotated, first_link + c, rotated, 0);
    }
}

static void batch_add(triangle_batch *batch, const leaf *members, sorted_triangle p) {
    for (int c = 0; c < 3; c++) {
        double t[3];
        leaf_coordinates(members, p.corners[c], t);
        for (int axis = 0; axis < 3; axis++) batch->corners[c][axis][batch->count] = t[axis];
    }
    batch->count++;
}

static void sample_triangles(const sampling *s, const leaf *members, local_index count, void *work,
                             void *samples) {
    const triangle_sampler *sampler = s->state;
    triangle_batch batch = {0};
    local_index met = 0;
    for (size_t p = 2 * (size_t)members->first; p < 2 * (size_t)(members->first + members->count); p++) {
        const rwg_function *f = record_at(s->functions, p / 2);
        const int side = (int)(p % 2);
        const sorted_triangle corners = triangle_of(f, side);
        if (f->winding[side]) link_half(s, f, side, corners, PIECE_SAMPLES * p);
        if (s->pieces[p].sample < met) continue;
        batch_add(&batch, members, corners);
        met += PIECE_SAMPLES;
        if (batch.count < sampler->loops->lanes && met < count) continue;
        const size_t start = (size_t)(met - PIECE_SAMPLES * batch.count) * moment_count(members->order);
        sampler->loops->integrate(&batch, members->order, &sampler->rules[members->order], work,
                                  real_at(s->precision, samples, start));
        batch.count = 0;
    }
}

static int pieces_each(bool with_rotated) {
    (void)with_rotated;
    return 2;
}

/* A missing half has no links, and takes the other's weights so that the two share an entry. */
static test_weights piece_weights(const void *record, int side) {
    const rwg_function *f = record;
    return f->weights[f->winding[side] ? side : 1 - side];
}

static acefmm_status prepare(pool *owner, sampling *s) {
    triangle_sampler *sampler = NULL;
    size_t nodes = 0;
    TRY(NEW(owner, sampler, 1));
    TRY(NEW(owner, sampler->keys, 2 * (size_t)s->functions->count));
    sampler->loops = SIMD_SELECT(sample_loops, s->precision);
    for (int order = 0; order <= s->most_order; order++) {
        TRY(triangle_rule_create(owner, order + 1, &sampler->rules[order]));
        nodes = MAX(nodes, (size_t)sampler->rules[order].count);
    }
    s->state = sampler;
    s->work_bytes = nodes * 3 * (s->most_order + 1) * sampler->loops->lanes * real_bytes(s->precision);
    return ACEFMM_SUCCESS;
}

const sample_operations rwg_samples = {.may_be_short = true,
                                       .pieces_each = pieces_each,
                                       .piece_weights = piece_weights,
                                       .prepare = prepare,
                                       .number = share_triangles,
                                       .sample = sample_triangles};
