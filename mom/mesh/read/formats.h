/* The file formats. A format claims a file by one of its lines, and then reads it from the start. */
#ifndef MESH_READ_FORMATS_H
#define MESH_READ_FORMATS_H

#include "mesh/read/builder.h"

typedef bool format_claim(const source *s);
typedef acefmm_status format_reader(source *s, builder *b);

format_claim abaqus_claims, gmsh_claims, medit_claims, nastran_claims, obj_claims, off_claims, plain_claims,
    ply_claims, stl_claims, unv_claims, vtk_claims, vtk_xml_claims;
format_reader abaqus_read, gmsh_read, medit_read, nastran_read, obj_read, off_read, plain_read, ply_read,
    stl_read, unv_read, vtk_read, vtk_xml_read;

bool binary_medit_is_likely(const source *s);
format_reader binary_medit_read;

/* Binary STL has no mark: it is known by its size, and failing that by not being text. */
bool binary_stl_has_exact_size(const source *s);
bool binary_stl_is_likely(const source *s);
format_reader binary_stl_read;

/* These refuse a file of a format that is known but not read, by the bytes or the text at its start. */
acefmm_status foreign_check_bytes(const source *s);
acefmm_status foreign_check_text(const source *s);

/* Moves past any title to the line that was claimed. */
acefmm_status format_find_start(source *s, format_claim *claims);

#endif
