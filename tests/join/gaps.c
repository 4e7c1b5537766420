/* Which gaps close, which stay, and which get a warning. */
#include "parts.h"

#include "mesh/common.h"
#include "mesh/edges.h"

typedef enum fate { KEPT, DOUBTED, JOINED, REFUSED } fate;

static uint64_t seed = 3;

static fate fate_of(mesh m) {
    const local_index triangles = m.triangle_count;
    const outcome o = joined(&m);
    if (o.repairs.joints.count > 0) return o.faults == 0 ? JOINED : REFUSED;
    CHECK(m.triangle_count == triangles);
    return o.faults == 0 ? KEPT : o.faults == o.repairs.faults[FAULT_GAP].count ? DOUBTED : REFUSED;
}

static mesh side_by_side(pool *p, double gap, double edge) {
    const mesh right = moved(shape_plate(p, 1, 1, edge), 1 + gap, 0, 0);
    return tumbled(both(shape_plate(p, 1, 1, 0.1), right), &seed);
}

static mesh with_decimals(mesh m, int decimals, double unit) {
    const double scale = pow(10, decimals);
    for (local_index i = 0; i < 3 * m.node_count; i++) m.nodes[i] = round(m.nodes[i] * scale) / scale * unit;
    return m;
}

static void test_straight_slits(pool *p) {
    for (int matched = 0; matched < 2; matched++) {
        const double edge = matched ? 0.1 : 0.073;
        CHECK(fate_of(side_by_side(p, 1e-5, edge)) == JOINED);
        CHECK(fate_of(side_by_side(p, -1e-5, edge)) == JOINED);
        CHECK(fate_of(side_by_side(p, 1e-4, edge)) == DOUBTED);
        CHECK(fate_of(side_by_side(p, 1e-3, edge)) == KEPT);
    }
    /* Round dimensions are not a sign of rounding. */
    CHECK(fate_of(both(shape_plate(p, 1, 1, 0.57), moved(shape_plate(p, 1, 1, 0.57), 1.001, 0, 0))) <=
          DOUBTED);
}

static void test_rounded_files(pool *p) {
    CHECK(fate_of(with_decimals(side_by_side(p, 0, 0.073), 4, 1)) == JOINED);
    CHECK(fate_of(with_decimals(side_by_side(p, 2e-3, 0.073), 4, 1)) == KEPT);
    CHECK(fate_of(in_single_precision(moved(side_by_side(p, 0, 0.073), 1500, 0, -900))) == JOINED);

    const double inch = 0.0254;
    mesh m = with_decimals(side_by_side(p, 0, 0.073), 4, inch);
    mesh_repairs r;
    const repair_options options = {.to_file = {{1 / inch}, {0, 1 / inch}, {0, 0, 1 / inch}}};
    REQUIRE(mesh_repair_with(&m, &options, &r));
    CHECK(r.open_parts == 1 && r.faults[FAULT_GAP].count == 0);
}

static mesh balls(pool *p, double gap, double edge, bool matched) {
    const mesh outer = shape_sphere(p, 1 + gap, matched ? 0.2 * (1 + gap) : edge);
    return both(shape_sphere(p, 1, 0.2), matched ? outer : tumbled(outer, &seed));
}

/* A disc of radius 1 in a ring with a slot between them. */
static mesh plugged_ring(pool *p, double slot) {
    mesh ring = tube(p, 1, 1, 0.2);
    for (double *point = ring.nodes; point < ring.nodes + 3 * (size_t)ring.node_count; point += 3) {
        for (int axis = 0; axis < 2; axis++) point[axis] *= 1.5 + slot + point[2];
        point[2] = 0;
    }
    return both(ring, disc(p, 1, 0.13));
}

