#include "integrals/near_singular.h"

enum { MOST_SHADOWS = 4, MOST_POLYGONS = 11, MOST_CORNERS = 3 + MOST_SHADOWS };

/* In radii of the test triangle: edges higher than this cast no sharp shadow, and a corner this near to a
   shadow's line is on it. Nodes crowd toward a side of a patch that lies within the width of a shadow. All
   are chosen; the halving of patches makes up for them, so they mostly cost time, not accuracy. */
#define SHADOW_HEIGHT 0.15
#define ON_LINE 1e-10
#define SHADOW_WIDTH (SHADOW_HEIGHT / 4)

typedef struct shadow {
    double start[2], tangent[2], length;
} shadow;

/* Convex. */
typedef struct polygon {
    int count;
    double corners[MOST_CORNERS][2];
} polygon;

static double beside(const shadow *s, const double point[2]) {
    const double distance =
        (point[1] - s->start[1]) * s->tangent[0] - (point[0] - s->start[0]) * s->tangent[1];
    return fabs(distance) < ON_LINE ? 0 : distance;
}

/* Whether the stretch of the shadow's line between two points comes near the shadow itself. */
static bool overlaps(const shadow *s, const double a[2], const double b[2]) {
    const double from = (a[0] - s->start[0]) * s->tangent[0] + (a[1] - s->start[1]) * s->tangent[1];
    const double to = (b[0] - s->start[0]) * s->tangent[0] + (b[1] - s->start[1]) * s->tangent[1];
    return MAX(from, to) > ON_LINE && MIN(from, to) < s->length - ON_LINE;
}

static int add_shadow(const double from[2], const double to[2], shadow *s) {
    const double x = to[0] - from[0], y = to[1] - from[1], length = sqrt(x * x + y * y);
    if (length < ON_LINE) return 0;
    *s = (shadow){{from[0], from[1]}, {x / length, y / length}, length};
    return 1;
}

/* Those of the low edges, and the line along which the source passes through the plane. */
static int find_shadows(const near_source *source, shadow shadows[MOST_SHADOWS]) {
    double crossings[3][2];
    int count = 0, crossed = 0, through = 0;
    for (int c = 0; c < 3; c++) {
        const double *from = source->corners[c], *to = source->corners[(c + 1) % 3];
        const bool crosses = from[2] * to[2] < 0;
        if (crosses || MIN(fabs(from[2]), fabs(to[2])) < SHADOW_HEIGHT)
            count += add_shadow(from, to, &shadows[count]);
        if (!crosses && from[2] != 0) continue;
        const double part = crosses ? from[2] / (from[2] - to[2]) : 0;
        for (int a = 0; a < 2; a++) crossings[crossed][a] = from[a] + part * (to[a] - from[a]);
        crossed++;
        through |= crosses;
    }
    if (through && crossed == 2) count += add_shadow(crossings[0], crossings[1], &shadows[count]);
    return count;
}

static void add_corner(polygon *p, const double corner[2]) {
    if (p->count == MOST_CORNERS) return;
    for (int a = 0; a < 2; a++) p->corners[p->count][a] = corner[a];
    p->count++;
}

/* If the shadow falls across `whole`, leaves the part on its left there and the rest in `right`. */
static bool cut(const shadow *s, polygon *whole, polygon *right) {
    polygon left = {0}, chord = {0};
    right->count = 0;
    for (int c = 0; c < whole->count; c++) {
        const double *from = whole->corners[c], *to = whole->corners[(c + 1) % whole->count];
        const double here = beside(s, from), there = beside(s, to);
        if (here >= 0) add_corner(&left, from);
        if (here <= 0) add_corner(right, from);
        if (here == 0) add_corner(&chord, from);
        if (here * there >= 0) continue;
        const double part = here / (here - there);
        const double crossing[2] = {from[0] + part * (to[0] - from[0]), from[1] + part * (to[1] - from[1])};
        add_corner(&left, crossing);
        add_corner(right, crossing);
        add_corner(&chord, crossing);
    }
    if (chord.count != 2 || left.count < 3 || right->count < 3) return false;
    if (!overlaps(s, chord.corners[0], chord.corners[1])) return false;
    *whole = left;
    return true;
}

static bool in_shadow(const shadow *shadows, int count, const double a[2], const double b[2]) {
    for (const shadow *s = shadows; s < shadows + count; s++)
        if (fabs(beside(s, a)) < SHADOW_WIDTH && fabs(beside(s, b)) < SHADOW_WIDTH && overlaps(s, a, b))
            return true;
    return false;
}

