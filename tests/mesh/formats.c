/* Every sample is the same box, however it is saved, and one that is cut short is never taken for another. */
#include "common.h"
#include "mesh/read/stream.h"

#include <glob.h>
#include <locale.h>

typedef enum habit {
    CLEAN,
    CRLF,
    CR,
    UPPER_CASE,
    BLANK_LINES,
    TABS,
    INDENTED,
    D_EXPONENTS,
    DECIMAL_COMMAS,
    TITLE,
    HABITS
} habit;

/* Reports the sample's name on a failure. */
static void check_box(const char *path, const char *bytes, size_t size) {
    SCRATCH(scratch);
    mesh m;
    REQUIRE(mesh_parse(&scratch, path, bytes, size, &m, NULL));
    const mesh_repairs repairs = repaired(&m);
    const mesh_measures box = mesh_measure(&m);
    const bool right = repairs.closed && m.triangle_count == 2 * m.node_count - 4 &&
                       fabs(repairs.area - 22) < 1e-12 && fabs(enclosed_volume(&m) - 6) < 1e-12 &&
                       norm3(box.lower) < 1e-12 &&
                       fabs(box.upper[0] - 1) + fabs(box.upper[1] - 2) + fabs(box.upper[2] - 3) < 1e-12;
    check_that(right, "the sample is the box", path, 1);
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* What stands for the character at `c`, or null if it stays. */
static const char *replacement(habit h, const char *c, bool first) {
    if (*c == '\n')
        return h == CRLF          ? "\r\n"
               : h == CR          ? "\r"
               : h == BLANK_LINES ? " \n\n\t\n"
               : h == INDENTED    ? "\n  "
                                  : NULL;
    if (h == TABS && *c == ' ') return "\t";
    if (h == DECIMAL_COMMAS && *c == '.') return ",";
    if (h == D_EXPONENTS && !first && is_digit(c[-1]) && (*c == 'e' || *c == 'E')) return "D";
    return NULL;
}

static void retype(const char *text, habit h, char *typed) {
    if (h == TITLE) typed = stpcpy(typed, "Bo\xc3\xaete, second try\n");
    for (const char *c = text; *c; c++) {
        const char *other = replacement(h, c, c == text);
        if (other)
            typed = stpcpy(typed, other);
        else
            *typed++ = (char)(h == UPPER_CASE && *c >= 'a' && *c <= 'z' ? *c - 'a' + 'A' : *c);
    }
    *typed = '\0';
}

static void check_encodings(const char *path, const char *text) {
    static char encoded[4 * FILE_BYTES];
    check_box(path, encoded, (size_t)snprintf(encoded, sizeof encoded, "\xef\xbb\xbf%s\x1a", text));
    for (int form = 0; form < 8; form++) {
        const int unit = form & 1 ? 4 : 2, big_endian = form & 2, marked = form & 4;
        size_t size = 0;
        for (int i = marked ? -1 : 0; i < 0 || text[i]; i++)
            for (int b = 0; b < unit; b++)
                encoded[size++] = (char)((i < 0 ? 0xfeff : text[i]) >> 8 * (big_endian ? unit - 1 - b : b));
        check_box(path, encoded, size);
    }
}

static void check_habits(const char *path, const char *text) {
    static char typed[4 * FILE_BYTES];
    const bool in_columns = strstr(path, ".bdf") != NULL; /* where tabs and commas have their own meaning */
    for (habit h = CLEAN; h < HABITS; h++) {
        if (in_columns && (h == TABS || h == DECIMAL_COMMAS)) continue;
        if (strstr(path, ".inp") && h == DECIMAL_COMMAS) continue;
        if (strstr(path, "base64") && (h == UPPER_CASE || h == D_EXPONENTS)) continue;
        retype(text, h, typed);
        check_box(path, typed, strlen(typed));
    }
    check_encodings(path, text);
}

/* A cut cannot be seen between the lines of OBJ, Nastran and Abaqus, which have neither counts nor a required
   end, or between the datasets of UNV. One between the sections of Medit gets a warning. */
static void check_cuts(const char *path, const char *bytes, size_t size) {
    const bool has_counts = !strstr(path, "/obj/") && !strstr(path, ".bdf") && !strstr(path, ".inp");
    for (size_t cut = 0; cut < size; cut += 1 + size / 300) {
        SCRATCH(scratch);
        mesh m;
        mesh_origin origin;
        const acefmm_status status = mesh_parse(&scratch, "cut", bytes, cut, &m, &origin);
        if (status != ACEFMM_SUCCESS)
            CHECK_FAILS(status, ACEFMM_ERROR_MESH, "cut:");
        else if (has_counts && origin.warning_count == 0 && !memmem(bytes + cut - 14, 14, "    -1", 6))
            check_that(m.triangle_count == 12, "a cut file is refused", path, (int)cut);
    }
}

/* A lack of memory is never taken for damage. */
static void fail_each_allocation(const char *bytes, size_t size) {
    for (long failing = 1, left = 0; left == 0; failing++) {
        SCRATCH(scratch);
        mesh m;
        memory_fail_after(failing);
        const acefmm_status status = mesh_parse(&scratch, "f", bytes, size, &m, NULL);
        left = memory_fail_after(0);
        CHECK(status == (left == 0 ? ACEFMM_ERROR_MEMORY : ACEFMM_SUCCESS));
    }
}

int main(void) {
    static char bytes[FILE_BYTES];
    glob_t samples;
    (void)setlocale(LC_ALL, "");
    CHECK(glob(SAMPLES "/*/*", 0, NULL, &samples) == 0 && samples.gl_pathc >= 45);
    for (size_t i = 0; i < samples.gl_pathc; i++) {
        const char *path = samples.gl_pathv[i];
        const size_t size = load_file(path, bytes);
        if (!stream_can_unpack() && (strstr(path, ".gz") || strstr(path, "-zlib."))) continue;
        check_box(path, bytes, size);
        fail_each_allocation(bytes, size);
        if (strlen(bytes) == size) check_habits(path, bytes);
        check_cuts(path, bytes, size);
    }
    globfree(&samples);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
