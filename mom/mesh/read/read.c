/* Telling a file's format from its content. */
#include "mesh/read/formats.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

static const struct {
    format_claim *claims;
    format_reader *read;
    bool before_numbers; /* its line counts only if no line of numbers came first */
} formats[] = {
    {gmsh_claims, gmsh_read, false},       {ply_claims, ply_read, true},       {off_claims, off_read, true},
    {unv_claims, unv_read, true},          {stl_claims, stl_read, false},      {obj_claims, obj_read, false},
    {nastran_claims, nastran_read, false}, {medit_claims, medit_read, false},  {vtk_claims, vtk_read, true},
    {vtk_xml_claims, vtk_xml_read, true},  {abaqus_claims, abaqus_read, true},
};

acefmm_status format_find_start(source *s, format_claim *claims) {
    do TRY(source_require_line(s, "the header"));
    while (!claims(s));
    return ACEFMM_SUCCESS;
}

/* The reader of the first line that is claimed. Plain text has no mark, and gets what nobody else wants. */
static acefmm_status find_text_reader(const source *s, format_reader **reader) {
    source preview = source_preview(s);
    bool numbers_seen = false;
    while (!preview.ended) {
        const acefmm_status status = source_next_line(&preview);
        if (status == ACEFMM_ERROR_MESH) break; /* not text */
        TRY(status);
        for (size_t f = 0; f < COUNT_OF(formats); f++)
            if (formats[f].claims(&preview) && !(formats[f].before_numbers && numbers_seen)) {
                *reader = formats[f].read;
                return ACEFMM_SUCCESS;
            }
        numbers_seen |= plain_claims(&preview);
    }
    *reader = numbers_seen ? plain_read : NULL;
    return ACEFMM_SUCCESS;
}

static acefmm_status choose_reader(source *s, format_reader **reader) {
    const place file = {s->name, 0};
    if (s->end == 0) return DAMAGE_AT(file, "the file is empty");
    *reader = binary_stl_read;
    if (binary_stl_has_exact_size(s)) return ACEFMM_SUCCESS;
    *reader = binary_medit_read;
    if (binary_medit_is_likely(s)) return ACEFMM_SUCCESS;
    TRY(foreign_check_bytes(s));
    source_begin_text(s);
    TRY(find_text_reader(s, reader));
    /* LS-DYNA has some of Abaqus's keywords. The other marks are sure, whatever a title says. */
    if (!*reader || *reader == plain_read || *reader == abaqus_read) TRY(foreign_check_text(s));
    if ((!*reader || *reader == plain_read) && binary_stl_is_likely(s)) *reader = binary_stl_read;
    if (*reader) return ACEFMM_SUCCESS;
    return DAMAGE_AT(file,
                     "the format is not recognised; those read are Gmsh MSH, STL, Nastran, I-DEAS UNV, "
                     "Abaqus, Medit, VTK, VTU, VTP, OBJ, PLY, OFF, and plain counts, nodes and triangles");
}

static acefmm_status read_source(pool *owner, source *s, mesh *m, mesh_origin *origin) {
    format_reader *reader = NULL;
    builder *b = NULL;
    *m = (mesh){.owner = owner};
    TRY(choose_reader(s, &reader));
    TRY(NEW(s->owner, b, 1));
    b->scratch = s->owner;
    b->growth = growth_begin(m);
    b->node_kind = "node";
    builder_leave_groups(b);
    TRY(reader(s, b));
    TRY(source_finish(s));
    TRY(builder_finish(b, (place){s->name, 0}));
    if (origin) *origin = b->origin;
    if (m->triangle_count > 0) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_MESH,
                "%s: there are no surface or volume elements in this %s file, only %d nodes and %" PRId64
                " other elements; %.400s",
                s->name, b->origin.format, m->node_count, b->origin.skipped,
                b->origin.warning_count > 0 ? b->origin.warnings[0] : "export the surface mesh");
}

acefmm_status mesh_read(pool *owner, const char *path, mesh *m, mesh_origin *origin) {
    SCRATCH(scratch);
    CLOSED_AT_EXIT FILE *file = NULL;
    source s;
    expansion budget = {0};
    TRY(source_open_path(&scratch, path, &budget, &file, &s));
    return read_source(owner, &s, m, origin);
}

acefmm_status mesh_parse(pool *owner, const char *name, const void *bytes, size_t size, mesh *m,
                         mesh_origin *origin) {
    SCRATCH(scratch);
    CLOSED_AT_EXIT FILE *file = size > 0 ? fmemopen((void *)bytes, size, "r") : NULL;
    if (size > 0 && !file)
        return FAIL(ACEFMM_ERROR_MEMORY, "%s: cannot be opened: %s", name, strerror(errno));
    source s;
    expansion budget = {0};
    TRY(source_open(&scratch, name, file, (int64_t)size, &budget, &s));
    return read_source(owner, &s, m, origin);
}

void mesh_origin_warn(const mesh_origin *origin, message_sink *messages) {
    for (int i = 0; i < origin->warning_count; i++) message_warn(messages, "%s", origin->warnings[i]);
}

void mesh_origin_tell(const mesh_origin *origin, const char *name, const mesh *m, message_sink *messages) {
    message_note(messages, "%.500s: %s, %d nodes, %d triangles", name, origin->format, m->node_count,
                 m->triangle_count);
    if (origin->polygons > 0)
        message_note(messages, "cut %lld polygons into triangles", (long long)origin->polygons);
    if (origin->curved > 0)
        message_note(messages, "reduced %lld curved elements to their corners", (long long)origin->curved);
    if (origin->skipped > 0)
        message_note(messages, "skipped %lld points and lines", (long long)origin->skipped);
    if (origin->cuts > 0)
        message_note(messages, "skipped %lld faces between partitions", (long long)origin->cuts);
    if (origin->skin > 0)
        message_note(messages, "took %lld triangles from the walls of %lld volume elements",
                     (long long)origin->skin, (long long)origin->cells);
    else if (origin->cells > 0)
        message_note(messages, "skipped %lld volume elements, whose surface is in the file",
                     (long long)origin->cells);
    mesh_origin_warn(origin, messages);
}
