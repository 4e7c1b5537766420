/* Far fields against the Mie series, and currents against the far field that they radiate, on every rank. */
#include "problems.h"
#include "support/mie.h"

enum { ANGLES = 19 };
static const double radius = 0.3, edge = 0.06, k = 2 * PI;

/* The flat facets of so coarse a sphere lie about 0.3% inside it. */
static const double facet_error = 0.03;

static double angles[ANGLES];

/* A wave from +z with E along x scatters back s = -jk eta / (4 pi) times the integral of Jx exp(jkz). Taking
   the current at the centres alone errs by about (k edge)^2 / 24. */
static double complex backscatter_of_currents(acefmm_scatter *run, const mesh *m, int sign) {
    SCRATCH(scratch);
    const local_index count = m->triangle_count, split = count / 2 + 1;
    double complex(*currents)[3] = NULL, sum = 0;
    REQUIRE(NEW(&scratch, currents, count));
    REQUIRE(acefmm_scatter_get_currents(run, 0, 0, ACEFMM_POLARISATION_V, 0, split, currents[0]));
    REQUIRE(
        acefmm_scatter_get_currents(run, 0, 0, ACEFMM_POLARISATION_V, split, count - split, currents[split]));
    for (local_index t = 0; t < count; t++) {
        double normal[3], z = 0;
        mesh_normal(m, t, normal);
        for (int c = 0; c < 3; c++) z += mesh_corner(m, t, c)[2] / 3;
        sum += currents[t][0] * norm3(normal) / 2 * cexp(CMPLX(0, sign * k * z));
    }
    return CMPLX(0, -sign * k * 376.730313668 / (4 * PI)) * sum;
}

static mesh solved_mesh(pool *owner, acefmm_scatter *run) {
    mesh m = {.node_count = (local_index)info_of(run).nodes,
              .triangle_count = (local_index)info_of(run).triangles};
    REQUIRE(NEW(owner, m.nodes, 3 * m.node_count));
    REQUIRE(NEW(owner, m.triangles, 3 * m.triangle_count));
    REQUIRE(acefmm_scatter_get_mesh(run, m.nodes, m.triangles));
    return m;
}

static void check_report(const acefmm_scatter *run, int solver) {
    acefmm_scatter_forecast forecast = {.size = sizeof forecast};
    acefmm_scatter_report report = {.size = sizeof report};
    REQUIRE(acefmm_scatter_get_forecast(run, 0, &forecast));
    REQUIRE(acefmm_scatter_get_report(run, 0, &report));
    CHECK(forecast.solver == solver && forecast.bytes > 0 && forecast.bytes < forecast.available_bytes);
    CHECK(report.solver == solver && (report.products > 0) == (solver == ACEFMM_SOLVER_GMRES));
    CHECK_BELOW(report.residual, 1e-3);
    CHECK(info_of(run).solves_left == 0 && info_of(run).alpha == 0.5);
}

static void test_bistatic(int solver, int time_sign) {
    SCRATCH(scratch);
    double complex s[ANGLES][2][2], exact[ANGLES][2][2] = {0};
    acefmm_options options = ACEFMM_OPTIONS_INIT;
    acefmm_scatter_problem p = problem_on(shape_sphere(&scratch, 100 * radius, 100 * edge));
    options.time_sign = time_sign;
    p.unit = 0.01;
    p.theta = angles;
    p.theta_count = ANGLES;
    p.solver = solver;
    p.kept_currents = 1;
    acefmm_scatter *run = run_of(&p, &options);
    const mesh m = solved_mesh(&scratch, run);
    REQUIRE(acefmm_scatter_solve(run, **s));
    for (int i = 0; i < ANGLES; i++) {
        double complex series[2];
        mie_amplitudes(k, radius, angles[i] * PI / 180, series);
        for (int a = 0; a < 2; a++) exact[i][a][a] = time_sign > 0 ? series[a] : conj(series[a]);
    }
    CHECK_BELOW(relative_error(NULL, s, exact, sizeof s / sizeof(double)), facet_error);
    CHECK_BELOW(fabs(acefmm_dbsm(exact[3][0][0]) - mie_rcs_db(k, radius, angles[3] * PI / 180, 0)), 1e-9);
    CHECK_BELOW(cabs(backscatter_of_currents(run, &m, time_sign) / s[0][0][0] - 1), 0.02);
    check_report(run, solver);
    REQUIRE(acefmm_scatter_destroy(&run));
}

/* Rank 1 wants no copy. */
static void test_monostatic(void) {
    SCRATCH(scratch);
    const double frequencies[] = {ONE_METRE, ONE_METRE / 2};
    const bool wanted = test_world()->rank != 1;
    double complex s[2][ANGLES][2][2], exact[2][ANGLES][2][2] = {0};
    acefmm_scatter_problem p = problem_on(shape_sphere(&scratch, radius, edge));
    p.frequencies = frequencies;
    p.frequency_count = 2;
    p.theta = angles;
    p.theta_count = ANGLES;
    p.monostatic = 1;
    p.polarisation = ACEFMM_POLARISATION_H;
    p.solver = ACEFMM_SOLVER_GMRES;
    acefmm_scatter *run = run_of(&p, NULL);
    CHECK(info_of(run).waves == ANGLES && info_of(run).directions == 1);
    REQUIRE(acefmm_scatter_solve(run, wanted ? ***s : NULL));
    for (int f = 0; f < 2; f++) {
        double complex series[2];
        mie_amplitudes(k / (f + 1), radius, 0, series);
        for (int i = 0; i < ANGLES; i++) exact[f][i][1][1] = series[1];
    }
    if (wanted) CHECK_BELOW(relative_error(NULL, s, exact, sizeof s / sizeof(double)), facet_error);
    REQUIRE(acefmm_scatter_destroy(&run));
}

/* More waves than one chunk of a sweep holds. They and the directions lie in one plane, so only the angle
   between the two counts. */
static void test_several_waves(void) {
    enum { WAVES = 10 };
    SCRATCH(scratch);
    double complex s[WAVES][ANGLES][2][2], exact[WAVES][ANGLES][2][2] = {0};
    acefmm_scatter_problem p = problem_on(shape_sphere(&scratch, radius, edge));
    p.theta = p.incident_theta = angles;
    p.theta_count = ANGLES;
    p.incident_theta_count = WAVES;
    p.solver = ACEFMM_SOLVER_GMRES;
    acefmm_scatter *run = run_of(&p, NULL);
    CHECK(info_of(run).waves == WAVES && info_of(run).directions == ANGLES);
    REQUIRE(acefmm_scatter_solve(run, ***s));
    for (int w = 0; w < WAVES; w++)
        for (int i = 0; i < ANGLES; i++) {
            double complex series[2];
            mie_amplitudes(k, radius, fabs(angles[i] - angles[w]) * PI / 180, series);
            for (int a = 0; a < 2; a++) exact[w][i][a][a] = series[a];
        }
    CHECK_BELOW(relative_error(NULL, s, exact, sizeof s / sizeof(double)), facet_error);
    REQUIRE(acefmm_scatter_destroy(&run));
}

int main(void) {
    for (int i = 0; i < ANGLES; i++) angles[i] = 180.0 * i / (ANGLES - 1);
    test_bistatic(ACEFMM_SOLVER_GMRES, 1);
    test_bistatic(ACEFMM_SOLVER_LU, -1);
    test_monostatic();
    test_several_waves();
    return check_exit_status();
}
