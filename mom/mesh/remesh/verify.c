/* Holding each patch that Gmsh has filled against the old surface. */
#include "mesh/remesh/atlas.h"

#include "mesh/growth.h"
#include "mesh/remesh/walls.h"
#include "mesh/repair/pair_search.h"

/* Each surface lies within this share of an edge from the other: a hundredth of a wavelength with the usual
   edges, and about twice the most that a facet sags. Chosen. */
static const double most_distance = 0.1;

/* A patch may lose this share of its area by being flattened, which gives a wire some eight sides. A loss
   under the second number, in squares of an edge, never counts. Chosen. */
static const double most_loss = 0.035, negligible_area = 0.01;

/* The triangles of a patch cover its outline but for rounding. */
static const double tiling_tolerance = 1e-6;

/* No old triangle leans by over 70 degrees from its patch. A new one that leans by over 85 is a flap. */
static const double least_cosine = 0.087;

typedef struct tally {
    double area, projected;
    local_index open_sides;
} tally;

static acefmm_status tally_fresh(atlas *a, const mesh *fresh, const local_index *patch_of, tally *tallies) {
    SCRATCH(scratch);
    local_index *ring = NULL;
    TRY(edge_rings_create(&scratch, fresh, &ring));
    for (local_index t = 0; t < fresh->triangle_count; t++) {
        patch *p = &a->patches[patch_of[t]];
        tally *sum = &tallies[patch_of[t]];
        double normal[3];
        const double area = unit_normal(fresh, t, normal) / 2, cosine = dot3(normal, p->axes[2]);
        sum->area += area;
        sum->projected += area * cosine;
        for (local_index side = 3 * t; side < 3 * t + 3; side++) sum->open_sides += ring[side] == side;
        if (cosine < least_cosine && !patch_is_flat(a, p)) patch_ask(p, REMEDY_CUT);
    }
    return ACEFMM_SUCCESS;
}

static tally tally_old(const atlas *a, const outlines *o, local_index number) {
    const patch *p = &a->patches[number];
    tally sum = {0};
    for (local_index i = p->first; i < p->first + p->count; i++) {
        const facet *f = &a->facets[a->members[i]];
        sum.area += f->area;
        sum.projected += f->area * dot3(f->normal, p->axes[2]);
    }
    for (local_index i = o->first_border[number]; i < o->first_border[number + 1]; i++) {
        const curve *c = &o->curves[o->borders[i].curve];
        if (a->ring[c->side] == c->side) sum.open_sides += c->count - 1;
    }
    return sum;
}

/* A seam moves a little when it is divided anew, so the areas are compared for equal outlines. A patch that
   is not filled leaves its neighbours open too, so open sides count only if all are filled. */
static acefmm_status check_areas(atlas *a, const outlines *o, const mesh *fresh, const local_index *patch_of,
                                 bool *all_are_filled) {
    SCRATCH(scratch);
    tally *now = NULL;
    TRY(NEW(&scratch, now, a->patch_count));
    TRY(tally_fresh(a, fresh, patch_of, now));
    *all_are_filled = true;
    for (local_index p = 0; p < a->patch_count; p++) {
        const double outline = outline_area(a, o, p);
        if (fabs(now[p].projected - outline) <= tiling_tolerance * outline) continue;
        *all_are_filled = false;
        patch_ask(&a->patches[p], REMEDY_CUT);
    }
    for (local_index p = 0; p < a->patch_count; p++) {
        const tally old = tally_old(a, o, p);
        const double change = fabs(now[p].area - old.area * now[p].projected / old.projected);
        if (change > fmax(most_loss * old.area, negligible_area * square(a->sizes.edge)) ||
            (*all_are_filled && now[p].open_sides != old.open_sides))
            patch_ask(&a->patches[p], REMEDY_CUT);
    }
    return ACEFMM_SUCCESS;
}

/* Both meshes as one, with a mark for each sample that has been found near the other mesh. */
typedef struct comparison {
    mesh both;
    double reach;
    bool *node_is_near, *centre_is_near;
} comparison;