/* The facets of these sag by about 0.005. */
static void test_curved_gaps(pool *p) {
    CHECK(fate_of(balls(p, 0, 0.15, false)) == JOINED);
    CHECK(fate_of(balls(p, 0.003, 0, true)) <= DOUBTED);
    CHECK(fate_of(balls(p, 0.009, 0.15, false)) <= DOUBTED);
    CHECK(fate_of(balls(p, 0.03, 0.15, false)) == KEPT);

    CHECK(fate_of(both(tube(p, 1, 1, 0.2), moved(disc(p, 1, 0.13), 0, 0, 0.5))) == JOINED);
    CHECK(fate_of(both(tube(p, 1, 1, 0.2), moved(disc(p, 1, 0.13), 0, 0, 0.504))) <= DOUBTED);
    CHECK(fate_of(both(tube(p, 1, 1, 0.2), moved(tube(p, 1, 1, 0.2), 0, 0, 1.002))) == KEPT);
    CHECK(fate_of(both(tube(p, 1, 1, 0.2), disc(p, 0.99, 0.13))) == KEPT);

    CHECK(fate_of(plugged_ring(p, 0)) == JOINED);
    CHECK(fate_of(plugged_ring(p, 0.002)) == DOUBTED);
    CHECK(fate_of(plugged_ring(p, 0.01)) == KEPT);

    /* The two faces of a wall that is thinner than its facets sag. */
    CHECK(fate_of(rolled(shape_box(p, 2, 1, 0.001, 0.2), 1)) == KEPT);
}

static double *nearest_node(const mesh *m, const double point[3]) {
    double *nearest = m->nodes;
    for (local_index node = 0; node < m->node_count; node++)
        if (point_distance(mesh_node(m, node), point) < point_distance(nearest, point))
            nearest = mesh_node(m, node);
    return nearest;
}

/* One node of a lid lies three sagittas outside its circle, and one of a straight seam a little short of it.
 */
static void test_chinks(pool *p) {
    mesh lid = moved(disc(p, 1, 0.13), 0, 0, 0.5), plate = moved(shape_plate(p, 1, 1, 0.073), 1, 0, 0);
    const double on_lid[3] = {cos(0.1), sin(0.1), 0.5}, on_plate[3] = {0.5, 0.04, 0};
    for (int axis = 0; axis < 2; axis++) nearest_node(&lid, on_lid)[axis] *= 1.012;
    mesh can = both(shape_duct(p, 1, 1, 0.2), lid);
    CHECK(joined(&can).repairs.closed_parts == 1);
    nearest_node(&plate, on_plate)[0] += 0.003;
    mesh sheet = both(shape_plate(p, 1, 1, 0.38), plate);
    CHECK(joined(&sheet).repairs.faults[FAULT_GAP].count == 1);
}

static void test_close_faces(pool *p) {
    CHECK(fate_of(both(shape_plate(p, 1, 1, 0.1), moved(shape_plate(p, 1, 1, 0.07), 0, 0, 1e-3))) == KEPT);
    CHECK(fate_of(both(shape_plate(p, 1, 1, 0.1), moved(shape_plate(p, 1, 1, 0.07), 0, 0, 1e-4))) == DOUBTED);

    /* A trailing edge of one degree is sewn, and its skins stay apart. */
    const mesh upper = turned(moved(shape_plate(p, 1, 1, 0.07), 0.5 + 1e-5, 0, 0), 1, PI / 180);
    mesh wedge = both(moved(shape_plate(p, 1, 1, 0.1), 0.5, 0, 0), upper);
    const outcome o = joined(&wedge);
    CHECK(o.repairs.open_parts == 1 && o.repairs.junction_edges == 0 && o.faults == 0);
    CHECK_BELOW(fabs(o.area - 2), 1e-4);
}

/* A sheet that is rolled into a tube, with a twist so that its ends have their nodes in different places.
   Sewn without a hole, it has the Euler number of a tube. */
static void test_own_seam(pool *p) {
    mesh m = shape_plate(p, 2 * PI, 2, 0.3);
    for (local_index node = 0; node < m.node_count; node++) {
        double *point = mesh_node(&m, node);
        point[1] += 0.03 * point[0] * (1 - square(point[1]));
        point[0] += 0.3 * square(point[1]);
    }
    m = rolled(m, 1);
    const outcome o = joined(&m);
    CHECK(o.repairs.joints.count == 1 && o.faults == 0 && o.repairs.junction_edges == 0);
    CHECK(m.node_count - (3 * m.triangle_count + o.repairs.boundary_edges) / 2 + m.triangle_count == 0);
}

int main(void) {
    SCRATCH(scratch);
    test_straight_slits(&scratch);
    test_rounded_files(&scratch);
    test_curved_gaps(&scratch);
    test_chinks(&scratch);
    test_close_faces(&scratch);
    test_own_seam(&scratch);
    return check_exit_status();
}
