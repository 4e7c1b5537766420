#include "bodies.h"

#include "integrals/block.h"
#include "support/check.h"

static int free_corner(const mesh *m, local_index own, local_index other) {
    const local_index *a = mesh_triangle(m, own), *b = mesh_triangle(m, other);
    int tip = 0;
    while (a[tip] == b[0] || a[tip] == b[1] || a[tip] == b[2]) tip++;
    return tip;
}

function_list functions_of(const mesh *m, test_weights weights) {
    mesh_basis basis;
    rwg_function *functions = NULL;
    REQUIRE(mesh_basis_create(m->owner, m, &basis));
    REQUIRE(NEW(m->owner, functions, basis.count));
    for (size_t half = 0; half < 2 * (size_t)basis.count; half++) {
        const local_index t = basis.triangles[half];
        const double *corners[3] = {mesh_corner(m, t, 0), mesh_corner(m, t, 1), mesh_corner(m, t, 2)};
        function_set_half(&functions[half / 2], (int)(half % 2), corners,
                          free_corner(m, t, basis.triangles[half ^ 1]), weights);
    }
    return (function_list){functions, NULL, basis.count};
}

void make_odd(function_list list) {
    for (local_index i = 0; i < list.count; i++) {
        rwg_function *f = (rwg_function *)function_at(list, i);
        f->scale *= i % 4 - 1.5;
        if (i % 3 == 0) f->weights[i % 2] = (test_weights){1, -I, 0};
        if (i % 5 == 0) f->winding[i % 2] *= -1;
        if (i % 7 == 0) f->winding[i % 2] = 0;
    }
}

void mesh_shake(mesh *m, double distance) {
    uint64_t seed = 1;
    for (size_t i = 0; i < 3 * (size_t)m->node_count; i++)
        m->nodes[i] += distance * (2 * random_uniform(&seed) - 1);
}

void smooth_current(function_list list, double k, double complex *x) {
    static const double d[3] = {0.36, 0.48, 0.8}, p[3] = {0.48, 0.64, -0.6};
    for (local_index i = 0; i < list.count; i++) {
        const rwg_function *f = function_at(list, i);
        double edge[3], normal[3], across[3], flux = 0;
        subtract3(f->ends[1], f->ends[0], edge);
        for (int side = 0; side < 2; side++) {
            if (!f->winding[side]) continue;
            function_normal(f, side, normal);
            cross3(edge, normal, across);
            flux += (0.5 - side) * f->winding[side] * dot3(p, across);
        }
        x[i] = flux / f->scale * cexp(-I * k * (dot3(d, f->ends[0]) + dot3(d, edge) / 2));
    }
}

double complex *matrix_of(pool *owner, function_list list, double complex k, double tolerance) {
    SCRATCH(scratch);
    block_filler *filler = NULL;
    double complex *z = NULL;
    REQUIRE(NEW(owner, z, (size_t)list.count * list.count));
    REQUIRE(block_filler_create(&scratch, k, tolerance, 1, &filler));
    block_fill(filler, 0, list, list, DOUBLE, z, (size_t)list.count);
    return z;
}
