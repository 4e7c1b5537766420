/* Each mistake is a *model*: the terms by which the host's entries would then be fitted. The models are tried
   under both time signs and under each reading, and each may have a constant factor besides. */
#include "api/near_causes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The numbers of this file are chosen, not fitted. tests/operator/mismatch.c holds the cases that they must
   tell apart. */

/* A later model must leave half the misfit of an earlier one, and gain more than it could by fitting the
   host's quadrature. If it leaves a tenth, any gain over the error of the integrals will do. */
static const double better_share = 0.5, least_gain = 5e-3, far_better_share = 0.1;

/* Several free terms fit much else to this misfit, such as another k, so they must do better. A factor alone
   that leaves more is named with a caution. */
static const double loose_misfit = 0.08;

/* A factor is worth naming if it is this far from one, and farther than the misfit that it leaves. */
static const double least_factor = 0.01;

/* Terms that are integrated, and then those that follow from TERM_OWN. */
typedef enum term {
    TERM_OWN,
    TERM_SWAPPED,
    TERM_OPERATOR,                          /* L, M and K with unit weights */
    TERM_IMAGE = TERM_OPERATOR + OPERATORS, /* of the source in the planes x, y and z = 0 */
    TERM_CONJUGATE = TERM_IMAGE + 3,
    TERM_WITH_LENGTHS,
    TERM_WITHOUT_LENGTHS,
    TERM_BY_DISTANCE,
    TERM_SIGNED, /* with the sign that suits each of the host's entries */
    TERMS
} term;

typedef struct model {
    int mismatch;
    int count;
    term terms[OPERATORS];
    const char *text; /* null if the factor or the weights say it all */
} model;

#define GROUND_TEXT(plane)                                                                                   \
    "they include the image in a ground plane at " plane " = 0, but the far kernel is that of free space: "  \
    "pass the images as further unknowns"

/* The simplest first. */
static const model models[] = {
    {ACEFMM_MISMATCH_SCALE, 1, {TERM_OWN}, NULL},
    {ACEFMM_MISMATCH_SCALE, 1, {TERM_CONJUGATE}, "they need the conjugates of the weights"},
    {ACEFMM_MISMATCH_TRANSPOSED,
     1,
     {TERM_SWAPPED},
     "the matrix is transposed: the first index must be the test function"},
    {ACEFMM_MISMATCH_SCALE,
     1,
     {TERM_WITHOUT_LENGTHS},
     "the scale of each function lacks the length of its edge: set `without_length`"},
    {ACEFMM_MISMATCH_SCALE,
     1,
     {TERM_WITH_LENGTHS},
     "the scale of each function has the length of its edge once more: check `without_length` and `scales`"},
    {ACEFMM_MISMATCH_SCALE, OPERATORS, {TERM_OPERATOR, TERM_OPERATOR + 1, TERM_OPERATOR + 2}, NULL},
    {ACEFMM_MISMATCH_GROUND, 2, {TERM_OWN, TERM_IMAGE + 2}, GROUND_TEXT("z")},
    {ACEFMM_MISMATCH_GROUND, 2, {TERM_OWN, TERM_IMAGE + 1}, GROUND_TEXT("y")},
    {ACEFMM_MISMATCH_GROUND, 2, {TERM_OWN, TERM_IMAGE}, GROUND_TEXT("x")},
    {ACEFMM_MISMATCH_SIGNS,
     1,
     {TERM_SIGNED},
     "some have the other sign: the plus and minus triangles of some unknowns are swapped, or their signs "
     "are "
     "applied twice"},
    {ACEFMM_MISMATCH_KERNEL,
     2,
     {TERM_OWN, TERM_BY_DISTANCE},
     "their ratio to the far kernel changes with distance: check k and the unit of the nodes, and that the "
     "host has no ground plane"}};

typedef struct search {
    const sample_set *set;
    char *records; /* room for two */
    double l_unit; /* L is taken times this, which makes it about as large as M and K */
    double complex terms[TERMS][MOST_EQUATIONS]; /* weighted like set->own, for the present time sign */
    equations equations;
} search;

typedef struct fit {
    const model *model;
    bool other_time_sign;
    int reading;
    double complex weights[MOST_TERMS];
    double misfit;
} fit;

