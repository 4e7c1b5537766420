/* The $Elements section of a Gmsh file. A line may hold several elements. */
#include "mesh/read/gmsh.h"

#include <inttypes.h>
#include <stdlib.h>

/* Before version 4, an element's first tag is its physical group, or 0, and the second its entity. More
   tags give its partitions, which a face between partitions lacks. */
static acefmm_status read_tags(gmsh *g, element_shape shape, int64_t count) {
    int64_t physical = 0, entity = 0;
    g->has_unpartitioned_faces |= shape.corners > 0 && !shape.is_cell && count <= 2;
    g->b->cuts_have_volume_tags |= shape.is_cell && count > 2 && g->has_unpartitioned_faces;
    const bool has_physical = count > 0 && shape.corners > 0;
    if (has_physical) TRY(gmsh_read_tag(g, "a tag", &physical));
    const bool has_entity = count > 1 && shape.is_cell && physical != 0;
    if (has_entity) TRY(gmsh_read_tag(g, "a tag", &entity));
    if (shape.corners > 0) TRY(gmsh_enter_physical(g, shape.is_cell, llabs(physical), entity));
    return values_skip(g->s, INT32, "a tag", count - has_physical - has_entity);
}

/* What follows an element's number and type: its tags and its nodes. */
static acefmm_status read_element(gmsh *g, int64_t number, int64_t code, int64_t tag_count) {
    const element_shape shape = gmsh_shape_of(code);
    if (g->version < MSH_40) TRY(read_tags(g, shape, tag_count));
    if (shape.nodes == 0)
        return DAMAGE(g->s, "element %" PRId64 " has the unknown type %" PRId64, number, code);
    for (int c = 0; c < shape.corners; c++)
        TRY(value_integer(g->s, g->tag_type, "a node number", &g->b->corners[c]));
    TRY(values_skip(g->s, g->tag_type, "a node number", shape.nodes - shape.corners));
    if (!g->in_cut || shape.corners == 0)
        return builder_add_element(g->b, (file_element){source_place(g->s), "element", number, 0}, shape);
    g->b->origin.cuts++;
    return ACEFMM_SUCCESS;
}

/* Elements of one type, each a number, `tags` other integers and its nodes. */
static acefmm_status read_element_run(gmsh *g, int64_t code, int64_t count, int64_t tags) {
    for (int64_t i = 0; i < count; i++) {
        int64_t number = 0;
        TRY(record_continue(g->s, "an element"));
        TRY(value_integer(g->s, g->tag_type, "an element number", &number));
        TRY(read_element(g, number, code, tags));
    }
    return ACEFMM_SUCCESS;
}

/* Before version 4, each element in text has its own type, and binary data comes in runs. */
static acefmm_status read_old_elements(gmsh *g, int64_t *count) {
    int64_t number = 0, code = 0, tags = 3;
    TRY(record_continue(g->s, "an element"));
    if (!g->binary) TRY(value_integer(g->s, INT32, "an element number", &number));
    TRY(value_integer(g->s, INT32, "an element type", &code));
    if (g->binary) TRY(value_count(g->s, INT32, "elements", count));
    if (g->version == MSH_2) TRY(value_count(g->s, INT32, "tags", &tags));
    return g->binary ? read_element_run(g, code, *count, tags) : read_element(g, number, code, tags);
}

acefmm_status gmsh_read_elements(gmsh *g) {
    int64_t blocks = 0, total = 0, done = 0;
    builder_leave_groups(g->b);
    TRY(gmsh_read_counts(g, "elements", &blocks, &total));
    while (g->version < MSH_40 && done < total) {
        int64_t count = 1;
        TRY(read_old_elements(g, &count));
        done += count;
    }
    for (int64_t i = 0; i < blocks; i++) {
        gmsh_block head = {0};
        TRY(gmsh_read_block_head(g, "elements", &head));
        if (head.count > 0 && gmsh_shape_of(head.kind).corners > 0) gmsh_enter_block(g, &head);
        TRY(read_element_run(g, head.kind, head.count, 0));
        done += head.count;
    }
    if (done == total) return ACEFMM_SUCCESS;
    return DAMAGE(g->s, "%" PRId64 " elements were announced, but there are %" PRId64, total, done);
}
