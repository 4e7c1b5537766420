/* Far fields through the tree against direct sums, for random currents. */
#include "scatter/far_field.h"
#include "scatter/body.h"
#include "support/check.h"
#include "support/shapes.h"

enum { VECTORS = 2, SAMPLES = 200 };

/* `count` angles, evenly spaced. */
typedef struct angle_range {
    double first, last;
    int count;
} angle_range;

static number_list list_of(pool *owner, angle_range r) {
    number_list list = {.count = r.count};
    REQUIRE(NEW(owner, list.values, r.count));
    for (int i = 0; i < r.count; i++) list.values[i] = r.first + (r.last - r.first) * i / MAX(r.count - 1, 1);
    return list;
}

static void test_grid(const body *b, double k, angle_range theta, angle_range phi) {
    SCRATCH(scratch);
    uint64_t seed = 1;
    double complex *x = NULL, *all = NULL, expected[VECTORS][SAMPLES][2], got[VECTORS][SAMPLES][2];
    const angle_grid grid = {list_of(&scratch, theta), list_of(&scratch, phi)};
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
    body b = {.facts.unknowns = basis.count, .mesh = m, .basis = basis};
    REQUIRE(body_share(&alone, &b));
    test_grid(&b, k, (angle_range){30, 30, 1}, (angle_range){40, 40, 1});
    test_grid(&b, k, (angle_range){0, 180, 9001}, (angle_range){0, 90, 2});
    test_grid(&b, k, (angle_range){80, 80, 3}, (angle_range){360, -90, 901});
    test_grid(&b, k, (angle_range){0, 180, 121}, (angle_range){0, 360, 241});
    test_grid(&b, k, (angle_range){40, 50, 1001}, (angle_range){0, 3, 301});
    pool_release(&b.share_memory);
}

int main(void) {
    SCRATCH(scratch);
    test_body(shape_sphere(&scratch, 1, 0.1), 2 * PI);
    test_body(shape_rod(&scratch, 8, 0.1, 0.1), 2 * PI);
    test_body(shape_plate(&scratch, 1, 2, 0.1), 1e-3);
    return check_exit_status();
}
