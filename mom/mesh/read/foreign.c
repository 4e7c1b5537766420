/* Formats that users bring and that are not read, with the way to convert each. */
#include "mesh/read/formats.h"

#include <string.h>

#define MESHIO(ending) "convert it: meshio convert in." ending " out.vtu"
#define ASSIMP(ending) "convert it: assimp export in." ending " out.stl"
#define GMSH(ending) "convert it: gmsh in." ending " -save -o out.msh"
#define BY_NAME(ending)                                                                                      \
    "give acefmm-rcs the file by its name and not through a pipe, or mesh it: gmsh -2 in." ending
#define AS_STEP "export it from the CAD program as STEP"
#define FROM_SOURCE "export the mesh from the program that wrote it as Gmsh MSH, Nastran or STL"

/* Known by bytes at a fixed place, and perhaps by more of them anywhere near the start. The first that fits
   counts. */
static const struct {
    size_t offset;
    const char *mark, *also, *name, *advice;
} by_bytes[] = {
    {0, "\x1f\x8b", "", "compressed twice by gzip", "unpack it: gunzip in.gz"},
    {0, "BZh", "1AY&SY", "compressed by bzip2", "unpack it: bunzip2 in.bz2"},
    {0, "\xfd\x37zXZ", "", "compressed by xz", "unpack it: unxz in.xz"},
    {0, "\x28\xb5\x2f\xfd", "", "compressed by Zstandard", "unpack it: unzstd in.zst"},
    {0, "7z\xbc\xaf", "", "a 7-Zip archive", "unpack it: 7z x in.7z"},
    {0, "PK\x03\x04", ".model", "a 3MF model", ASSIMP("3mf")},
    {0, "PK\x03\x04", "", "a zip archive", "unpack it: unzip in.zip"},
    {257, "ustar", "", "a tar archive", "unpack it: tar xf in.tar"},
    {0, "\x89HDF", "ENS_MAA", "a MED mesh", MESHIO("med")},
    {0, "\x89HDF", "CGNSLibraryVersion", "a CGNS mesh",
     GMSH("cgns") ", with a Gmsh that was built with CGNS"},
    {0, "\x89HDF", "num_el_blk", "an Exodus mesh", MESHIO("exo")},
    {0, "\x89HDF", "", "an HDF5 file, such as MED, CGNS or Exodus",
     MESHIO("med") ", with the file's own ending"},
    {4, "ADF Database", "", "a CGNS mesh", GMSH("cgns") ", with a Gmsh that was built with CGNS"},
    {0, "CDF", "num_nodes", "an Exodus mesh", MESHIO("exo")},
    {0, "glTF", "\"asset\"", "a glTF model", ASSIMP("glb")},
    {0, "Kaydara FBX", "", "an FBX model", ASSIMP("fbx")},
    {0, "BLENDER", "REND", "a Blender scene", "export it from Blender as STL"},
    {0, "#!TDV", "", "binary Tecplot data", "write it from Tecplot as text, and " MESHIO("tec")},
    {0, "ISO-10303", "", "STEP geometry", BY_NAME("step")},
    {72, "S      1", "", "IGES geometry", BY_NAME("igs")},
    {72, "S0000001", "", "IGES geometry", BY_NAME("igs")},
    {0, "**ABCDEFGHIJKLMNOPQRSTUVWXYZ", "PARASOLID", "Parasolid geometry", AS_STEP},
    {0, "ACIS BinaryFile", "", "ACIS geometry", AS_STEP},
    {0, "ASM BinaryFile", "", "ACIS geometry", AS_STEP},
    {0, "V5_CFV2", "", "a CATIA model", AS_STEP},
    {0, "3D Geometry File Format", "", "a Rhino model", AS_STEP},
    {0, "\xd0\xcf\x11\xe0", "", "a document of a Windows program, such as SolidWorks or Inventor", AS_STEP},
    {0, "version https://git-lfs", "", "a Git LFS pointer", "fetch the file: git lfs pull"},
};

/* Known by their text, in lower case and without blanks. A line feed stands for the start or the end of a
 * line. */
