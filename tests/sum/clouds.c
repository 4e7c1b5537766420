#include "clouds.h"

const char *const CLOUD_NAMES[CLOUD_COUNT] = {"sphere",    "cube",     "plate",      "rod",        "cluster",
                                              "deep",      "pair",     "lattice",    "duplicates", "twins",
                                              "one-place", "flat-box", "cone-sphere"};

static void set3(double p[3], double x, double y, double z) {
    p[0] = x;
    p[1] = y;
    p[2] = z;
}

static void on_sphere(double p[3], double centre, double radius, double cosine, double turns) {
    const double across = radius * sqrt(1 - cosine * cosine);
    set3(p, centre + across * cos(2 * PI * turns), centre + across * sin(2 * PI * turns),
         centre + radius * cosine);
}

/* The corner opposite the origin is always there, and so is every place if the count allows. */
static void on_lattice(double p[3], size_t i, size_t count) {
    size_t edge = 2;
    while (edge * edge * edge < count) edge = 2 * edge - 1;
    const size_t place = (size_t)((double)i * (double)(edge * edge * edge - 1) / (double)MAX(count - 1, 1));
    const size_t x = place % edge, y = place / edge % edge, z = place / edge / edge;
    set3(p, (double)x / (edge - 1), (double)y / (edge - 1), (double)z / (edge - 1));
}

/* A cone 36.33 long on a hemisphere of radius 4.49, covered evenly. */
static void on_cone_sphere(double p[3], const double u[3]) {
    const double length = 36.33 / 40.82, radius = 1 - length, slant = hypot(length, radius);
    if (u[0] > slant / (slant + 2 * radius)) {
        on_sphere(p, 0, radius, -u[1], u[2]);
        return;
    }
    on_sphere(p, 0, radius * sqrt(u[1]), 0, u[2]);
    p[2] = length * (1 - sqrt(u[1]));
}

static void place(cloud shape, uint64_t seed, size_t i, size_t count, double p[3]) {
    const size_t copies = shape == CLOUD_DUPLICATES ? 5 : shape == CLOUD_TWINS ? 2 : 1;
    uint64_t state = hash64(hash64(seed) + i / copies);
    double u[3];
    for (int axis = 0; axis < 3; axis++) p[axis] = u[axis] = random_uniform(&state);
    if (shape == CLOUD_SPHERE)
        on_sphere(p, 0, 0.5, 1 - (2.0 * i + 1) / count, fmod(i * (sqrt(5) - 1) / 2, 1));
    if (shape == CLOUD_PLATE) p[2] = 0;
    if (shape == CLOUD_ROD) set3(p, u[0], 1e-3 * u[1], 1e-3 * u[2]);
    if (shape == CLOUD_CLUSTER) on_sphere(p, 0.1, 0.5 * pow(0.01, u[0]), 2 * u[1] - 1, u[2]);
    if (shape == CLOUD_DEEP) on_sphere(p, 0.1, 0.5 * exp2(-25 * u[0]), 2 * u[1] - 1, u[2]);
    if (shape == CLOUD_PAIR) on_sphere(p, i % 2 ? 0.57 : 0, 0.005 * cbrt(u[0]), 2 * u[1] - 1, u[2]);
    if (shape == CLOUD_LATTICE) on_lattice(p, i, count);
    if (shape == CLOUD_TWINS) p[0] += 1e-9 * (double)(i % 2);
    if (shape == CLOUD_ONE_PLACE) set3(p, 0.3, -0.2, 0.7);
    if (shape == CLOUD_FLAT_BOX) set3(p, pow(u[0], 1.5), pow(u[1], 1.5), u[2] / 128);
    if (shape == CLOUD_CONE_SPHERE) on_cone_sphere(p, u);
}

void cloud_fill(cloud shape, double size, uint64_t seed, size_t count, double *points) {
    for (size_t i = 0; i < count; i++) {
        place(shape, seed, i, count, points + 3 * i);
        for (int axis = 0; axis < 3; axis++) points[3 * i + axis] *= size;
    }
}
