/* Any file may be compressed by gzip, damage is noticed, and a small file cannot expand without bound.
   Without zlib, only the refusal is tested. */
#include "common.h"
#include "mesh/read/stream.h"

#ifndef ACEFMM_HAS_ZLIB

int main(void) {
    SCRATCH(scratch);
    mesh m;
    CHECK_FAILS(mesh_read(&scratch, SAMPLES "/gzip/box.obj.gz", &m, NULL), ACEFMM_ERROR_MESH, "without zlib");
    CHECK_FAILS(mesh_read(&scratch, SAMPLES "/vtu/appended-raw-zlib.vtu", &m, NULL), ACEFMM_ERROR_MESH,
                "without zlib");
    return check_exit_status() == 0 ? EXIT_SKIPPED : check_exit_status();
}

#else

#include <glob.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

enum { MEGABYTE = 1 << 20, PATH_BYTES = 64 };

static char folder[] = "compressed-XXXXXX", path[PATH_BYTES], part[PATH_BYTES];

/* Writes the bytes so many times, in mode "w", or appends them as another member, in mode "a". */
static void save(const char *name, const char *mode, const void *bytes, size_t size, int times) {
    gzFile file = gzopen(name, mode);
    for (int i = 0; i < times; i++) CHECK(gzwrite(file, bytes, (unsigned)size) == (int)size);
    CHECK(gzclose(file) == Z_OK);
}

static acefmm_status read_counting(local_index triangles) {
    SCRATCH(scratch);
    mesh m;
    TRY(mesh_read(&scratch, path, &m, NULL));
    CHECK(m.triangle_count == triangles);
    return ACEFMM_SUCCESS;
}

static void test_samples(void) {
    static char bytes[FILE_BYTES];
    glob_t samples;
    CHECK(glob(SAMPLES "/*/*[!z]", 0, NULL, &samples) == 0);
    for (size_t i = 0; i < samples.gl_pathc; i++) {
        SCRATCH(scratch);
        mesh plain, packed;
        save(path, "w", bytes, load_file(samples.gl_pathv[i], bytes), 1);
        REQUIRE(mesh_read(&scratch, samples.gl_pathv[i], &plain, NULL));
        REQUIRE(mesh_read(&scratch, path, &packed, NULL));
        CHECK(packed.triangle_count == plain.triangle_count &&
              memcmp(packed.triangles, plain.triangles,
                     3 * sizeof(local_index) * (size_t)plain.triangle_count) == 0);
    }
    globfree(&samples);
}

/* The size of a long file is not known, and a reader may stop before the checksum. */
static void test_long_stl(void) {
    enum { HEADER = 84, FACETS = 600, TIMES = 2000 };
    static char bytes[FILE_BYTES];
    load_file(SAMPLES "/stl/binary.stl", bytes);
    for (int32_t stated = 0; stated <= 12 * TIMES; stated += 6 * TIMES) {
        for (int i = 0; i < 4; i++) bytes[HEADER - 4 + i] = (char)(stated >> 8 * i);
        save(path, "w", bytes, HEADER, 1);
        save(path, "a", bytes + HEADER, FACETS, TIMES);
        if (stated == 6 * TIMES)
            CHECK_FAILS(read_counting(0), ACEFMM_ERROR_MESH, "but holds more");
        else
            REQUIRE(read_counting(12 * TIMES));
    }
    save(path, "a", (char[FACETS]){0}, FACETS, TIMES);
    REQUIRE(read_counting(12 * TIMES));
    FILE *file = fopen(path, "r+b");
    CHECK(file && fseek(file, -8, SEEK_END) == 0 && fputs("sum", file) >= 0);
    if (file) CHECK(fclose(file) == 0);
    CHECK_FAILS(read_counting(0), ACEFMM_ERROR_MESH, "the compressed data is damaged");
    CHECK(truncate(path, 3000) == 0);
    CHECK_FAILS(read_counting(0), ACEFMM_ERROR_MESH, "the compressed data is cut short");
}

/* The limit holds for all the files of a mesh together. */
static void test_includes_and_limit(void) {
    static char comment[MEGABYTE];
    const char deck[] = "*NODE, INPUT=part\n*ELEMENT, TYPE=S3\n1, 1, 2, 3\n",
               again[] = "*INCLUDE, INPUT=part.gz\n";
    const char nodes[] = "1, 0., 0.\n2, 1., 0.\n3, 0., 1.\n";
    memset(comment, '*', sizeof comment - 1);
    comment[sizeof comment - 1] = '\n';
    save(part, "w", nodes, strlen(nodes), 1);
    save(part, "a", comment, sizeof comment, FREE_EXPANSION / MEGABYTE - 1);
    save(path, "w", deck, strlen(deck), 1);
    REQUIRE(read_counting(1));
    save(part, "w", comment, sizeof comment, FREE_EXPANSION / MEGABYTE - 1);
    save(path, "w", again, strlen(again), 2);
    CHECK_FAILS(read_counting(0), ACEFMM_ERROR_MESH, "part.gz: it expands to more than 200 times its size");
}

/* One block that is said to unpack to 2 GB takes no memory. */
static void test_vtu_limit(void) {
    SCRATCH(scratch);
    static const char text[] = "<VTKFile type='PolyData' compressor='vtkZLibDataCompressor'><Piece><Points>"
                               "<DataArray type='Float32' format='appended' offset='0'/></Points></Piece>\n"
                               "<AppendedData encoding='raw'>_\1\0\0\0\0\0\0\x7f\0\0\0\0\1\0\0\0x";
    mesh m;
    CHECK_FAILS(mesh_parse(&scratch, "f", text, sizeof text, &m, NULL), ACEFMM_ERROR_MESH,
                "f: it expands to more than");
}

int main(void) {
    CHECK(mkdtemp(folder) != NULL);
    (void)snprintf(path, sizeof path, "%s/mesh", folder);
    (void)snprintf(part, sizeof part, "%s/part.gz", folder);
    test_samples();
    test_long_stl();
    test_includes_and_limit();
    test_vtu_limit();
    CHECK(unlink(path) == 0 && unlink(part) == 0 && rmdir(folder) == 0);
    CHECK_BELOW((double)memory_peak(), 10e6);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}

#endif
