/* Winding, and telling solids from sheets.

   A patch is the triangles that hang together across edges of exactly two. It has two faces: 2 p, which its
   normals point out of, and 2 p + 1. Faces that meet around an edge look into the same region of space. A
   body is the patches that hang together across junctions; the region around it is air, and each wall crossed
   from there changes between air and metal. A patch is closed if it has air on one face and metal on the
   other. */
#include "mesh/disjoint_sets.h"
#include "mesh/repair/steps.h"

#include <stdlib.h>

/* A body that holds less than this share of area^(3/2) is a sheet meshed twice, not a solid. It is chosen
   between the rounding of the sum and the thinnest body that welding leaves. */
#define EMPTY_VOLUME 1e-12

typedef enum medium { UNREACHED, AIR, METAL } medium;

typedef struct wing {
    double angle; /* about the edge */
    local_index side;
} wing;

typedef struct orientation {
    mesh *m;
    pool *scratch;
    local_index *ring;
    local_index *patch; /* [triangle] */
    bool *flipped;      /* [triangle] */
    local_index patch_count, body_count;
    local_index *region; /* [face], as disjoint sets */
    local_index *body;   /* [patch], as disjoint sets and then numbered */
    medium *media;       /* [face that stands for a region] */
    wing *wings;
    size_t wing_room;
} orientation;

/* Whether the side runs from its lower node to its upper one, in the winding chosen so far. */
static bool runs_upward(const orientation *o, local_index side) {
    return (side_start(o->m, side) < side_end(o->m, side)) != o->flipped[side / 3];
}

/* Winds the patch of `seed` as most of it is wound already. */
static void grow_patch(orientation *o, local_index seed, local_index *queue) {
    local_index count = 1, flips = 0;
    queue[0] = seed;
    o->patch[seed] = o->patch_count;
    for (local_index i = 0; i < count; i++)
        for (local_index side = 3 * queue[i]; side < 3 * queue[i] + 3; side++) {
            const local_index other = o->ring[side], neighbour = other / 3;
            if (edge_is_junction(o->ring, side) || o->patch[neighbour] >= 0) continue;
            o->flipped[neighbour] = runs_upward(o, side) == runs_upward(o, other);
            o->patch[neighbour] = o->patch_count;
            flips += o->flipped[neighbour];
            queue[count++] = neighbour;
        }
    if (2 * flips > count)
        for (local_index i = 0; i < count; i++) o->flipped[queue[i]] = !o->flipped[queue[i]];
    o->patch_count++;
}

static acefmm_status find_patches(orientation *o) {
    const local_index triangles = o->m->triangle_count;
    local_index *queue = NULL;
    TRY(NEW(o->scratch, o->patch, triangles));
    TRY(NEW(o->scratch, o->flipped, triangles));
    TRY(NEW(o->scratch, queue, triangles));
    for (local_index t = 0; t < triangles; t++) o->patch[t] = -1;
    for (local_index t = 0; t < triangles; t++)
        if (o->patch[t] < 0) grow_patch(o, t, queue);
    pool_drop(o->scratch, queue);
    return ACEFMM_SUCCESS;
}

static int compare_angles(const void *left, const void *right) {
    const wing *a = left, *b = right;
    return a->angle != b->angle ? (a->angle > b->angle) - (a->angle < b->angle) : a->side - b->side;
}

/* Orders the triangles of an edge by the right-hand rule about its upward direction. */
static void sort_wings(const mesh *m, wing *wings, size_t count) {
    const local_index start = side_start(m, wings[0].side), end = side_end(m, wings[0].side);
    const double *origin = mesh_node(m, MIN(start, end));
    double axis[3], offset[3], x[3], y[3];
    subtract3(mesh_node(m, MAX(start, end)), origin, axis);
    subtract3(mesh_node(m, side_opposite_node(m, wings[0].side)), origin, offset);
    cross3(axis, offset, y);
    cross3(y, axis, x);
    for (size_t i = 0; i < count; i++) {
        subtract3(mesh_node(m, side_opposite_node(m, wings[i].side)), origin, offset);
        wings[i].angle = atan2(dot3(offset, y) * norm3(axis), dot3(offset, x));
    }
    qsort(wings, count, sizeof *wings, compare_angles);
}

/* The face of the side's patch that looks toward greater angles. */
static local_index leading_face(const orientation *o, local_index side) {
    return 2 * o->patch[side / 3] + !runs_upward(o, side);
}

