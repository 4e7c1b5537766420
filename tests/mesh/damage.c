/* A damaged file gets its name, line and cause, and a lying header costs no memory. */
#include "common.h"

#include <stdlib.h>
#include <unistd.h>

#define GMSH "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n"
#define GMSH_NODES GMSH "3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n$Elements\n"
#define GRIDS "GRID,1,,0.,0.,0.\nGRID,2,,1.,0.,0.\nGRID,3,,0.,1.,0.\n"
#define POINTS "0 0 0\n1 0 0\n0 1 0\n"
#define VERTICES "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
#define MEDIT "MeshVersionFormatted 2\nDimension 3\nVertices\n"
#define INP "*Node\n1, 0., 0., 0.\n2, 1., 0., 0.\n3, 0., 1., 0.\n"
#define VTK "# vtk DataFile Version 3.0\nwing\nASCII\nDATASET "
#define PLY "ply\nformat ascii 1.0\nelement vertex "

static const struct {
    const char *text, *message;
} cases[] = {
    {"", "f: the file is empty"},
    {"Dear colleague,\n", "f: the format is not recognised"},
    {"BZh91AY&SY", "f: this format is not read: it is compressed by bzip2"},
    {"ISO-10303-21;\nHEADER;\n", "it is STEP geometry; give acefmm-rcs the file by its name"},
    {"DBRep_DrawableShape\n\nCASCADE Topology V1\n3 1\n" POINTS "1 2 3\n", "it is OpenCASCADE BREP geometry"},
    {"TITLE = \"wing\"\nZONE N=3, E=1, F=FEPOINT\n" POINTS "1 2 3\n",
     "it is Tecplot data; convert it: meshio"},
    {"*NODE\n1, 0., 0., 0.\n*ELEMENT_SHELL\n", "it is an LS-DYNA deck"},
    {"/PREP7\nNBLOCK,6,SOLID\n", "it is an ANSYS archive"},
    {MEDIT "2\n0 0 0 1\nEnd\n", "f:6: expected a finite coordinate but found \"End\""},
    {MEDIT "1\n0 0 0 1\n1 0 0 1\nEnd\n", "f:6: the section holds more than its count says"},
    {MEDIT "1\n0 0 0 1\nTriangles 1\n1 1 2 0\nEnd\n", "f:7: element 1 uses vertex 2, which is not defined"},
    {INP "*Element, type=S4\n1, 1, 2, 3\n2, 1, 2, 3, 1\n",
     "f:6: this element has 3 nodes, but its type has 4"},
    {INP "*Element, type=S3\n7, 1, 2, 4\n", "f:6: element 7 uses node 4, which is not defined"},
    {INP "4, 0,5, 1,5, 2,5\n", "f:5: this node has 6 coordinates"},
    {INP "*NGen\n1, 3\n", "f:5: *NGen is not read"},
    {INP "*Include, input=wing.inp\n", "f:5: the included file wing.inp is not found"},
    {INP "*Instance, name=A, part=Wing\n", "f:5: this instance is of part \"Wing\", which is not defined"},
    {VTK "STRUCTURED_GRID\n", "f:4: a VTK dataset of type STRUCTURED_GRID is not read"},
    {VTK "POLYDATA\nPOINTS 1000000000000 float\n", "f:5: 1000000000000 values are announced"},
    {VTK "POLYDATA\nPOINTS 2 float\n" POINTS, "f:8: the array holds more than its count says"},
    {VTK "POLYDATA\nPOINTS 3 float\n" POINTS "POLYGONS 1 4\n3 0 1 3\n",
     "cell 0 uses point 3, which is not defined"},
    {VTK "UNSTRUCTURED_GRID\nPOINTS 3 float\n" POINTS "CELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n42\n",
     "cell 0 has type 42, which is not read"},
    {VTK "UNSTRUCTURED_GRID\nPOINTS 3 float\n" POINTS "CELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n10\n",
     "cannot have 3 points"},
    {"<VTKFile type='PolyData'>\n<Piece NumberOfPoints='3'/></VTKFile>",
     "f:2: NumberOfPoints is 3, so its array needs 9"},
    {"<VTKFile type='PolyData' compressor='vtkLZ4DataCompressor'>",
     "f:1: arrays packed by vtkLZ4DataCompressor"},
    {"<VTKFile type='PPolyData'><Piece Source='a.vtp'/>", "f:1: the included file a.vtp is not found"},
    {"$MeshFormat\n5.0 0 8\n", "f:2: MSH version 5 is not read"},
    {GMSH "1000000000000\n1 0 0 0\n", "f:5: 1000000000000 nodes are announced"},
    {GMSH "-3\n", "f:5: the number of nodes is -3"},
    {GMSH "1\n1 0 nan 0\n", "f:6: expected a finite coordinate but found \"nan\""},
    {GMSH "1\n1 0 1e999 0\n", "f:6: a coordinate is inf"},
    {GMSH "2\n1 0 0 0\n1 0 0 1\n", "f:7: node 1 is defined twice"},
    {GMSH "1\n1 0 0 0\n2 0 0 1\n$EndNodes\n", "f:7: expected the end of the section"},
    {GMSH "2\n1 0.5 0 0\n2 1,234 0 0\n", "f:7: \"1,234\" has another decimal mark"},
    {GMSH_NODES "1\n7 2 0 1 2 9\n$EndElements\n", "f:12: element 7 uses node 9, which is not defined"},
    {GMSH_NODES "1\n7 2 0 1 2\n$EndElements\n", "f:12: a node number is missing"},
    {GMSH_NODES "1\n7 999 0 1 2\n$EndElements\n", "f:12: element 7 has the unknown type 999"},
    {GMSH_NODES "1\n7 1 0 1 2\n$EndElements\n", "no surface or volume elements in this Gmsh file"},
    {GMSH_NODES "1\n7 4 0 1 2 3 9\n$EndElements\n", "f:12: element 7 uses node 9, which is not defined"},
    {GMSH_NODES "1\n7 4 0 1 2 3 x\n$EndElements\n", "f:12: expected a node number"},
    {GMSH_NODES "1\n7 2 0 1 2 3 1\n$EndElements\n", "f:12: \"1\" is left over"},
    {GMSH "1\n1 0 0 0 7\n$EndNodes\n", "f:6: \"7\" is left over"},
    {GRIDS "CHEXA,1,1,1,2,3,1,2,3\n", "f:4: CHEXA lacks a grid number"},
    {GRIDS "CHEX20,1,1,1,2,3\n", "f:4: this CHEX20 card is not understood"},
    {"-1\n2412\n5 116 1 1 7 8\n1 2 3 4 5 6 7 8\n-1\n", "f:4: element 5 of type 116 cannot have 8 nodes"},
    {"3 1\n" POINTS "1 2 3\n1\n1 2 3 1\n", "f:7: the triangles are followed by a table"},
    {"3 1\n" POINTS "1 2 3\nquad 1 2 3 1\n", "f:6: the triangles are followed by a table"},
    {"3 1 1\n" POINTS "1 2 3\n1 2 3 1\n", "f:6: the triangles are followed by a table"},
    {"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1 1 1\n2 1 0 1000000000000\n",
     "f:6: 1000000000000 nodes"},
    {"solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nendloop\nendfacet\n",
     "f:7: facet 1 has fewer"},
    {"solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n", "f:4: the file ends where the rest of a facet"},
    {GRIDS "CTRIA3,40,1,1,2,977\n", "f:4: CTRIA3 40 uses grid 977, which is not defined"},
    {GRIDS "CTRIA3,40,1,1,2\n", "f:4: CTRIA3 lacks a grid number"},
    {GRIDS "CTRIA,40,1,1,2,3\n", "f:4: this CTRIA card is not understood"},
    {GRIDS "GRID,4,,0.,1.O,0.\n", "f:4: GRID has \"1.O\""},
    {GRIDS "GRID    4               0.123456789     0.5     0.25\n", "f:4: GRID has \"0.25\""},
    {GRIDS "GRID,4,5,0.,1.,0.\n", "f:4: coordinate system 5 is not defined"},
    {GRIDS "GRID,4,5,0.,1.,0.\nCORD1R,5,1,2,4\n", "f:5: coordinate system 5 is defined through itself"},
    {GRIDS "GRID,4,5,0.,1.,0.\nCORD1R,5,1,2,2\n",
     "f:5: the three points of coordinate system 5 lie on a line"},
    {GRIDS "GRID*,4,,0.,1.,*A\n", "f:4: the continuation of GRID does not follow"},
    {GRIDS "=,*1,=,*1.,==\n", "f:4: cards that replicate"},
    {"BEGIN BULK\n" GRIDS "BEGIN SUPER=2\n", "f:5: superelements"},
    {"BEGIN BULK\n" GRIDS "INCLUDE 'wing.inc'\n", "f:5: the included file wing.inc is not found"},
    {"BEGIN BULK\n" GRIDS "CTRIA3,40,1,1,2,3", "f:5: the file ends within a card"},
    {"-1\n2411\n1 1 1 11\n0 0 0\n", "f:4: the file ends where the -1"},
    {"-1\n2412\n5 94 1 1 7 3\n1 2 3\n-1\n", "f:4: element 5 of type 94 cannot have 3 nodes"},
    {VERTICES "f 0 1 2\n", "f:4: face 1 uses vertex 0"},
    {VERTICES "f -1 -2 -4\n", "f:4: vertex -4 counts back"},
    {VERTICES "w 1 1 1\n", "f:4: \"w\" is not an OBJ statement"},
    {PLY "1000000000000\n", "f:3: 1000000000000 vertices are announced"},
    {PLY "1\nproperty float x\nend_header\n0\n", "f:3: this element lacks x, y or z"},
    {"OFF\n1000000000000 1 0\n", "f:2: 1000000000000 vertices are announced"},
    {"OFF\n3 1 0\n" POINTS "3 0 1 3\n", "f:6: face 0 uses vertex 3"},
    {"OFF\n3 1 0\n" POINTS "3 0 1 2\n3 2 1 0\n", "f:7: there are more faces"},
    {"1000000000000 1\n" POINTS, "f:1: 1000000000000 nodes are announced"},
    {"3 2\n" POINTS "1 2 3\n1 2 4\n", "f:6: triangle 2 uses node 4"},
    {"3 1\n" POINTS "1 2 3\n3 2 1\n", "f:6: there are more triangles"},
    {"5 2\n" POINTS "1 1 0\n2 2 2\n2 1 3 4\n1 3 4 5\n", "it is not clear which three"},
    {"6 4\n" POINTS "0 0 1\n1 3 2\n1 2 4\n1 4 3\n2 3 4\n1 2 3\n1 2 4\n",
     "the counts may be the wrong way round"},
};