/* Only then can the plane be a ground, and no image is closer to a test function than its source is. */
static bool lies_beside(const function_set *functions, int axis) {
    bool above = false, below = false;
    for (local_index i = 0; i < functions->count; i++) {
        const double height = summary_of(functions, i).centre[axis];
        above |= height > 0;
        below |= height < 0;
    }
    return above != below;
}

static void integrate_term(search *s, const integrator *how, int which) {
    const sample_set *set = s->set;
    const size_t bytes = set->functions.record_bytes;
    const function_set two = function_set_like(&set->functions, s->records, 2);
    const int swapped = which == TERM_SWAPPED, unit = which - TERM_OPERATOR, axis = which - TERM_IMAGE;
    if (axis >= 0 && !lies_beside(&set->functions, axis)) return;
    for (int i = 0; i < set->count; i++) {
        memcpy(s->records, record_at(&set->functions, 2 * (size_t)i), 2 * bytes);
        if (axis >= 0)
            set->reader->mirror(s->records + bytes, axis);
        else if (unit >= 0)
            set->reader->restate(s->records, (test_weights){unit == 0, unit == 1, unit == 2}, NULL);
        integrator_fill(how, 0, (selection){&two, NULL, swapped, 1}, (selection){&two, NULL, !swapped, 1},
                        DOUBLE, &s->terms[which][i], 1);
        s->terms[which][i] *= set->weights[i] * (unit == 0 ? s->l_unit : 1);
    }
}

static acefmm_status set_terms(search *s, bool other_time_sign) {
    SCRATCH(scratch);
    const sample_set *set = s->set;
    integrator how;
    TRY(integrator_create(&scratch, set->functions.basis, other_time_sign ? -conj(set->k) : set->k,
                          FIT_INTEGRAL_TOLERANCE, 1, &how));
    for (int which = TERM_OWN; which < TERM_CONJUGATE; which++) integrate_term(s, &how, which);
    for (int i = 0; i < set->count; i++) {
        const double complex own = s->terms[TERM_OWN][i];
        const double lengths = set->reader->length(record_at(&set->functions, 2 * (size_t)i)) *
                               set->reader->length(record_at(&set->functions, 2 * (size_t)i + 1));
        s->terms[TERM_CONJUGATE][i] = other_time_sign ? conj(set->own[i]) : 0;
        s->terms[TERM_WITH_LENGTHS][i] = own * lengths;
        s->terms[TERM_WITHOUT_LENGTHS][i] = own / lengths;
        s->terms[TERM_BY_DISTANCE][i] = own * set->distances[i] / set->distances[0];
    }
    return ACEFMM_SUCCESS;
}

/* The squares of the entries are blind to signs, so they give the phase of a common factor. */
static void set_entries(search *s, int reading) {
    equations *q = &s->equations;
    const double complex *own = s->terms[TERM_OWN];
    double complex squares = 0;
    q->count = s->set->count;
    for (int i = 0; i < q->count; i++) {
        q->entries[i] = s->set->weights[i] * s->set->samples[i].values[reading];
        squares += q->entries[i] * q->entries[i] * conj(own[i] * own[i]);
    }
    const double complex phase = csqrt(squares);
    for (int i = 0; i < q->count; i++)
        s->terms[TERM_SIGNED][i] = creal(q->entries[i] * conj(phase * own[i])) < 0 ? -own[i] : own[i];
}

static void try_model(search *s, fit next, fit *best) {
    const model *m = next.model;
    equations *q = &s->equations;
    for (int t = 0; t < m->count; t++) memcpy(q->terms[t], s->terms[m->terms[t]], sizeof q->terms[t]);
    next.misfit = m->count == OPERATORS ? fit_operators(q, next.weights)
                                        : fit_terms(q, (1U << m->count) - 1, next.weights);
    if (m->count == OPERATORS) next.weights[0] *= s->l_unit;
    if (m->count > 1 && next.misfit > loose_misfit) return;
    if (next.misfit < better_share * best->misfit - least_gain ||
        next.misfit < far_better_share * best->misfit - FIT_INTEGRAL_TOLERANCE)
        *best = next;
}