static const struct {
    const char *marks, *name, *advice;
} by_text[] = {
    {"\niso-10303-21;", "STEP geometry", BY_NAME("step")},
    {"\ncascadetopologyv \ndbrep_drawableshape", "OpenCASCADE BREP geometry", BY_NAME("brep")},
    {"\nsetfactory( \nmerge\" )={", "a Gmsh script", BY_NAME("geo")},
    {"\nview\"", "a Gmsh view", "save the mesh itself from Gmsh"},
    {"\n*keyword \n*element_shell \n*element_solid", "an LS-DYNA deck",
     "convert it: python -c \"import lsdyna_mesh_reader as r; r.Deck('in.k').to_grid().save('out.vtu')\", or "
     "save it "
     "as Nastran in LS-PrePost"},
    {"\nnblock, \n/prep7", "an ANSYS archive",
     "convert it: python -c \"import mapdl_archive as a; a.Archive('in.cdb').grid.save('out.vtu')\""},
    {"\nndime=", "an SU2 mesh", MESHIO("su2")},
    {"\n#vrmlv", "a VRML model", GMSH("wrl")},
    {"\n#inventorv", "an Inventor model", GMSH("iv")},
    {"\nzonet= \nzonen= \nzonenodes= \nzonei= zonetype= f=fepoint f=feblock", "Tecplot data", MESHIO("tec")},
    {"\n(10(0", "a Fluent mesh", "convert it: meshio convert --input-format ansys in.msh out.vtu"},
    {"\n**gambitneutralfile", "a Gambit neutral file", FROM_SOURCE},
    {"\nmesh3d\n", "a Netgen mesh", MESHIO("vol")},
    {"\nmfemmeshv \nmfemncmeshv \nmfemnurbsmeshv", "an MFEM mesh", "save it from MFEM as VTK"},
    {"\nfoamfile", "an OpenFOAM file", "convert its case: foamToVTK"},
    {"\nbeginnodes\n", "a Kratos mesh", MESHIO("mdpa")},
    {"\n$entercomponent", "a PERMAS deck", MESHIO("dato")},
    {"\n*gridpoints\n", "a FLAC3D grid", MESHIO("f3grid")},
    {"\nfacetfilev \nfacetfilefrom", "an Xpatch facet file", "open it in ParaView, and save it as .vtp"},
    {"\n#radioss \n/node\n", "a Radioss deck", FROM_SOURCE},
    {"\n#createdbycomsol", "a COMSOL mesh", "export it from COMSOL as Nastran"},
    {"elemtypetriangle elemtypequadrilateral elemtypetetrahedra elemtypehexahedra", "a GiD mesh",
     FROM_SOURCE},
    {"\nfiniteelementmesh(gridfe)", "a Diffpack grid", FROM_SOURCE},
    {"\nend_initia", "a Tochnog deck", FROM_SOURCE},
    {"\nmsh.pos=", "a Matlab script", FROM_SOURCE},
    {"\nend-of-acis-data \nbody$", "ACIS geometry", AS_STEP},
    {"\nsection\nheader\n \nsection\nentities\n", "a DXF drawing", ASSIMP("dxf")},
    {"\"asset\":{", "a glTF model", ASSIMP("gltf")},
    {"<x3d", "an X3D model", ASSIMP("x3d")},
    {"<collada", "a COLLADA model", ASSIMP("dae")},
    {"<amf", "an AMF model", ASSIMP("amf")},
    {"<xdmf", "an XDMF mesh", MESHIO("xdmf")},
    {"<dolfin", "a DOLFIN mesh", MESHIO("xml")},
    {"\n<?xml \n<!doctype \n<html", "XML or HTML", FROM_SOURCE},
};

static acefmm_status refuse(const source *s, const char *name, const char *advice) {
    return DAMAGE_AT(((place){s->name, 0}), "this format is not read: it is %s; %s", name, advice);
}

acefmm_status foreign_check_bytes(const source *s) {
    for (size_t i = 0; i < COUNT_OF(by_bytes); i++) {
        const size_t length = strlen(by_bytes[i].mark);
        if (s->end >= by_bytes[i].offset + length &&
            memcmp(s->window + by_bytes[i].offset, by_bytes[i].mark, length) == 0 &&
            memmem(s->window, s->end, by_bytes[i].also, strlen(by_bytes[i].also)))
            return refuse(s, by_bytes[i].name, by_bytes[i].advice);
    }
    return ACEFMM_SUCCESS;
}

/* Collects the lines of the window that start with no number, in the form that the marks have. */
static acefmm_status collect_text(const source *s, pool *owner, char **text, size_t *length) {
    source preview = source_preview(s);
    size_t room = 0;
    for (;;) {
        TRY(GROW(owner, *text, room, *length + 1));
        (*text)[(*length)++] = '\n';
        acefmm_status status = ACEFMM_SUCCESS;
        do status = source_next_line(&preview);
        while (status == ACEFMM_SUCCESS && plain_claims(&preview));
        if (status != ACEFMM_SUCCESS || preview.ended)
            return status == ACEFMM_ERROR_MESH ? ACEFMM_SUCCESS : status;
        TRY(GROW(owner, *text, room, *length + strlen(preview.line)));
        for (const char *c = preview.line; *c; c++)
            if (!is_blank(*c)) (*text)[(*length)++] = lower_case(*c);
    }
}

acefmm_status foreign_check_text(const source *s) {
    SCRATCH(scratch);
    char *text = NULL;
    size_t length = 0;
    TRY(collect_text(s, &scratch, &text, &length));
    for (size_t i = 0; i < COUNT_OF(by_text); i++)
        for (const char *marks = by_text[i].marks; *marks;) {
            const word mark = word_take(&marks);
            if (memmem(text, length, mark.text, (size_t)mark.length))
                return refuse(s, by_text[i].name, by_text[i].advice);
        }
    return ACEFMM_SUCCESS;
}
