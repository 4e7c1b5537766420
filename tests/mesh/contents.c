/* All that a file holds is read, or the user is told: solids give their skin, and no body is left out. */
#include "labels.h"

#define CUBE_GRIDS                                                                                           \
    "GRID,1,,0.,0.,0.\nGRID,2,,1.,0.,0.\nGRID,3,,1.,1.,0.\nGRID,4,,0.,1.,0.\n"                               \
    "GRID,5,,0.,0.,1.\nGRID,6,,1.,0.,1.\nGRID,7,,1.,1.,1.\nGRID,8,,0.,1.,1.\n"
#define CUBE "CHEXA,1,1,1,2,3,4,5,6,+\n+,7,8\n" CUBE_GRIDS
/* Two tetrahedra on the top of the cube, which meet on its diagonal from 5 to 7, or from 6 to 8. */
#define ROOF(property, a, b)                                                                                 \
    "GRID,9,,0.5,0.5,1.5\nCTETRA,2," property "," a ",9\nCTETRA,3," property "," b ",9\n"
#define ROOF_AREA 1.41421356
#define TETRAHEDRON(x) "4 4\n" x " 0 0\n1 0 0\n" x " 1 0\n" x " 0 1\n1 3 2\n1 2 4\n2 3 4\n1 4 3\n"
#define TETRAHEDRON_AREA 2.3660254
#define MSH2                                                                                                 \
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 0 0 -1\n"        \
    "$EndNodes\n$Elements\n"
#define TWO_TETRAHEDRA_AREA (2 * TETRAHEDRON_AREA - 1)
#define INP_NODES "*Node\n1, 0., 0., 0.\n2, 1., 0., 0.\n3, 0., 1., 0.\n4, 0., 0., 1.\n5, 0., 0., -1.\n"
#define INP_SOLIDS INP_NODES "*Element, type=C3D4, elset=all\n1, 1, 2, 3, 4\n2, 1, 3, 2, 5\n"
#define INP_PART "*Part, name=P\n" INP_NODES "*Element, type=C3D4, elset=Core\n1, 1, 2, 3, 4\n*End Part\n"
#define MEDIT_TRIANGLE                                                                                       \
    "MeshVersionFormatted 2\nDimension 3\nVertices 3\n0 0 0 0\n1 0 0 0\n0 1 0 0\nTriangles 1\n1 2 3 "        \
    "0\nEnd\n"
#define VTU_PIECE(apex, material)                                                                            \
    "<Piece NumberOfPoints='4' NumberOfCells='1'><!-- <Piece> --><Points><DataArray type='Float32'>0 0 0 1 " \
    "0 0 0 1 0 0 0 " apex                                                                                    \
    "</DataArray></Points><Cells><DataArray type='Int32' Name='connectivity'>0 1 2 3</DataArray>"            \
    "<DataArray type='Int32' Name='offsets'>4</DataArray><DataArray type='UInt8' "                           \
    "Name='types'>10</DataArray></Cells>"                                                                    \
    "<CellData><DataArray type='Int32' Name='material'>" material "</DataArray></CellData></Piece>"
#define VTU(pieces)                                                                                          \
    "<VTKFile type='UnstructuredGrid'><UnstructuredGrid>" pieces "</UnstructuredGrid></VTKFile>"

