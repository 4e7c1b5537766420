/* What is learnt of a CAD file without Gmsh: its format, its unit, its faces, and whether it is whole. */
#include "acefmm/mesh.h"
#include "common.h"
#include "mesh/cad/model.h"
#include "mesh/mesher/workspace.h"

static void write_text(FILE *file, const void *text) {
    (void)fputs(text, file);
}

static workspace_path saved(const workspace *w, const char *name, const char *text) {
    REQUIRE(workspace_write(w, name, write_text, text));
    return workspace_path_of(w, name);
}

static cad_format format_of(workspace_path path) {
    cad_format format = CAD_NONE;
    REQUIRE(cad_format_of(path.text, &format));
    return format;
}

static cad_model scanned(const workspace *w, const char *text, cad_format format) {
    const workspace_path path = saved(w, "model", text);
    cad_model model;
    CHECK(format_of(path) == format);
    REQUIRE(cad_model_read(w, path.text, format, &model));
    return model;
}

/* The millimetre comes first but is only the base of the inch, as in many real files. */
static double step_unit(const workspace *w, const char *entities) {
    char text[2048];
    (void)snprintf(
        text, sizeof text,
        "\xef\xbb\xbfISO-10303-21;\r\nHEADER;\r\nFILE_NAME('it''s; #1=ADVANCED_FACE(');\r\nENDSEC;DATA;\r\n"
        "#4 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) ); /* isn't; #2 */\r\n"
        "#5=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));\r\n"
        "#1=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT\r\n((#5,#2)));\r\n"
        "#7=ADVANCED_FACE('',(#8),#9,.T.);%s\r\nENDSEC;\r\nEND-ISO-10303-21;",
        entities);
    const cad_model model = scanned(w, text, CAD_STEP);
    CHECK(model.faces == 1 && !model.names_others);
    return model.unit;
}

static void test_step(const workspace *w) {
    CHECK(step_unit(w, "#2=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));") == 1);
    CHECK(step_unit(w, "#2=(length_unit()named_unit(*)si_unit(.centi.,.metre.));") == 0.01);
    CHECK_BELOW(fabs(step_unit(w, "#2=(CONVERSION_BASED_UNIT('INCH',#3)LENGTH_UNIT()NAMED_UNIT(#6));"
                                  "#3=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54E1),#4);") -
                     0.0254),
                1e-15);
    CHECK_BELOW(fabs(step_unit(w, "#2=(CONVERSION_BASED_UNIT('FOOT',#3)LENGTH_UNIT()NAMED_UNIT(#6));"
                                  "#3=LENGTH_MEASURE_WITH_UNIT(304.8,#4);") -
                     0.3048),
                1e-15);
    CHECK(step_unit(w, "#2=(CONVERSION_BASED_UNIT('LOOP',#3)LENGTH_UNIT());"
                       "#3=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.),#2);") == 0);
    CHECK(step_unit(w, "") == 0);
    cad_model model;
    CHECK_FAILS(cad_model_read(w, saved(w, "cut", "ISO-10303-21;\nDATA;\n#1=PLANE('").text, CAD_STEP, &model),
                ACEFMM_ERROR_MESH, "cut short");
}

/* The global section has delimiters within its texts, one of which runs on into the next record. */
static void test_iges(const workspace *w, const char *unit_fields, const char *line_end, double unit) {
    char second[73], text[1024], *end = text;
    (void)snprintf(second, sizeof second, "e,f;g,1Hx,1Hy,32,38,6,308,15,,1.0D0,%s,1,0.1;", unit_fields);
    const char *const records[][2] = {{"a title", "S      1"},
                                      {"1H,,1H;,4Ha,b;,59Hc,d", "G      1"},
                                      {second, "G      2"},
                                      {"     144       1", "D      1"},
                                      {"     144       0", "D      2"},
                                      {"     128       2", "D      3"},
                                      {"     128       0", "D      4"},
                                      {"", "T      1"}};
    for (size_t i = 0; i < COUNT_OF(records); i++)
        end += snprintf(end, 90, "%-72s%s%s", records[i][0], records[i][1], line_end);
    const cad_model model = scanned(w, text, CAD_IGES);
    CHECK(model.unit == unit && model.faces == 1);
    cad_model cut;
    end[-40] = '\0';
    CHECK_FAILS(cad_model_read(w, saved(w, "cut", text).text, CAD_IGES, &cut), ACEFMM_ERROR_MESH,
                "cut short");
}

static void test_names(const workspace *w) {
    static const char program[] = "Point(1) = {0, 0, 0};\n";
    acefmm_mesh *handle = NULL;
    CHECK(format_of(saved(w, "a.GEO", program)) == CAD_GEO);
    CHECK(format_of(saved(w, "a.step", program)) == CAD_NONE);
    CHECK(format_of(saved(w, "a.geo.stl", program)) == CAD_NONE);
    CHECK(format_of(saved(w, "mesh.geo", "3 1\n0 0 0\n1 0 0\n0 1 0\n1 2 3\n")) == CAD_NONE);
    CHECK(format_of(saved(w, "b.geo", "ISO-10303-21;")) == CAD_STEP);
    CHECK(format_of(saved(w, "b", "\nCASCADE Topology V1, (c) Matra-Datavision\n")) == CAD_BREP);
    CHECK_FAILS(acefmm_mesh_read(&handle, workspace_path_of(w, "a.GEO").text), ACEFMM_ERROR_MESH,
                "acefmm_mesh_load");
}

int main(void) {
    WORKSPACE(w);
    REQUIRE(workspace_open(&w));
    test_step(&w);
    test_iges(&w, "6,1HM", "\n", 1);
    test_iges(&w, "2,2HMM", "\r\n", 1e-3);
    test_iges(&w, "3,2HFT", "\r", 0.3048);
    test_iges(&w, ",", "", 0.0254);
    test_iges(&w, "99,1HM", "\n", 0);
    test_names(&w);
    return check_exit_status();
}
