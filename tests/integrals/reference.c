#include "reference.h"

#include "base/gauss.h"

typedef struct integration {
    double complex k;
    const triangle *test, *source;
    double normal[3];
    int order;
    double at[32], weights[32];
    pair_matrices sums;
} integration;

/* The triangle is the image of 0 <= u[1] <= u[0] <= 1. */
static void map(const triangle *t, const double u[2], double point[3]) {
    const double(*c)[3] = t->corners;
    for (int a = 0; a < 3; a++) point[a] = c[0][a] + u[0] * (c[1][a] - c[0][a]) + u[1] * (c[2][a] - c[1][a]);
}

/* The weights add up to 1/4, which is the product of the factors 1 / (2 A) with the areas. */
static void add_points(integration *in, const double x[3], const double y[3], double weight) {
    double apart[3], f[3][3], rotated[3][3];
    subtract3(x, y, apart);
    const double distance = norm3(apart);
    const double complex g = weight * cexp(-I * in->k * distance) / (4 * PI * distance);
    const double complex slope = -(1 + I * in->k * distance) * g / square(distance),
                         charges = 4 / (in->k * in->k);
    for (int i = 0; i < 3; i++) {
        subtract3(x, in->test->corners[i], f[i]);
        cross3(f[i], in->normal, rotated[i]);
    }
    for (int j = 0; j < 3; j++) {
        double current[3], curl[3];
        subtract3(y, in->source->corners[j], current);
        cross3(apart, current, curl);
        for (int i = 0; i < 3; i++) {
            in->sums.entries[OPERATOR_L][i + 3 * j] += g * (dot3(f[i], current) - charges);
            in->sums.entries[OPERATOR_M][i + 3 * j] -= slope * dot3(rotated[i], curl);
            in->sums.entries[OPERATOR_K][i + 3 * j] += slope * dot3(f[i], curl);
        }
    }
}

/* Sauter and Schwab, "Boundary element methods", section 5.2: each row is a test point, a source point and a
   Jacobian, all without their factors of xi. Returns the number of rows. */
static int regions(int shared, double a, double b, double c, double rows[6][5]) {
    const double ab = a * b, abc = ab * c, w = a * ab;
    const double vertex[2][5] = {{1, a, b, b * c, b}, {b, b * c, 1, a, b}};
    const double edge[5][5] = {{1, a * c, 1 - ab, a - ab, a * a},
                               {1, a, 1 - abc, ab - abc, w},
                               {1 - ab, a - ab, 1, abc, w},
                               {1 - abc, ab - abc, 1, a, w},
                               {1 - abc, a - abc, 1, ab, w}};
    const double same[6][5] = {{1, 1 - a + ab, 1 - abc, 1 - a, w},   {1 - abc, 1 - a, 1, 1 - a + ab, w},
                               {1, a - ab + abc, 1 - ab, a - ab, w}, {1 - ab, a - ab, 1, a - ab + abc, w},
                               {1 - abc, a - abc, 1, a - ab, w},     {1, a - ab, 1 - abc, a - abc, w}};
    const double(*chosen)[5] = shared == 1 ? vertex : shared == 2 ? edge : same;
    const int count = shared == 1 ? 2 : shared + 3;
    for (int i = 0; i < 5 * count; i++) rows[i / 5][i % 5] = chosen[i / 5][i % 5];
    return count;
}

static void integrate_touching(integration *in, int shared) {
    const int n = in->order;
    for (int i = 0; i < n * n * n; i++) {
        const int a = i % n, b = i / n % n, c = i / n / n;
        double rows[6][5] = {{0}}, x[3], y[3];
        const int count = regions(shared, in->at[a], in->at[b], in->at[c], rows);
        for (int j = 0; j < count * n; j++) {
            const double *row = rows[j / n], xi = in->at[j % n];
            map(in->test, (double[]){xi * row[0], xi * row[1]}, x);
            map(in->source, (double[]){xi * row[2], xi * row[3]}, y);
            const double weight = in->weights[a] * in->weights[b] * in->weights[c] * in->weights[j % n];
            add_points(in, x, y, weight * row[4] * xi * xi * xi);
        }
    }
}