static acefmm_status join_around_edge(orientation *o, local_index last) {
    size_t count = 0;
    for (local_index side = last; count == 0 || side != last; side = o->ring[side]) {
        if (count == o->wing_room) TRY(GROW(o->scratch, o->wings, o->wing_room, count + 1));
        o->wings[count++].side = side;
    }
    if (count > 2) sort_wings(o->m, o->wings, count);
    for (size_t i = 0; i < count; i++) {
        const local_index side = o->wings[i].side, next = o->wings[i + 1 < count ? i + 1 : 0].side;
        sets_join(o->region, leading_face(o, side), leading_face(o, next) ^ 1);
        sets_join(o->body, o->patch[side / 3], o->patch[next / 3]);
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status find_regions(orientation *o, mesh_repairs *repairs) {
    TRY(sets_create(o->scratch, 2 * o->patch_count, &o->region));
    TRY(sets_create(o->scratch, o->patch_count, &o->body));
    for (local_index side = 0; side < 3 * o->m->triangle_count; side++) {
        if (o->ring[side] > side) continue;
        repairs->boundary_edges += o->ring[side] == side;
        repairs->junction_edges += edge_is_junction(o->ring, side);
        TRY(join_around_edge(o, side));
    }
    for (local_index face = 0; face < 2 * o->patch_count; face++) o->region[face] = set_of(o->region, face);
    for (local_index p = 0; p < o->patch_count; p++)
        o->body[p] = o->body[p] == p ? o->body_count++ : o->body[o->body[p]];
    return ACEFMM_SUCCESS;
}

/* Sets outside[body] to the region around it, or to -1 if it holds no volume. With normals that point into a
   region, its walls enclose a positive volume only if it is the outer one. */
static acefmm_status find_outer_regions(const orientation *o, local_index *outside) {
    SCRATCH(scratch);
    const mesh *m = o->m;
    const double **origin = NULL;
    double *volume = NULL, *area = NULL;
    TRY(NEW(&scratch, origin, o->body_count));
    TRY(NEW(&scratch, area, o->body_count));
    TRY(NEW(&scratch, volume, 2 * o->patch_count));
    for (local_index t = 0; t < m->triangle_count; t++) {
        const local_index body = o->body[o->patch[t]], face = 2 * o->patch[t] + o->flipped[t];
        if (o->region[face] == o->region[face ^ 1]) continue;
        if (!origin[body]) origin[body] = mesh_corner(m, t, 0);
        double normal[3], offset[3];
        mesh_normal(m, t, normal);
        subtract3(mesh_corner(m, t, 0), origin[body], offset);
        area[body] += norm3(normal) / 2;
        volume[o->region[face]] += dot3(normal, offset) / 6;
        volume[o->region[face ^ 1]] -= dot3(normal, offset) / 6;
    }
    for (local_index body = 0; body < o->body_count; body++) outside[body] = -1;
    for (local_index face = 0; face < 2 * o->patch_count; face++) {
        const local_index body = o->body[face / 2];
        const double best = outside[body] >= 0 ? volume[outside[body]] : EMPTY_VOLUME * pow(area[body], 1.5);
        if (volume[face] > best) outside[body] = face;
    }
    return ACEFMM_SUCCESS;
}

/* Breadth first from the outer regions, so that the rooms on both sides of an inner wall are both metal. */
static acefmm_status assign_media(orientation *o) {
    SCRATCH(scratch);
    const local_index faces = 2 * o->patch_count;
    local_index *queue = NULL, *next_face = NULL, count = 0;
    TRY(NEW(o->scratch, o->media, faces));
    TRY(NEW(&scratch, queue, faces));
    TRY(NEW(&scratch, next_face, faces));
    for (local_index face = 0; face < faces; face++) {
        next_face[face] = o->region[face] == face ? -1 : next_face[o->region[face]];
        if (o->region[face] != face) next_face[o->region[face]] = face;
    }
    TRY(find_outer_regions(o, queue));
    for (local_index body = 0; body < o->body_count; body++)
        if (queue[body] >= 0) queue[count++] = queue[body];
    for (local_index i = 0; i < count; i++) o->media[queue[i]] = AIR;
    for (local_index i = 0; i < count; i++)
        for (local_index face = queue[i]; face >= 0; face = next_face[face]) {
            const local_index beyond = o->region[face ^ 1];
            if (o->media[beyond] != UNREACHED) continue;
            o->media[beyond] = o->media[queue[i]] == AIR ? METAL : AIR;
            queue[count++] = beyond;
        }
    return ACEFMM_SUCCESS;
}

static medium medium_at(const orientation *o, local_index patch, int face) {
    return o->media[o->region[2 * patch + face]];
}

static bool patch_is_closed(const orientation *o, local_index patch) {
    return medium_at(o, patch, 0) != medium_at(o, patch, 1);
}

static acefmm_status find_cavities(const orientation *o, bool *enclosed, mesh_repairs *repairs) {
    if (o->body_count == 1) return ACEFMM_SUCCESS;
    SCRATCH(scratch);
    local_index *body = NULL;
    TRY(NEW(&scratch, body, o->m->triangle_count));
    for (local_index t = 0; t < o->m->triangle_count; t++) body[t] = o->body[o->patch[t]];
    return find_enclosed_bodies(o->m, body, o->body_count, enclosed, repairs);
}

/* A part is the patches of one kind, closed or open, that hang together. */
static acefmm_status count_parts(const orientation *o, const bool *enclosed, mesh_repairs *repairs) {
    local_index *part = NULL;
    TRY(sets_create(o->scratch, o->patch_count, &part));
    for (local_index last = 0; last < 3 * o->m->triangle_count; last++) {
        if (o->ring[last] >= last) continue;
        local_index latest[2] = {-1, -1}, side = last;
        do {
            const local_index patch = o->patch[side / 3], kind = o->m->closed[side / 3];
            if (latest[kind] >= 0) sets_join(part, latest[kind], patch);
            latest[kind] = patch;
            side = o->ring[side];
        } while (side != last);
    }
    for (local_index p = 0; p < o->patch_count; p++) {
        if (part[p] != p) continue;
        repairs->closed_parts += patch_is_closed(o, p);
        repairs->open_parts += !patch_is_closed(o, p);
        repairs->cavities += patch_is_closed(o, p) && enclosed[o->body[p]];
    }
    return ACEFMM_SUCCESS;
}

/* Around an enclosed body lies metal, so its media are the other way round. */
static void apply_winding(const orientation *o, const bool *enclosed, mesh_repairs *repairs) {
    for (local_index t = 0; t < o->m->triangle_count; t++) {
        const local_index patch = o->patch[t];
        const bool faces_metal = (medium_at(o, patch, 0) == METAL) != enclosed[o->body[patch]];
        if (o->flipped[t] == (o->m->closed[t] && faces_metal)) continue;
        local_index *corners = mesh_triangle(o->m, t), second = corners[1];
        corners[1] = corners[2];
        corners[2] = second;
        repairs->flipped_triangles++;
    }
}

acefmm_status orient_parts(mesh *m, mesh_repairs *repairs) {
    SCRATCH(scratch);
    orientation o = {.m = m, .scratch = &scratch};
    bool *enclosed = NULL;
    TRY(edge_rings_create(&scratch, m, &o.ring));
    TRY(find_patches(&o));
    TRY(find_regions(&o, repairs));
    TRY(assign_media(&o));
    TRY(NEW(m->owner, m->closed, m->triangle_count));
    for (local_index t = 0; t < m->triangle_count; t++) m->closed[t] = patch_is_closed(&o, o.patch[t]);
    TRY(NEW(&scratch, enclosed, o.body_count));
    TRY(find_cavities(&o, enclosed, repairs));
    TRY(count_parts(&o, enclosed, repairs));
    apply_winding(&o, enclosed, repairs);
    return ACEFMM_SUCCESS;
}

acefmm_status find_exposures(mesh *m, exposure *exposures) {
    SCRATCH(scratch);
    orientation o = {.m = m, .scratch = &scratch};
    mesh_repairs unwanted = {0};
    local_index *outside = NULL;
    TRY(edge_rings_create(&scratch, m, &o.ring));
    TRY(find_patches(&o));
    TRY(find_regions(&o, &unwanted));
    TRY(NEW(&scratch, outside, o.body_count));
    TRY(find_outer_regions(&o, outside));
    for (local_index t = 0; t < m->triangle_count; t++) {
        const local_index body = o.body[o.patch[t]], *regions = o.region + 2 * (size_t)o.patch[t];
        const int faces = (regions[0] == outside[body]) + (regions[1] == outside[body]);
        exposures[t] = (exposure){body, outside[body] < 0 ? 2 : faces};
    }
    return ACEFMM_SUCCESS;
}
