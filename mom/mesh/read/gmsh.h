/* The parts of the Gmsh reader. A section's function starts on the line that opens it. */
#ifndef MESH_READ_GMSH_H
#define MESH_READ_GMSH_H

#include "mesh/read/builder.h"

typedef enum gmsh_version { MSH_1, MSH_2, MSH_40, MSH_41 } gmsh_version;

typedef struct gmsh {
    source *s;
    builder *b;
    gmsh_version version;
    bool binary;
    value_type size_type, tag_type; /* of counts, and of node and element numbers */

    /* From version 4 on, elements belong to entities of the geometry, which have the groups. Before that,
       only the physical groups that stand for partitions are listed here. */
    struct gmsh_region *regions;
    size_t region_room;
    index_set regions_by_tag;
    place unlisted_block; /* the first block of faces whose entity was not among them, if it has a name */
    bool in_cut;          /* the faces that follow lie between partitions */
    bool has_unpartitioned_faces;
    int64_t only_partition; /* 0 before the first, and -1 once there is another */
} gmsh;

/* From version 4 on, the nodes or the elements of one entity. */
typedef struct gmsh_block {
    int64_t dimension, entity;
    int64_t kind; /* an element type, or whether nodes have parameters */
    int64_t count;
} gmsh_block;

/* An unknown type has no nodes. */
element_shape gmsh_shape_of(int64_t type);

/* The line that opens $Nodes or $Elements. Before version 4 it is text, and there are no blocks. */
acefmm_status gmsh_read_counts(const gmsh *g, const char *things, int64_t *blocks, int64_t *total);
acefmm_status gmsh_read_block_head(const gmsh *g, const char *things, gmsh_block *head);

/* These stop before the line that ends the section. `with_entity` is for $ParametricNodes. */
acefmm_status gmsh_read_nodes(const gmsh *g, bool with_entity);
acefmm_status gmsh_read_elements(gmsh *g);

/* Checks that the next line ends the section. */
acefmm_status gmsh_end_section(source *s);

/* Moves on to the end of the section, whatever lies before it. */
acefmm_status gmsh_skip_section(source *s);

/* The same for $PhysicalNames, $Entities and $PartitionedEntities, taking the groups from them. */
acefmm_status gmsh_read_group_section(gmsh *g);

/* Reads an integer that only the groups need. If it is damaged, they are dropped and *value is left alone. */
acefmm_status gmsh_read_tag(const gmsh *g, const char *what, int64_t *value);

/* These set `in_cut` and the groups: of a block, and before version 4 of one element. */
void gmsh_enter_block(gmsh *g, const gmsh_block *head);
acefmm_status gmsh_enter_physical(gmsh *g, bool is_volume, int64_t physical, int64_t entity);

/* For the end of the file. */
acefmm_status gmsh_finish_groups(const gmsh *g);

#endif
