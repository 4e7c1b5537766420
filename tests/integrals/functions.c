/* Triangle rules, and the geometry of a function. */
#include "bodies.h"
#include "support/check.h"
#include "support/function_points.h"

/* The mean of a^i b^j is 2 i! j! / (i + j + 2)!. */
static void test_rule(int degree) {
    SCRATCH(scratch);
    triangle_rule rule;
    REQUIRE(triangle_rule_create(&scratch, degree, &rule));
    CHECK(rule.degree >= degree);
    for (int i = 0; i <= rule.degree; i++) {
        const int j = rule.degree - i;
        double mean = 0;
        for (const triangle_node *n = rule.nodes; n < rule.nodes + rule.count; n++)
            mean += n->weight * pow(n->at[0], i) * pow(n->at[2], j);
        CHECK_BELOW(fabs(mean * tgamma(i + j + 3) / (2 * tgamma(i + 1) * tgamma(j + 1)) - 1), 1e-13);
    }
}

/* On a sphere about the origin. The one-point rule gives f at the centre times the area. */
static void test_function(const rwg_function *f, const triangle_rule *centroid) {
    function_point points[2];
    double centre[3], normal[3], value[3], spoke[3];
    const double radius = function_ball(f, centre);
    CHECK(function_points(f, centroid, points) == 2);
    CHECK(points[0].charge == f->scale && points[1].charge == -f->scale);
    CHECK(radius < function_longest_edge(f));
    for (int side = 0; side < 2; side++) {
        const double area = function_normal(f, side, normal);
        CHECK(dot3(normal, centre) > 0);
        function_at_centre(f, side, value);
        for (int a = 0; a < 3; a++) CHECK_BELOW(fabs(value[a] * area - points[side].current[a]), 1e-15);
        subtract3(f->ends[side], centre, spoke);
        CHECK_BELOW(norm3(spoke), radius + 1e-15);
        subtract3(f->tips[side], centre, spoke);
        CHECK_BELOW(norm3(spoke), radius + 1e-15);
    }
}

int main(void) {
    SCRATCH(scratch);
    for (int degree = 0; degree <= 30; degree++) test_rule(degree);
    mesh sphere = shape_sphere(&scratch, 1, 0.4);
    mesh_shake(&sphere, 0.08);
    const function_list list = functions_of(&sphere, (test_weights){0});
    triangle_rule centroid;
    REQUIRE(triangle_rule_create(&scratch, 1, &centroid));
    for (local_index i = 0; i < list.count; i++) test_function(&list.functions[i], &centroid);
    return check_exit_status();
}
