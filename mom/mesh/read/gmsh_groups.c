/* Gmsh's physical surfaces and volumes. Before version 4 each element has the tag of one, and is repeated for
   any other. From then on $Entities lists the tags of each surface and solid of the geometry, and the
   surfaces that bound each solid. A minus sign on a tag only reverses the surface, and each dimension has its
   own tags. */
#include "mesh/read/gmsh.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { SURFACE = 2, VOLUME = 3, DIMENSIONS = 4 };

/* Stands for the solid in the group that holds a physical volume's name until the end of the file. */
#define WHOLE_VOLUME INT64_MIN

typedef struct gmsh_surface {
    int64_t tag;
    membership listed; /* its physical surfaces */
    membership groups; /* those, and the volumes that it bounds */
} gmsh_surface;

static acefmm_status name_group(builder *b, place where, bool is_volume, int64_t tag, word name) {
    mesh *m = b->growth.m;
    local_index group = 0;
    TRY(is_volume ? builder_find_volume(b, where, llabs(tag), WHOLE_VOLUME, &group)
                  : builder_find_group(b, where, llabs(tag), (word){"", 0}, &group));
    const char *known = mesh_group_name(m, group);
    if (!*known)
        return builder_locate_fault(where, mesh_name_group(m, group, name.text, (size_t)name.length));
    if (strlen(known) == (size_t)name.length && memcmp(known, name.text, strlen(known)) == 0)
        return ACEFMM_SUCCESS;
    return DAMAGE_AT(where, "physical %s %" PRId64 " has two names; remove one",
                     is_volume ? "volume" : "surface", tag);
}

/* A dimension, which version 2.0 lacks, a tag, and a name, which may hold a comment mark if it is quoted. */
static acefmm_status read_name(builder *b, source *s) {
    int64_t dimension = SURFACE, tag = 0;
    TRY(source_require_line(s, "a physical name"));
    TRY(value_integer(s, INT32, "a dimension", &tag));
    if (s->rest[strspn(s->rest, " \t")] != '"') {
        dimension = tag;
        TRY(value_integer(s, INT32, "a physical tag", &tag));
    }
    word name = word_trimmed(s->rest, strlen(s->rest));
    if (name.length > 0 && name.text[0] == '"') {
        source_restore_comment(s);
        name.text++;
        name.length = (int)strcspn(name.text, "\"");
        if (!name.text[name.length]) return DAMAGE(s, "a physical name lacks its closing quote");
    }
    if (dimension != SURFACE && dimension != VOLUME) return ACEFMM_SUCCESS;
    return name_group(b, source_place(s), dimension == VOLUME, tag, source_as_typed(s, name));
}

/* This section is text even in a binary file. */
static acefmm_status read_names(builder *b, source *s) {
    int64_t count = 0;
    s->binary = false;
    TRY(source_require_line(s, "a count"));
    TRY(value_count(s, INT32, "physical names", &count));
    for (int64_t i = 0; i < count; i++) TRY(read_name(b, s));
    return gmsh_end_section(s);
}

static item_key surface_key(const void *items, local_index position) {
    return (item_key){{(uint64_t)((const gmsh *)items)->surfaces[position].tag}};
}

static acefmm_status add_surface(gmsh *g, place where, gmsh_surface surface) {
    pool *scratch = g->b->scratch;
    const size_t count = g->surfaces_by_tag.count;
    local_index first = 0;
    if (count == MESH_COUNT_LIMIT) return DAMAGE_AT(where, "there are over %d surfaces", MESH_COUNT_LIMIT);
    if (count == 0) g->surfaces_by_tag = (index_set){.owner = scratch, .key_of = surface_key, .items = g};
    TRY(GROW(scratch, g->surfaces, g->surface_room, count + 1));
    g->surfaces[count] = surface;
    TRY(index_set_add(&g->surfaces_by_tag, (local_index)count, &first));
    if (g->surfaces[first].listed == surface.listed) return ACEFMM_SUCCESS;
    return DAMAGE_AT(where, "surface %" PRId64 " is listed twice, with different physical tags", surface.tag);
}

