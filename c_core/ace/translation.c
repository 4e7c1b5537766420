#include "ace/translation.h"

#include "ace/low_rank.h"
#include "ace/projection.h"
#include "base/rows.h"

#include <string.h>

/* What one thread needs to make one translation. */
typedef struct bench {
    translation *member;
    double complex *values;
    double *part, *work;
    low_rank factors;
} bench;

typedef struct workshop {
    const translation_design *design;
    projection projection;
    int terms, parts, grid; /* grid counts the kernel's values */
    double *distances;
    double *source_weights, *target_weights; /* for each row and column of the real matrix */
    bench *benches;
} workshop;

static acefmm_status workshop_open(pool *owner, int threads, const translation_design *design, workshop *w) {
    *w = (workshop){
        .design = design, .terms = moment_count(design->format.order), .parts = 1 + design->kernel->is_wave};
    TRY(projection_create(owner, design->format.order, &w->projection));
    w->grid = w->projection.points * w->projection.points * w->projection.points;
    TRY(NEW(owner, w->distances, w->grid));
    TRY(NEW(owner, w->source_weights, w->parts * w->terms));
    TRY(NEW(owner, w->target_weights, w->parts * w->terms));
    for (int part = 0; part < w->parts; part++)
        for (int i = 0, a[3] = {0, 0, 0}; i < w->terms; i++, moment_next(a)) {
            w->source_weights[part * w->terms + i] = design->accuracy.source_weights[a[0] + a[1] + a[2]];
            w->target_weights[part * w->terms + i] = design->accuracy.target_weights[a[0] + a[1] + a[2]];
        }
    TRY(NEW(owner, w->benches, threads));
    for (bench *b = w->benches; b < w->benches + threads; b++) {
        TRY(NEW(owner, b->values, w->grid));
        TRY(NEW(owner, b->part, w->grid));
        TRY(NEW(owner, b->work, projection_work_count(&w->projection)));
        TRY(low_rank_create(owner, w->parts * w->terms, &b->factors));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status evaluate_kernel(const workshop *w, bench *b) {
    const translation_design *d = w->design;
    const int points = w->projection.points;
    for (int i = 0; i < w->grid; i++) {
        const int node[3] = {i % points, i / points % points, i / points / points};
        double r[3];
        for (int axis = 0; axis < 3; axis++)
            r[axis] = (double)b->member->base[axis] + d->format.half_width * w->projection.nodes[node[axis]];
        w->distances[i] = norm3(r) * d->box_size;
    }
    d->kernel->evaluate(d->kernel, (size_t)w->grid, w->distances, b->values);
    for (int i = 0; i < w->grid; i++)
        if (!isfinite(creal(b->values[i]) + cimag(b->values[i])))
            return FAIL(ACEFMM_ERROR_ARGUMENT, "the kernel is not finite at r = %g", w->distances[i]);
    return ACEFMM_SUCCESS;
}

/* The weighted matrix in units of the allowed error; for a wave it is [Re -Im; Im Re]. */
static void factor(const workshop *w, bench *b) {
    const size_t terms = (size_t)w->terms, size = (size_t)b->factors.size;
    double *matrix = b->factors.matrix;
    for (int part = 0; part < w->parts; part++) {
        for (int i = 0; i < w->grid; i++)
            b->part[i] = (part ? cimag(b->values[i]) : creal(b->values[i])) / w->design->accuracy.allowed;
        projection_apply(&w->projection, b->part, matrix + (size_t)part * terms, size, b->work);
    }
    for (size_t column = terms; column < size; column++)
        for (size_t row = 0; row < terms; row++) {
            matrix[column * size + row] = -matrix[(column - terms) * size + terms + row];
            matrix[column * size + terms + row] = matrix[(column - terms) * size + row];
        }
    for (size_t column = 0; column < size; column++)
        for (size_t row = 0; row < size; row++)
            matrix[column * size + row] *= w->source_weights[column] * w->target_weights[row];
    low_rank_factor(&b->factors, sqrt(w->parts));
}

static acefmm_status store(pool *owner, const workshop *w, const bench *b, size_t row_length) {
    const precision p = w->design->precision;
    const low_rank *f = &b->factors;
    translation *made = b->member;
    made->rank = f->rank;
    made->width = (int)round_up((size_t)f->rank, (size_t)SIMD_SELECT(row_loops, p)->lanes);
    made->scale = w->design->accuracy.allowed;
    TRY(NEW_BYTES(owner, made->reduce, row_length * (size_t)made->width, real_bytes(p)));
    TRY(NEW_BYTES(owner, made->expand, row_length * (size_t)made->rank, real_bytes(p)));
    for (size_t r = 0; r < (size_t)f->rank; r++)
        for (int i = 0; i < f->size; i++) {
            const int place = i / w->terms * w->design->format.stride + i % w->terms;
            const size_t entry = r * (size_t)f->size + (size_t)i;
            real_set(p, made->reduce, (size_t)place * (size_t)made->width + r,
                     f->right[entry] / w->source_weights[i]);
            real_set(p, made->expand, r * row_length + (size_t)place, f->left[entry] / w->target_weights[i]);
        }
    return ACEFMM_SUCCESS;
}

/* The factor by which the kernel exceeds the coarser level's at the same distances in boxes, or 0 if it is
   not the same at all of them. */
static double similarity(const translation_design *d, const translation_design *coarser,
                         const int64_t base[3]) {
    enum { PROBES = 12 };
    if (d->format.order != coarser->format.order || d->format.half_width != coarser->format.half_width)
        return 0;
    const double centre = norm3((double[]){(double)base[0], (double)base[1], (double)base[2]});
    const double nearest = fmax(centre - 3.5 * d->format.half_width, 0.5),
                 farthest = centre + 3.5 * d->format.half_width;
    double r[2][PROBES];
    double complex values[2][PROBES];
    for (int i = 0; i < PROBES; i++) {
        r[0][i] = (nearest + (farthest - nearest) * i / (PROBES - 1)) * d->box_size;
        r[1][i] = r[0][i] / d->box_size * coarser->box_size;
    }
    d->kernel->evaluate(d->kernel, COUNT_OF(r) * PROBES, &r[0][0], &values[0][0]);
    const double ratio = creal(values[0][0]) / creal(values[1][0]);
    for (int i = 0; i < PROBES; i++)
        if (!(cabs(values[0][i] - ratio * values[1][i]) <= 1e-3 * d->accuracy.allowed)) return 0;
    const int top = d->format.order;
    const double stricter = d->accuracy.source_weights[top] * d->accuracy.target_weights[top] /
                            (coarser->accuracy.source_weights[top] * coarser->accuracy.target_weights[top]);
    return fabs(ratio) * coarser->accuracy.allowed * fmax(1, stricter) <= 1.3 * d->accuracy.allowed ? ratio
                                                                                                    : 0;
}

/* Takes over a member of the coarser set, if one fits. Its `made_for` keeps errors from growing down a chain.
 */
static void borrow(const translation_set *set, const translation_set *coarser, translation *member) {
    for (int i = 0; coarser && i < coarser->count; i++) {
        const translation *twin = &coarser->members[i];
        if (memcmp(twin->base, member->base, sizeof twin->base) != 0) continue;
        const double ratio = similarity(&set->design, twin->made_for, member->base);
        if (ratio == 0) return;
        *member = *twin;
        member->scale = ratio * twin->made_for->accuracy.allowed;
    }
}

static acefmm_status make_missing(pool *owner, int threads, translation_set *set) {
    SCRATCH(scratch);
    workshop w = {0};
    for (int next = 0; next < set->count;) {
        int busy = 0;
        for (; next < set->count && busy < threads; next++) {
            if (set->members[next].made_for) continue;
            if (!w.design) TRY(workshop_open(&scratch, threads, &set->design, &w));
            set->members[next].made_for = &set->design;
            w.benches[busy].member = &set->members[next];
            TRY(evaluate_kernel(&w, &w.benches[busy++]));
        }
#pragma omp parallel for num_threads(threads)
        for (int i = 0; i < busy; i++) factor(&w, &w.benches[i]);
        for (int i = 0; i < busy; i++) TRY(store(owner, &w, &w.benches[i], (size_t)set->row.length));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status translation_set_create(pool *owner, int threads, const translation_design *design,
                                     const int64_t *bases, int count, const translation_set *coarser,
                                     translation_set *set) {
    *set = (translation_set){.design = *design, .count = count};
    TRY(row_symmetry_create(owner, design->format, 1 + design->kernel->is_wave, &set->row));
    TRY(NEW(owner, set->members, count));
    for (int i = 0; i < count; i++) {
        memcpy(set->members[i].base, bases + 3 * (size_t)i, sizeof set->members[i].base);
        borrow(set, coarser, &set->members[i]);
    }
    TRY(make_missing(owner, MIN(threads, MAX(count, 1)), set));
    for (int i = 0; i < count; i++) set->widest = MAX(set->widest, set->members[i].width);
    return ACEFMM_SUCCESS;
}

static inline void orient(precision p, const row_symmetry *row, const translation *base, orientation turn,
                          void *reduce, void *expand) {
    const size_t length = (size_t)row->length, width = (size_t)base->width;
    const int *places = row->places + turn.permutation * length;
    const int8_t *signs = row->signs + turn.signs * length;
    for (size_t i = 0; i < (size_t)row->depth; i++) {
        const double factor = signs[i] * base->scale;
        for (size_t r = 0; r < width; r++)
            real_set(p, reduce, i * width + r,
                     factor * real_get(p, base->reduce, (size_t)places[i] * width + r));
    }
    for (size_t r = 0; r < (size_t)base->rank; r++)
        for (size_t i = 0; i < length; i++)
            real_set(p, expand, r * length + i,
                     signs[i] * real_get(p, base->expand, r * length + (size_t)places[i]));
}

void translation_orient(const translation_set *set, const translation *base, orientation turn, void *reduce,
                        void *expand) {
    if (set->design.precision == SINGLE)
        orient(SINGLE, &set->row, base, turn, reduce, expand);
    else
        orient(DOUBLE, &set->row, base, turn, reduce, expand);
}
