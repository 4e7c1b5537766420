/* A tree of oriented boxes, which is searched against itself. Boxes along the axes would all overlap on the
   long slivers of a CAD program's STL. A box is halved only when the search needs that, so the inside of a
   chart costs next to nothing, and its halves are forgotten when the search has left it. */
#include "mesh/repair/pair_search.h"

#include "mesh/repair/proximity.h"

/* So few triangles are compared one by one. A cost (docs/tuning.md), chosen; time another with
   tests/bench/rcs/reading.sh. */
enum { LEAF_ITEMS = 6 };

/* Boxes are cut in the middle, which on a mesh graded by 1e9 takes 30 levels for each axis. Deeper ones are
   cut by count, so that nothing can exhaust the stack. */
enum { DEEPEST_CUT = 100 };

typedef struct box {
    double axes[3][3], middle[3], half[3]; /* the middle is along the axes */
    double cut;                            /* along cut_axis */
    int cut_axis, depth;
    local_index first, count, chart;
    size_t halves; /* the first of the two, or 0 */
} box;

typedef struct box_tree {
    const pair_search *search;
    pool *scratch;
    box *boxes;
    size_t count, room;
} box_tree;

static void axes_of_triangle(const mesh *m, local_index triangle, double axes[3][3]) {
    side_vector(m, triangle_longest_side(m, triangle), axes[0]);
    normalize3(axes[0]);
    unit_normal(m, triangle, axes[2]);
    cross3(axes[2], axes[0], axes[1]);
    if (normalize3(axes[1]) > 0.5)
        cross3(axes[0], axes[1], axes[2]);
    else
        for (int i = 0; i < 9; i++) axes[i / 3][i % 3] = i / 3 == i % 3;
}

typedef struct span {
    double lower, upper;
} span;

static span span_of_item(const mesh *m, const search_item *item, const double axis[3]) {
    const double a = dot3(axis, mesh_corner(m, item->triangle, 0));
    const double b = dot3(axis, mesh_corner(m, item->triangle, 1));
    const double c = dot3(axis, mesh_corner(m, item->triangle, 2));
    const double lower = MIN(a, b), upper = MAX(a, b);
    return (span){MIN(lower, c) - (double)item->reach, MAX(upper, c) + (double)item->reach};
}

static void widen(span *whole, double lower, double upper) {
    whole->lower = MIN(whole->lower, lower);
    whole->upper = MAX(whole->upper, upper);
}

