/* Groups are read from every format that has them, and damaged ones cost the groups but not the mesh. */
#include "labels.h"

#include <glob.h>
#include <uchar.h>

/* What the parts of the two boxes in grouped/ are labelled, in files whose path holds `mark`. */
typedef struct box_labels {
    const char *mark, *wall, *skin[2], *lid[2]; /* of the left box and the right */
} box_labels;

static const box_labels sample_labels[] = {
    {"/1.msh", "<=5>[=3][=3][=9]", {"<=3>[=3]", "<=3>[=3][=9]"}, {"<=3><=7>[=3]", "<=3><=7>[=3][=9]"}},
    {".msh",
     "<=5>[=9][core=3][core=3]",
     {"<skin=3>[core=3]", "<skin=3>[=9][core=3]"},
     {"<Lid #1=7><skin=3>[core=3]", "<Lid #1=7><skin=3>[=9][core=3]"}},
    {".unv", "<PhysicalSurface5=5>", {"<skin=3>", "<skin=3>"}, {"<Lid_#1=7><skin=3>", "<Lid_#1=7><skin=3>"}},
    {".bdf", "<=5>", {"<=3>", "<=3>"}, {"<=3>", "<=3>"}},
    {".stl", "<Gmsh Physical Surface 5>", {"<skin>", "<skin>"}, {"<Lid #1><skin>", "<Lid #1><skin>"}}};

static const char *box_rule(const double centre[3], const void *context) {
    const box_labels *labels = context;
    const bool inner = fabs(centre[1] - 1) < 1 - 1e-6 && fabs(centre[2] - 1.5) < 1.5 - 1e-6;
    if (inner && fabs(centre[0] - 1) < 1e-6) return labels->wall;
    return (centre[2] > 3 - 1e-6 ? labels->lid : labels->skin)[centre[0] > 1];
}

static void check_boxes(const char *path, const char *bytes, size_t size) {
    SCRATCH(scratch);
    const box_labels *labels = sample_labels;
    while (!strstr(strrchr(path, '/'), labels->mark)) labels++;
    mesh m;
    REQUIRE(mesh_parse(&scratch, path, bytes, size, &m, NULL));
    CHECK_BELOW(fabs(repaired(&m).area - 48), 1e-9);
    check_labels(&m, box_rule, labels, path);
    REQUIRE(mesh_subdivide(&m, 0.8));
    check_labels(&m, box_rule, labels, path);
}

/* As Windows saves text: in UTF-16, with CR LF. */
static void check_wide_boxes(const char *path, const char *text) {
    static char wide[4 * FILE_BYTES];
    size_t size = 0;
    memset(wide, 0, sizeof wide);
    for (; *text; text++, size += 2) {
        if (*text == '\n') {
            wide[size] = '\r';
            size += 2;
        }
        wide[size] = *text;
    }
    check_boxes(path, wide, size);
}

/* A lack of memory is never taken for a fault of the groups. */
static void fail_each_allocation(const char *path) {
    for (long failing = 1, left = 0; left == 0; failing++) {
        SCRATCH(scratch);
        mesh m;
        memory_fail_after(failing);
        acefmm_status status = mesh_read(&scratch, path, &m, NULL);
        if (status == ACEFMM_SUCCESS) status = mesh_repair(&m, NULL);
        if (status == ACEFMM_SUCCESS) status = mesh_subdivide(&m, 3);
        left = memory_fail_after(0);
        CHECK(status == (left == 0 ? ACEFMM_ERROR_MEMORY : ACEFMM_SUCCESS));
    }
}

static void test_samples(void) {
    static char bytes[FILE_BYTES];
    glob_t samples;
    CHECK(glob(GROUPED "/*/*", 0, NULL, &samples) == 0 && samples.gl_pathc >= 11);
    for (size_t i = 0; i < samples.gl_pathc; i++) {
        const size_t size = load_file(samples.gl_pathv[i], bytes);
        check_boxes(samples.gl_pathv[i], bytes, size);
        if (strlen(bytes) == size) check_wide_boxes(samples.gl_pathv[i], bytes);
        fail_each_allocation(samples.gl_pathv[i]);
    }
    globfree(&samples);
}

/* Texts of two triangles. */
#define MSH2 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NAMES(lines) "$PhysicalNames\n" lines "$EndPhysicalNames\n"
#define NODES "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n$EndNodes\n"
#define TAGGED(a, b) "$Elements\n2\n1 2 " a " 1 2 3\n2 2 " b " 1 2 4\n$EndElements\n"
#define MSH4(entities)                                                                                       \
    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n" entities "$EndEntities\n"                            \
    "$Nodes\n1 4 1 4\n2 1 0 4\n1\n2\n3\n4\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n$EndNodes\n"                          \
    "$Elements\n2 2 1 2\n2 1 2 1\n1 1 2 3\n2 2 2 1\n2 1 2 4\n$EndElements\n"
