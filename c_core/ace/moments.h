/* Cartesian expansions: polynomials of total degree up to `order` on a cube.

   With t = (r - centre) / half_width, the basis is p_a(t) = q_a0(t_x) q_a1(t_y) q_a2(t_z), where q_n is the
   Legendre polynomial scaled to mean square 1 on [-1, 1]. It spans the same space as the monomials of a
   Taylor series but stays well conditioned. Sources of strength s have the moments M_a = sum s p_a(t), and a
   local expansion L_a stands for the potential sum_a L_a p_a(t).

   Terms are ordered by degree, so a lower order is a prefix of a higher one. Within degree d they run
   for (a0 = d; a0 >= 0; a0--) for (a1 = d - a0; a1 >= 0; a1--). */
#ifndef ACE_MOMENTS_H
#define ACE_MOMENTS_H

#include "base/numbers.h"

/* The limit leaves room above what the tightest tolerance needs, with derivatives. */
enum { MAX_ORDER = 28, PARITIES = 8 };

/* How one level holds its moments and locals. */
typedef struct moment_format {
    int order, stride;
    double half_width; /* of the basis, in box sizes */
} moment_format;

/* Moments stand at the source end of a translation, and locals at the target end. */
typedef enum translation_end { SOURCE_END, TARGET_END } translation_end;

static inline int moment_count(int order) {
    return (order + 1) * (order + 2) * (order + 3) / 6;
}

static inline int moment_index(int a0, int a1, int a2) {
    return moment_count(a0 + a1 + a2 - 1) + (a1 + a2) * (a1 + a2 + 1) / 2 + a2;
}

/* Bit i is set if the term is odd along axis i. */
static inline int moment_parity(const int a[3]) {
    return (a[0] & 1) | (a[1] & 1) << 1 | (a[2] & 1) << 2;
}

/* The *modes* of a current stand for its three components' moments, where fewer numbers will do. They fall
   into PARITIES classes of `depth` each, and their amplitudes lie as [vector][mode][real, imaginary][class].

   The moment a of component c adds of_current[c][a][mode] times itself to the modes of mode_class_of(a, c).
   The same weights take incoming modes to locals. Those of `of_curl` take them to the curl of the locals, and
   come from the complementary class. Rows of weights are `stride` reals long. */
typedef struct mode_basis {
    int depth, stride;
    const void *of_current, *of_curl;
} mode_basis;

static inline int mode_class_of(const int a[3], int component) {
    return moment_parity(a) ^ 1 << component;
}

/* Steps `a` to the next term, starting from {0, 0, 0}. */
static inline void moment_next(int a[3]) {
    if (a[1] > 0) {
        a[1]--;
        a[2]++;
    } else {
        const int degree = a[0] + a[2];
        a[1] = a[0] > 0 ? a[2] + 1 : 0;
        a[0] = a[0] > 0 ? a[0] - 1 : degree + 1;
        a[2] = 0;
    }
}

/* q_n(t) for n = 0 .. order. */
void legendre_values(int order, double t, double *values);

/* p_a(t) for all terms. */
void moment_basis(int order, const double t[3], double *values);

/* The derivative of q_n is the sum of legendre_slope(n, m) q_m over m = n - 1, n - 3, ... */
static inline double legendre_slope(int n, int m) {
    return sqrt((2.0 * n + 1) * (2.0 * m + 1));
}

#endif
