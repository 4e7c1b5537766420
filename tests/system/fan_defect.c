/* The defect of a fan against its definition: the least of int w |n x J - v|^2, by quadrature and descent. */
#include "system/fan_defect.h"

#include "support/check.h"

enum { SPOKES = 5, FUNCTIONS = 2 * SPOKES, SWEEPS = 4000 };

static const double hub[3] = {0.3, -0.2, 7};

/* Functions on the spokes, and then half ones on the rim. `lift` makes the fan a cone. */
static void make_fan(double lift, rwg_function fan[FUNCTIONS]) {
    double rim[SPOKES][3];
    uint64_t state = 1;
    for (int i = 0; i < SPOKES; i++) {
        const double angle = 2 * PI * (i + 0.6 * random_uniform(&state)) / SPOKES;
        const double radius = 0.3 + random_uniform(&state);
        rim[i][0] = hub[0] + radius * cos(angle);
        rim[i][1] = hub[1] + radius * sin(angle);
        rim[i][2] = hub[2] - lift * radius;
    }
    for (int i = 0; i < FUNCTIONS; i++) fan[i] = (rwg_function){0};
    for (int i = 0; i < SPOKES; i++) {
        const double *const corners[3] = {hub, rim[i], rim[(i + 1) % SPOKES]};
        const test_weights weights = {.m = 1};
        function_set_half(&fan[i], 0, corners, 2, weights);
        function_set_half(&fan[(i + 1) % SPOKES], 1, corners, 1, weights);
        function_set_half(&fan[SPOKES + i], 0, corners, 0, weights);
    }
}

/* Adds `factor` times a half's value at a point. */
static void add_half(const rwg_function *f, int side, double factor, const double at[3], double sum[3]) {
    double normal[3];
    const double slope = (side ? -f->scale : f->scale) / (2 * function_normal(f, side, normal));
    for (int axis = 0; axis < 3; axis++) sum[axis] += factor * slope * (at[axis] - f->tips[side][axis]);
}

static void current_at(const rwg_function *fan, const double *x, int triangle, const double at[3],
                       double current[3]) {
    const int next = (triangle + 1) % SPOKES;
    current[0] = current[1] = current[2] = 0;
    add_half(&fan[triangle], 0, x[triangle], at, current);
    add_half(&fan[next], 1, x[next], at, current);
    add_half(&fan[SPOKES + triangle], 0, x[SPOKES + triangle], at, current);
}

static double misfit(const rwg_function *fan, const triangle_rule *rule, const double *j, const double *v) {
    double sum = 0;
    for (int t = 0; t < SPOKES; t++)
        for (const triangle_node *q = rule->nodes; q < rule->nodes + rule->count; q++) {
            double normal[3], at[3], unused[3], current[3], turned[3], fitted[3];
            const double area = function_normal(&fan[SPOKES + t], 0, normal);
            function_at_node(&fan[SPOKES + t], 0, q, at, unused);
            current_at(fan, j, t, at, current);
            current_at(fan, v, t, at, fitted);
            cross3(normal, current, turned);
            subtract3(turned, fitted, turned);
            sum += area * q->weight * q->at[2] * dot3(turned, turned);
        }
    return sum;
}

/* Along each coordinate in turn, to the bottom of the parabola through three values. */
static double least_misfit(const rwg_function *fan, const triangle_rule *rule, const double *j) {
    double v[FUNCTIONS] = {0};
    for (int step = 0; step < SWEEPS; step++) {
        double *x = &v[step % FUNCTIONS], values[3];
        const double start = *x;
        for (int i = 0; i < 3; i++) {
            *x = start + i - 1;
            values[i] = misfit(fan, rule, j, v);
        }
        *x = start - (values[2] - values[0]) / (2 * (values[0] - 2 * values[1] + values[2]));
    }
    return misfit(fan, rule, j, v);
}

static double defect_of(const rwg_function *fan, int count, const double *j) {
    float defect[MOST_FAN_FUNCTIONS * MOST_FAN_FUNCTIONS];
    double sum = 0;
    fan_defect(hub, (function_list){fan, NULL, count}, defect);
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++) sum += j[a] * defect[a * count + b] * j[b];
    return sum;
}

static void it_is_the_least_misfit(const triangle_rule *rule, double lift) {
    rwg_function fan[FUNCTIONS + 1];
    double j[FUNCTIONS + 1] = {0};
    uint64_t state = 2;
    make_fan(lift, fan);
    for (int i = 0; i < FUNCTIONS; i++) j[i] = random_uniform(&state) - 0.5;
    const double expected = least_misfit(fan, rule, j);
    CHECK_BELOW(fabs(defect_of(fan, FUNCTIONS, j) / expected - 1), 1e-5);

    /* A junction can repeat a function. */
    fan[FUNCTIONS] = fan[SPOKES];
    j[FUNCTIONS] = j[SPOKES] /= 2;
    CHECK_BELOW(fabs(defect_of(fan, FUNCTIONS + 1, j) / expected - 1), 1e-5);
}

/* An unknown is the current across its edge. */
static void a_uniform_current_has_none(void) {
    rwg_function fan[FUNCTIONS];
    double j[FUNCTIONS];
    make_fan(0, fan);
    for (int i = 0; i < FUNCTIONS; i++) {
        double along[3], normal[3], across[3], outward[3];
        subtract3(fan[i].ends[1], fan[i].ends[0], along);
        subtract3(fan[i].ends[0], fan[i].tips[0], outward);
        function_normal(&fan[i], 0, normal);
        cross3(along, normal, across);
        j[i] = dot3((const double[]){0.6, -0.8, 0}, across) / copysign(norm3(across), dot3(across, outward));
    }
    CHECK_BELOW(fabs(defect_of(fan, FUNCTIONS, j)), 1e-7);
    j[0] += 1;
    CHECK(defect_of(fan, FUNCTIONS, j) > 1e-3);
    for (int i = 0; i < FUNCTIONS; i++) fan[i].weights[0].m = fan[i].weights[1].m = 0;
    CHECK(defect_of(fan, FUNCTIONS, j) == 0);
}

int main(void) {
    SCRATCH(scratch);
    triangle_rule rule;
    REQUIRE(triangle_rule_create(&scratch, 4, &rule));
    it_is_the_least_misfit(&rule, 0);
    it_is_the_least_misfit(&rule, 0.8);
    a_uniform_current_has_none();
    return check_exit_status();
}