static acefmm_status skip_list(const gmsh *g, source *s, const char *things) {
    int64_t count = 0;
    TRY(value_count(s, g->size_type, things, &count));
    return values_skip(s, INT32, "a tag", count);
}

/* The entity in hand. A partitioned one is a piece of a parent, whose physical tags it repeats. */
typedef struct gmsh_entity {
    int64_t dimension, tag, parent_dimension, parent;
    membership surfaces;                       /* its groups, if it is a surface */
    local_index volumes[TRIANGLE_GROUP_LIMIT]; /* and if it is a solid */
    int volume_count;
} gmsh_entity;

/* A cut between partitions is a surface, but its tags are those of the solid that it cuts. */
static acefmm_status join_physical(builder *b, place where, int64_t tag, gmsh_entity *e) {
    if (tag == 0 || e->dimension < SURFACE || e->dimension != e->parent_dimension) return ACEFMM_SUCCESS;
    if (e->dimension == SURFACE) return builder_join_group(b, where, tag, (word){"", 0}, &e->surfaces);
    local_index group = 0;
    TRY(builder_find_volume(b, where, tag, e->parent, &group));
    for (int i = 0; i < e->volume_count; i++)
        if (e->volumes[i] == group) return ACEFMM_SUCCESS;
    if (e->volume_count == TRIANGLE_GROUP_LIMIT)
        return DAMAGE_AT(where, "a solid is in more than %d groups; export fewer of them",
                         TRIANGLE_GROUP_LIMIT);
    e->volumes[e->volume_count++] = group;
    return ACEFMM_SUCCESS;
}

