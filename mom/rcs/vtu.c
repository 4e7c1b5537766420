/* The surface current, and the faults of the mesh, as VTK XML files. Only rank 0 has one open, and the
   other ranks hand it their parts. */
#include "rcs/command.h"
#include "rcs/ranks.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

enum { VTK_LINE = 3, VTK_TRIANGLE = 5 };

/* Triangles whose currents are fetched at once: 200 kB, which is nothing beside the time to print them. */
enum { PIECE = 4096 };

static void begin_array(output *o, const char *type, const char *name, int components) {
    output_print(o, "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"ascii\">\n", type,
                 name, components);
}

static void end_array(output *o) {
    output_print(o, "</DataArray>\n");
}

/* An edge repeats its second node. */
static int corners_of(const int32_t cell[3]) {
    return cell[1] == cell[2] ? 2 : 3;
}

static void write_cells(output *o, const int32_t (*cells)[3], int count) {
    output_print(o, "<Cells>\n");
    begin_array(o, "Int32", "connectivity", 1);
    for (int i = 0; i < count; i++)
        if (corners_of(cells[i]) == 2)
            output_print(o, "%d %d\n", cells[i][0], cells[i][1]);
        else
            output_print(o, "%d %d %d\n", cells[i][0], cells[i][1], cells[i][2]);
    end_array(o);
    begin_array(o, "Int32", "offsets", 1);
    for (int i = 0, end = 0; i < count; i++) output_print(o, "%d\n", end += corners_of(cells[i]));
    end_array(o);
    begin_array(o, "UInt8", "types", 1);
    for (int i = 0; i < count; i++)
        output_print(o, "%d\n", corners_of(cells[i]) == 2 ? VTK_LINE : VTK_TRIANGLE);
    end_array(o);
    output_print(o, "</Cells>\n");
}

static void begin_grid(output *o, double (*nodes)[3], int node_count, int32_t (*cells)[3], int cell_count) {
    output_print(o,
                 "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\" "
                 "byte_order=\"LittleEndian\">\n"
                 "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n<Points>\n",
                 node_count, cell_count);
    begin_array(o, "Float64", "position", 3);
    for (int i = 0; i < node_count; i++)
        output_print(o, "%.12g %.12g %.12g\n", nodes[i][0], nodes[i][1], nodes[i][2]);
    end_array(o);
    output_print(o, "</Points>\n");
    write_cells(o, (const int32_t(*)[3])cells, cell_count);
}

