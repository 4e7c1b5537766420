/* The samples of functions given by points (basis/samples.h). Each has its own: the moments of its current,
   of its charge and, for M, of its rotated current. Its links only pick those out. */
#include "ace/moments.h"
#include "operator/basis/points.h"
#include "operator/basis/samples.h"

#include <string.h>

/* A function's samples, in their order. */
enum { CURRENT = 0, CHARGE = 3, ROTATED = 4, MOST_SAMPLES = 7 };

/* The first sample of each piece. That of the charge overlaps the current's, so as to end with the charge. */
enum { CURRENT_PIECE, CHARGE_PIECE, ROTATED_PIECE, MOST_PIECES };
static const int piece_starts[MOST_PIECES] = {CURRENT, CHARGE + 1 - PIECE_SAMPLES, ROTATED};

static int pieces_each(bool with_rotated) {
    return with_rotated ? MOST_PIECES : ROTATED_PIECE;
}

static int samples_each(const sampling *s) {
    return s->rotated ? MOST_SAMPLES : ROTATED;
}

static test_weights piece_weights(const void *record, int which) {
    (void)which;
    return ((const point_function *)record)->weights;
}

/* The workspace holds the polynomials at a point, and after them a function's samples. */
static acefmm_status prepare(pool *owner, sampling *s) {
    (void)owner;
    s->work_bytes = (1 + MOST_SAMPLES) * sizeof(double) * moment_count(s->most_order);
    return ACEFMM_SUCCESS;
}

static local_index number_samples(const sampling *s, const leaf *members) {
    piece *p = s->pieces + (size_t)members->first * s->pieces_each;
    for (local_index i = 0; i < members->count; i++)
        for (int j = 0; j < pieces_each(s->rotated); j++) p++->sample = i * samples_each(s) + piece_starts[j];
    return members->count * samples_each(s);
}

static void link_function(const sampling *s, size_t function) {
    const size_t first = function * s->pieces_each * PIECE_SAMPLES;
    const double axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, none[3] = {0, 0, 0};
    for (int axis = 0; axis < 3; axis++) {
        set_link(s, s->links, first + axis, axes[axis], 0);
        if (s->rotated) set_link(s, s->rotated, first + ROTATED_PIECE * PIECE_SAMPLES + axis, axes[axis], 0);
    }
    set_link(s, s->links, first + CHARGE_PIECE * PIECE_SAMPLES + CHARGE - piece_starts[CHARGE_PIECE], none,
             1);
}

static void sample_points(const sampling *s, const leaf *members, local_index count, void *work,
                          void *samples) {
    const size_t terms = moment_count(members->order), reals = terms * samples_each(s);
    double *polynomials = work, *sums = polynomials + terms;
    (void)count;
    for (local_index i = 0; i < members->count; i++) {
        const point_function *f = record_at(s->functions, members->first + i);
        memset(sums, 0, reals * sizeof *sums);
        for (const function_point *p = f->points; p < f->points + f->count; p++) {
            const double strengths[MOST_SAMPLES] = {p->current[0],         p->current[1], p->current[2],
                                                    p->charge * s->length, p->rotated[0], p->rotated[1],
                                                    p->rotated[2]};
            double t[3];
            leaf_coordinates(members, p->position, t);
            moment_basis(members->order, t, polynomials);
            for (int row = 0; row < samples_each(s); row++)
                for (size_t a = 0; a < terms; a++) sums[row * terms + a] += strengths[row] * polynomials[a];
        }
        for (size_t r = 0; r < reals; r++) real_set(s->precision, samples, i * reals + r, sums[r] / s->unit);
        link_function(s, members->first + i);
    }
}

const sample_operations point_samples = {.pieces_each = pieces_each,
                                         .piece_weights = piece_weights,
                                         .prepare = prepare,
                                         .number = number_samples,
                                         .sample = sample_points};
