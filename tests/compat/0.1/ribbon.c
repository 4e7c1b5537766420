#include "reference.h"

#include <math.h>
#include <string.h>

static const double four_pi = 12.566370614359172;

/* A triangle with a three-point rule. For the function on the side opposite corner i, `currents[i][p]` is
   the weight of point p times f, and `charges[i]` the weight times div f. */
typedef struct facet {
    int corners[3];
    double points[3][3], currents[3][3][3], charges[3], normal[3], area;
} facet;

static facet facets[TRIANGLES];
static double complex blocks[TRIANGLES][TRIANGLES][3][3]; /* test, source, source's side, test's side */

static double dot(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void cross(const double *a, const double *b, double *c) {
    for (int i = 0; i < 3; i++) c[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

static void make_facet(int t, double (*nodes)[3]) {
    facet *f = &facets[t];
    *f = (facet){.corners = {t, t + 1 + t % 2, t + 2 - t % 2}};
    double sides[3][3];
    for (int i = 0; i < 3; i++)
        for (int a = 0; a < 3; a++) {
            const double next = nodes[f->corners[(i + 1) % 3]][a], last = nodes[f->corners[(i + 2) % 3]][a];
            sides[i][a] = last - next;
            f->points[i][a] = (4 * nodes[f->corners[i]][a] + next + last) / 6;
        }
    cross(sides[0], sides[1], f->normal);
    f->area = sqrt(dot(f->normal, f->normal)) / 2;
    for (int i = 0; i < 3; i++) {
        f->normal[i] /= 2 * f->area;
        f->charges[i] = sqrt(dot(sides[i], sides[i])) / 3;
        for (int p = 0; p < 3; p++)
            for (int a = 0; a < 3; a++)
                f->currents[i][p][a] = f->charges[i] / 2 * (f->points[p][a] - nodes[f->corners[i]][a]);
    }
}

static void add_points(const facet *test, int p, const facet *source, int q, double complex k,
                       const double complex weights[3], double complex block[3][3]) {
    double d[3], turned[3], twice[3];
    for (int a = 0; a < 3; a++) d[a] = test->points[p][a] - source->points[q][a];
    const double r = sqrt(dot(d, d));
    const double complex g = cexp(-I * k * r) / (four_pi * r), slope = -(I * k * r + 1) * g / (r * r);
    const double complex of_charges = 1 / (k * k);
    for (int j = 0; j < 3; j++) {
        cross(d, source->currents[j][q], turned);
        cross(test->normal, turned, twice);
        for (int i = 0; i < 3; i++) {
            const double *f = test->currents[i][p], charges = test->charges[i] * source->charges[j];
            block[j][i] += weights[0] * g * (dot(f, source->currents[j][q]) - charges * of_charges) +
                           slope * (weights[2] * dot(f, turned) - weights[1] * dot(f, twice));
        }
    }
}

static void add_identity(const facet *f, int p, double complex weight, double complex block[3][3]) {
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            block[j][i] += weight / 2 * dot(f->currents[i][p], f->currents[j][p]) * 3 / f->area;
}

void ribbon_(const int *curved, const double complex *k, const double complex weights[3], double (*nodes)[3],
             int (*triangles)[3], int (*pairs)[2]) {
    for (int i = 0; i < NODES; i++) {
        const double x = 0.05 * i, side = i % 2 ? 0.04 : -0.04, twist = *curved * x;
        nodes[i][0] = x;
        nodes[i][1] = side * cos(twist) + 0.5 * sin(twist);
        nodes[i][2] = side * sin(twist) + 0.3 * cos(1.3 * twist);
    }
    for (int t = 0; t < TRIANGLES; t++) {
        make_facet(t, nodes);
        for (int i = 0; i < 3; i++) triangles[t][i] = facets[t].corners[i] + 1;
    }
    for (int n = 0; n < UNKNOWNS; n++)
        for (int half = 0; half < 2; half++) pairs[n][half] = n + half + 1;
    memset(blocks, 0, sizeof blocks);
    for (int t = 0; t < TRIANGLES; t++)
        for (int p = 0; p < 3; p++) {
            add_identity(&facets[t], p, weights[1], blocks[t][t]);
            for (int s = 0; s < TRIANGLES; s++)
                for (int q = 0; q < 3 && s != t; q++)
                    add_points(&facets[t], p, &facets[s], q, *k, weights, blocks[t][s]);
        }
}

/* Of unknown n on its plus (0) or minus (1) triangle, where its free corner is node n or node n + 3. */
static int side_of(int n, int half) {
    return half ? 1 + n % 2 : 0;
}

void matrix_(const int *m, const int *n, double complex *value) {
    *value = 0;
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++)
            *value +=
                (a == b ? 1 : -1) * blocks[*m - 1 + a][*n - 1 + b][side_of(*n - 1, b)][side_of(*m - 1, a)];
}

void block_(const int *test, const int *source, double complex *block) {
    memcpy(block, blocks[*test - 1][*source - 1], sizeof blocks[0][0]);
}

void ribbon_points(int unknown, double (*points)[3], double (*currents)[3], double *charges,
                   double (*normals)[3]) {
    for (int p = 0; p < POINTS; p++) {
        const int half = p / 3, side = side_of(unknown, half), sign = 1 - 2 * half;
        const facet *f = &facets[unknown + half];
        charges[p] = sign * f->charges[side];
        for (int a = 0; a < 3; a++) {
            points[p][a] = f->points[p % 3][a];
            currents[p][a] = sign * f->currents[side][p % 3][a];
            normals[p][a] = f->normal[a];
        }
    }
}