#define BOX " 0 0 0 1 1 1 "
#define OBJ(a, b) "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n" a "\nf 1 2 3\n" b "\nf 1 2 4\n"
#define PLAIN(a, b) "4 2\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n" a "\n" b "\n"
#define BDF(a, b)                                                                                            \
    "CTRIA3,11," a ",1,2,3\nCTRIA3,12," b ",1,2,4\nGRID,1,,0.,0.,0.\nGRID,2,,1.,0.,0.\n"                     \
    "GRID,3,,0.,1.,0.\nGRID,4,,0.,0.,1.\n"
#define FACET(x)                                                                                             \
    "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex " x " 0 0\nvertex 0 1 0\nendloop\nendfacet\n"
#define STL(a, b) "solid " a "\n" FACET("1") "endsolid\nsolid " b "\n" FACET("-1") "endsolid\n"
#define UNV(groups)                                                                                          \
    "-1\n" groups "-1\n-1\n15\n1 0 0 0 0 0 0\n2 0 0 0 1 0 0\n3 0 0 0 0 1 0\n4 0 0 0 0 0 1\n-1\n"             \
    "-1\n2412\n20 91 1 1 7 3\n1 2 3\n10 91 1 1 7 3\n1 2 4\n-1\n"
#define DASHED                                                                                               \
    "A\xe2\x80\x93"                                                                                          \
    "B\xe2\x80\x99s"

static const struct {
    const char *text, *labels[2];
} sound[] = {{MSH2 NODES TAGGED("2 0 1", "0"), {"", ""}},
             {MSH2 NAMES("1\n2 4 \"unused\"\n") NODES TAGGED("2 0 1", "0"), {"", ""}},
             {MSH2 NAMES("2\n1 4 \"curve\"\n2 4 \"" DASHED "\xc2\xa0%s\"\n") NODES TAGGED("1 -4", "1 0"),
              {"<" DASHED "\xc2\xa0%s=4>", ""}},
             {MSH2 TAGGED("1 4", "1 5") NODES NAMES("1\n5 \"cr\xe8me\"\n"), {"<=4>", "<cr\xe8me=5>"}},
             {MSH4("0 0 2 0\n1" BOX "0 0\n2" BOX "0 0\n"), {"", ""}},
             {MSH4("0 0 2 1\n1" BOX "2 -4 5 0\n2" BOX "0 0\n1" BOX "2 4 4 3 1 -1 2\n"), {"<=4><=5>", "[=4]"}},
             {OBJ("", "g"), {"", ""}},
             {OBJ("g b a#1 b # remark", "g " DASHED), {"<a#1><b>", "<" DASHED ">"}},
             {OBJ("o left wing\ng flap", "g"), {"<flap>", "<left wing>"}},
             {PLAIN("1 2 3", "1 2 4"), {"", ""}},
             {PLAIN("1 1 2 3 70", "2 1 2 4 0"), {"<=70>", "<=0>"}},
             {PLAIN("1 1 2 3 0 70", "2 1 2 4 0 80"), {"<=70>", "<=80>"}},
             {BDF("7", ""), {"<=7>", "<=12>"}},
             {STL("", ""), {"", ""}},
             {STL(" " DASHED " 2 ", ""), {"<" DASHED " 2>", ""}},
             {UNV("2467\n1 0 0 0 0 0 0 1\nnodes\n7 10 0 0\n"), {"", ""}},
             {UNV("2429\n1 0 0 0 0 0 0 2\n" DASHED "\n8 10 8 20\n2 0 0 0 0 0 0 1\n\n8 10\n"),
              {"<" DASHED "=1>", "<=2><" DASHED "=1>"}}};

static const struct {
    const char *text, *fault;
} damaged[] = {
    {MSH2 NAMES("2\n2 4 \"a\"\n") NODES TAGGED("1 4", "1 5"), "text:7: expected a dimension"},
    {MSH2 NAMES("1\n2 4 \"a\n") NODES TAGGED("1 4", "1 5"),
     "text:6: a physical name lacks its closing quote"},
    {MSH2 NAMES("2\n2 4 \"a\"\n2 4 \"b\"\n") NODES TAGGED("1 4", "1 5"),
     "text:7: physical surface 4 has two"},
    {MSH2 NODES TAGGED("1 4", "1 x"), "text:14: expected a tag"},
    {MSH4("0 0 3 0\n1" BOX "1 4 0\n2" BOX "0 0\n"), "text:8: expected an entity's tag"},
    {MSH4("0 0 1 0\n1" BOX "1 4 0\n"), "lie on no surface"},
    {OBJ("g a", "g b \\"), "text:7: a list of groups is continued"},
    {PLAIN("1 1 2 3 50 70", "2 1 2 4 60 80"), "text:6: it is not clear which of these 2 tags"},
    {BDF("7", "SKIN"), "text:2:"},
    {UNV("2467\n1 0 0 0 0 0 0 1\na\n8 11 0 0\n"), "text:5: a group lists element 11, which is not defined"},
    {UNV("2467\n1 0 0 0 0 0 0 2\na\n8 10 0 0\n"), "text:3: group 1 has fewer members"}};

