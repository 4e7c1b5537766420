#include "mesh/cad/attempt.h"

#include "mesh/remesh/walls.h"
#include "mesh/repair/proximity.h"
#include "mesh/write/c_locale.h"

#include <stdlib.h>
#include <string.h>

/* The triangles of a face may differ from its area by this share, which is a little over what a fillet loses
   to its chord. A difference under the second number, in squares of an edge, never counts. Chosen. */
static const double most_face_error = 0.12, negligible_area = 0.05;

/* A face may go without triangles if it is under this share of an edge across. */
static const double least_face_size = 1e-3;

/* Sewing keeps the area, and uniting takes away what is buried. If that seems to be most of it, OpenCASCADE
   may have lost a part, and the joining is left to repair. */
static const double least_kept_share = 0.5, most_kept_share = 1.01;

/* Within a face, neighbours turn by some 25 degrees. Over 70, the face has collapsed or is folded. */
static const double least_face_cosine = 0.34;

/* Gmsh meshes each face on its own, and finely if it is a small fillet. So a mesh with over so many times the
   triangles of a flat surface is made again from facets, and that is taken if it has no more than the second
   share of them. Under the third number of triangles this would save too little to matter. All are chosen. */
static const double crowded_ratio = 2, useful_share = 0.7, least_crowd = 2000;

static bool is_line(const char *line, const char *word, double numbers[2]) {
    C_LOCALE(locale);
    char *end = NULL;
    if (strncmp(line, word, strlen(word)) != 0) return false;
    numbers[0] = strtod(line + strlen(word), &end);
    numbers[1] = strtod(end, NULL);
    return true;
}

/* The attempt begins with its way, which is the job's context. A hopeless size ends the job here. */
static acefmm_status take_line(mesher_job *job, const char *line) {
    cad_attempt *a = job->context;
    double numbers[2];
    if (is_line(line, "loaded ", numbers)) {
        a->loaded_faces = numbers[0];
        a->groups = numbers[1];
        if (a->loaded_faces == 0) return FAIL(ACEFMM_ERROR_MESH, "Gmsh finds no surface in it");
        a->stage = STAGE_MEASURING;
    } else if (is_line(line, "area ", numbers)) {
        a->area = numbers[0] * square(a->metres);
        TRY(mesh_sizes_choose(a->target, a->area, &a->sizes));
        job->triangles = a->sizes.triangles / a->way.shortest_factor;
        a->stage = STAGE_MESHING;
    } else if (is_line(line, "face ", numbers)) {
        TRY(GROW(a->scratch, a->faces, a->face_room, a->face_count + 1));
        a->faces[a->face_count++] =
            (cad_face){.tag = (int64_t)numbers[1], .area = numbers[0] * square(a->metres)};
    } else if (is_line(line, "loose ", numbers))
        a->loose_faces = numbers[0];
    return ACEFMM_SUCCESS;
}

