/* The names of variables begin with acefmm_, since a .geo file shares them. It is read by Include, which
   leaves out the option file that Merge would look for beside it. */
#include "mesh/cad/script.h"

#include "mesh/mesher/mesher.h"

/* Edges of faces are sewn if they lie within this share of an edge of the mesh. That is a ten-thousandth of a
   wavelength with the usual edges, and well over the tolerance of CAD programs. Chosen. */
static const double sewing_share = 1e-3;

/* Facets lie within this share of an edge from their face, and OpenCASCADE makes about 40 around a circle for
   this angle. So they add a tenth to the error of the mesh that is made on them. */
static const double facet_sag = 2e-3, facet_radians = 0.3;

static void load(FILE *script, const cad_way *way) {
    if (way->format == CAD_GEO)
        (void)fputs("Include GetEnv(\"" MESHER_MODEL_VARIABLE "\");\n"
                    "General.Verbosity = 3; General.Terminal = 1;\n",
                    script);
    else
        (void)fprintf(script, "Geometry.OCCImportLabels = 0;\nMerge \"%s\";\n", cad_copy_name(way->format));
    if (way->measures) (void)fputs("SetFactory(\"OpenCASCADE\");\n", script);
    (void)fputs("acefmm_faces() = Surface{:}; acefmm_solids() = Volume{:};\n", script);
}

/* Begins a loop over the faces, in which acefmm_a is the area. The guess is that of a triangle across the
   face's bounding box. A .geo file may have set a factor on the mesh that is saved. */
static void for_each_face(FILE *script, const cad_way *way) {
    (void)fputs("For acefmm_i In {0 : #acefmm_faces() - 1}\n", script);
    (void)fputs(way->measures
                    ? "  acefmm_a = Mass Surface{acefmm_faces(acefmm_i)};\n"
                    : "  acefmm_b() = BoundingBox Surface{acefmm_faces(acefmm_i)};\n"
                      "  acefmm_x = acefmm_b(3) - acefmm_b(0); acefmm_y = acefmm_b(4) - acefmm_b(1);\n"
                      "  acefmm_z = acefmm_b(5) - acefmm_b(2);\n"
                      "  acefmm_a = Sqrt((acefmm_x * acefmm_y)^2 + (acefmm_y * acefmm_z)^2 +\n"
                      "                  (acefmm_z * acefmm_x)^2);\n",
                script);
    (void)fputs("  acefmm_a = Fabs(acefmm_a) * Mesh.ScalingFactor^2;\n", script);
}

/* As mesh_sizes_choose does. */
static void choose_sizes(FILE *script, const cad_way *way) {
    (void)fputs("acefmm_area = 0;\n", script);
    for_each_face(script, way);
    (void)fprintf(
        script,
        "  acefmm_area += acefmm_a;\n"
        "EndFor\n"
        "Printf(\"acefmm area %%.17g\", acefmm_area);\n"
        "acefmm_longest = Sqrt(acefmm_area) / %.17g / Mesh.ScalingFactor;\n"
        "acefmm_asked = %.17g / Mesh.ScalingFactor; acefmm_edge = Min(acefmm_asked, acefmm_longest);\n"
        "acefmm_around = Min(Max(%.17g, %.17g * acefmm_asked / acefmm_longest), %.17g);\n",
        EDGES_ACROSS, fmin(way->edge, 1e100), FEWEST_AROUND, SMALL_AROUND, MOST_AROUND);
}

/* Gmsh sews only while it reads, and would take solids apart. */
static void sew(FILE *script, const cad_way *way) {
    (void)fprintf(script,
                  "If (#acefmm_solids() == 0 && #acefmm_faces() > 1)\n"
                  "  Delete Model;\n"
                  "  acefmm_tolerance = Geometry.Tolerance;\n"
                  "  Geometry.OCCSewFaces = 1; Geometry.Tolerance = %.17g * acefmm_edge;\n",
                  sewing_share);
    load(script, way);
    (void)fputs("  Geometry.Tolerance = acefmm_tolerance;\nEndIf\n", script);
}

