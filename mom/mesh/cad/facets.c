/* The second way from a model to a mesh. Gmsh's own mesh of a face collapses at the tip of a sharp cone and
   along a thin wire, and is crowded on small fillets. OpenCASCADE's facets, as in an STL file, follow any of
   these, and remeshing makes few triangles of them. But its nodes lie on the facets and not on the faces. */
#include "mesh/cad/attempt.h"

#include "mesh/edges.h"
#include "mesh/remesh/remesh.h"
#include "mesh/repair/repair.h"

#include <stdlib.h>
#include <string.h>

/* Faces are cut into facets one by one, and may not meet. So the rims may be no longer than those of Gmsh's
   mesh, but for what its longer chords have cut off. */
static const double most_rim_ratio = 1.03;

/* Closing such seams changes the area by less than this share, or it has bent the faces. Chosen. */
static const double most_seam_area = 1e-3;

/* Sound facets lose under half of this share of a face's area. OpenCASCADE sometimes cuts across a face. */
static const double most_facet_error = 0.01;

static int compare_tags(const void *tag, const void *face) {
    const int64_t a = *(const int64_t *)tag, b = ((const cad_face *)face)->tag;
    return (a > b) - (a < b);
}

/* Or null. */
static const cad_face *face_of(const cad_attempt *a, const mesh *facets, local_index triangle) {
    local_index groups[TRIANGLE_GROUP_LIMIT];
    if (mesh_triangle_groups(facets, triangle, groups) != 1) return NULL;
    const char *number = strrchr(mesh_group_name(facets, *groups), ' ');
    const int64_t tag = number ? strtoll(number, NULL, 10) : 0;
    return bsearch(&tag, a->faces, a->face_count, sizeof *a->faces, compare_tags);
}

/* Remeshing must keep the borders of the model's groups, but not those of its faces. So the facets get a
   group in the place of each membership, with that as its index. */
static acefmm_status regroup(const cad_attempt *a, const mesh *m, const mesh *by_face, mesh *facets) {
    SCRATCH(scratch);
    double *areas = NULL;
    TRY(NEW(&scratch, areas, a->face_count));
    *facets = *by_face;
    facets->groups = NULL;
    for (size_t set = 0; m->groups && set <= m->groups->known_sets.count; set++)
        TRY(mesh_add_group(facets, 0));
    for (local_index t = 0; t < facets->triangle_count; t++) {
        const cad_face *face = face_of(a, by_face, t);
        membership set = 0;
        if (!face) return FAIL(ACEFMM_ERROR_MESH, "a facet lies on no face");
        areas[face - a->faces] += triangle_area(facets, t);
        if (m->groups) TRY(membership_add(facets->groups, &set, face->groups));
        TRY(mesh_set_membership(facets, (size_t)t, 1, set));
    }
    for (size_t f = 0; f < a->face_count; f++)
        if (!cad_area_suits(a, &a->faces[f], areas[f], most_facet_error))
            return FAIL(ACEFMM_ERROR_MESH, "the facets miss a face");
    return ACEFMM_SUCCESS;
}

/* Joining is for the seams alone. Parts that touch are joined later, in the new mesh. */
static acefmm_status close_seams(const cad_attempt *a, mesh *facets) {
    const double most_rim_length = a->loose_faces > 0 ? most_rim_ratio * a->rim_length : 0;
    double rim_length = 0;
    local_index rim = 0;
    TRY(mesh_repair_with(facets, &(repair_options){.no_join = true}, NULL));
    TRY(mesh_rim_length(facets, &rim_length, &rim));
    const double area = mesh_measure(facets).area;
    if (rim_length > most_rim_length && a->way.unites) {
        TRY(mesh_repair(facets, NULL));
        TRY(mesh_rim_length(facets, &rim_length, &rim));
    }
    if (!facets->groups_fault && rim_length <= most_rim_length &&
        fabs(mesh_measure(facets).area - area) <= most_seam_area * area)
        return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_MESH, "the facets of two faces do not meet");
}

static acefmm_status adopt(mesh *m, const mesh *fresh) {
    SCRATCH(scratch);
    membership *memberships = NULL;
    TRY(NEW(&scratch, memberships, fresh->triangle_count));
    for (local_index t = 0; t < fresh->triangle_count; t++) {
        local_index sets[TRIANGLE_GROUP_LIMIT];
        for (int i = mesh_triangle_groups(fresh, t, sets); i > 0; i--)
            TRY(membership_merge(m->groups, &memberships[t], sets[i - 1]));
    }
    return mesh_replace(m, fresh, memberships);
}

acefmm_status cad_mesh_by_facets(cad_attempt *a, double useful_triangles, mesh *m) {
    SCRATCH(scratch);
    cad_way way = a->way;
    mesher_job job = {.write_script = cad_script_write,
                      .context = &way,
                      .model = a->model->program,
                      .bytes = a->model->bytes,
                      .triangles = m->triangle_count};
    mesh by_face, facets;
    way.wants_facets = true;
    TRY(mesher_run(a->space, &job, &scratch, &by_face));
    mesh_scale(&by_face, a->metres);
    TRY(regroup(a, m, &by_face, &facets));
    TRY(close_seams(a, &facets));
    TRY(mesh_remesh(&facets, &a->sizes));
    a->is_from_facets = facets.triangle_count <= useful_triangles;
    return a->is_from_facets ? adopt(m, &facets) : ACEFMM_SUCCESS;
}
