/* Walking the own boxes along the curve, to give the elements their final order. */
#include "tree/cells.h"

typedef struct walk {
    const octree *tree;
    pool *owner;
    own_cells *found;
    size_t run_capacity;
    local_index placed; /* elements */
} walk;

static const box *box_named(const walk *w, box_name name) {
    return &w->tree->levels[name.level].boxes[name.number];
}

static acefmm_status place_element(walk *w, box_name holder, const curve_element *element) {
    own_cells *found = w->found;
    element_run *run = found->run_count > 0 ? &found->runs[found->run_count - 1] : NULL;
    if (!run || run->holder.level != holder.level || run->holder.number != holder.number) {
        TRY(GROW(w->owner, found->runs, w->run_capacity, found->run_count + 1));
        run = &found->runs[found->run_count++];
        *run = (element_run){.first = w->placed, .holder = holder};
    }
    run->count++;
    run->sources += (element->role & ROLE_SOURCE) != 0;
    run->targets += (element->role & ROLE_TARGET) != 0;
    found->origins[w->placed++] = element->origin;
    return ACEFMM_SUCCESS;
}

/* Places the elements of one role that a box holds, and those of the boxes that it encloses. */
static acefmm_status place_role(walk *w, box_name name, int role) {
    const box *b = box_named(w, name);
    const span held = curve_own_part(w->tree->curve, box_held(b));
    const curve_element *elements = w->tree->curve->elements + held.first;
    for (global_index i = 0; i < held.count; i++)
        if (elements[i].role == role) TRY(place_element(w, name, &elements[i]));
    for (int child = 0; !b->opened && child < b->children; child++)
        TRY(place_role(w, (box_name){name.level + 1, b->first_child + child}, role));
    return ACEFMM_SUCCESS;
}

static acefmm_status place_cell(walk *w, box_name name, span members) {
    const curve *c = w->tree->curve;
    const local_index first = (local_index)members.first, end = first + (local_index)members.count;
    cell *made = &w->found->cells[w->found->count];
    *made = (cell){.first = first,
                   .count = end - first,
                   .sources = c->sources_before[end] - c->sources_before[first],
                   .targets = c->targets_before[end] - c->targets_before[first],
                   .size = cube_box_size(&c->root, name.level)};
    cube_box_centre(&c->root, name.level, box_named(w, name)->at, made->centre);
    w->found->boxes[w->found->count++] = name;
    if (made->targets < made->count) TRY(place_role(w, name, ROLE_SOURCE));
    if (made->sources + made->targets > made->count) TRY(place_role(w, name, ROLE_BOTH));
    if (made->sources < made->count) TRY(place_role(w, name, ROLE_TARGET));
    return ACEFMM_SUCCESS;
}

static acefmm_status place_box(walk *w, box_name name) {
    const box *b = box_named(w, name);
    if (curve_own_part(w->tree->curve, b->elements).count == 0) return ACEFMM_SUCCESS;
    const span members = curve_own_part(w->tree->curve, box_cell(b));
    if (members.count > 0) TRY(place_cell(w, name, members));
    for (int child = 0; b->opened && child < b->children; child++)
        TRY(place_box(w, (box_name){name.level + 1, b->first_child + child}));
    return ACEFMM_SUCCESS;
}

acefmm_status own_cells_find(const octree *tree, pool *owner, own_cells *found) {
    local_index boxes = 0;
    for (int level = 0; level <= tree->depth; level++)
        boxes += tree->levels[level].own_end - tree->levels[level].own_first;
    *found = (own_cells){0};
    TRY(NEW(owner, found->cells, boxes));
    TRY(NEW(owner, found->boxes, boxes));
    TRY(NEW(owner, found->origins, tree->curve->count));
    walk w = {.tree = tree, .owner = owner, .found = found};
    return tree->depth < 0 ? ACEFMM_SUCCESS : place_box(&w, (box_name){0, 0});
}
