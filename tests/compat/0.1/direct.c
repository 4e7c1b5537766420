#include "reference.h"

#include <math.h>

static const double four_pi = 12.566370614359172;
static const int row_of[6] = {0, 1, 2, 0, 0, 1}, column_of[6] = {0, 1, 2, 1, 2, 2};

/* A target less a source, and f[n] = (d / r dr)^n of the kernel. */
typedef struct pair {
    double d[3], r;
    double complex f[4];
} pair;

static double plain_kernel(int kind, double p, double r) {
    switch (kind) {
    case POWER:
        return pow(r, -p);
    case LOG:
        return log(r);
    case GAUSSIAN:
        return exp(-r * r / (p * p));
    case MULTIQUADRIC:
        return hypot(r, p);
    case POLYHARMONIC:
        return pow(r, p) * log(r);
    default:
        return 1 / (1 + r * r);
    }
}

static void wave_kernel(double complex k, pair *p) {
    const double squared = p->r * p->r;
    p->f[0] = cexp(-I * k * p->r) / (four_pi * p->r);
    p->f[1] = -(I * k * p->r + 1) * p->f[0] / squared;
    p->f[2] = -(3 * p->f[1] + k * k * p->f[0]) / squared;
    p->f[3] = -(5 * p->f[2] + k * k * p->f[1]) / squared;
}

static double complex along(const pair *p, const double complex *v) {
    return p->d[0] * v[0] + p->d[1] * v[1] + p->d[2] * v[2];
}

/* Component a of d x v. */
static double complex across(const pair *p, const double complex *v, int a) {
    return p->d[(a + 1) % 3] * v[(a + 2) % 3] - p->d[(a + 2) % 3] * v[(a + 1) % 3];
}

static void add_scalar(const pair *p, double complex q, const double complex *dipole, double complex *u) {
    const double complex *f = p->f, s = along(p, dipole);
    u[0] += q * f[0] - s * f[1];
    for (int a = 0; a < 3; a++) u[1 + a] += p->d[a] * (q * f[1] - s * f[2]) - dipole[a] * f[1];
    for (int e = 0; e < 6; e++) {
        const int a = row_of[e], b = column_of[e];
        u[4 + e] += (a == b) * (q * f[1] - s * f[2]) + p->d[a] * p->d[b] * (q * f[2] - s * f[3]) -
                    (dipole[a] * p->d[b] + dipole[b] * p->d[a]) * f[2];
    }
}

static void add_maxwell(const pair *p, double complex k, const double complex *j, const double complex *m,
                        double complex *u) {
    const double complex *f = p->f;
    for (int a = 0; a < 3; a++) {
        u[a] += j[a] * f[0] + (j[a] * f[1] + p->d[a] * along(p, j) * f[2]) / (k * k) + across(p, m, a) * f[1];
        u[3 + a] += (across(p, j, a) + m[a]) * f[1] + k * k * m[a] * f[0] + p->d[a] * along(p, m) * f[2];
    }
}

static void add_stokeslet(const pair *p, const double complex *force, double complex *u) {
    const double squared = p->r * p->r, scale = 1 / (2 * four_pi * p->r * squared);
    for (int a = 0; a < 3; a++) {
        u[a] += scale * (force[a] * squared + p->d[a] * along(p, force));
        u[3 + a] -= scale * across(p, force, a);
    }
    for (int e = 0; e < 6; e++)
        u[6 + e] -= 6 * scale * p->d[row_of[e]] * p->d[column_of[e]] * along(p, force) / squared;
}

void direct_sum(int kind, double complex parameter, int source_count, const double *sources,
                const double complex *strengths, const double complex *second, int target_count,
                const double *targets, double complex (*exact)[DIRECT_ENTRIES]) {
    const double complex k = kind == LAPLACE ? 0 : kind == YUKAWA ? -I * parameter : parameter;
    for (int t = 0; t < target_count; t++) {
        for (int e = 0; e < DIRECT_ENTRIES; e++) exact[t][e] = 0;
        for (int s = 0; s < source_count; s++) {
            pair p;
            for (int a = 0; a < 3; a++) p.d[a] = targets[3 * t + a] - sources[3 * s + a];
            p.r = sqrt(p.d[0] * p.d[0] + p.d[1] * p.d[1] + p.d[2] * p.d[2]);
            if (p.r == 0) continue;
            if (kind < STOKESLET) wave_kernel(k, &p);
            if (kind > STOKESLET)
                exact[t][0] += strengths[s] * plain_kernel(kind, creal(parameter), p.r);
            else if (kind == STOKESLET)
                add_stokeslet(&p, strengths + 3 * s, exact[t]);
            else if (kind == MAXWELL)
                add_maxwell(&p, k, strengths + 3 * s, second + 3 * s, exact[t]);
            else
                add_scalar(&p, strengths[s], second + 3 * s, exact[t]);
        }
    }
}
