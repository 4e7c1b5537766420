/* FMM3D's Maxwell routine, E = curl S[h] + S[e] + grad S[rho], as scalar Helmholtz sums.

   A derivative at the target is minus one at the source, so E_a is the potential of the charges e_a and the
   dipoles -rho u_a - h x u_a, with u_a the unit vector of axis a. div E is that of the charges -k^2 rho and
   the dipoles -e. If curl E is wanted too, S[rho] is a sum of its own: its part of the curl is zero, but
   would leave an error that swamps the rest at low frequencies. */
#include "base/pool.h"
#include "relink/evaluate.h"
#include "relink/family.h"
#include "relink/session.h"

/* The host's arrays, (nd, 3, n) or (nd, n); null where the flag is off. */
typedef struct maxwell_arrays {
    const double complex *h, *e, *rho;
    double complex *field, *curl, *divergence;
} maxwell_arrays;

/* The scalar sums are, as far as they are needed: E's `axes` components, div E, and S[rho]. */
typedef struct scalar_sums {
    size_t nd, axes, count;
    const double complex *rho_in_dipoles, *rho_apart; /* at most one is set */
    double complex *charges, *dipoles, *potentials, *gradients;
} scalar_sums;

/* Where a scalar sum starts in row `row` of their arrays: the point, or 3 * point + axis. */
static size_t slot(const scalar_sums *s, size_t row, size_t sum) {
    return (row * s->count + sum) * s->nd;
}

/* to += factor * row `row` of `from`, for all densities; nothing if `from` is absent. */
static void add_row(const scalar_sums *s, double complex *to, size_t at, double complex factor,
                    const double complex *from, size_t row) {
    if (!from || !to) return;
    for (size_t v = 0; v < s->nd; v++) to[at + v] += factor * from[row * s->nd + v];
}

static void strengths_set(const scalar_sums *s, const maxwell_arrays *m, double complex k, size_t i) {
    for (size_t a = 0; a < s->axes; a++) {
        const size_t b = (a + 1) % 3, c = (a + 2) % 3;
        add_row(s, s->charges, slot(s, i, a), 1, m->e, 3 * i + a);
        add_row(s, s->dipoles, slot(s, 3 * i + a, a), -1, s->rho_in_dipoles, i);
        add_row(s, s->dipoles, slot(s, 3 * i + b, a), -1, m->h, 3 * i + c);
        add_row(s, s->dipoles, slot(s, 3 * i + c, a), +1, m->h, 3 * i + b);
    }
    add_row(s, s->charges, slot(s, i, s->count - 1), 1, s->rho_apart, i);
    if (!m->divergence) return;
    add_row(s, s->charges, slot(s, i, s->axes), -k * k, m->rho, i);
    for (size_t a = 0; a < 3; a++) add_row(s, s->dipoles, slot(s, 3 * i + a, s->axes), -1, m->e, 3 * i + a);
}

static void results_set(const scalar_sums *s, const maxwell_arrays *m, size_t i) {
    for (size_t v = 0; v < s->nd; v++) {
        for (size_t a = 0; a < s->axes; a++) {
            const size_t b = (a + 1) % 3, c = (a + 2) % 3, to = (3 * i + a) * s->nd + v;
            if (m->field) m->field[to] = s->potentials[slot(s, i, a) + v];
            if (m->field && s->rho_apart) m->field[to] += s->gradients[slot(s, 3 * i + a, s->count - 1) + v];
            if (m->curl)
                m->curl[to] =
                    s->gradients[slot(s, 3 * i + b, c) + v] - s->gradients[slot(s, 3 * i + c, b) + v];
        }
        if (m->divergence) m->divergence[i * s->nd + v] = s->potentials[slot(s, i, s->axes) + v];
    }
}

static acefmm_status evaluate_maxwell(request r, const maxwell_arrays *m) {
    SCRATCH(scratch);
    TRY(request_check(&r));
    const size_t sources = (size_t)r.counts[SOURCES], targets = (size_t)r.counts[TARGETS];
    scalar_sums s = {.nd = (size_t)r.vectors, .axes = m->field || m->curl ? 3 : 0};
    s.rho_in_dipoles = m->field && !m->curl ? m->rho : NULL;
    s.rho_apart = m->field && m->curl ? m->rho : NULL;
    s.count = s.axes + (m->divergence ? 1 : 0) + (s.rho_apart ? 1 : 0);
    if ((s.axes > 0 && m->e) || s.rho_apart || (m->divergence && m->rho))
        TRY(NEW(&scratch, s.charges, slot(&s, sources, 0)));
    if ((s.axes > 0 && m->h) || s.rho_in_dipoles || (m->divergence && m->e))
        TRY(NEW(&scratch, s.dipoles, slot(&s, 3 * sources, 0)));
    if (m->field || m->divergence) TRY(NEW(&scratch, s.potentials, slot(&s, targets, 0)));
    if (m->curl) TRY(NEW(&scratch, s.gradients, slot(&s, 3 * targets, 0)));
    for (size_t i = 0; i < sources; i++) strengths_set(&s, m, r.k, i);

    r.vectors = (int64_t)(s.nd * s.count);
    r.charges = s.charges;
    r.dipoles = s.dipoles;
    r.results[TARGETS][POTENTIAL] = s.potentials;
    r.results[TARGETS][GRADIENT] = s.gradients;
    TRY(request_evaluate(&r));
    for (size_t i = 0; i < targets; i++) results_set(&s, m, i);
    return ACEFMM_SUCCESS;
}

ACEFMM_API void emfmm3d_(const integer *nd, const double *eps, const double complex *zk, const integer *ns,
                         const double *sources, const integer *ifh_current, const double complex *h_current,
                         const integer *ife_current, const double complex *e_current,
                         const integer *ife_charge, const double complex *e_charge, const integer *nt,
                         const double *targets, const integer *if_field, void *field, const integer *if_curl,
                         void *curl, const integer *if_divergence, void *divergence, integer *ier) {
    const maxwell_arrays m = {.h = is_on(ifh_current) ? h_current : NULL,
                              .e = is_on(ife_current) ? e_current : NULL,
                              .rho = is_on(ife_charge) ? e_charge : NULL,
                              .field = is_on(if_field) ? field : NULL,
                              .curl = is_on(if_curl) ? curl : NULL,
                              .divergence = is_on(if_divergence) ? divergence : NULL};
    const request r = {.tolerance = *eps,
                       .k = *zk,
                       .is_complex = true,
                       .vectors = *nd,
                       .counts = {*ns, *nt},
                       .points = {sources, targets}};
    *ier = session_conclude(evaluate_maxwell(r, &m));
    if (*ier == 0) return;
    request_fill(&r, TARGETS, m.field, 3, NAN);
    request_fill(&r, TARGETS, m.curl, 3, NAN);
    request_fill(&r, TARGETS, m.divergence, 1, NAN);
}