static void check_dropped(const char *text, const char *fault, int row) {
    SCRATCH(scratch);
    const mesh m = parsed(&scratch, text);
    CHECK(m.triangle_count == 2 && !m.groups);
    check_that(m.groups_fault && strstr(m.groups_fault, fault), m.groups_fault ? m.groups_fault : "no fault",
               "damaged", row);
}

static void test_texts(pool *p) {
    for (size_t i = 0; i < COUNT_OF(sound); i++) {
        const mesh m = parsed(p, sound[i].text);
        CHECK(m.triangle_count == 2 && !m.groups_fault);
        CHECK(!m.groups == (!*sound[i].labels[0] && !*sound[i].labels[1]));
        for (local_index t = 0; t < 2; t++)
            check_that(strcmp(labels_of(&m, t), sound[i].labels[t]) == 0, labels_of(&m, t), "sound", (int)i);
    }
    for (size_t i = 0; i < COUNT_OF(damaged); i++) check_dropped(damaged[i].text, damaged[i].fault, (int)i);
}

/* Characters that take two, three and four bytes in UTF-8; the last takes two units in UTF-16. */
#define WIDE_NAME "\u00e8\u7ffc\U00020bb7"

static void test_wide_names(pool *p) {
    static const char16_t utf16[] = u"" OBJ("g " WIDE_NAME, "");
    static const char32_t utf32[] = U"" OBJ("g " WIDE_NAME, "");
    mesh m;
    REQUIRE(mesh_parse(p, "UTF-16", utf16, sizeof utf16 - sizeof *utf16, &m, NULL));
    CHECK(strcmp(labels_of(&m, 0), u8"<" WIDE_NAME ">") == 0);
    REQUIRE(mesh_parse(p, "UTF-32", utf32, sizeof utf32 - sizeof *utf32, &m, NULL));
    CHECK(strcmp(labels_of(&m, 0), u8"<" WIDE_NAME ">") == 0);
}

static void test_limits(pool *p) {
    char text[2048], names[1024];
    local_index found[TRIANGLE_GROUP_LIMIT];
    (void)snprintf(text, sizeof text, OBJ("g %0*d", ""), GROUP_NAME_LIMIT, 0);
    mesh m = parsed(p, text);
    CHECK(m.groups && strlen(mesh_group_name(&m, 0)) == GROUP_NAME_LIMIT);
    (void)snprintf(text, sizeof text, OBJ("g %0*d", ""), GROUP_NAME_LIMIT + 1, 0);
    check_dropped(text, "text:5: a group's name is longer than 255 bytes", 0);

    for (int i = 0, used = 0; i < TRIANGLE_GROUP_LIMIT; i++)
        used += snprintf(names + used, sizeof names - (size_t)used, " n%d", i);
    (void)snprintf(text, sizeof text, OBJ("g%s", ""), names);
    m = parsed(p, text);
    CHECK(mesh_triangle_groups(&m, 1, found) == TRIANGLE_GROUP_LIMIT);
    (void)snprintf(text, sizeof text, OBJ("g%s more", ""), names);
    check_dropped(text, "text:5: a triangle is in more than 64 groups", 0);
}

/* Each group makes a set alone, and one with each of the groups before it. */
static void test_table_limits(void) {
    SCRATCH(scratch);
    mesh m = {.owner = &scratch};
    for (int group = 0; group < GROUP_LIMIT; group++) REQUIRE(mesh_add_group(&m, group));
    CHECK_FAILS(mesh_add_group(&m, GROUP_LIMIT), ACEFMM_ERROR_LIMIT, "more than 1000000 groups");
    acefmm_status status = ACEFMM_SUCCESS;
    membership highest = 0;
    for (local_index group = 0; status == ACEFMM_SUCCESS; group++)
        for (local_index other = 0; other <= group && status == ACEFMM_SUCCESS; other++) {
            membership set = 0;
            status = membership_add(m.groups, &set, other);
            if (status == ACEFMM_SUCCESS) status = membership_add(m.groups, &set, group);
            highest = MAX(highest, set);
        }
    CHECK_FAILS(status, ACEFMM_ERROR_LIMIT, "overlap in more than 4000000 ways");
    CHECK(highest == MEMBERSHIP_LIMIT);
}

int main(void) {
    pool memory = {0};
    test_samples();
    test_texts(&memory);
    test_wide_names(&memory);
    test_limits(&memory);
    test_table_limits();
    pool_release(&memory);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