static void count_loose_faces(FILE *script) {
    (void)fputs("acefmm_walls() = Unique(Abs(Boundary{Volume{acefmm_solids()};}));\n"
                "acefmm_others() = acefmm_faces(); acefmm_others() -= acefmm_walls();\n"
                "acefmm_loose = #acefmm_others();\n",
                script);
}

/* The pieces of a face that is cut would drop out of its physical groups, so such a model is left to repair.
   So are closed surfaces that are no solids, as in most IGES files, where nothing is likely to touch.
   A face between two solids is buried, and is left off the list. */
static void unite(FILE *script) {
    count_loose_faces(script);
    (void)fputs(
        "acefmm_rims() = CombinedBoundary{Surface{acefmm_faces()};};\n"
        "acefmm_parts = #acefmm_solids() + (#acefmm_solids() + #acefmm_rims() > 0 ? acefmm_loose : 0);\n"
        "If (acefmm_parts > 1 && acefmm_groups == 0)\n"
        "  BooleanFragments{Volume{acefmm_solids()}; Surface{acefmm_others()}; Delete;}{}\n"
        "  acefmm_faces() = Surface{:}; acefmm_solids() = Volume{:};\n"
        "  acefmm_buried() = Unique(Abs(Boundary{Volume{acefmm_solids()};}));\n"
        "  acefmm_buried() -= Abs(CombinedBoundary{Volume{acefmm_solids()};});\n"
        "  acefmm_faces() -= acefmm_buried();\n"
        "EndIf\n",
        script);
}

/* Later releases take the deflection for a share of each face, unless they are told. */
static void ask_for_facets(FILE *script) {
    (void)fprintf(script,
                  "Mesh.StlLinearDeflection = %.17g * acefmm_edge; Mesh.StlAngularDeflection = %.17g;\n"
                  "If (GMSH_MAJOR_VERSION * 100 + GMSH_MINOR_VERSION >= 410)\n"
                  "  Mesh.StlLinearDeflectionRelative = 0;\n"
                  "EndIf\n",
                  facet_sag, facet_radians);
}

void cad_script_write(FILE *script, const void *context) {
    const cad_way *way = context;
    load(script, way);
    (void)fputs(
        "acefmm_b() = Physical Surface{:}; acefmm_b() += Physical Volume{:}; acefmm_groups = #acefmm_b();\n"
        "Printf(\"acefmm loaded %.17g %.17g\", #acefmm_faces(), acefmm_groups);\n",
        script);
    choose_sizes(script, way);
    if (way->sews) sew(script, way);
    if (way->unites) unite(script);
    for_each_face(script, way);
    (void)fputs("  Printf(\"acefmm face %.17g %.17g\", acefmm_a, acefmm_faces(acefmm_i));\nEndFor\n", script);
    count_loose_faces(script);
    (void)fprintf(script,
                  "Printf(\"acefmm loose %%.17g\", acefmm_loose);\n"
                  "For acefmm_i In {0 : #acefmm_faces() - 1}\n"
                  "  Physical Surface(%d + acefmm_i) = {acefmm_faces(acefmm_i)};\n"
                  "EndFor\n",
                  FIRST_FACE_GROUP);
    mesher_script_begin(script, way->algorithm);
    (void)fprintf(script,
                  "Mesh.MeshSizeMax = acefmm_edge; Mesh.MeshSizeMin = %.17g * acefmm_edge;\n"
                  "Mesh.MeshSizeFromCurvature = Round(%.17g * acefmm_around);\n",
                  SHORTEST_SHARE * way->shortest_factor, way->around_factor);
    if (way->wants_facets) ask_for_facets(script);
    mesher_script_end(script, way->wants_facets ? RESULT_FACETS : RESULT_MESH_AND_SOLIDS);
}
