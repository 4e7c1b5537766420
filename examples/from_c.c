/* From C: reads a closed mesh, builds its CFIE operator at a wavelength of 1, and solves for a unit source on
   the first edge. Usage: from_c MESH */
#include <acefmm/mesh.h>
#include <acefmm/rwg.h>

#include <complex.h>
#include <stdio.h>
#include <stdlib.h>

static void require(acefmm_status status) {
    if (status == ACEFMM_SUCCESS) return;
    (void)fprintf(stderr, "from_c: %s\n", acefmm_error_message());
    exit(EXIT_FAILURE);
}

static void *allocate(int64_t count, size_t bytes) {
    void *memory = calloc((size_t)count, bytes);
    if (memory) return memory;
    perror("from_c");
    exit(EXIT_FAILURE);
}

static acefmm_rwg *cfie_operator(const acefmm_mesh *mesh) {
    int32_t node_count = 0, triangle_count = 0, unknown_count = 0;
    require(acefmm_mesh_counts(mesh, &node_count, &triangle_count, &unknown_count));
    double *nodes = allocate(node_count, 3 * sizeof *nodes);
    int32_t *triangles = allocate(triangle_count, 3 * sizeof *triangles);
    int32_t *basis = allocate(unknown_count, 2 * sizeof *basis);
    require(acefmm_mesh_arrays(mesh, 0, nodes, triangles));
    require(acefmm_mesh_basis(mesh, 0, basis, NULL));

    const double k = 6.283185307179586, eta = 376.730313668, alpha = 0.5;
    acefmm_rwg_problem problem = ACEFMM_RWG_PROBLEM_INIT;
    problem.node_count = node_count;
    problem.nodes = nodes;
    problem.triangle_count = triangle_count;
    problem.triangles = triangles;
    problem.unknown_count = unknown_count;
    problem.basis = basis;
    problem.k = k;
    problem.l_weight = alpha * I * k * eta;
    problem.m_weight = (1 - alpha) * eta;
    acefmm_rwg *op = NULL;
    require(acefmm_rwg_create(&op, &problem, NULL, ACEFMM_COMM_WORLD));
    require(acefmm_rwg_fill_near(op, NULL, NULL));
    free(nodes);
    free(triangles);
    free(basis);
    return op;
}

int main(int argc, char **argv) {
    acefmm_mesh *mesh = NULL;
    require(acefmm_mesh_read(&mesh, argc > 1 ? argv[1] : "cube.obj"));
    require(acefmm_mesh_repair(mesh));
    require(acefmm_mesh_subdivide(mesh, 0.2));
    acefmm_rwg *op = cfie_operator(mesh);
    acefmm_mesh_destroy(&mesh);

    acefmm_rwg_info info = {.size = sizeof info};
    require(acefmm_rwg_get_info(op, &info));
    acefmm_complex *b = allocate(info.vector_length, sizeof *b), *x = allocate(info.vector_length, sizeof *x);
    b[0] = 1;
    acefmm_solve_report report = {.size = sizeof report};
    double error = 1;
    require(acefmm_rwg_solve(op, 1, b, x, NULL, &report));
    require(acefmm_rwg_estimate_error(op, NULL, 0, &error));
    if (info.rank == 0)
        printf("%ld unknowns, %d iterations, products good to %.1e\n", (long)info.unknowns, report.iterations,
               error);
    require(acefmm_rwg_destroy(&op));
    free(b);
    free(x);
    return error <= 1e-3 ? EXIT_SUCCESS : EXIT_FAILURE;
}