/* Finds each triangle's face from the groups that the script has added, and takes those away. */
static acefmm_status sort_into_faces(const cad_attempt *a, mesh *m, local_index *face_of) {
    if (m->groups_fault)
        return FAIL(ACEFMM_ERROR_MESH, "Gmsh's groups cannot be read: %.800s", m->groups_fault);
    for (local_index t = 0; t < m->triangle_count; t++) {
        local_index groups[TRIANGLE_GROUP_LIMIT];
        membership others = 0;
        for (int i = mesh_triangle_groups(m, t, groups); i > 0; i--) {
            const mesh_group *g = &m->groups->list[groups[i - 1]];
            const int64_t face = g->number - FIRST_FACE_GROUP;
            if (g->is_volume || face < 0 || face >= (int64_t)a->face_count)
                TRY(membership_add(m->groups, &others, groups[i - 1]));
            else
                face_of[t] = (local_index)face;
        }
        TRY(mesh_set_membership(m, (size_t)t, 1, others));
    }
    TRY(mesh_drop_empty_groups(m));
    for (local_index t = 0; t < m->triangle_count; t++) {
        cad_face *face = &a->faces[face_of[t]];
        face->meshed_area += triangle_area(m, t);
        face->example = t + 1;
        face->groups = mesh_membership(m, t);
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status fail_near(const char *what, const mesh *m, local_index triangle) {
    const double *at = mesh_corner(m, triangle, 0);
    return FAIL(ACEFMM_ERROR_MESH, "in Gmsh's mesh %s, near (%.4g, %.4g, %.4g) m", what, at[0], at[1], at[2]);
}

acefmm_status mesh_rim_length(const mesh *m, double *length, local_index *example) {
    SCRATCH(scratch);
    local_index *ring = NULL;
    TRY(edge_rings_create(&scratch, m, &ring));
    *length = 0;
    for (local_index side = 0; side < 3 * m->triangle_count; side++) {
        if (ring[side] != side) continue;
        *length += side_length(m, side);
        *example = side / 3;
    }
    return ACEFMM_SUCCESS;
}

/* OpenCASCADE leaves out a face that it cannot read, which opens a solid. */
static acefmm_status check_whole(cad_attempt *a, const mesh *m) {
    double area = 0;
    local_index rim = 0;
    for (const cad_face *face = a->faces; face < a->faces + a->face_count; face++) {
        if (!face->example && face->area > square(least_face_size * a->sizes.edge))
            return FAIL(ACEFMM_ERROR_MESH, "Gmsh has left a face of %.3g m^2 without triangles", face->area);
        area += face->area;
    }
    if (!(area >= least_kept_share * a->area && area <= most_kept_share * a->area))
        return FAIL(ACEFMM_ERROR_MESH, "joining the faces changed their area from %.4g to %.4g m^2", a->area,
                    area);
    TRY(mesh_rim_length(m, &a->rim_length, &rim));
    if (a->rim_length > 0 && a->loaded_faces < (double)a->model->faces)
        return fail_near("some of the file's faces are missing", m, rim);
    return ACEFMM_SUCCESS;
}

bool cad_area_suits(const cad_attempt *a, const cad_face *face, double area, double share) {
    return fabs(area - face->area) <= fmax(share * face->area, negligible_area * square(a->sizes.edge));
}

/* A surface that a .geo file has merged as a mesh is one face, sharp edges and all, and has no known area.
   The very tip of a sharp cone is folded flat at any size, so a finer attempt may keep a negligible fold. */
static acefmm_status check_faces(const cad_attempt *a, const mesh *m, const local_index *face_of) {
    SCRATCH(scratch);
    local_index *ring = NULL;
    double spare_area = a->way.shortest_factor < 1 ? negligible_area * square(a->sizes.edge) : 0;
    TRY(edge_rings_create(&scratch, m, &ring));
    for (local_index side = 0; side < 3 * m->triangle_count; side++) {
        const local_index t = side / 3, other = ring[side] / 3;
        double normals[2][3];
        if (other == t && a->loose_faces == 0) return fail_near("a solid has a hole", m, t);
        if (!a->way.measures || face_of[t] != face_of[other]) continue;
        if (unit_normal(m, t, normals[0]) > 0 && unit_normal(m, other, normals[1]) > 0 &&
            dot3(normals[0], normals[1]) < least_face_cosine)
            spare_area -= triangle_area(m, t) / 3;
        if (spare_area < 0) return fail_near("a face is folded", m, t);
    }
    for (const cad_face *face = a->faces; a->way.measures && face < a->faces + a->face_count; face++)
        if (!cad_area_suits(a, face, face->meshed_area, most_face_error))
            return fail_near("a face has the wrong area", m, face->example - 1);
    return ACEFMM_SUCCESS;
}

static acefmm_status check_shape(cad_attempt *a, const mesh *m, const local_index *face_of) {
    local_index crossed = -1;
    a->flaw = FLAW_COARSE_FACE;
    TRY(check_faces(a, m, face_of));
    a->flaw = FLAW_CROSSED_WALLS;
    if (!a->accepts_crossings) TRY(mesh_find_crossed_walls(m, NULL, &crossed));
    return crossed < 0 ? ACEFMM_SUCCESS : fail_near("two surfaces that lie close together cross", m, crossed);
}

/* Facets do not depend on the sizes that later attempts change, so they are tried once. */
static acefmm_status improve(cad_attempt *a, acefmm_status shape, mesh *m) {
    char flaw[MESSAGE_BYTES];
    const bool is_crowded = m->triangle_count > fmax(crowded_ratio * a->sizes.triangles, least_crowd);
    const bool has_facets = a->way.measures && a->way.shortest_factor == 1 && !a->accepts_crossings;
    if (!has_facets || (shape == ACEFMM_SUCCESS ? !is_crowded : shape != ACEFMM_ERROR_MESH)) return shape;
    memcpy(flaw, acefmm_error_message(), sizeof flaw);
    const acefmm_status status =
        cad_mesh_by_facets(a, shape == ACEFMM_SUCCESS ? useful_share * m->triangle_count : INFINITY, m);
    return status == ACEFMM_ERROR_MESH || status == ACEFMM_ERROR_LIMIT ? FAIL(shape, "%s", flaw) : status;
}

acefmm_status cad_attempt_run(cad_attempt *a, pool *owner, mesh *m) {
    SCRATCH(scratch);
    mesher_job job = {.write_script = cad_script_write,
                      .context = a,
                      .model = a->model->program,
                      .take_line = take_line,
                      .bytes = a->model->bytes};
    local_index *face_of = NULL;
    a->scratch = &scratch;
    TRY(mesher_run(a->space, &job, owner, m));
    if (a->face_count == 0) return FAIL(ACEFMM_ERROR_MESH, "Gmsh has told of no face");
    mesh_scale(m, a->metres);
    TRY(NEW(&scratch, face_of, m->triangle_count));
    TRY(sort_into_faces(a, m, face_of));
    TRY(check_whole(a, m));
    return improve(a, check_shape(a, m, face_of), m);
}
