/* The atlas goes to Gmsh as an MSH 4.1 file of discrete entities. The curves have a mesh and no
   parametrization, so Gmsh keeps their nodes. The patches have a parametrization and no mesh. It holds a
   curvature for each node, of which Gmsh reads that of a triangle's first, and so it also carries the sizes.
 */
#include "mesh/remesh/fill.h"

#include "mesh/groups.h"

#define ATLAS_FILE "atlas.msh"

typedef struct filling {
    const atlas *a;
    const outlines *o;
    int algorithm;
    double
        scale; /* a power of two that makes an edge about 1, since some of Gmsh's tolerances are absolute */
    local_index *number_of; /* [old node]: in the patch in hand; -1 between patches */
    local_index *nodes;     /* of the patch in hand */
} filling;

static void write_point(FILE *file, const filling *f, const double point[3]) {
    (void)fprintf(file, "%.17g %.17g %.17g", f->scale * point[0], f->scale * point[1], f->scale * point[2]);
}

static void write_entities(FILE *file, const filling *f) {
    const outlines *o = f->o;
    (void)fprintf(file, "$Entities\n%d %d %d 0\n", o->corner_count, o->curve_count, f->a->patch_count);
    for (local_index n = 0; n < o->corner_count; n++) {
        (void)fprintf(file, "%d ", n + 1);
        write_point(file, f, mesh_node(&o->points, n));
        (void)fputs(" 0\n", file);
    }
    for (local_index c = 0; c < o->curve_count; c++) {
        const local_index *nodes = o->chain + o->curves[c].first;
        (void)fprintf(file, "%d 0 0 0 0 0 0 0 2 %d %d\n", c + 1, nodes[0] + 1,
                      -1 - nodes[o->curves[c].count - 1]);
    }
    for (local_index p = 0; p < f->a->patch_count; p++) {
        const border *first = o->borders + o->first_border[p], *end = o->borders + o->first_border[p + 1];
        int count = 0;
        for (const border *b = first; b < end; b++) count += b->sense != 0;
        (void)fprintf(file, "%d 0 0 0 0 0 0 1 %d %d", p + 1, p + 1, count);
        for (const border *b = first; b < end; b++)
            if (b->sense != 0) (void)fprintf(file, " %d", b->sense > 0 ? b->curve + 1 : -b->curve - 1);
        (void)fputc('\n', file);
    }
    (void)fputs("$EndEntities\n", file);
}

static void write_node_block(FILE *file, const filling *f, int dimension, local_index entity,
                             const local_index *nodes, local_index count) {
    (void)fprintf(file, "%d %d 0 %d\n", dimension, entity + 1, count);
    for (local_index i = 0; i < count; i++) (void)fprintf(file, "%d\n", nodes[i] + 1);
    for (local_index i = 0; i < count; i++) {
        write_point(file, f, mesh_node(&f->o->points, nodes[i]));
        (void)fputc('\n', file);
    }
}

static void write_curves(FILE *file, const filling *f) {
    const outlines *o = f->o;
    const local_index nodes = o->points.node_count, pieces = nodes - o->corner_count + o->curve_count;
    (void)fprintf(file, "$Nodes\n%d %d 1 %d\n", o->corner_count + o->curve_count, nodes, nodes);
    for (local_index n = 0; n < o->corner_count; n++) write_node_block(file, f, 0, n, &n, 1);
    for (local_index c = 0; c < o->curve_count; c++)
        write_node_block(file, f, 1, c, o->chain + o->curves[c].first + 1, o->curves[c].count - 2);
    (void)fprintf(file, "$EndNodes\n$Elements\n%d %d 1 %d\n", o->curve_count, pieces, pieces);
    for (local_index c = 0, element = 0; c < o->curve_count; c++) {
        const local_index *chain = o->chain + o->curves[c].first;
        (void)fprintf(file, "1 %d 1 %d\n", c + 1, o->curves[c].count - 1);
        for (local_index i = 1; i < o->curves[c].count; i++)
            (void)fprintf(file, "%d %d %d\n", ++element, chain[i - 1] + 1, chain[i] + 1);
    }
    (void)fputs("$EndElements\n", file);
}

/* The script asks for one edge around a circle, so a curvature of 2 pi / size stands for a size. */
static void write_parameters(FILE *file, const filling *f, const patch *p, local_index node, double size) {
    double flat[2];
    patch_project(f->a, p, mesh_node(f->a->m, node), flat);
    write_point(file, f, mesh_node(f->a->m, node));
    (void)fprintf(file, " %.17g %.17g %.4g 0 0 0 0 0\n", f->scale * flat[0], f->scale * flat[1],
                  2 * PI / (f->scale * size));
}