/* The first cause that is added is the one that the verdict gives. */
__attribute__((format(printf, 3, 4))) static void add_cause(near_cause *cause, int mismatch,
                                                            const char *format, ...) {
    char text[CAUSE_BYTES] = "";
    const size_t used = strlen(cause->text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (snprintf(cause->text + used, CAUSE_BYTES - used, "%s%s", used ? "; also, " : "", text) > 0 && !used)
        cause->mismatch = mismatch;
}

/* Without a part that is lost in the misfit. */
static double complex tidied(double complex z, double misfit) {
    const double least = fmax(misfit, FIT_INTEGRAL_TOLERANCE) * cabs(z);
    return CMPLX(fabs(creal(z)) > least ? creal(z) : 0, fabs(cimag(z)) > least ? cimag(z) : 0);
}

static void describe(const fit *best, near_cause *cause) {
    const model *m = best->model;
    double complex w[OPERATORS];
    for (int i = 0; i < OPERATORS; i++) w[i] = tidied(best->weights[i], best->misfit);
    if (best->reading & READ_SIGNED)
        add_cause(cause, ACEFMM_MISMATCH_SIGNS,
                  "the signs are applied twice: the library gives each block the signs of its functions, so "
                  "the host must leave them out");
    if (best->reading & READ_TRANSPOSED)
        add_cause(cause, ACEFMM_MISMATCH_TRANSPOSED,
                  "each block is transposed: the side of the test triangle must be the fastest index");
    if (best->reading >= READ_TURNED)
        add_cause(cause, ACEFMM_MISMATCH_SIDE_ORDER,
                  "the blocks have their sides in another order: side i lies opposite corner i, but with "
                  "ACEFMM_BASIS_FOLLOWING_SIDES it starts there");
    if (best->other_time_sign)
        add_cause(cause, ACEFMM_MISMATCH_TIME_SIGN,
                  "they have the other time sign: change the option `time_sign`");
    if (m->text) add_cause(cause, m->mismatch, "%s", m->text);
    if (m->count == OPERATORS)
        add_cause(
            cause, m->mismatch,
            "the scales of L, M and K differ: they fit l_weight = (%.4g, %.4g), m_weight = (%.4g, %.4g) "
            "and k_weight = (%.4g, %.4g)",
            creal(w[0]), cimag(w[0]), creal(w[1]), cimag(w[1]), creal(w[2]), cimag(w[2]));
    if (m->count == 1 && (cabs(w[0] - 1) > fmax(least_factor, best->misfit) || !*cause->text))
        add_cause(cause, ACEFMM_MISMATCH_SCALE,
                  "their scale is (%.4g, %.4g) times the library's: multiply the weights by that%s",
                  creal(w[0]), cimag(w[0]),
                  best->misfit > loose_misfit ? ", or if they are right, look for another k or a ground plane"
                                              : "");
}

acefmm_status near_cause_find(const sample_set *set, double acceptable, near_cause *cause) {
    SCRATCH(scratch);
    const double k = cabs(set->k), distance = set->distances[0];
    search *s = NULL;
    fit best = {.misfit = INFINITY};
    TRY(NEW(&scratch, s, 1));
    TRY(NEW_BYTES(&scratch, s->records, 2, set->functions.record_bytes));
    s->set = set;
    s->l_unit = (k + 1 / distance) / (1 + 1 / square(k * distance));
    for (int other = 0; other < 2; other++) {
        TRY(set_terms(s, other));
        for (int reading = 0; reading < set->readings; reading++) {
            set_entries(s, reading);
            for (const model *m = models; m < models + COUNT_OF(models); m++)
                try_model(s, (fit){.model = m, .other_time_sign = other, .reading = reading}, &best);
        }
    }
    double size = 0;
    for (int i = 0; i < set->count; i++)
        size = hypot(size, set->weights[i] * cabs(set->samples[i].values[best.reading]));
    *cause = (near_cause){.difference = best.misfit * size};
    if (best.model && best.misfit <= acceptable)
        describe(&best, cause);
    else
        add_cause(
            cause, ACEFMM_MISMATCH_KERNEL,
            "the host has another kernel, as over a ground plane or in layers; or else check k, the unit "
            "of the nodes, the numbering of the unknowns, the weights and `scales`");
    return ACEFMM_SUCCESS;
}