static acefmm_status end_grid(output *o) {
    output_print(o, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    return output_close(o);
}

static acefmm_status write_mesh(command *c, double (*nodes)[3], int32_t (*triangles)[3]) {
    output *o = &c->outputs[OUTPUT_CURRENTS];
    RCS_TRY(acefmm_scatter_get_mesh(c->run, (double *)nodes, (int32_t *)triangles));
    if (!nodes || !triangles) return ACEFMM_SUCCESS;
    RCS_TRY(output_open(o));
    begin_grid(o, nodes, (int)c->info.nodes, triangles, (int)c->info.triangles);
    return output_flush(o);
}

acefmm_status vtu_write_mesh(command *c) {
    double(*nodes)[3] = NULL;
    int32_t(*triangles)[3] = NULL;
    acefmm_status status = c->info.rank == 0 ? RESIZE(nodes, c->info.nodes) : ACEFMM_SUCCESS;
    if (nodes) status = RESIZE(triangles, c->info.triangles);
    status = ranks_agree(status);
    if (status == ACEFMM_SUCCESS) status = write_mesh(c, nodes, triangles);
    free(nodes);
    free(triangles);
    return status;
}

typedef enum aspect { MAGNITUDE, REAL_PART, IMAGINARY_PART, ASPECTS } aspect;

static void write_current(output *o, aspect shown, const double complex j[3]) {
    if (shown == MAGNITUDE) output_print(o, "%.6g\n", hypot(hypot(cabs(j[0]), cabs(j[1])), cabs(j[2])));
    for (int a = 0; shown != MAGNITUDE && a < 3; a++)
        output_print(o, "%.6g%c", shown == REAL_PART ? creal(j[a]) : cimag(j[a]), a < 2 ? ' ' : '\n');
}

static acefmm_status write_array(command *c, polarisation p, aspect shown) {
    static const char *const aspect_names[] = {"magnitude", "real", "imaginary"};
    static double complex piece[PIECE][3];
    output *o = &c->outputs[OUTPUT_CURRENTS];
    char name[32];
    (void)snprintf(name, sizeof name, "J_%s_%s", polarisation_names[p], aspect_names[shown]);
    begin_array(o, "Float32", name, shown == MAGNITUDE ? 1 : 3);
    for (int64_t first = 0; first < c->info.triangles; first += PIECE) {
        const int64_t count = MIN(PIECE, c->info.triangles - first);
        RCS_TRY(acefmm_scatter_get_currents(c->run, 0, 0,
                                            p == POL_V ? ACEFMM_POLARISATION_V : ACEFMM_POLARISATION_H, first,
                                            count, c->info.rank == 0 ? *piece : NULL));
        for (int i = 0; c->info.rank == 0 && i < count; i++) write_current(o, shown, piece[i]);
    }
    end_array(o);
    return ACEFMM_SUCCESS;
}

acefmm_status vtu_write_currents(command *c) {
    output *o = &c->outputs[OUTPUT_CURRENTS];
    output_print(o, "<CellData Scalars=\"J_%s_magnitude\">\n",
                 polarisation_names[settings_solves(c->settings, POL_V) ? POL_V : POL_H]);
    for (polarisation p = POL_V; p <= POL_H; p++)
        for (aspect shown = MAGNITUDE; settings_solves(c->settings, p) && shown < ASPECTS; shown++)
            RCS_TRY(write_array(c, p, shown));
    return end_grid(o);
}

typedef struct fault_arrays {
    int count;
    int32_t *kinds, (*cells)[3];
    double (*corners)[3];
} fault_arrays;

static acefmm_status write_faults(command *c, fault_arrays *f) {
    output *o = &c->outputs[OUTPUT_FAULTS];
    RCS_TRY(RESIZE(f->kinds, f->count));
    RCS_TRY(RESIZE(f->cells, f->count));
    RCS_TRY(RESIZE(f->corners, 3 * (size_t)f->count));
    RCS_TRY(acefmm_scatter_get_faults(c->run, NULL, f->kinds, *f->corners));
    for (int i = 0, node = 0; i < f->count; i++, node += 3) {
        const double *second = f->corners[node + 1], *third = f->corners[node + 2];
        f->cells[i][0] = node;
        f->cells[i][1] = node + 1;
        f->cells[i][2] =
            second[0] == third[0] && second[1] == third[1] && second[2] == third[2] ? node + 1 : node + 2;
    }
    RCS_TRY(output_open(o));
    begin_grid(o, f->corners, 3 * f->count, f->cells, f->count);
    output_print(o, "<CellData Scalars=\"fault\">\n");
    begin_array(o, "Int32", "fault", 1);
    for (int i = 0; i < f->count; i++) output_print(o, "%d\n", f->kinds[i]);
    end_array(o);
    return end_grid(o);
}

acefmm_status vtu_write_faults(command *c) {
    int64_t count = 0;
    if (c->info.rank != 0) return ACEFMM_SUCCESS;
    RCS_TRY(acefmm_scatter_get_faults(c->run, &count, NULL, NULL));
    if (count > INT32_MAX / 3)
        return RCS_FAIL(ACEFMM_ERROR_LIMIT, "--faults writes at most %d faults, and there are more",
                        INT32_MAX / 3);
    fault_arrays f = {.count = (int)count};
    const acefmm_status status = write_faults(c, &f);
    free(f.kinds);
    free(f.cells);
    free(f.corners);
    return status;
}
