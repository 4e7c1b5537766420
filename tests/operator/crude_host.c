#include "crude_host.h"
#include "support/function_points.h"

enum { MOST_POINTS = 12 };

host host_of(body b, int degree) {
    host h = {.body = b,
              .l_weight = b.problem.l_weight,
              .m_weight = b.problem.m_weight,
              .k_weight = b.problem.k_weight,
              .k = b.problem.k};
    REQUIRE(triangle_rule_create(b.memory, degree, &h.rule));
    return h;
}

static double complex between_points(const host *h, const function_point *a, const function_point *b) {
    double apart[3], curl[3];
    subtract3(a->position, b->position, apart);
    cross3(apart, b->current, curl);
    const double r = norm3(apart);
    if (r < 1e-12) return 0;
    const double complex g = cexp(-I * h->k * r) / (4 * PI * r), slope = -(1 + I * h->k * r) * g / (r * r);
    return h->l_weight * (dot3(a->current, b->current) - a->charge * b->charge / (h->k * h->k)) * g +
           (h->k_weight * dot3(a->current, curl) - h->m_weight * dot3(a->rotated, curl)) * slope;
}

static double complex between_functions(const host *h, const rwg_function *test, const rwg_function *source) {
    function_point p[MOST_POINTS], q[MOST_POINTS];
    const int tests = function_points(test, &h->rule, p), sources = function_points(source, &h->rule, q);
    double complex sum = 0;
    for (int i = 0; i < tests * sources; i++) {
        function_point b = q[i % sources];
        sum += between_points(h, &p[i / sources], &b);
        if (h->is_single) sum = (float complex)sum;
        if (!h->has_ground) continue;
        b.position[2] = -b.position[2];
        b.current[2] = -b.current[2];
        sum -= between_points(h, &p[i / sources], &b);
    }
    return h->without_length ? sum / (test->scale * source->scale) : sum;
}

void host_entry(void *context, int64_t m, int64_t n, acefmm_complex *value) {
    const host *h = context;
    const rwg_function *f = h->body.functions;
    *value = between_functions(h, &f[h->swapped ? n : m], &f[h->swapped ? m : n]);
    if (h->flipped_every && (m % h->flipped_every == 0) != (n % h->flipped_every == 0)) *value = -*value;
}

void host_pair(void *context, int64_t test, int64_t source, acefmm_complex *block) {
    const host *h = context;
    const mesh *m = &h->body.mesh;
    rwg_function halves[2][3] = {0};
    for (int i = 0; i < 6; i++) {
        const local_index t = (local_index)(i < 3 ? test : source);
        const double *corners[] = {mesh_corner(m, t, 0), mesh_corner(m, t, 1), mesh_corner(m, t, 2)};
        function_set_half(&halves[i / 3][i % 3], 0, corners, (i + h->turns) % 3, (test_weights){0});
    }
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            block[h->transposed_blocks ? j + 3 * i : i + 3 * j] =
                between_functions(h, &halves[0][i], &halves[1][j]);
}