static acefmm_status parse(const void *bytes, size_t size) {
    SCRATCH(scratch);
    mesh m;
    return mesh_parse(&scratch, "f", bytes, size, &m, NULL);
}

static void test_binary_stl(void) {
    static char bytes[FILE_BYTES];
    const size_t size = load_file(SAMPLES "/stl/binary.stl", bytes);
    memcpy(bytes, "solid box", sizeof "solid box");
    REQUIRE(parse(bytes, size + 100));
    CHECK_FAILS(parse(bytes, size - 1), ACEFMM_ERROR_MESH, "announces 12 triangles but has room for 11");
    bytes[80] = 0;
    REQUIRE(parse(bytes, size));
    bytes[80] = 5;
    CHECK_FAILS(parse(bytes, size), ACEFMM_ERROR_MESH, "announces 5 triangles but holds more");
    bytes[80] = 12;
    memset(bytes + 96, 0xff, 4);
    CHECK_FAILS(parse(bytes, size), ACEFMM_ERROR_MESH, "f: byte 108: a coordinate is");
    memset(bytes + 80, 0xff, 4);
    CHECK_FAILS(parse(bytes, size), ACEFMM_ERROR_MESH, "announces 4294967295 triangles");
}

static void save(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    CHECK(file && fputs(text, file) >= 0);
    if (file) CHECK(fclose(file) == 0);
}

