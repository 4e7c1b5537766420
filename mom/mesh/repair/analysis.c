/* Patches are put together from charts. A chart is a connected piece of surface that faces one way, so that
   it is a height field and cannot meet itself. Only a ramp that winds through more than a turn could, and
   that shows at its open edges, which belong to no chart, or where it passes through its own underside. */
#include "mesh/repair/analysis.h"

#include "mesh/disjoint_sets.h"

/* The normals of a chart are within 70 degrees of its first. Any angle under 90 is right, and a large one
   makes few charts. */
#define CHART_COSINE 0.34

/* Two triangles within 1e-3 radians of each other are one sheet meshed twice. Chosen: the sharpest blades
   have ten times that. */
#define FOLD_COSINE (-1 + 0.5e-6)

/* A file may have been written with six digits, as by %g, and converted since. So a gap under this share of
   the diagonal is always rounding, if it is also under the second share of the triangles' length. Rounding
   that the digits prove counts up to the third share. All are chosen, and checked by tests/join/gaps.c. */
static const double six_digits = 1e-5, assumed_share = 1e-3, proven_share = 2e-2;

/* A triangle's reach covers the bulge of its true surface, which at the angle of a crease is under this share
   of its size. That of a sliver is held to a few widths, or all would reach each other. */
static const double reach_per_size = 0.2, reach_per_width = 2;

double turn_cosine(const mesh *m, local_index side, local_index other, const double normal[3],
                   const double other_normal[3]) {
    const double cosine = dot3(normal, other_normal);
    return side_start(m, side) == side_start(m, other) ? -cosine : cosine;
}

static bool has_one_neighbour(const analysis *s, local_index side) {
    return s->ring[side] != side && !edge_is_junction(s->ring, side);
}

static double cosine_at(const analysis *s, local_index side) {
    double normal[3], other_normal[3];
    unit_normal(s->m, side / 3, normal);
    unit_normal(s->m, s->ring[side] / 3, other_normal);
    return turn_cosine(s->m, side, s->ring[side], normal, other_normal);
}

bool side_is_rim(const analysis *s, local_index side) {
    return !has_one_neighbour(s, side) || cosine_at(s, side) < CREASE_COSINE;
}

bool on_short_loop(const analysis *s, local_index side, local_index node, int most_edges) {
    local_index next = side, end = side_end(s->m, side);
    bool has_node = false;
    for (int edges = 0; edges < most_edges && s->ring[next] == next; edges++) {
        next = side_beside(s->m, next, end);
        for (int step = 0; step < FAN_LIMIT && has_one_neighbour(s, next); step++)
            next = side_beside(s->m, s->ring[next], end);
        if (next == side) return has_node;
        end = side_start(s->m, next) + side_end(s->m, next) - end;
        has_node |= end == node;
    }
    return false;
}

static double distance_for_length(const analysis *s, double length) {
    const double assumed = MIN(six_digits * s->diagonal, assumed_share * length);
    const double proven = MIN(s->rounding, proven_share * length);
    return MAX(assumed, proven);
}

double touching_distance(const analysis *s, local_index a, local_index b) {
    return distance_for_length(s, fmin(triangle_length(s->m, a), triangle_length(s->m, b)));
}

/* The queue holds 2 t + 1 for a triangle t that is wound against the seed, and else 2 t. */
static void grow_chart(const analysis *s, local_index seed, local_index chart, local_index *queue) {
    double facing[3], normal[3];
    unit_normal(s->m, seed, facing);
    s->patch[seed] = chart;
    queue[0] = 2 * seed;
    for (local_index i = 0, count = 1; i < count; i++)
        for (local_index side = queue[i] / 2 * 3; side < queue[i] / 2 * 3 + 3; side++) {
            const local_index other = s->ring[side];
            if (s->patch[other / 3] != NO_CHART || !has_one_neighbour(s, side)) continue;
            const bool against = (side_start(s->m, side) == side_start(s->m, other)) != queue[i] % 2;
            mesh_normal(s->m, other / 3, normal);
            if ((against ? -1 : 1) * dot3(normal, facing) <= CHART_COSINE * norm3(normal)) continue;
            s->patch[other / 3] = chart;
            queue[count++] = other / 3 * 2 + against;
        }
}

