/* Turning a model. */
#ifndef MESH_PREPARE_ROTATION_H
#define MESH_PREPARE_ROTATION_H

#include "mesh/mesh.h"

/* About x, then y, then z, by the right-hand rule. Right angles are exact, and zeros change no bit. */
void rotate_points(const double degrees[3], double *points, size_t count);

#endif