/* In a folder of its own under the working directory. */
static void test_files(void) {
    SCRATCH(scratch);
    char folder[] = "decks-XXXXXX", deck[64], part[64];
    mesh m;
    CHECK(mkdtemp(folder) != NULL);
    (void)snprintf(deck, sizeof deck, "%s/deck.bdf", folder);
    (void)snprintf(part, sizeof part, "%s/grids.inc", folder);
    CHECK_FAILS(mesh_read(&scratch, deck, &m, NULL), ACEFMM_ERROR_FILE, "deck.bdf: cannot be opened");
    CHECK_FAILS(mesh_read(&scratch, folder, &m, NULL), ACEFMM_ERROR_FILE, "cannot be read");
    save(deck, "INCLUDE 'cases.inc'\nBEGIN BULK\nCTRIA3,1,1,1,2,3\nINCLUDE 'gri\n   ds.inc'\nENDDATA\n");
    save(part, GRIDS);
    REQUIRE(mesh_read(&scratch, deck, &m, NULL));
    CHECK(m.triangle_count == 1 && m.node_count == 3);
    mesh_origin origin;
    save(deck, "BEGIN BULK\nINCLUDE 'grids.inc'\nCTRIA3,2,1,1,2,3\nENDDATA\n");
    save(part, "BEGIN BULK\n" GRIDS "CTRIA3,1,1,1,2,3\nENDDATA\n");
    REQUIRE(mesh_read(&scratch, deck, &m, &origin));
    CHECK(m.triangle_count == 2 && origin.warning_count == 1);
    CHECK(strstr(origin.warnings[0], "grids.inc:6: Nastran would stop at this ENDDATA") != NULL);
    save(part, GRIDS "GRID,x\n");
    CHECK_FAILS(mesh_read(&scratch, deck, &m, NULL), ACEFMM_ERROR_MESH, "grids.inc:4: GRID has \"x\"");
    save(part, "INCLUDE 'grids.inc'\n");
    CHECK_FAILS(mesh_read(&scratch, deck, &m, NULL), ACEFMM_ERROR_MESH, "does a file include itself?");
    save(deck, "<VTKFile type='PPolyData'><Piece Source='grids.inc'/><Piece Source='grids.inc'/></VTKFile>");
    static char piece[FILE_BYTES];
    load_file(SAMPLES "/vtu/text.vtu", piece);
    save(part, piece);
    REQUIRE(mesh_read(&scratch, deck, &m, NULL));
    CHECK(m.node_count == 16 && m.triangle_count == 12);
    CHECK(unlink(deck) == 0 && unlink(part) == 0 && rmdir(folder) == 0);
}

int main(void) {
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        CHECK_FAILS(parse(cases[i].text, strlen(cases[i].text)), ACEFMM_ERROR_MESH, cases[i].message);
    test_binary_stl();
    test_files();
    CHECK_BELOW((double)memory_peak(), 1e6);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
