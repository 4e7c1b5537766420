/* A file of geometry, and what can be learnt of it without a CAD kernel. */
#ifndef MESH_CAD_MODEL_H
#define MESH_CAD_MODEL_H

#include "base/numbers.h"
#include "mesh/mesher/workspace.h"

typedef enum cad_format { CAD_NONE, CAD_STEP, CAD_IGES, CAD_BREP, CAD_GEO } cad_format;

typedef struct cad_model {
    cad_format format;
    char program[PATH_MAX]; /* the absolute path of a .geo file; else empty */
    double bytes;
    double unit;       /* the metres in one unit that the file states; 0 if it states none */
    int64_t faces;     /* that it lists; 0 if that is not known */
    bool names_others; /* parts of it may lie in other files */
} cad_model;

/* Told from the content, which gzip may have packed, except that its name makes a file a .geo program unless
   it reads as a mesh. All else is CAD_NONE, and so is a pipe, which is left unread. Fails only for want of
   memory. */
acefmm_status cad_format_of(const char *path, cad_format *format);

/* Such as "STEP". */
const char *cad_format_name(cad_format format);

/* Gmsh knows a file by the ending of its name, and runs NAME.opt beside it as a script. So it gets a copy
   with this name in its workspace. Only a .geo file stays where it is, with its includes. */
const char *cad_copy_name(cad_format format);

/* Makes that copy, unpacked and without a byte-order mark. Fails if the file is cut short. */
acefmm_status cad_model_read(const workspace *w, const char *path, cad_format format, cad_model *model);

/* For cad_model_read. */
acefmm_status step_scan(FILE *file, cad_model *model);
acefmm_status iges_scan(FILE *file, cad_model *model);

enum { IGES_COLUMNS = 80, IGES_SECTION_COLUMN = 72 };

#endif