/* The midpoint rule on the edges is exact for the quadratic f . f. */
static void add_identity(integration *in, double area) {
    static const double midpoints[3][2] = {{0.5, 0}, {1, 0.5}, {0.5, 0.5}};
    for (int i = 0; i < 27; i++) {
        double x[3], f[3], other[3];
        map(in->test, midpoints[i / 9], x);
        subtract3(x, in->test->corners[i % 3], f);
        subtract3(x, in->test->corners[i / 3 % 3], other);
        in->sums.entries[OPERATOR_M][i % 9] += dot3(f, other) / (24 * area);
    }
}

static double ball_of(const triangle *t, double centre[3]) {
    double radius = 0, spoke[3];
    map(t, (double[]){2.0 / 3, 1.0 / 3}, centre);
    for (int c = 0; c < 3; c++) {
        subtract3(t->corners[c], centre, spoke);
        radius = fmax(radius, norm3(spoke));
    }
    return radius;
}

/* Three at the corners, then the middle one. */
static triangle quarter_of(const triangle *t, int which) {
    triangle part;
    for (int c = 0; c < 3; c++)
        for (int a = 0; a < 3; a++)
            part.corners[c][a] = (t->corners[c][a] + t->corners[which < 3 ? which : (c + 1) % 3][a]) / 2;
    return part;
}

/* NOLINTNEXTLINE(misc-no-recursion): ends when the parts are small against their distance */
static void integrate_apart(integration *in, const triangle *test, const triangle *source, double share) {
    double centres[2][3], x[3], y[3];
    const double radii[2] = {ball_of(test, centres[0]), ball_of(source, centres[1])};
    subtract3(centres[0], centres[1], x);
    if (norm3(x) < 1.5 * fmax(radii[0], radii[1]) + fmin(radii[0], radii[1])) {
        const bool halve_test = radii[0] > radii[1];
        for (int q = 0; q < 4; q++) {
            const triangle part = quarter_of(halve_test ? test : source, q);
            integrate_apart(in, halve_test ? &part : test, halve_test ? source : &part, share / 4);
        }
        return;
    }
    const int n = in->order;
    for (int i = 0; i < n * n * n * n; i++) {
        const int a = i % n, b = i / n % n, c = i / n / n % n, d = i / n / n / n;
        map(test, (double[]){in->at[a], in->at[a] * in->at[b]}, x);
        map(source, (double[]){in->at[c], in->at[c] * in->at[d]}, y);
        const double weight = in->weights[a] * in->weights[b] * in->weights[c] * in->weights[d];
        add_points(in, x, y, share * weight * in->at[a] * in->at[c]);
    }
}

pair_matrices reference_pair(double complex k, const triangle *test, const triangle *source, int order) {
    integration in = {.k = k, .test = test, .source = source, .order = order};
    gauss_legendre(order, in.at, in.weights);
    for (int i = 0; i < order; i++) {
        in.at[i] = (1 + in.at[i]) / 2;
        in.weights[i] /= 2;
    }
    double legs[2][3];
    for (int c = 0; c < 2; c++) subtract3(test->corners[c + 1], test->corners[0], legs[c]);
    cross3(legs[0], legs[1], in.normal);
    const double area = norm3(in.normal) / 2;
    for (int a = 0; a < 3; a++) in.normal[a] /= 2 * area;
    int shared = 0;
    for (int c = 0; c < 3; c++) {
        subtract3(test->corners[c], source->corners[c], legs[0]);
        shared += norm3(legs[0]) == 0;
    }
    if (shared == 0)
        integrate_apart(&in, test, source, 1);
    else
        integrate_touching(&in, shared);
    if (shared == 3) add_identity(&in, area);
    return in.sums;
}
