/* The $Nodes section of a Gmsh file. A line may hold several nodes, but a node does not span lines. */
#include "mesh/read/gmsh.h"

static acefmm_status read_coordinates(const gmsh *g, int64_t label, int64_t parameters) {
    double point[3];
    TRY(value_point(g->s, FLOAT64, point));
    TRY(values_skip(g->s, FLOAT64, "a parameter", parameters));
    return builder_add_node(g->b, source_place(g->s), label, point);
}

/* In $ParametricNodes each is followed by its entity's dimension and number, and its parameters there. */
static acefmm_status read_numbered_nodes(const gmsh *g, int64_t count, int64_t parameters, bool with_entity) {
    for (int64_t i = 0; i < count; i++) {
        int64_t label = 0, dimension = 0;
        TRY(record_continue(g->s, "a node"));
        TRY(value_integer(g->s, g->tag_type, "a node number", &label));
        TRY(read_coordinates(g, label, parameters));
        if (with_entity) {
            TRY(value_integer(g->s, INT32, "a dimension", &dimension));
            TRY(values_skip(g->s, INT32, "an entity", 1));
            TRY(values_skip(g->s, FLOAT64, "a parameter", dimension % 3));
        }
    }
    return ACEFMM_SUCCESS;
}

/* Version 4.1 gives all the numbers of a block, and then all the points. */
static acefmm_status read_split_nodes(const gmsh *g, int64_t count, int64_t parameters) {
    SCRATCH(scratch);
    int64_t *labels = NULL;
    size_t room = 0;
    for (int64_t i = 0; i < count; i++) {
        TRY(GROW(&scratch, labels, room, i + 1));
        TRY(record_continue(g->s, "a node number"));
        TRY(value_integer(g->s, g->tag_type, "a node number", &labels[i]));
    }
    for (int64_t i = 0; i < count; i++) {
        TRY(record_continue(g->s, "a node"));
        TRY(read_coordinates(g, labels[i], parameters));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status gmsh_read_nodes(const gmsh *g, bool with_entity) {
    int64_t blocks = 0, total = 0;
    TRY(gmsh_read_counts(g, "nodes", &blocks, &total));
    if (g->version < MSH_40) return read_numbered_nodes(g, total, 0, with_entity);
    for (int64_t i = 0; i < blocks; i++) {
        gmsh_block head = {0};
        TRY(gmsh_read_block_head(g, "nodes", &head));
        const int64_t parameters = head.kind ? head.dimension : 0;
        TRY(g->version == MSH_41 ? read_split_nodes(g, head.count, parameters)
                                 : read_numbered_nodes(g, head.count, parameters, false));
    }
    return ACEFMM_SUCCESS;
}
