#include "rcs/currents.h"

enum { VTK_TRIANGLE = 5 };

static const double impedance = 376.730313668; /* of free space, in ohms */

static void begin_array(output *o, const char *type, const char *name, int components) {
    output_print(o, "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"ascii\">\n", type,
                 name, components);
}

static void end_array(output *o) {
    output_print(o, "</DataArray>\n");
}

static void write_cells(output *o, const mesh *m) {
    output_print(o, "<Cells>\n");
    begin_array(o, "Int32", "connectivity", 1);
    for (local_index i = 0; i < m->triangle_count; i++)
        output_print(o, "%d %d %d\n", mesh_triangle(m, i)[0], mesh_triangle(m, i)[1], mesh_triangle(m, i)[2]);
    end_array(o);
    begin_array(o, "Int32", "offsets", 1);
    for (local_index i = 1; i <= m->triangle_count; i++) output_print(o, "%d\n", 3 * i);
    end_array(o);
    begin_array(o, "UInt8", "types", 1);
    for (local_index i = 0; i < m->triangle_count; i++) output_print(o, "%d\n", VTK_TRIANGLE);
    end_array(o);
    output_print(o, "</Cells>\n");
}

acefmm_status currents_begin(output *o, const mesh *m) {
    TRY(output_open(o));
    output_print(o,
                 "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\" "
                 "byte_order=\"LittleEndian\">\n"
                 "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n<Points>\n",
                 m->node_count, m->triangle_count);
    begin_array(o, "Float64", "position", 3);
    for (local_index i = 0; i < m->node_count; i++)
        output_print(o, "%.12g %.12g %.12g\n", mesh_node(m, i)[0], mesh_node(m, i)[1], mesh_node(m, i)[2]);
    end_array(o);
    output_print(o, "</Points>\n");
    write_cells(o, m);
    return output_flush(o);
}

/* The current of a triangle, or what one function adds to it, in A/m. */
typedef struct triangle_current {
    float complex value[3];
    local_index triangle;
} triangle_current;

/* Each rank sums the currents of `length` consecutive triangles. */
typedef struct stretches {
    team *team;
    local_index triangles, length;
    triangle_current *own, *visiting;
    mailbox box;
} stretches;

static acefmm_status sum_currents(stretches *z, const current_share *share, const double complex *x) {
    SCRATCH(scratch);
    const size_t halves = 2 * (size_t)share->functions.count;
    triangle_current *parts = NULL;
    int *ranks = NULL;
    parcel received = {0};
    TRY(NEW(&scratch, parts, halves));
    TRY(NEW(&scratch, ranks, halves));
    for (size_t h = 0; h < halves; h++) {
        double f[3];
        function_at_centre(function_at(share->functions, (local_index)(h / 2)), (int)(h % 2), f);
        for (int a = 0; a < 3; a++) parts[h].value[a] = (float complex)(x[h / 2] * f[a] / impedance);
        parts[h].triangle = share->triangles[h];
        ranks[h] = share->triangles[h] / z->length;
    }
    TRY(team_deliver(z->team, &scratch, parts, ranks, halves, sizeof *parts, &received));
    for (local_index i = 0; i < z->length; i++) z->own[i] = (triangle_current){0};
    const triangle_current *part = received.items;
    for (size_t h = 0; h < received.count; h++, part++)
        for (int a = 0; a < 3; a++) z->own[part->triangle % z->length].value[a] += part->value[a];
    return team_check(z->team);
}

typedef enum aspect { MAGNITUDE, REAL_PART, IMAGINARY_PART, ASPECTS } aspect;

static void write_current(output *o, aspect shown, const float complex j[3]) {
    if (shown == MAGNITUDE)
        output_print(o, "%.6g\n",
                     sqrt(squared_modulus(j[0]) + squared_modulus(j[1]) + squared_modulus(j[2])));
    for (int a = 0; shown != MAGNITUDE && a < 3; a++)
        output_print(o, "%.6g%c", (double)(shown == REAL_PART ? crealf(j[a]) : cimagf(j[a])),
                     a < 2 ? ' ' : '\n');
}

/* The stretches visit rank 0 one at a time. */
static void write_array(output *o, stretches *z, polarisation p, aspect shown) {
    static const char *const aspect_names[] = {"magnitude", "real", "imaginary"};
    team *t = z->team;
    const size_t bytes = (size_t)z->length * sizeof *z->own;
    if (t->rank > 0) {
        mailbox_send(t, &z->box, 0, TAG_EXCHANGE, z->own, bytes);
        mailbox_wait(&z->box);
        return;
    }
    char name[32];
    (void)snprintf(name, sizeof name, "J_%s_%s", polarisation_names[p], aspect_names[shown]);
    begin_array(o, "Float32", name, shown == MAGNITUDE ? 1 : 3);
    for (int rank = 0; rank < t->size; rank++) {
        if (rank > 0) mailbox_receive(t, &z->box, rank, TAG_EXCHANGE, z->visiting, bytes);
        mailbox_wait(&z->box);
        for (local_index i = 0; i < MIN(z->length, z->triangles - rank * z->length); i++)
            write_current(o, shown, (rank > 0 ? z->visiting : z->own)[i].value);
    }
    end_array(o);
}

acefmm_status currents_finish(team *t, output *o, const settings *s, local_index triangles,
                              const current_share *share) {
    SCRATCH(scratch);
    stretches z = {.team = t, .triangles = triangles, .length = triangles / t->size + 1};
    TRY(NEW(&scratch, z.own, z.length));
    TRY(NEW(&scratch, z.visiting, t->rank == 0 ? z.length : 0));
    TRY(mailbox_reserve(t, &scratch, &z.box, 1, (size_t)z.length * sizeof *z.own));
    output_print(o, "<CellData Scalars=\"J_%s_magnitude\">\n",
                 polarisation_names[settings_polarisation(s, 0)]);
    for (int column = 0; column < settings_columns(s); column++) {
        TRY(sum_currents(&z, share, share->x + (size_t)column * (size_t)share->functions.count));
        for (int shown = 0; shown < ASPECTS; shown++)
            write_array(o, &z, settings_polarisation(s, column), (aspect)shown);
    }
    output_print(o, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    return output_close(o);
}
