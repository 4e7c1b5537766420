#include "solve/patch_matrix.h"

/* At the outer edge of a rim, the resistance over the diagonal is the first number times the cube of k times
   the radius. It stops growing at the second, which is edges of a seventh of a wavelength. No fit is on
   record; to make one, minimise the iterations of "plate" and "duct" in tests/bench/rcs/hard_bodies.sh. */
static const double rim_resistance = 3.5, largest_phase = 0.8;

acefmm_status patch_reader_create(pool *owner, const matrix_entries *matrix, entry_scope scope,
                                  int most_members, patch_reader *reader) {
    ball *balls = NULL;
    reader->matrix = matrix;
    TRY(matrix->operations->open(matrix->context, owner, scope, most_members, &reader->entries));
    TRY(NEW(owner, balls, reader->entries.count));
    TRY(NEW(owner, reader->densities, reader->entries.count));
#pragma omp parallel for num_threads(matrix->team->threads) schedule(static)
    for (local_index i = 0; i < reader->entries.count; i++) {
        const unknown_description unknown = matrix->operations->describe(&reader->entries, i);
        balls[i] = unknown.ball;
        reader->densities[i] = unknown.density;
    }
    reader->balls = balls;
    return ACEFMM_SUCCESS;
}

/* A patch has edges that the body has not, and waves along it would reflect there. A resistance that rises
   through the rim absorbs them, which saves a third of the iterations on a plate. The diagonal is capacitive,
   so the resistance is j times it, whatever the scaling. Fine meshes carry no waves, and get next to none. */
static void absorb(const patch_reader *reader, const patch_set *set, const patch *at, double complex *a) {
    const double complex k = reader->matrix->k;
    for (int i = at->core; i < at->count; i++) {
        const double phase =
            MIN(fabs(creal(k)) * reader->balls[set->members[at->first + i]].radius, largest_phase);
        const double loss =
            rim_resistance * phase * square(phase) * square(square(set->depths[at->first + i]));
        a[i + i * at->count] *= CMPLX(1, copysign(loss, creal(k)));
    }
}

void patch_matrix(const patch_reader *reader, int thread, const patch_set *set, const patch *at,
                  double complex *a) {
    const unknown_list members = {set->members + at->first, 0, at->count};
    reader->matrix->operations->fill(&reader->entries, thread, members, members, DOUBLE, a, at->count);
    absorb(reader, set, at, a);
}
