/* The fuzzing harness on seeded random edits of the samples. An argument sets the edited files per sample. */
#include "mesh/common.h"
#include "mesh_file.h"

#include <glob.h>
#include <stdlib.h>

static size_t random_below(uint64_t *state, size_t bound) {
    return (size_t)(random_uniform(state) * (double)bound);
}

/* Most edits change a digit, which keeps the syntax and so reaches repair with a tangled mesh. */
static void edit(uint64_t *state, char *bytes, size_t size) {
    size_t at = random_below(state, size);
    const size_t from = random_below(state, size), kind = random_below(state, 10);
    if (kind == 0) {
        bytes[at] = (char)random_below(state, 256);
    } else if (kind == 1) {
        memmove(bytes + at, bytes + from, random_below(state, MIN(40, size - MAX(at, from))));
    } else {
        while (at + 1 < size && (bytes[at] < '0' || bytes[at] > '9')) at++;
        bytes[at] = (char)('0' + random_below(state, 10));
    }
}

int main(int argc, char **argv) {
    static char sample[FILE_BYTES], edited[FILE_BYTES];
    const long rounds = argc > 1 ? strtol(argv[1], NULL, 10) : 200;
    uint64_t state = 1;
    glob_t samples;
    CHECK(glob(SAMPLES "/*/*", 0, NULL, &samples) == 0);
    CHECK(glob(GROUPED "/*/*", GLOB_APPEND, NULL, &samples) == 0);
    for (size_t i = 0; i < samples.gl_pathc; i++) {
        const size_t size = load_file(samples.gl_pathv[i], sample);
        for (long round = 0; round < rounds; round++) {
            memcpy(edited, sample, size);
            for (long count = 0; count <= round % 8; count++) edit(&state, edited, size);
            CHECK(LLVMFuzzerTestOneInput((const uint8_t *)edited, size) == 0);
        }
    }
    globfree(&samples);
    return check_exit_status();
}
