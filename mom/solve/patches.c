#include "solve/patches.h"

#include "mesh/point_tree.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* The search for a rim finds neighbours of up to this many times a function's own radius, and may miss larger
   ones. Chosen, not fitted; the case "pole" of tests/bench/rcs/hard_bodies.sh shows the effect. */
static const double largest_neighbour = 3;

static void summarise(patch_set *set) {
    for (local_index p = 0; p < set->count; p++) {
        set->member_count += set->patches[p].count;
        set->most_members = MAX(set->most_members, set->patches[p].count);
        set->most_core = MAX(set->most_core, set->patches[p].core);
    }
}

acefmm_status patches_of_clusters(pool *owner, const entry_reader *own, int core, patch_set *set) {
    *set = (patch_set){0};
    TRY(NEW(owner, set->patches, own->cluster_count + own->count / core));
    TRY(NEW(owner, set->members, own->count));
    for (local_index i = 0; i < own->count; i++) set->members[i] = i;
    size_t first = 0;
    for (local_index c = 0; c < own->cluster_count; c++)
        for (int left = own->cluster_sizes[c], parts = (left + core - 1) / core; parts > 0; parts--) {
            const int count = left / parts;
            set->patches[set->count++] = (patch){first, count, count};
            first += count;
            left -= count;
        }
    summarise(set);
    return ACEFMM_SUCCESS;
}

/* Each patch has room for shape.members until the rims are known. */
static void cut_cores(tree_point *points, local_index count, patch_shape shape, patch_set *set) {
    if (count > shape.core) {
        point_tree_halve(points, count);
        cut_cores(points, count / 2, shape, set);
        cut_cores(points + count / 2, count - count / 2, shape, set);
    } else if (count > 0) {
        const size_t first = (size_t)set->count * shape.members;
        for (int i = 0; i < count; i++) set->members[first + i] = points[i].label;
        set->patches[set->count++] = (patch){first, count, count};
    }
}

typedef struct candidate {
    double distance; /* squared, in units of the two radii together */
    local_index index;
} candidate;

typedef struct rim_search {
    const ball *balls;
    const local_index *core;
    int core_count, room;
    double rim_scale;
    candidate *found; /* twice `room` */
    int found_count;
} rim_search;

static int compare_indices(const void *a, const void *b) {
    return *(const local_index *)a - *(const local_index *)b;
}

static int compare_candidates(const void *a, const void *b) {
    const candidate *x = a, *y = b;
    return x->distance != y->distance ? (x->distance < y->distance ? -1 : 1) : x->index - y->index;
}

static int compare_candidate_indices(const void *a, const void *b) {
    return ((const candidate *)a)->index - ((const candidate *)b)->index;
}

static void keep_nearest(rim_search *s) {
    if (s->found_count <= s->room) return;
    qsort(s->found, s->found_count, sizeof *s->found, compare_candidates);
    s->found_count = s->room;
}

static void consider(const tree_point *point, void *context) {
    rim_search *s = context;
    const double radius = s->balls[point->label].radius;
    double nearest = INFINITY;
    for (int i = 0; i < s->core_count; i++) {
        if (s->core[i] == point->label) return;
        const ball *inner = &s->balls[s->core[i]];
        double gap[3];
        subtract3(point->position, inner->centre, gap);
        const double distance = dot3(gap, gap) / square(radius + inner->radius);
        nearest = MIN(distance, nearest);
    }
    if (nearest > square(s->rim_scale)) return;
    s->found[s->found_count++] = (candidate){nearest, point->label};
    if (s->found_count == 2 * s->room) keep_nearest(s);
}

static void add_rim(const tree_point *tree, local_index count, rim_search s, patch_set *set, patch *p) {
    local_index *members = set->members + p->first;
    point_search search = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}, consider, &s};
    qsort(members, p->core, sizeof *members, compare_indices);
    for (int i = 0; i < p->core; i++) {
        const ball *b = &s.balls[members[i]];
        const double margin = s.rim_scale * (1 + largest_neighbour) * b->radius;
        for (int axis = 0; axis < 3; axis++) {
            search.lower[axis] = MIN(search.lower[axis], b->centre[axis] - margin);
            search.upper[axis] = MAX(search.upper[axis], b->centre[axis] + margin);
        }
    }
    point_tree_search(tree, count, &search);
    keep_nearest(&s);
    qsort(s.found, s.found_count, sizeof *s.found, compare_candidate_indices);
    for (int i = 0; i < s.found_count; i++) {
        set->depths[p->first + p->count] = (float)(sqrt(s.found[i].distance) / s.rim_scale);
        members[p->count++] = s.found[i].index;
    }
}

/* Moves the members to `owner`, without the room between patches. */
static acefmm_status pack(pool *owner, patch_set *set) {
    const patch_set roomy = *set;
    summarise(set);
    TRY(NEW(owner, set->members, set->member_count));
    TRY(NEW(owner, set->depths, set->member_count));
    size_t first = 0;
    for (patch *p = set->patches; p < set->patches + set->count; first += p->count, p++) {
        memcpy(set->members + first, roomy.members + p->first, p->count * sizeof *set->members);
        memcpy(set->depths + first, roomy.depths + p->first, p->count * sizeof *set->depths);
        p->first = first;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status patches_with_rims(pool *owner, int threads, const ball *balls, local_index owned,
                                local_index count, patch_shape shape, patch_set *set) {
    SCRATCH(scratch);
    const size_t most_patches = owned / (shape.core / 2) + 1;
    tree_point *points = NULL;
    candidate *found = NULL;
    TRY(NEW(&scratch, points, count));
    TRY(NEW(&scratch, found, 2 * shape.members * threads));
    *set = (patch_set){0};
    TRY(NEW(&scratch, set->members, most_patches * shape.members));
    TRY(NEW(&scratch, set->depths, most_patches * shape.members));
    TRY(NEW(owner, set->patches, most_patches));
    for (local_index i = 0; i < count; i++) points[i] = tree_point_at(balls[i].centre, i);
    cut_cores(points, owned, shape, set);
    point_tree_build(points, count);
#pragma omp parallel for num_threads(threads) schedule(dynamic, PATCH_CHUNK)
    for (local_index i = 0; i < set->count; i++) {
        patch *p = &set->patches[i];
        const rim_search s = {balls,
                              set->members + p->first,
                              p->core,
                              shape.members - p->core,
                              shape.rim_scale,
                              found + 2 * shape.members * omp_get_thread_num(),
                              0};
        add_rim(points, count, s, set, p);
    }
    return pack(owner, set);
}