/* Leaves the charts in s->patch. */
static acefmm_status find_charts(const analysis *s, local_index *count) {
    SCRATCH(scratch);
    local_index *queue = NULL;
    TRY(NEW(&scratch, queue, s->m->triangle_count));
    for (local_index t = 0; t < s->m->triangle_count; t++) s->patch[t] = NO_CHART;
    for (local_index t = 0; t < s->m->triangle_count; t++)
        if (s->patch[t] == NO_CHART) grow_chart(s, t, (*count)++, queue);
    return ACEFMM_SUCCESS;
}

static search_item item_of(const analysis *s, local_index triangle) {
    const local_index *corners = mesh_triangle(s->m, triangle);
    const bool is_open = s->is_open[corners[0]] || s->is_open[corners[1]] || s->is_open[corners[2]];
    const double twice_area = 2 * triangle_area(s->m, triangle), length = triangle_length(s->m, triangle);
    const double bulge = MIN(reach_per_size * sqrt(twice_area), reach_per_width * twice_area / length);
    return (search_item){triangle, is_open ? NO_CHART : s->patch[triangle],
                         (float)(bulge + distance_for_length(s, length))};
}

static acefmm_status merge_charts(pool *owner, analysis *s, local_index chart_count) {
    SCRATCH(scratch);
    local_index *sets = NULL;
    TRY(sets_create(&scratch, chart_count, &sets));
    TRY(NEW(owner, s->patches, chart_count));
    for (local_index side = 0; side < 3 * s->m->triangle_count; side++) {
        const local_index chart = s->patch[side / 3], other = s->patch[s->ring[side] / 3];
        if (edge_is_junction(s->ring, side))
            s->patches[chart].has_junction = true;
        else if (s->ring[side] == side)
            s->patches[chart].is_open = true;
        else if (chart != other && cosine_at(s, side) < FOLD_COSINE)
            s->patches[chart].is_open = s->patches[chart].has_fold = true;
        else if (chart != other)
            sets_join(sets, chart, other);
    }
    for (local_index chart = 0; chart < chart_count; chart++) {
        sets[chart] = set_of(sets, chart);
        s->patches[sets[chart]].is_open |= s->patches[chart].is_open;
        s->patches[sets[chart]].has_junction |= s->patches[chart].has_junction;
        s->patches[sets[chart]].has_fold |= s->patches[chart].has_fold;
    }
    for (local_index t = 0; t < s->m->triangle_count; t++) s->patch[t] = sets[s->patch[t]];
    return ACEFMM_SUCCESS;
}

acefmm_status analysis_create(pool *owner, const mesh *m, const repair_options *options, analysis *s,
                              search_item **items) {
    *s = (analysis){.m = m, .diagonal = mesh_diagonal(m), .rounding = file_rounding(m, options)};
    local_index chart_count = 0;
    TRY(edge_rings_create(owner, m, &s->ring));
    TRY(NEW(owner, s->kept_arches, KEPT_ARCHES));
    TRY(NEW(owner, s->patch, m->triangle_count));
    TRY(find_charts(s, &chart_count));
    TRY(NEW(owner, s->is_open, m->node_count));
    for (local_index side = 0; side < 3 * m->triangle_count; side++)
        if (s->ring[side] == side) s->is_open[side_start(m, side)] = s->is_open[side_end(m, side)] = true;
    TRY(NEW(owner, *items, m->triangle_count));
    for (local_index t = 0; t < m->triangle_count; t++) (*items)[t] = item_of(s, t);
    return merge_charts(owner, s, chart_count);
}