static const struct {
    const char *text;
    local_index triangles;
    double area;
    local_index labelled; /* triangles that have just these labels */
    const char *labels, *warning;
} cases[] = {
    {CUBE, 12, 6, 12, "[=1]", NULL},
    {CUBE "GRID,9,,0.,0.,2.\nGRID,10,,1.,0.,2.\nCQUAD4,2,2,5,6,10,9\n", 14, 7, 12, "[=1]", NULL},
    {CUBE_GRIDS "CHEXA,1,1,1,2,3,4,5,6,+1\n+1,7,8\n", 12, 6, 12, "[=1]", NULL},
    {CUBE "CQUAD4,2,2,5,6,7,8\n", 12, 6, 10, "[=1]", NULL},
    {CUBE "CTRIA3,2,2,5,6,7\n", 12, 6, 11, "[=1]", NULL},
    {CUBE "CTRIA3,2,2,5,6,8\n", 12, 6, 11, "[=1]", NULL},
    {CUBE "CHEXA,2,4,2,3,4,1,6,7,+\n+,8,5\n", 12, 6, 12, "[=1][=4]", NULL},
    {CUBE_GRIDS "CHEXA,1,1,1,2,4,4,5,5,+\n+,5,5\n", 4, TETRAHEDRON_AREA, 4, "[=1]", NULL},
    {CUBE ROOF("1", "5,6,7", "5,7,8"), 14, 5 + ROOF_AREA, 14, "[=1]", NULL},
    {CUBE ROOF("1", "5,6,8", "6,7,8"), 14, 5 + ROOF_AREA, 14, "[=1]", NULL},
    {CUBE ROOF("2", "5,6,8", "6,7,8"), 16, 6 + ROOF_AREA, 10, "[=1]", NULL},
    {CUBE_GRIDS ROOF("1", "5,6,7", "5,7,8") "CQUAD4,4,2,5,6,7,8\n", 6, 1 + ROOF_AREA, 4, "[=1]", NULL},
    {CUBE_GRIDS ROOF("1", "5,6,8", "6,7,8") "CQUAD4,4,2,5,6,7,8\n", 6, 1 + ROOF_AREA, 4, "[=1]", NULL},
    {CUBE "GRID,15,,-0.,0.,1.\nGRID,9,,0.5,0.5,1.5\nCPYRAM,2,1,15,6,7,8,9\n", 14, 5 + ROOF_AREA, 14, "[=1]",
     NULL},
    {CUBE "CPENTA,4,5,5,6,7,5,6,7\n" ROOF("1", "5,6,7", "5,7,8"), 14, 5 + ROOF_AREA, 14, "[=1]", NULL},
    {CUBE "ENDDATA\n$ old\nPARAM,POST,0\n", 12, 6, 12, "[=1]", NULL},
    {CUBE "ENDDATA\nCTRIA3,2,2,1,2,7\n", 12, 6, 12, "[=1]",
     "f:11: the elements or includes after this ENDDATA"},
    {MSH2 "2\n1 4 2 6 1 1 2 3 4\n2 4 2 6 2 1 3 2 5\n$EndElements\n", 6, TWO_TETRAHEDRA_AREA, 6, "[=6]", NULL},
    {MSH2 "3\n1 4 2 6 1 1 2 3 4\n2 4 2 6 1 1 3 2 5\n3 2 2 6 1 1 2 3\n$EndElements\n", 7,
     TWO_TETRAHEDRA_AREA + 0.5, 6, "[=6]", NULL},
    {"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Elements\n2\n1 4 2 6 1 1 2 3 4294967300\n2 2 0 1 2 "
     "3\n$EndElements\n"
     "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4294967300 0 0 1\n$EndNodes\n",
     4, TETRAHEDRON_AREA, 4, "[=6]", NULL},
    {"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 4 1 4\n2 1 0 4\n1 2 3 4\n0 0 0 1 0 0 1 1 0 0 1 0\n"
     "$EndNodes\n$Elements\n1 2 1 2\n2 1 2 2\n1 1 2 3 2 1 3 4\n$EndElements\n",
     2, 1, 2, "", NULL},
    {INP_SOLIDS, 6, TWO_TETRAHEDRA_AREA, 6, "[all]", NULL},
    {INP_SOLIDS "*Elset, elset=_Surf_S1, internal\n1,\n", 6, TWO_TETRAHEDRA_AREA, 6, "[all]", NULL},
    {INP_SOLIDS "*Elset, elset=load\n1\n*Solid Section, elset=ALL\n", 6, TWO_TETRAHEDRA_AREA, 6, "[all]",
     NULL},
    {INP_SOLIDS "*Elset, elset=odd, generate\n1, 999999999, 2\n", 7, TWO_TETRAHEDRA_AREA + 0.5, 3,
     "[all][odd]", NULL},
    {INP_SOLIDS "*Element, type=B31\n3, 4, 5\n*Element, type=U7\n4, 1, 2, 5\n", 6, TWO_TETRAHEDRA_AREA, 6,
     "[all]", "f:12: elements of type \"U7\" are not known"},
    {"*Material, name=M\n*Elastic\n1., 0.3\n*Part, name=P\n" INP_SOLIDS, 6, TWO_TETRAHEDRA_AREA, 6, "[P.all]",
     "ends within a part"},
    {MEDIT_TRIANGLE MEDIT_TRIANGLE, 1, 0.5, 1, "", "f:10: a second mesh follows End"},
    {"# vtk DataFile Version 3.0\nwing\nASCII\nDATASET POLYDATA\nPOINTS 3 float\n0 0 0 1 0 0 0 1 0\n"
     "POLYGONS 1 4\n3 0 1 2\nPOINT_DATA 3\nTRIANGLE_STRIPS 1 4\n3 0 1 2\n",
     1, 0.5, 1, "", "f:10: these cells follow the data arrays"},
    {INP_PART, 4, TETRAHEDRON_AREA, 4, "[P.Core]", NULL},
    {INP_PART
     "*Instance, name=A, part=P\n*End Instance\n*Instance, name=B, part=p\n5., 0., 0.\n*End Instance\n"
     "*Elset, elset=Far\nB.core\n",
     8, 2 * TETRAHEDRON_AREA, 4, "[B.Core][Far]", NULL},
    {"*Part, name=P\n*End Part\n*Instance, name=A, part=P\n" INP_SOLIDS "*End Instance\n", 6,
     TWO_TETRAHEDRA_AREA, 6, "[A.all]", NULL},
    {VTU(VTU_PIECE("1", "3") VTU_PIECE("-1", "3")), 6, TWO_TETRAHEDRA_AREA, 6, "[=3]", NULL},
    {VTU(VTU_PIECE("1", "3") VTU_PIECE("-1", "-1")), 7, TWO_TETRAHEDRA_AREA + 0.5, 3, "", NULL},
    {"# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 float\n0 0 0 1 0 0 0 1\n0 1 1 "
     "0\n"
     "CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n8\nCELL_DATA 1\nSCALARS region int\nLOOKUP_TABLE default\n2\n",
     2, 1, 2, "<=2>", NULL},
    {"MeshVersionFormatted 1\nDimension 2\nVertices 3\n0 0 7\n1 0 7\n0 1 7\nCorners\n1\n2\nTriangles\n1\n1 2 "
     "3 5\n",
     1, 0.5, 1, "<=5>", "does not close with End"},
    {"Facet file\nSphere (coarse)\n" TETRAHEDRON("0"), 4, TETRAHEDRON_AREA, 4, "", NULL},
    {TETRAHEDRON("0") "second body\n" TETRAHEDRON("2") "END\n", 8, 2 * TETRAHEDRON_AREA, 8, "", NULL},
    {TETRAHEDRON("0") "1\n1\n2\n2\nsaved on 3 4 2020\n", 4, TETRAHEDRON_AREA, 4, "", NULL},
    {"3 1 3\n0 0 0\n1 0 0\n0 1 0\n1 2 3\n1 1 2 0\n2 2 3 0\n3 3 1 0\n", 1, 0.5, 1, "", NULL},
    {"3 1\n0 0 0\n1 0 0\n0 1 0\n1 2 3\n3 1\n1 2\n2 3\nnormals\n0. 0. 1.5\n", 1, 0.5, 1, "", NULL},
    {"3\n0 0 0\n1 0 0\n0 1 0\n1\n1 2 3\n3\n1 1 2 0\n2 2 3 0\n3 3 1 0\n", 1, 0.5, 1, "", NULL},
};

