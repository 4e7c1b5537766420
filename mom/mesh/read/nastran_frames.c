/* A system is defined by its origin, a point on its z axis and a point in its xz plane. CORD2 gives them in
   another system, and CORD1 as three grids. Angles are in degrees. */
#include "mesh/read/nastran.h"

#include <inttypes.h>
#include <string.h>

/* Systems may be defined in each other this deep, which bounds the recursion. Chosen. */
enum { NESTING_LIMIT = 200 };

/* Under this sine, the angle between a system's three points is little but rounding. Chosen. */
#define COLLINEAR_SINE 1e-12

typedef struct frame {
    place where;
    int64_t number;
    char shape; /* 'r', 'c' or 's' */
    bool by_grids, resolved;
    int64_t parent, grids[3];
    double points[3][3];
    double origin[3], axes[3][3]; /* in the basic system, once resolved */
} frame;

typedef struct framed_grid {
    place where;
    int64_t frame; /* 0 once the node is in the basic system */
} framed_grid;

static item_key frame_key(const void *items, local_index position) {
    const frames *f = items;
    return (item_key){{(uint64_t)f->list[position].number}};
}

static bool same_definition(const frame *a, const frame *b) {
    bool same = a->shape == b->shape && a->by_grids == b->by_grids && a->parent == b->parent;
    for (int i = 0; i < 9; i++)
        same &= a->grids[i / 3] == b->grids[i / 3] && a->points[i / 3][i % 3] == b->points[i / 3][i % 3];
    return same;
}

static acefmm_status store(frames *f, const frame *defined) {
    if (f->count == 0) f->by_number = (index_set){.owner = f->b->scratch, .key_of = frame_key, .items = f};
    local_index first = 0;
    TRY(GROW(f->b->scratch, f->list, f->room, f->count + 1));
    f->list[f->count] = *defined;
    TRY(index_set_add(&f->by_number, (local_index)f->count, &first));
    f->count = f->by_number.count;
    if (same_definition(&f->list[first], defined)) return ACEFMM_SUCCESS;
    return DAMAGE_AT(defined->where, "coordinate system %" PRId64 " is defined twice", defined->number);
}

acefmm_status frames_add(frames *f, const card *c) {
    frame defined = {.where = c->where, .shape = lower_case(c->name[5]), .by_grids = c->name[4] == '1'};
    if (!defined.by_grids) {
        TRY(card_required(c, 0, "its number", &defined.number));
        TRY(card_integer(c, 1, "a coordinate system", &defined.parent));
        for (int i = 0; i < 3; i++) TRY(card_point(c, 2 + 3 * i, defined.points[i]));
        return store(f, &defined);
    }
    for (int first = 0; first < 8 && (first == 0 || c->fields[first][0]); first += 4) {
        TRY(card_required(c, first, "its number", &defined.number));
        for (int i = 0; i < 3; i++) TRY(card_required(c, first + 1 + i, "a grid number", &defined.grids[i]));
        TRY(store(f, &defined));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status frames_assign(frames *f, place where, int64_t number) {
    const local_index node = f->b->growth.m->node_count - 1;
    TRY(GROW(f->b->scratch, f->grids, f->grid_room, node + 1));
    f->grids[node] = (framed_grid){where, number};
    return ACEFMM_SUCCESS;
}

/* From (r, theta, z) or (r, theta, phi). */
static void to_rectangular(char shape, double point[3]) {
    const double r = point[0], theta = point[1] * PI / 180, phi = point[2] * PI / 180;
    if (shape == 'r') return;
    point[0] = shape == 'c' ? r * cos(theta) : r * sin(theta) * cos(phi);
    point[1] = shape == 'c' ? r * sin(theta) : r * sin(theta) * sin(phi);
    if (shape == 's') point[2] = r * cos(theta);
}

static acefmm_status set_axes(frame *fr) {
    double toward_x[3];
    memcpy(fr->origin, fr->points[0], sizeof fr->origin);
    subtract3(fr->points[1], fr->origin, fr->axes[2]);
    subtract3(fr->points[2], fr->origin, toward_x);
    cross3(fr->axes[2], toward_x, fr->axes[1]);
    cross3(fr->axes[1], fr->axes[2], fr->axes[0]);
    if (!(norm3(fr->axes[1]) > COLLINEAR_SINE * norm3(fr->axes[2]) * norm3(toward_x)))
        return DAMAGE_AT(fr->where, "the three points of coordinate system %" PRId64 " lie on a line",
                         fr->number);
    for (int i = 0; i < 3; i++) {
        const double length = norm3(fr->axes[i]);
        for (int axis = 0; axis < 3; axis++) fr->axes[i][axis] /= length;
    }
    fr->resolved = true;
    return ACEFMM_SUCCESS;
}

static acefmm_status resolve_frame(frames *f, frame *fr, int depth);

static acefmm_status to_basic(frames *f, place where, int64_t number, double point[3], int depth) {
    if (number == 0) return ACEFMM_SUCCESS;
    const local_index position = index_set_find(&f->by_number, (item_key){{(uint64_t)number}});
    if (position < 0)
        return DAMAGE_AT(where, "coordinate system %" PRId64 " is not defined by a CORD1 or CORD2 card",
                         number);
    frame *fr = &f->list[position];
    if (!fr->resolved) TRY(resolve_frame(f, fr, depth + 1));
    double local[3] = {point[0], point[1], point[2]};
    to_rectangular(fr->shape, local);
    for (int axis = 0; axis < 3; axis++)
        point[axis] = fr->origin[axis] + local[0] * fr->axes[0][axis] + local[1] * fr->axes[1][axis] +
                      local[2] * fr->axes[2][axis];
    return builder_check_point(where, point);
}

static acefmm_status resolve_grid(frames *f, local_index node, int depth) {
    framed_grid *grid = &f->grids[node];
    const int64_t number = grid->frame == FRAME_BLANK ? f->default_frame : grid->frame;
    TRY(to_basic(f, grid->where, number, mesh_node(f->b->growth.m, node), depth));
    grid->frame = 0;
    return ACEFMM_SUCCESS;
}

static acefmm_status resolve_frame(frames *f, frame *fr, int depth) {
    if (depth > NESTING_LIMIT)
        return DAMAGE_AT(fr->where, "coordinate system %" PRId64 " is defined through itself", fr->number);
    for (int i = 0; i < 3; i++) {
        if (!fr->by_grids) {
            TRY(to_basic(f, fr->where, fr->parent, fr->points[i], depth));
            continue;
        }
        const local_index node = builder_find_node(f->b, fr->grids[i]);
        if (node < 0)
            return DAMAGE_AT(fr->where,
                             "coordinate system %" PRId64 " uses grid %" PRId64 ", which is not defined",
                             fr->number, fr->grids[i]);
        TRY(resolve_grid(f, node, depth));
        memcpy(fr->points[i], mesh_node(f->b->growth.m, node), sizeof fr->points[i]);
    }
    return set_axes(fr);
}

acefmm_status frames_apply(frames *f) {
    for (local_index node = 0; node < f->b->growth.m->node_count; node++) TRY(resolve_grid(f, node, 0));
    return ACEFMM_SUCCESS;
}
