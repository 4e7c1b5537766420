/* The outline of a patch in its plane. Dividing curves anew can make those of a narrow patch cross, and a
   patch that winds like a ramp covers itself. Gmsh can fill neither. */
#include "mesh/remesh/atlas.h"

#include <stdlib.h>

/* An outline has collapsed if its area is under this share of its patch's. Chosen. */
static const double least_area_share = 0.5;

typedef struct segment {
    double ends[2][2];
    local_index nodes[2];
} segment;

static double twice_area(const double a[2], const double b[2], const double c[2]) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

static segment segment_of(const atlas *a, const outlines *o, const border *b, local_index piece) {
    const local_index *nodes = o->chain + o->curves[b->curve].first + piece;
    segment s = {.nodes = {nodes[0], nodes[1]}};
    for (int end = 0; end < 2; end++)
        patch_project(a, &a->patches[b->patch], mesh_node(&o->points, nodes[end]), s.ends[end]);
    return s;
}

double outline_area(const atlas *a, const outlines *o, local_index patch_number) {
    double sum = 0;
    for (local_index i = o->first_border[patch_number]; i < o->first_border[patch_number + 1]; i++)
        for (local_index piece = 0; piece + 1 < o->curves[o->borders[i].curve].count; piece++) {
            const segment s = segment_of(a, o, &o->borders[i], piece);
            sum += o->borders[i].sense * twice_area((double[]){0, 0}, s.ends[0], s.ends[1]) / 2;
        }
    return sum;
}

static double lowest(const segment *s, int axis) {
    return fmin(s->ends[0][axis], s->ends[1][axis]);
}

static double highest(const segment *s, int axis) {
    return fmax(s->ends[0][axis], s->ends[1][axis]);
}

static int compare_segments(const void *left, const void *right) {
    const double a = lowest(left, 0), b = lowest(right, 0);
    return (a > b) - (a < b);
}

/* Whether the ends of `other` lie clearly on both sides of the line of `s`, so that two pieces of one
   straight line never seem to cross. */
static bool parts(const segment *s, const segment *other) {
    const double rounding =
        1e-9 * (square(s->ends[1][0] - s->ends[0][0]) + square(s->ends[1][1] - s->ends[0][1]));
    const double one = twice_area(s->ends[0], s->ends[1], other->ends[0]);
    const double two = twice_area(s->ends[0], s->ends[1], other->ends[1]);
    return fmin(one, two) < -rounding && fmax(one, two) > rounding;
}

static bool collide(const segment *a, const segment *b) {
    int shared = 0;
    for (int end = 0; end < 2; end++) shared += a->nodes[end] == b->nodes[0] || a->nodes[end] == b->nodes[1];
    return shared == 2 || (shared == 0 && parts(a, b) && parts(b, a));
}

static bool has_crossing(segment *segments, size_t count) {
    if (count > 1) qsort(segments, count, sizeof *segments, compare_segments);
    for (size_t i = 0; i < count; i++)
        for (size_t j = i + 1; j < count && lowest(&segments[j], 0) <= highest(&segments[i], 0); j++)
            if (collide(&segments[i], &segments[j])) return true;
    return false;
}

static bool has_collapsed(const atlas *a, const outlines *o, local_index number) {
    const patch *p = &a->patches[number];
    double area = 0;
    for (local_index i = p->first; i < p->first + p->count; i++)
        area += a->facets[a->members[i]].area * dot3(a->facets[a->members[i]].normal, p->axes[2]);
    return outline_area(a, o, number) < least_area_share * area;
}

acefmm_status outlines_check(atlas *a, const outlines *o) {
    SCRATCH(scratch);
    segment *segments = NULL;
    size_t room = 0;
    for (local_index p = 0; p < a->patch_count; p++) {
        size_t count = 0;
        for (local_index i = o->first_border[p]; i < o->first_border[p + 1]; i++)
            for (local_index piece = 0; piece + 1 < o->curves[o->borders[i].curve].count; piece++) {
                TRY(GROW(&scratch, segments, room, count + 1));
                segments[count++] = segment_of(a, o, &o->borders[i], piece);
            }
        if (has_collapsed(a, o, p) || has_crossing(segments, count)) patch_ask(&a->patches[p], REMEDY_CUT);
    }
    return ACEFMM_SUCCESS;
}