/* The corners first, first + 1 and first + 2 with corner 0, which stands in for any that are lacking. */
static patch patch_of(const polygon *p, int first, const shadow *shadows, int shadow_count) {
    const double *c[2][2] = {{p->corners[0], p->corners[(first + 2) % p->count]},
                             {p->corners[first], p->corners[first + 1]}};
    patch made = {0};
    for (int end = 0; end < 2; end++) {
        const int bit = end == 0 ? GRADED_START : GRADED_END;
        if (in_shadow(shadows, shadow_count, c[end][0], c[end][1]) && c[end][0] != c[end][1])
            made.gradings[0] |= bit;
        if (in_shadow(shadows, shadow_count, c[0][end], c[1][end])) made.gradings[1] |= bit;
        for (int i = 0; i < 4; i++) made.corners[end][i / 2][i % 2] = c[end][i / 2][i % 2];
    }
    return made;
}

int near_singular_patches(const test_triangle *test, const near_source *source, patch patches[MOST_PATCHES]) {
    shadow shadows[MOST_SHADOWS];
    polygon polygons[MOST_POLYGONS];
    const int shadow_count = find_shadows(source, shadows);
    int polygon_count = 1, count = 0;
    polygons[0].count = 0;
    for (int c = 0; c < 3; c++) add_corner(&polygons[0], test->corners[c]);
    for (int s = 0; s < shadow_count; s++)
        for (int p = polygon_count - 1; p >= 0 && polygon_count < MOST_POLYGONS; p--)
            polygon_count += cut(&shadows[s], &polygons[p], &polygons[polygon_count]);
    for (const polygon *p = polygons; p < polygons + polygon_count; p++)
        for (int first = 1; first + 1 < p->count; first += 2)
            patches[count++] = patch_of(p, first, shadows, shadow_count);
    return count;
}

patch_extent patch_extent_of(const patch *p, const near_source *source) {
    const double(*c)[2][2] = p->corners;
    double centre[3] = {0}, offsets[3][3], mean[3], farthest = 0, nearest = INFINITY;
    for (int a = 0; a < 2; a++) centre[a] = (c[0][0][a] + c[0][1][a] + c[1][0][a] + c[1][1][a]) / 4;
    for (int i = 0; i < 4; i++) {
        const double squared =
            square(c[i / 2][i % 2][0] - centre[0]) + square(c[i / 2][i % 2][1] - centre[1]);
        farthest = MAX(farthest, squared);
    }
    for (int i = 0; i < 3; i++) {
        subtract3(source->corners[i], centre, offsets[i]);
        nearest = MIN(nearest, dot3(offsets[i], offsets[i]));
    }
    for (int a = 0; a < 3; a++) mean[a] = (offsets[0][a] + offsets[1][a] + offsets[2][a]) / 3;
    return (patch_extent){sqrt(farthest), norm3(mean), sqrt(nearest)};
}

/* A patch's nodes are trusted to see a source of 1 / source_ratio of its radius, a skin at a corner of
   1 / corner_skin_ratio of it, and along a graded side one of 1 / edge_skin_ratio of its length. A corner is
   looked for within so many of its radii. Chosen; test_integrals_pairs has the thin skins and tiny sources
   that check them. */
static const double source_ratio = 4, corner_skin_ratio = 10, edge_skin_ratio = 100, corner_radii = 1.5;

/* A skin along an edge holds about 1 / |k| of a triangle's own term, and one at a corner the square of that.
   It may be missed if that is this many times under the tolerance. Chosen. */
static const double skin_margin = 30;

int patch_too_coarse(const patch *p, patch_extent extent, const test_triangle *test,
                     const near_source *source) {
    const double(*c)[2][2] = p->corners;
    double squared[2] = {0}; /* mean lengths along u and v */
    for (int i = 0; i < 2; i++)
        for (int a = 0; a < 2; a++) {
            squared[0] += square(c[1][i][a] - c[0][i][a]) / 2;
            squared[1] += square(c[i][1][a] - c[i][0][a]) / 2;
        }
    const double skin = 1 / test->phase, negligible = test->rules->tolerance * test->area / skin_margin;
    const bool hides_corner = extent.radius > source_ratio * source->radius ||
                              (extent.radius > corner_skin_ratio * skin && square(skin) > negligible);
    if (hides_corner && extent.to_nearest_corner < corner_radii * extent.radius)
        return squared[1] > squared[0];
    for (int way = 0; way < 2; way++)
        if (p->gradings[way] && squared[way] > square(edge_skin_ratio * skin) && skin > negligible)
            return way;
    return -1;
}

/* Where a patch is cut, by its grading. The field changes fastest at a graded end, so the part there is the
   smaller. Chosen. */
static const double cut_places[GRADINGS] = {0.5, 0.3, 0.7, 0.5};

void patch_halve(patch *whole, int way, patch *rest) {
    const double part = cut_places[whole->gradings[way]];
    *rest = *whole;
    for (int i = 0; i < 2; i++) {
        double *start = way == 0 ? rest->corners[0][i] : rest->corners[i][0];
        double *end = way == 0 ? whole->corners[1][i] : whole->corners[i][1];
        for (int a = 0; a < 2; a++) start[a] = end[a] = start[a] + part * (end[a] - start[a]);
    }
    whole->gradings[way] &= GRADED_START;
    rest->gradings[way] &= GRADED_END;
}
