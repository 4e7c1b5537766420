/* Far fields through the tree against direct sums, for random currents. */
#include "rcs/far_field.h"
#include "rcs/body.h"
#include "support/check.h"
#include "support/shapes.h"

enum { VECTORS = 2, SAMPLES = 200 };

static angle_grid grid_of(pool *owner, const char *theta, const char *phi) {
    angle_grid grid;
    REQUIRE(value_list_read(owner, "theta", theta, NULL, &grid.theta));
    REQUIRE(value_list_read(owner, "phi", phi, NULL, &grid.phi));
    return grid;
}

static void test_grid(const body *b, double k, const char *theta, const char *phi) {
    SCRATCH(scratch);
    uint64_t seed = 1;
    double complex *x = NULL, *all = NULL, expected[VECTORS][SAMPLES][2], got[VECTORS][SAMPLES][2];
    const angle_grid grid = grid_of(&scratch, theta, phi);
    const size_t size = angle_grid_size(&grid);
    REQUIRE(NEW(&scratch, x, VECTORS * b->count));
    REQUIRE(NEW(&scratch, all, size * 2 * VECTORS));
    for (int i = 0; i < VECTORS * b->count; i++) x[i] = cexp(CMPLX(0, 2 * PI * random_uniform(&seed)));
    REQUIRE(far_field(&(far_field_request){k, 1e-5, 2, b->functions, b->count, x, VECTORS, grid}, all));

    direction directions[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) {
        const size_t d = i * (size - 1) / (SAMPLES - 1);
        directions[i] = angle_grid_direction(&grid, d);
        for (size_t v = 0; v < VECTORS; v++)
            for (size_t p = 0; p < 2; p++) got[v][i][p] = all[2 * (v * size + d) + p];
    }
    const wave_request direct = {k, 1e-8, 1, {b->functions, NULL, b->count}, directions, SAMPLES};
    REQUIRE(waves_radiate(&direct, x, (size_t)b->count, VECTORS, **expected));
    CHECK_BELOW(relative_error(NULL, got, expected, sizeof got / sizeof(double)), 1e-5);
}

static void test_body(mesh m, double k) {
    team alone;
    mesh_basis basis;
    REQUIRE(team_open(&alone, ACEFMM_COMM_NONE, 1));
    for (local_index node = 0; node < m.node_count; node++) mesh_node(&m, node)[1] += 7;
    REQUIRE(mesh_basis_create(m.owner, &m, &basis));
    body b = {.facts.unknowns = basis.count};
    REQUIRE(body_share(&alone, &m, &basis, &b));
    test_grid(&b, k, "30", "40");
    test_grid(&b, k, "0:180:0.02", "0,90");
    test_grid(&b, k, "80,80,80", "360:-90:-0.5");
    test_grid(&b, k, "0:180:1.5", "0:360:1.5");
    test_grid(&b, k, "40:50:0.01", "0:3:0.01");
    pool_release(&b.memory);
}

int main(void) {
    SCRATCH(scratch);
    test_body(shape_sphere(&scratch, 1, 0.1), 2 * PI);
    test_body(shape_rod(&scratch, 8, 0.1, 0.1), 2 * PI);
    test_body(shape_plate(&scratch, 1, 2, 0.1), 1e-3);
    return check_exit_status();
}
