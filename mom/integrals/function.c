#include "integrals/function.h"

#include <string.h>

static double distance(const double a[3], const double b[3]) {
    double difference[3];
    subtract3(a, b, difference);
    return norm3(difference);
}

void function_set_half(rwg_function *f, int side, const double *const corners[3], int tip,
                       test_weights weights) {
    const double *next = corners[(tip + 1) % 3], *last = corners[(tip + 2) % 3];
    if (!f->winding[1 - side]) {
        memcpy(f->ends[0], next, sizeof f->ends[0]);
        memcpy(f->ends[1], last, sizeof f->ends[1]);
        f->scale = distance(next, last);
    }
    memcpy(f->tips[side], corners[tip], sizeof f->tips[side]);
    f->winding[side] = distance(next, f->ends[0]) < distance(next, f->ends[1]) ? 1 : -1;
    f->weights[side] = weights;
}

/* The edge's ends and the tips that are present. */
static int corners_of(const rwg_function *f, const double *corners[4]) {
    int count = 0;
    for (int i = 0; i < 2; i++) corners[count++] = f->ends[i];
    for (int side = 0; side < 2; side++)
        if (f->winding[side]) corners[count++] = f->tips[side];
    return count;
}

/* Starts from the two corners farthest apart, and grows just enough for each other. */
double function_ball(const rwg_function *f, double centre[3]) {
    const double *corners[4];
    const int count = corners_of(f, corners);
    double radius = -1;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++) {
            const double half = distance(corners[a], corners[b]) / 2;
            if (half <= radius) continue;
            radius = half;
            for (int i = 0; i < 3; i++) centre[i] = (corners[a][i] + corners[b][i]) / 2;
        }
    for (int a = 0; a < count; a++) {
        const double apart = distance(corners[a], centre), growth = (apart - radius) / 2;
        if (growth <= 0) continue;
        for (int i = 0; i < 3; i++) centre[i] += (corners[a][i] - centre[i]) * growth / apart;
        radius += growth;
    }
    return radius;
}

double function_longest_edge(const rwg_function *f) {
    const double *corners[4];
    const int count = corners_of(f, corners);
    double longest = 0;
    for (int end = 0; end < 2; end++)
        for (int other = end + 1; other < count; other++)
            longest = fmax(longest, distance(corners[end], corners[other]));
    return longest;
}

double function_normal(const rwg_function *f, int side, double normal[3]) {
    double edge[3], leg[3];
    subtract3(f->ends[1], f->ends[0], edge);
    subtract3(f->tips[side], f->ends[0], leg);
    cross3(edge, leg, normal);
    const double twice_area = norm3(normal), factor = f->winding[side] / twice_area;
    for (int i = 0; i < 3; i++) normal[i] *= factor;
    return twice_area / 2;
}

static double signed_scale(const rwg_function *f, int side) {
    return side == 0 ? f->scale : -f->scale;
}

void function_at_centre(const rwg_function *f, int side, double value[3]) {
    double normal[3];
    const double factor =
        f->winding[side] ? signed_scale(f, side) / (6 * function_normal(f, side, normal)) : 0;
    for (int i = 0; i < 3; i++)
        value[i] = factor * ((f->ends[0][i] - f->tips[side][i]) + (f->ends[1][i] - f->tips[side][i]));
}
