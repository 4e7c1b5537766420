/* Processor time for near blocks, far fields and excitation, on meshes of a tenth of a wavelength. */
#include "../../integrals/bodies.h"
#include "integrals/block.h"
#include "integrals/waves.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define WAVENUMBER (2 * PI)
#define BOX 0.25

enum { DIRECTIONS = 181 };

static double seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

typedef struct box {
    int at[3];
} box;

/* The functions at most `separation` boxes from a box. */
static function_list around(function_list all, const box *boxes, box centre, int separation,
                            local_index *indices) {
    function_list found = {all.functions, indices, 0};
    for (local_index i = 0; i < all.count; i++) {
        bool near = true;
        for (int a = 0; a < 3; a++) near &= abs(boxes[i].at[a] - centre.at[a]) <= separation;
        if (near) indices[found.count++] = i;
    }
    return found;
}

static void time_near_fill(const char *name, function_list all, double tolerance) {
    SCRATCH(scratch);
    block_filler *filler = NULL;
    box *boxes = NULL;
    local_index *indices = NULL;
    REQUIRE(block_filler_create(&scratch, WAVENUMBER, tolerance, 1, &filler));
    REQUIRE(NEW(&scratch, boxes, all.count));
    REQUIRE(NEW(&scratch, indices, 2 * all.count));
    for (local_index i = 0; i < all.count; i++) {
        double centre[3];
        function_ball(&all.functions[i], centre);
        for (int a = 0; a < 3; a++) boxes[i].at[a] = (int)floor(centre[a] / BOX + 0.3);
    }
    double spent = 0, entries = 0, rows = 0;
    for (local_index i = 0; i < all.count && spent < 2; i++) {
        const function_list tests = around(all, boxes, boxes[i], 0, indices);
        if (indices[0] != i) continue;
        const function_list sources = around(all, boxes, boxes[i], 1, indices + all.count);
        float complex *block = NULL;
        REQUIRE(NEW(&scratch, block, tests.count * sources.count));
        spent -= seconds();
        block_fill(filler, 0, tests, sources, SINGLE, block, (size_t)tests.count);
        spent += seconds();
        entries += tests.count * sources.count;
        rows += tests.count;
        pool_drop(&scratch, block);
    }
    printf("%-12s near fill at %g: %.1f us and %.0f entries an unknown\n", name, tolerance,
           1e6 * spent / rows, entries / rows);
}

static void time_waves(function_list all, double tolerance) {
    SCRATCH(scratch);
    direction directions[DIRECTIONS];
    double complex *x = NULL, amplitudes[4 * DIRECTIONS];
    REQUIRE(NEW(&scratch, x, 2 * all.count));
    for (int i = 0; i < DIRECTIONS; i++) directions[i] = direction_at(i * PI / 180, 0);
    wave_request request = {WAVENUMBER, tolerance, 1, all, directions, 1};
    const double start = seconds();
    REQUIRE(waves_excite(&request, x, (size_t)all.count));
    const double excited = seconds();
    request.direction_count = DIRECTIONS;
    REQUIRE(waves_radiate(&request, x, (size_t)all.count, 2, amplitudes));
    printf("one incident direction: %.2f us an unknown; two far fields in %d directions: %.2f us\n",
           1e6 * (excited - start) / all.count, DIRECTIONS, 1e6 * (seconds() - excited) / all.count);
}

int main(int argc, char **argv) {
    SCRATCH(scratch);
    const double tolerance = argc > 1 ? strtod(argv[1], NULL) : 1e-3;
    const test_weights cfie = {(float)PI * I, 0.5F, 0};
    const mesh sphere = shape_sphere(&scratch, 2, 0.1), almond = shape_almond(&scratch, 8, 0.1);
    const mesh plate = shape_box(&scratch, 3, 3, 0.002, 0.1);
    mesh rough = shape_sphere(&scratch, 2, 0.1);
    mesh_shake(&rough, 0.02);
    time_near_fill("sphere", functions_of(&sphere, cfie), tolerance);
    time_near_fill("rough sphere", functions_of(&rough, cfie), tolerance);
    time_near_fill("almond", functions_of(&almond, cfie), tolerance);
    time_near_fill("thin plate", functions_of(&plate, cfie), tolerance);
    time_waves(functions_of(&sphere, cfie), tolerance);
    return check_exit_status();
}
