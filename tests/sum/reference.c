#include "reference.h"

static const int ROWS[6] = {0, 1, 2, 0, 0, 1}, COLUMNS[6] = {0, 1, 2, 1, 2, 2};

int reference_entries(const acefmm_kernel *kernel, int array) {
    const bool is_vector = kernel->kind == ACEFMM_KERNEL_MAXWELL || kernel->kind == ACEFMM_KERNEL_STOKESLET;
    if (array == STRENGTHS || array == VALUES) return is_vector ? 3 : 1;
    return array == HESSIAN || array == STRESSLET ? 6 : 3;
}

void example_radial(double r, int order, double *derivatives, void *context) {
    const double c = *(const double *)context;
    derivatives[0] = c / (c + r);
    for (int n = 1; n <= order; n++) derivatives[n] = -n * derivatives[n - 1] / (c + r);
}

/* K and its first three derivatives. */
typedef struct jet {
    double complex d[4];
} jet;

static jet times(jet a, jet b) {
    return (jet){{a.d[0] * b.d[0], a.d[1] * b.d[0] + a.d[0] * b.d[1],
                  a.d[2] * b.d[0] + 2 * a.d[1] * b.d[1] + a.d[0] * b.d[2],
                  a.d[3] * b.d[0] + 3 * a.d[2] * b.d[1] + 3 * a.d[1] * b.d[2] + a.d[0] * b.d[3]}};
}

static jet power(double r, double p) {
    const double v = pow(r, p), x = 1 / r;
    return (jet){{v, p * v * x, p * (p - 1) * v * x * x, p * (p - 1) * (p - 2) * v * x * x * x}};
}

static jet logarithm(double r) {
    return (jet){{log(r), 1 / r, -1 / (r * r), 2 / (r * r * r)}};
}

/* exp(a r) / (4 pi r) */
static jet screened(double r, double complex a) {
    const double complex v = (a == 0 ? 1 : cexp(a * r)) / (4 * PI);
    const double x = 1 / r;
    return times((jet){{v, a * v, a * a * v, a * a * a * v}},
                 (jet){{x, -x * x, 2 * x * x * x, -6 * x * x * x * x}});
}

static jet gaussian(double r, double w) {
    const double x = r / w, v = exp(-x * x);
    return (jet){{v, -2 * x * v / w, (4 * x * x - 2) * v / (w * w), (12 - 8 * x * x) * x * v / (w * w * w)}};
}

static jet multiquadric(double r, double c) {
    const double v = sqrt(r * r + c * c), bend = c * c / (v * v * v);
    return (jet){{v, r / v, bend, -3 * r * bend / (v * v)}};
}

static jet radial_jet(const acefmm_kernel *kernel, int time_sign, double r) {
    const double p = kernel->parameter;
    double d[4];
    switch (kernel->kind) {
    case ACEFMM_KERNEL_LAPLACE:
        return screened(r, 0);
    case ACEFMM_KERNEL_YUKAWA:
        return screened(r, -p);
    case ACEFMM_KERNEL_POWER:
        return power(r, -p);
    case ACEFMM_KERNEL_LOG:
        return logarithm(r);
    case ACEFMM_KERNEL_GAUSSIAN:
        return gaussian(r, p);
    case ACEFMM_KERNEL_MULTIQUADRIC:
        return multiquadric(r, p);
    case ACEFMM_KERNEL_POLYHARMONIC:
        return times(power(r, p), logarithm(r));
    case ACEFMM_KERNEL_RADIAL:
        kernel->function(r, 3, d, kernel->context);
        return (jet){{d[0], d[1], d[2], d[3]}};
    default:
        return screened(r, CMPLX(0, -time_sign) * kernel->k);
    }
}

/* The Cartesian derivatives of a radial function, at distance r along the unit vector e. */
typedef struct place {
    double r, e[3];
    jet K;
} place;

static double complex first(const place *p, int i) {
    return p->K.d[1] * p->e[i];
}

static double complex second(const place *p, int i, int j) {
    return p->K.d[2] * p->e[i] * p->e[j] + p->K.d[1] / p->r * ((i == j) - p->e[i] * p->e[j]);
}

static double complex third(const place *p, int i, int j, int k) {
    const double *e = p->e, all = e[i] * e[j] * e[k];
    const double mixed = (i == j) * e[k] + (i == k) * e[j] + (j == k) * e[i];
    return p->K.d[3] * all + (p->K.d[2] - p->K.d[1] / p->r) / p->r * (mixed - 3 * all);
}

static void add_scalar(const place *p, int fields, const point_data *source, point_data *target) {
    const double complex q = source->of[STRENGTHS][0], *d = source->of[DIPOLES];
    const int dipole_axes = fields & ACEFMM_FIELD_DIPOLES ? 3 : 0;
    target->of[VALUES][0] += p->K.d[0] * q;
    for (int k = 0; k < dipole_axes; k++) target->of[VALUES][0] -= first(p, k) * d[k];
    for (int i = 0; i < 3 && fields & ACEFMM_FIELD_GRADIENT; i++) {
        target->of[GRADIENT][i] += first(p, i) * q;
        for (int k = 0; k < dipole_axes; k++) target->of[GRADIENT][i] -= second(p, i, k) * d[k];
    }
    for (int n = 0; n < 6 && fields & ACEFMM_FIELD_HESSIAN; n++) {
        target->of[HESSIAN][n] += second(p, ROWS[n], COLUMNS[n]) * q;
        for (int k = 0; k < dipole_axes; k++)
            target->of[HESSIAN][n] -= third(p, ROWS[n], COLUMNS[n], k) * d[k];
    }
}

static void add_maxwell(const place *p, double complex k2, const point_data *source, point_data *target) {
    const double complex *J = source->of[STRENGTHS], *M = source->of[MAGNETIC];
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        target->of[VALUES][i] += p->K.d[0] * J[i] + first(p, j) * M[k] - first(p, k) * M[j];
        target->of[CURL][i] += k2 * p->K.d[0] * M[i] + first(p, j) * J[k] - first(p, k) * J[j];
        for (int m = 0; m < 3; m++) {
            target->of[VALUES][i] += second(p, i, m) * J[m] / k2;
            target->of[CURL][i] += second(p, i, m) * M[m];
        }
    }
}

static void add_stokes(const place *p, const point_data *source, point_data *target) {
    const double complex *f = source->of[STRENGTHS];
    const double *e = p->e, factor = 1 / (8 * PI * p->r);
    const double complex along = f[0] * e[0] + f[1] * e[1] + f[2] * e[2];
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        target->of[VALUES][i] += factor * (f[i] + e[i] * along);
        target->of[ROTLET][i] += factor * (f[j] * e[k] - f[k] * e[j]) / p->r;
    }
    for (int n = 0; n < 6; n++)
        target->of[STRESSLET][n] -= 6 * factor * e[ROWS[n]] * e[COLUMNS[n]] * along / p->r;
}

void reference_add(const acefmm_kernel *kernel, int time_sign, int fields, const double r[3],
                   const point_data *source, point_data *target) {
    place p = {.r = norm3(r)};
    if (p.r == 0) return;
    for (int i = 0; i < 3; i++) p.e[i] = r[i] / p.r;
    if (kernel->kind == ACEFMM_KERNEL_STOKESLET) {
        add_stokes(&p, source, target);
        return;
    }
    p.K = radial_jet(kernel, time_sign, p.r);
    if (kernel->kind == ACEFMM_KERNEL_MAXWELL)
        add_maxwell(&p, kernel->k * kernel->k, source, target);
    else
        add_scalar(&p, fields, source, target);
}