static void mark_near(const comparison *c, local_index triangle, local_index other) {
    const mesh *m = &c->both;
    double centre[3], weights[3];
    for (int corner = 0; corner < 3; corner++) {
        const local_index node = mesh_triangle(m, triangle)[corner];
        if (!c->node_is_near[node])
            c->node_is_near[node] = nearest_on_triangle(m, other, mesh_node(m, node), weights) <= c->reach;
    }
    if (c->centre_is_near[triangle]) return;
    triangle_point(m, triangle, (double[]){1.0 / 3, 1.0 / 3, 1.0 / 3}, centre);
    c->centre_is_near[triangle] = nearest_on_triangle(m, other, centre, weights) <= c->reach;
}

static acefmm_status compare_pair(void *context, local_index a, local_index b) {
    mark_near(context, a, b);
    mark_near(context, b, a);
    return ACEFMM_SUCCESS;
}

static acefmm_status append(mesh_growth *g, const mesh *m) {
    const local_index first = g->m->node_count;
    TRY(growth_reserve(g, (size_t)m->node_count, (size_t)m->triangle_count));
    for (local_index n = 0; n < m->node_count; n++) TRY(growth_add_node(g, mesh_node(m, n)));
    for (local_index t = 0; t < m->triangle_count; t++) {
        const local_index *corners = mesh_triangle(m, t);
        TRY(growth_add_triangle(g, first + corners[0], first + corners[1], first + corners[2]));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status check_distances(atlas *a, const mesh *fresh, const local_index *patch_of) {
    SCRATCH(scratch);
    const local_index old = a->m->triangle_count;
    comparison c = {.both = {.owner = &scratch}, .reach = most_distance * a->sizes.edge};
    mesh_growth growth = growth_begin(&c.both);
    TRY(append(&growth, a->m));
    TRY(append(&growth, fresh));
    int64_t steps = INT64_MAX;
    pair_search search = {.m = &c.both,
                          .count = c.both.triangle_count,
                          .visit = compare_pair,
                          .context = &c,
                          .steps_left = &steps};
    TRY(NEW(&scratch, search.items, search.count));
    TRY(NEW(&scratch, c.centre_is_near, search.count));
    TRY(NEW(&scratch, c.node_is_near, c.both.node_count));
    for (local_index t = 0; t < search.count; t++)
        search.items[t] = (search_item){t, t >= old, (float)c.reach / 2};
    TRY(search_pairs(&search));
    for (local_index t = 0; t < search.count; t++) {
        bool is_near = c.centre_is_near[t];
        for (int corner = 0; corner < 3; corner++)
            is_near &= c.node_is_near[mesh_triangle(&c.both, t)[corner]];
        if (!is_near)
            patch_ask(&a->patches[t < old ? a->facets[t].patch : patch_of[t - old]], REMEDY_CUT_AND_REFINE);
    }
    return ACEFMM_SUCCESS;
}

/* Patches that crossed something in the old mesh may go on doing so. */
static acefmm_status check_walls(atlas *a, const mesh *fresh, const local_index *patch_of) {
    SCRATCH(scratch);
    bool *is_crossed = NULL, *was_crossed = NULL, *is_excused = NULL;
    local_index example = -1;
    TRY(NEW(&scratch, is_crossed, fresh->triangle_count));
    TRY(mesh_find_crossed_walls(fresh, is_crossed, &example));
    if (example < 0) return ACEFMM_SUCCESS;
    TRY(NEW(&scratch, was_crossed, a->m->triangle_count));
    TRY(NEW(&scratch, is_excused, a->patch_count));
    TRY(mesh_find_crossed_walls(a->m, was_crossed, &example));
    for (local_index t = 0; t < a->m->triangle_count; t++) is_excused[a->facets[t].patch] |= was_crossed[t];
    for (local_index t = 0; t < fresh->triangle_count; t++) {
        patch *p = &a->patches[patch_of[t]];
        if (is_crossed[t] && !is_excused[patch_of[t]] && !patch_is_flat(a, p))
            patch_ask(p, REMEDY_CUT_AND_REFINE);
    }
    return ACEFMM_SUCCESS;
}

acefmm_status atlas_verify(atlas *a, const outlines *o, const mesh *fresh, const local_index *patch_of) {
    bool all_are_filled = false;
    TRY(check_areas(a, o, fresh, patch_of, &all_are_filled));
    if (!all_are_filled) return ACEFMM_SUCCESS;
    TRY(check_distances(a, fresh, patch_of));
    return check_walls(a, fresh, patch_of);
}
