/* The script that has Gmsh mesh a model, and what it tells of the model on the way. */
#ifndef MESH_CAD_SCRIPT_H
#define MESH_CAD_SCRIPT_H

#include "mesh/cad/model.h"
#include "mesh/remesh/sizes.h"

/* Each face is put in a physical group with this number plus its place in the list of faces. */
enum { FIRST_FACE_GROUP = 2000000000 };

/* One way of meshing a model. Lengths are in Gmsh's unit. */
typedef struct cad_way {
    cad_format format;
    double edge;
    bool sews;         /* the faces, if there is no solid */
    bool unites;       /* cuts parts where they touch, so that they share their curves and faces */
    bool measures;     /* the faces, which Gmsh can do only for OpenCASCADE's; else it guesses their areas */
    bool wants_facets; /* in place of a mesh */
    int algorithm;
    double shortest_factor, around_factor; /* on those of the mesh_sizes */
} cad_way;

/* A file_writer for a cad_way. The script prints these lines, in this order:

       loaded FACES GROUPS    the model has been read, with so many physical surfaces and volumes
       area AREA              before any sewing and uniting
       face AREA TAG          for each face that is left after them, in rising order of the tags
       loose FACES            that bound no solid */
void cad_script_write(FILE *script, const void *context);

#endif
