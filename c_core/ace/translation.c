#include "ace/translation.h"

#include "ace/low_rank.h"
#include "ace/projection.h"
#include "base/rows.h"

#include <string.h>

/* |k| times the box size under which the pieces are cheaper apart, and their shares of the error then. */
static const double splitting_size = 1.0;
static const double piece_shares[] = {[REAL_PART] = 0.92, [IMAGINARY_PART] = 0.39, [BOTH_PARTS] = 1};

static double allowed_for(const translation_design *d, kernel_piece piece) {
    return d->accuracy.allowed * (d->kernel->is_wave ? piece_shares[piece] : 1);
}

static double complex piece_of(double complex value, kernel_piece piece) {
    return CMPLX(piece == IMAGINARY_PART ? 0 : creal(value), piece == REAL_PART ? 0 : cimag(value));
}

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
    int *degrees; /* of the terms */
    bench *benches;
} workshop;

static acefmm_status workshop_open(pool *owner, int threads, const translation_design *design, workshop *w) {
    *w = (workshop){
        .design = design, .terms = moment_count(design->format.order), .parts = 1 + design->kernel->is_wave};
    TRY(projection_create(owner, design->format.order, &w->projection));
    w->grid = w->projection.points * w->projection.points * w->projection.points;
    TRY(NEW(owner, w->distances, w->grid));
    TRY(NEW(owner, w->degrees, w->terms));
    for (int i = 0, a[3] = {0, 0, 0}; i < w->terms; i++, moment_next(a)) w->degrees[i] = a[0] + a[1] + a[2];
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

/* Leaves the weighted real and imaginary parts, in units of the allowed error, in the factors' `left`. Adds
   the squares of their entries to the higher of the two degrees. */
static void project(const workshop *w, bench *b, double *squares) {
    const translation_accuracy *accuracy = &w->design->accuracy;
    const double allowed = allowed_for(w->design, b->member->piece);
    double *entry = b->factors.left;
    for (int part = 0; part < b->member->parts; part++) {
        for (int i = 0; i < w->grid; i++)
            b->part[i] = (part ? cimag(b->values[i]) : creal(b->values[i])) / allowed;
        if (part == 0 && b->member->piece == IMAGINARY_PART)
            memset(entry, 0, (size_t)w->terms * (size_t)w->terms * sizeof *entry);
        else
            projection_apply(&w->projection, b->part, entry, (size_t)w->terms, b->work);
        for (int column = 0; column < w->terms; column++)
            for (int degree = 0, row = 0; row < w->terms; degree++) {
                const double weight =
                    accuracy->source_weights[w->degrees[column]] * accuracy->target_weights[degree];
                const int end = moment_count(degree);
                double sum = 0;
                for (; row < end; row++) sum += square(*entry++ *= weight);
                squares[MAX(degree, w->degrees[column])] += sum;
            }
    }
}

/* Drops the orders that this offset can do without, and factors the rest: for a wave, as [Re -Im; Im Re]. */
static void factor(const workshop *w, bench *b) {
    double squares[MAX_ORDER + 1] = {0}, dropped = 0;
    int order = w->design->format.order;
    project(w, b, squares);
    while (order > 0 && dropped + squares[order] < 0.6) dropped += squares[order--];
    const size_t all = (size_t)w->terms, kept = (size_t)moment_count(order),
                 size = kept * (size_t)b->member->parts;
    for (size_t column = 0; column < size; column++)
        for (size_t half = 0; half < (size_t)b->member->parts; half++) {
            const double *from = b->factors.left + ((half ^ column / kept) * all + column % kept) * all;
            for (size_t row = 0; row < kept; row++)
                b->factors.matrix[column * size + half * kept + row] =
                    half < column / kept ? -from[row] : from[row];
        }
    b->member->terms = (int)kept;
    b->factors.size = (int)size;
    low_rank_factor(&b->factors, sqrt(b->member->parts * (1 - dropped)));
}

static acefmm_status store(pool *owner, const workshop *w, const bench *b) {
    const precision p = w->design->precision;
    const translation_accuracy *accuracy = &w->design->accuracy;
    const size_t lanes = (size_t)SIMD_SELECT(row_loops, p)->lanes, terms = (size_t)b->member->terms;
    const size_t rank = (size_t)b->factors.rank, size = (size_t)b->factors.size;
    const size_t width = round_up(rank, lanes), length = round_up(terms, lanes);
    translation *made = b->member;
    made->rank = (int)rank;
    made->width = (int)width;
    made->length = (int)length;
    made->scale = allowed_for(w->design, made->piece);
    TRY(NEW_BYTES(owner, made->reduce, size * width, real_bytes(p)));
    TRY(NEW_BYTES(owner, made->expand, (size_t)b->member->parts * rank * length, real_bytes(p)));
    for (size_t r = 0; r < rank; r++)
        for (size_t i = 0; i < size; i++) {
            const int degree = w->degrees[i % terms];
            real_set(p, made->reduce, i * width + r,
                     b->factors.right[r * size + i] / accuracy->source_weights[degree]);
            real_set(p, made->expand, (i / terms * rank + r) * length + i % terms,
                     b->factors.left[r * size + i] / accuracy->target_weights[degree]);
        }
    return ACEFMM_SUCCESS;
}

/* The factor by which the kernel exceeds the coarser level's at the same distances in boxes, or 0 if it is
   not the same at all of them. */
static double similarity(const translation_design *d, const translation *twin) {
    enum { PROBES = 12 };
    const translation_design *coarser = twin->made_for;
    const int64_t *base = twin->base;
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
    const double ratio = creal(piece_of(values[0][0], twin->piece) / piece_of(values[1][0], twin->piece));
    for (int i = 0; i < PROBES; i++)
        if (!(cabs(piece_of(values[0][i] - ratio * values[1][i], twin->piece)) <= 1e-3 * d->accuracy.allowed))
            return 0;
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
        if (twin->piece != member->piece || memcmp(twin->base, member->base, sizeof twin->base) != 0)
            continue;
        const double ratio = similarity(&set->design, twin);
        if (ratio == 0) return;
        *member = *twin;
        member->scale = ratio * allowed_for(twin->made_for, twin->piece);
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
        for (int i = 0; i < busy; i++) TRY(store(owner, &w, &w.benches[i]));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status translation_set_create(pool *owner, int threads, const translation_design *design,
                                     const int64_t *bases, int count, const translation_set *coarser,
                                     translation_set *set) {
    const bool is_wave = design->kernel->is_wave;
    const int pieces = is_wave && cabs(design->kernel->k) * design->box_size < splitting_size ? 2 : 1;
    *set = (translation_set){.design = *design, .pieces = pieces, .count = count * pieces};
    TRY(term_symmetry_create(owner, design->format.order, &set->symmetry));
    TRY(NEW(owner, set->members, set->count));
    for (int i = 0; i < set->count; i++) {
        translation *member = &set->members[i];
        memcpy(member->base, bases + 3 * (size_t)(i / pieces), sizeof member->base);
        member->piece = is_wave && pieces == 1 ? BOTH_PARTS : i % pieces ? IMAGINARY_PART : REAL_PART;
        member->parts = member->piece == REAL_PART ? 1 : 2;
        borrow(set, coarser, member);
    }
    TRY(make_missing(owner, MIN(threads, MAX(count, 1)), set));
    for (int i = 0; i < set->count; i++)
        set->widest = MAX(set->widest, set->members[i].parts * set->members[i].width);
    return ACEFMM_SUCCESS;
}

static inline void orient(precision p, const translation_set *set, const translation *base, orientation turn,
                          void *reduce, void *expand) {
    const size_t terms = (size_t)base->terms, length = (size_t)base->length, width = (size_t)base->width;
    const int *places = set->symmetry.places + (size_t)turn.permutation * (size_t)set->symmetry.terms;
    const int8_t *signs = set->symmetry.signs + (size_t)turn.signs * (size_t)set->symmetry.terms;
    for (size_t first = 0; first < (size_t)base->parts * terms; first += terms)
        for (size_t i = 0; i < terms; i++) {
            const double factor = signs[i] * base->scale;
            const size_t to = (first + i) * width, from = (first + (size_t)places[i]) * width;
            for (size_t r = 0; r < width; r++)
                real_set(p, reduce, to + r, factor * real_get(p, base->reduce, from + r));
        }
    for (size_t first = 0; first < (size_t)base->parts * (size_t)base->rank * length; first += length)
        for (size_t i = 0; i < length; i++)
            real_set(p, expand, first + i,
                     i < terms ? signs[i] * real_get(p, base->expand, first + (size_t)places[i]) : 0);
}

void translation_orient(const translation_set *set, const translation *base, orientation turn, void *reduce,
                        void *expand) {
    if (set->design.precision == SINGLE)
        orient(SINGLE, set, base, turn, reduce, expand);
    else
        orient(DOUBLE, set, base, turn, reduce, expand);
}