static box box_around(const pair_search *s, local_index first, local_index count, int depth) {
    const search_item *items = s->items + first;
    box b = {.first = first, .count = count, .depth = depth, .chart = items[0].chart};
    span whole[3], middles[3];
    axes_of_triangle(s->m, items[count / 2].triangle, b.axes);
    for (int axis = 0; axis < 3; axis++) whole[axis] = middles[axis] = (span){INFINITY, -INFINITY};
    for (local_index i = 0; i < count; i++) {
        if (items[i].chart != b.chart) b.chart = NO_CHART;
        for (int axis = 0; axis < 3; axis++) {
            const span own = span_of_item(s->m, &items[i], b.axes[axis]);
            widen(&whole[axis], own.lower, own.upper);
            widen(&middles[axis], own.lower + own.upper, own.lower + own.upper);
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        b.middle[axis] = (whole[axis].lower + whole[axis].upper) / 2;
        b.half[axis] = (whole[axis].upper - whole[axis].lower) / 2;
        if (middles[axis].upper - middles[axis].lower > middles[b.cut_axis].upper - middles[b.cut_axis].lower)
            b.cut_axis = axis;
    }
    b.cut = (middles[b.cut_axis].lower + middles[b.cut_axis].upper) / 4;
    return b;
}

/* Puts the items below the cut first, and returns their count. */
static local_index part_items(const pair_search *s, const box *b) {
    search_item *items = s->items + b->first;
    local_index below = 0;
    for (local_index i = 0; i < b->count; i++) {
        const search_item item = items[i];
        const span own = span_of_item(s->m, &item, b->axes[b->cut_axis]);
        if (own.lower + own.upper >= 2 * b->cut) continue;
        items[i] = items[below];
        items[below++] = item;
    }
    return below;
}

static acefmm_status halve(box_tree *tree, size_t index) {
    if (tree->boxes[index].halves) return ACEFMM_SUCCESS;
    TRY(GROW(tree->scratch, tree->boxes, tree->room, tree->count + 2));
    box *b = &tree->boxes[index];
    local_index below = b->depth < DEEPEST_CUT ? part_items(tree->search, b) : 0;
    if (below == 0 || below == b->count) below = b->count / 2;
    b->halves = tree->count;
    tree->boxes[tree->count++] = box_around(tree->search, b->first, below, b->depth + 1);
    tree->boxes[tree->count++] = box_around(tree->search, b->first + below, b->count - below, b->depth + 1);
    return ACEFMM_SUCCESS;
}

static bool lies_beside(const box *a, const box *b) {
    for (int i = 0; i < 3; i++) {
        double distance = -a->middle[i], width = a->half[i];
        for (int j = 0; j < 3; j++) {
            const double cosine = dot3(a->axes[i], b->axes[j]);
            distance += cosine * b->middle[j];
            width += fabs(cosine) * b->half[j];
        }
        if (fabs(distance) > width) return true;
    }
    return false;
}

static bool of_one_chart(local_index a, local_index b) {
    return a == b && a != NO_CHART;
}

/* The two may be the same. */
static acefmm_status search_leaves(const pair_search *s, const box *a, const box *b) {
    span spans[2][LEAF_ITEMS][3];
    const search_item *first = s->items + a->first, *second = s->items + b->first;
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < a->count; i++) spans[0][i][axis] = span_of_item(s->m, &first[i], a->axes[axis]);
        for (int j = 0; j < b->count; j++) spans[1][j][axis] = span_of_item(s->m, &second[j], a->axes[axis]);
    }
    for (int i = 0; i < a->count; i++)
        for (int j = a == b ? i + 1 : 0; j < b->count; j++) {
            bool apart = of_one_chart(first[i].chart, second[j].chart);
            for (int axis = 0; axis < 3; axis++)
                apart |= spans[0][i][axis].lower > spans[1][j][axis].upper ||
                         spans[1][j][axis].lower > spans[0][i][axis].upper;
            if (apart) continue;
            --*s->steps_left;
            TRY(s->visit(s->context, first[i].triangle, second[j].triangle));
        }
    return ACEFMM_SUCCESS;
}

static acefmm_status search_between(box_tree *tree, size_t first, size_t second) {
    const box *a = &tree->boxes[first], *b = &tree->boxes[second];
    if (of_one_chart(a->chart, b->chart) || --*tree->search->steps_left < 0) return ACEFMM_SUCCESS;
    if (lies_beside(a, b) || lies_beside(b, a)) return ACEFMM_SUCCESS;
    if (a->count <= LEAF_ITEMS && b->count <= LEAF_ITEMS) return search_leaves(tree->search, a, b);
    const size_t larger = a->count >= b->count ? first : second, other = first + second - larger;
    TRY(halve(tree, larger));
    const size_t halves = tree->boxes[larger].halves;
    TRY(search_between(tree, halves, other));
    return search_between(tree, halves + 1, other);
}

static acefmm_status search_within(box_tree *tree, size_t index) {
    const box *b = &tree->boxes[index];
    if (b->chart != NO_CHART || *tree->search->steps_left < 0) return ACEFMM_SUCCESS;
    if (b->count <= LEAF_ITEMS) return search_leaves(tree->search, b, b);
    const size_t boxes_before = tree->count;
    TRY(halve(tree, index));
    const size_t halves = tree->boxes[index].halves;
    TRY(search_between(tree, halves, halves + 1));
    TRY(search_within(tree, halves));
    TRY(search_within(tree, halves + 1));
    tree->count = boxes_before;
    return ACEFMM_SUCCESS;
}

acefmm_status search_pairs(const pair_search *search) {
    if (search->count == 0) return ACEFMM_SUCCESS;
    SCRATCH(scratch);
    box_tree tree = {.search = search, .scratch = &scratch, .count = 1};
    TRY(GROW(&scratch, tree.boxes, tree.room, 1));
    tree.boxes[0] = box_around(search, 0, search->count, 0);
    return search_within(&tree, 0);
}
