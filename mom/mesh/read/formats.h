/* The file formats. A format claims a file by one of its lines, and then reads it from the start. */
#ifndef MESH_READ_FORMATS_H
#define MESH_READ_FORMATS_H

#include "mesh/read/builder.h"

typedef bool format_claim(const source *s);
typedef acefmm_status format_reader(source *s, builder *b);

format_claim gmsh_claims, nastran_claims, obj_claims, off_claims, plain_claims, ply_claims, stl_claims,
    unv_claims;
format_reader gmsh_read, nastran_read, obj_read, off_read, plain_read, ply_read, stl_read, unv_read;

/* Binary STL has no mark: it is known by its size, and failing that by not being text. */
bool binary_stl_has_exact_size(const source *s);
bool binary_stl_is_likely(const source *s);
format_reader binary_stl_read;

/* Moves past any title to the line that was claimed. */
acefmm_status format_find_start(source *s, format_claim *claims);

#endif
