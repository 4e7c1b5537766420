/* From a file to a mesh. */
#ifndef MESH_READ_READ_H
#define MESH_READ_READ_H

#include "mesh/mesh.h"
#include "mesh/messages.h"

/* No reader has more kinds of warning, and it gives each once. */
enum { ORIGIN_WARNING_LIMIT = 4 };

/* What a file held besides the mesh. */
typedef struct mesh_origin {
    const char *format; /* static text, such as "binary STL" */
    int64_t polygons;   /* faces of four or more corners, cut into triangles */
    int64_t curved;     /* higher-order elements, reduced to their corners */
    int64_t skipped;    /* points, lines and the like */
    int64_t cells;      /* volume elements */
    int64_t skin;       /* triangles that bound those, and that the file lacked */
    int64_t cuts;       /* faces between partitions, left out */
    int warning_count;
    char warnings[ORIGIN_WARNING_LIMIT][MESSAGE_BYTES];
} mesh_origin;

/* Reads a file of any supported format, which is told from its content. `origin` may be null. */
acefmm_status mesh_read(pool *owner, const char *path, mesh *m, mesh_origin *origin);

/* The same for content in memory, which can include no other file. `name` is for messages. */
acefmm_status mesh_parse(pool *owner, const char *name, const void *bytes, size_t size, mesh *m,
                         mesh_origin *origin);

/* Says what was read from the file `name`, and what was left out. */
void mesh_origin_tell(const mesh_origin *origin, const char *name, const mesh *m, message_sink *messages);

/* Gives only the warnings of that. */
void mesh_origin_warn(const mesh_origin *origin, message_sink *messages);

#endif