static void test_case(int row) {
    SCRATCH(scratch);
    mesh m;
    mesh_origin origin;
    message_log log;
    message_sink sink = message_log_begin(&log);
    REQUIRE(mesh_parse(&scratch, "f", cases[row].text, strlen(cases[row].text), &m, &origin));
    mesh_origin_tell(&origin, "f", &m, &sink);
    check_that(m.triangle_count == cases[row].triangles &&
                   fabs(mesh_measure(&m).area - cases[row].area) < 1e-6,
               log.text, "surface", row);
    local_index labelled = 0;
    for (local_index t = 0; t < m.triangle_count; t++)
        labelled += strcmp(labels_of(&m, t), cases[row].labels) == 0;
    check_that(!m.groups_fault && labelled == cases[row].labelled, cases[row].labels, "groups", row);
    check_that(cases[row].warning ? strstr(log.text, cases[row].warning) != NULL : sink.warnings == 0,
               log.text, "warning", row);
}

/* The word that ends a binary section may follow the last byte directly. */
static void test_binary_data(void) {
    SCRATCH(scratch);
    static char bytes[FILE_BYTES];
    static const char data[] = "$NodeData\n1\n\"size\"\n0\n0\n\1\0\0\0#\n$End\0\x3f$EndNodeData\n";
    mesh m;
    const size_t size = load_file(SAMPLES "/gmsh/2.2-binary.msh", bytes);
    memcpy(bytes + size, data, sizeof data);
    REQUIRE(mesh_parse(&scratch, "f", bytes, size + sizeof data - 1, &m, NULL));
    CHECK(m.triangle_count == 12);
}

int main(void) {
    for (int row = 0; row < (int)COUNT_OF(cases); row++) test_case(row);
    test_binary_data();
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