static acefmm_status read_bounding_surfaces(const gmsh *g, source *s, const gmsh_entity *e,
                                            wall_list *walls) {
    int64_t count = 0;
    TRY(value_count(s, g->size_type, "bounding surfaces", &count));
    for (int64_t i = 0, tag = 0; i < count; i++) {
        TRY(value_integer(s, INT32, "a bounding surface", &tag));
        const local_index surface = index_set_find(&g->surfaces_by_tag, (item_key){{(uint64_t)llabs(tag)}});
        for (int v = 0; surface >= 0 && v < e->volume_count; v++)
            TRY(walls_add(s->owner, walls, (wall){surface, e->volumes[v]}));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_entity(gmsh *g, source *s, int dimension, bool partitioned, wall_list *walls) {
    gmsh_entity e = {.dimension = dimension, .parent_dimension = dimension};
    int64_t count = 0;
    TRY(record_begin(s, "an entity"));
    TRY(value_integer(s, INT32, "an entity's tag", &e.tag));
    e.parent = e.tag;
    if (partitioned) {
        TRY(value_integer(s, INT32, "a dimension", &e.parent_dimension));
        TRY(value_integer(s, INT32, "an entity's parent", &e.parent));
        TRY(skip_list(g, s, "partitions"));
    }
    TRY(values_skip(s, FLOAT64, "an entity's position", dimension == 0 && g->version == MSH_41 ? 3 : 6));
    TRY(value_count(s, g->size_type, "physical tags", &count));
    for (int64_t i = 0, tag = 0; i < count; i++) {
        TRY(value_integer(s, INT32, "a physical tag", &tag));
        TRY(join_physical(g->b, source_place(s), llabs(tag), &e));
    }
    if (e.volume_count > 0)
        TRY(read_bounding_surfaces(g, s, &e, walls));
    else if (dimension > 0)
        TRY(skip_list(g, s, "bounding entities"));
    TRY(record_end(s, "an entity"));
    return dimension == SURFACE
               ? add_surface(g, source_place(s), (gmsh_surface){e.tag, e.surfaces, e.surfaces})
               : ACEFMM_SUCCESS;
}

static acefmm_status skip_partitions(const gmsh *g, source *s) {
    int64_t ghosts = 0;
    TRY(record_begin(s, "a count"));
    TRY(values_skip(s, g->size_type, "the number of partitions", 1));
    TRY(record_continue(s, "a count"));
    TRY(value_count(s, g->size_type, "ghost entities", &ghosts));
    for (int64_t i = 0; i < ghosts; i++) {
        TRY(record_continue(s, "a ghost entity"));
        TRY(values_skip(s, INT32, "a ghost entity", 2));
    }
    return record_end(s, "the ghost entities");
}

static acefmm_status read_entities(gmsh *g, source *s, bool partitioned) {
    int64_t counts[DIMENSIONS] = {0};
    wall_list list = {0};
    if (partitioned) TRY(skip_partitions(g, s));
    TRY(record_begin(s, "the counts of entities"));
    for (int d = 0; d < DIMENSIONS; d++) TRY(value_count(s, g->size_type, "entities", &counts[d]));
    TRY(record_end(s, "the counts"));
    for (int d = 0; d < DIMENSIONS; d++)
        for (int64_t i = 0; i < counts[d]; i++) TRY(read_entity(g, s, d, partitioned, &list));
    walls_drop_inner(&list);
    for (size_t i = 0; i < list.count; i++) {
        membership *set = &g->surfaces[list.walls[i].face].groups;
        TRY(builder_locate_fault(source_place(s),
                                 membership_add(g->b->growth.m->groups, set, list.walls[i].group)));
    }
    return gmsh_end_section(s);
}

/* The section is skipped like an unknown one and then read from a copy, so that a wrong count in it cannot
   carry the reader on into the nodes. */
acefmm_status gmsh_read_group_section(gmsh *g) {
    const bool names = word_is(first_word(g->s), "$PhysicalNames");
    const bool partitioned = word_is(first_word(g->s), "$PartitionedEntities");
    if (!builder_wants_groups(g->b) || (!names && g->version < MSH_40)) return gmsh_skip_section(g->s);
    SCRATCH(scratch);
    source section;
    source_begin_copy(g->s, &scratch, &section);
    const acefmm_status skipping = gmsh_skip_section(g->s);
    source_end_copy(g->s);
    TRY(skipping);
    return builder_tolerate(g->b,
                            names ? read_names(g->b, &section) : read_entities(g, &section, partitioned));
}

acefmm_status gmsh_read_tag(const gmsh *g, const char *what, int64_t *value) {
    source *s = g->s;
    if (s->binary) return value_integer(s, INT32, what, value);
    const word w = word_take(&s->rest);
    if (w.length == 0) return DAMAGE(s, "%s is missing", what);
    if (word_to_integer(w, value)) return ACEFMM_SUCCESS;
    return builder_tolerate(g->b, value_parse_integer(source_place(s), w, what, value));
}

void gmsh_enter_block(gmsh *g, const gmsh_block *head) {
    const item_key key = {{(uint64_t)head->entity}};
    const local_index surface = head->dimension == SURFACE ? index_set_find(&g->surfaces_by_tag, key) : -1;
    g->b->membership = surface >= 0 ? g->surfaces[surface].groups : 0;
    if (surface < 0 && !g->unlisted_block.name) g->unlisted_block = source_place(g->s);
}

static acefmm_status name_solids(builder *b, place where) {
    mesh_groups *groups = b->growth.m->groups;
    for (local_index solid = 0, whole = 0; solid < groups->count; solid++) {
        if (!groups->list[solid].is_volume) continue;
        TRY(builder_find_volume(b, where, groups->list[solid].number, WHOLE_VOLUME, &whole));
        groups->list[solid].name = groups->list[whole].name;
    }
    return ACEFMM_SUCCESS;
}

/* Many writers leave $Entities out, which does no harm in a file without groups. */
acefmm_status gmsh_finish_groups(const gmsh *g) {
    if (!g->b->growth.m->groups) return ACEFMM_SUCCESS;
    if (!g->unlisted_block.name) return builder_tolerate(g->b, name_solids(g->b, source_place(g->s)));
    return builder_tolerate(g->b,
                            DAMAGE_AT(g->unlisted_block, "these elements lie on no surface that an earlier "
                                                         "$Entities lists; save the mesh again with Gmsh"));
}