static bool is_finer(const atlas *a, local_index triangle) {
    return atlas_size_at(a, triangle) < a->sizes.edge;
}

/* A triangle with shorter edges gets a first node of its own, after the shared ones. */
static void write_patch(FILE *file, const filling *f, local_index number) {
    const atlas *a = f->a;
    const patch *p = &a->patches[number];
    const local_index *first = a->members + p->first, *end = first + p->count;
    local_index shared = 0, own = 0;
    for (const local_index *t = first; t < end; t++) {
        own += is_finer(a, *t);
        for (int c = 0; c < 3; c++) {
            const local_index node = mesh_triangle(a->m, *t)[c];
            if (f->number_of[node] < 0) f->nodes[f->number_of[node] = shared++] = node;
        }
    }
    (void)fprintf(file, "%d\n%d %d\n", number + 1, shared + own, p->count);
    for (local_index i = 0; i < shared; i++) write_parameters(file, f, p, f->nodes[i], INFINITY);
    for (const local_index *t = first; t < end; t++)
        if (is_finer(a, *t)) write_parameters(file, f, p, mesh_triangle(a->m, *t)[0], atlas_size_at(a, *t));
    own = shared;
    for (const local_index *t = first; t < end; t++) {
        const local_index *corners = mesh_triangle(a->m, *t);
        (void)fprintf(file, "%d %d %d\n", is_finer(a, *t) ? own++ : f->number_of[corners[0]],
                      f->number_of[corners[1]], f->number_of[corners[2]]);
    }
    for (local_index i = 0; i < shared; i++) f->number_of[f->nodes[i]] = -1;
}

static void write_atlas(FILE *file, const void *context) {
    const filling *f = context;
    (void)fputs("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n", file);
    write_entities(file, f);
    write_curves(file, f);
    (void)fprintf(file, "$Parametrizations\n0 %d\n", f->a->patch_count);
    for (local_index p = 0; p < f->a->patch_count; p++) write_patch(file, f, p);
    (void)fputs("$EndParametrizations\n", file);
}

static void write_script(FILE *script, const void *context) {
    const filling *f = context;
    const outlines *o = f->o;
    (void)fputs("Merge \"" ATLAS_FILE "\";\n", script);
    for (const border *b = o->borders; b < o->borders + o->first_border[f->a->patch_count]; b++)
        if (b->sense == 0) (void)fprintf(script, "Curve{%d} In Surface{%d};\n", b->curve + 1, b->patch + 1);
    mesher_script_begin(script, f->algorithm);
    (void)fprintf(script, "Mesh.MeshSizeMax = %.17g; Mesh.MeshSizeFromCurvature = 1;\n",
                  f->scale * f->a->sizes.edge);
    mesher_script_end(script, RESULT_MESH);
}

/* Each patch came back as a group with its number. */
static acefmm_status sort_into_patches(const atlas *a, mesh *fresh, local_index *patch_of) {
    for (local_index t = 0; t < fresh->triangle_count; t++) {
        local_index groups[TRIANGLE_GROUP_LIMIT], *corners = mesh_triangle(fresh, t);
        const int64_t tag =
            mesh_triangle_groups(fresh, t, groups) == 1 ? fresh->groups->list[*groups].number : 0;
        if (tag < 1 || tag > a->patch_count)
            return FAIL(ACEFMM_ERROR_MESH, "Gmsh made a triangle that lies on no part of the surface");
        patch_of[t] = (local_index)tag - 1;
        double normal[3];
        mesh_normal(fresh, t, normal);
        if (dot3(normal, a->patches[patch_of[t]].axes[2]) >= 0) continue;
        const local_index second = corners[1];
        corners[1] = corners[2];
        corners[2] = second;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status atlas_fill(workspace *w, const atlas *a, const outlines *o, int algorithm, pool *owner,
                         mesh *fresh, local_index **patch_of) {
    SCRATCH(scratch);
    filling f = {.a = a, .o = o, .algorithm = algorithm, .scale = ldexp(1, -ilogb(a->sizes.edge))};
    mesher_job job = {.write_script = write_script,
                      .context = &f,
                      .tolerates_errors = true,
                      .triangles = a->sizes.triangles + a->m->triangle_count};
    TRY(NEW(&scratch, f.number_of, a->m->node_count));
    TRY(NEW(&scratch, f.nodes, a->m->node_count));
    for (local_index node = 0; node < a->m->node_count; node++) f.number_of[node] = -1;
    TRY(workspace_write(w, ATLAS_FILE, write_atlas, &f));
    TRY(mesher_run(w, &job, owner, fresh));
    mesh_scale(fresh, 1 / f.scale);
    TRY(NEW(owner, *patch_of, fresh->triangle_count));
    return sort_into_patches(a, fresh, *patch_of);
}
