#include "solve/patch_matrix.h"

#include "operator/near.h"
#include "solve/algebra.h"

/* Members that follow one another and lie in the same cell. */
typedef struct run {
    local_index cell;
    int first, count;
} run;

typedef struct workspace {
    double complex *integrated;
    run *runs;
    local_index *missing;
    int *places; /* of the missing columns in the patch */
} workspace;

acefmm_status patch_reader_create(pool *owner, const mom_operator *op, function_set functions,
                                  const ball *balls, const patch_set *set, patch_reader *reader) {
    const int threads = operator_team(op)->threads;
    const size_t most = set->most_members;
    *reader =
        (patch_reader){.op = op, .functions = functions, .balls = balls, .most_members = set->most_members};
    reader->work_bytes = round_up(
        most * (most * sizeof(double complex) + sizeof(run) + sizeof(local_index) + sizeof(int)), 64);
    TRY(NEW(owner, reader->work, threads * reader->work_bytes));
    return integrator_create(owner, &functions, operator_wavenumber(op), operator_near_tolerance(op), threads,
                             &reader->integrals);
}

static workspace workspace_of(const patch_reader *reader, int thread) {
    const size_t most = reader->most_members;
    workspace w = {.integrated = (void *)(reader->work + thread * reader->work_bytes)};
    w.runs = (void *)(w.integrated + most * most);
    w.missing = (void *)(w.runs + most);
    w.places = (void *)(w.missing + most);
    return w;
}

static int find_runs(const layout *l, const local_index *members, int count, run *runs) {
    int run_count = 0;
    for (int i = 0; i < count; i++) {
        const local_index c = near_cell_of(l, members[i]);
        if (run_count == 0 || runs[run_count - 1].cell != c) runs[run_count++] = (run){c, i, 0};
        runs[run_count - 1].count++;
    }
    return run_count;
}

/* A patch has edges that the body has not, and waves along it would reflect there. A resistance that rises
   through the rim absorbs them, which saves a third of the iterations on a plate. The diagonal is capacitive,
   so the resistance is j times it, whatever the scaling. Fine meshes carry no waves, and get next to none. */
static void absorb(const patch_reader *reader, const patch_set *set, const patch *at, double complex *a) {
    const double strength = 3.5, largest_phase = 0.8;
    const double complex k = operator_wavenumber(reader->op);
    for (int i = at->core; i < at->count; i++) {
        const double phase =
            MIN(fabs(creal(k)) * reader->balls[set->members[at->first + i]].radius, largest_phase);
        const double loss = strength * phase * square(phase) * square(square(set->depths[at->first + i]));
        a[i + i * at->count] *= CMPLX(1, copysign(loss, creal(k)));
    }
}

void patch_matrix(const patch_reader *reader, int thread, const patch_set *set, const patch *at,
                  double complex *a) {
    const local_index *members = set->members + at->first;
    const int count = at->count;
    const layout *l = operator_layout(reader->op);
    const workspace w = workspace_of(reader, thread);
    const run *end = w.runs + find_runs(l, members, count, w.runs);
    for (const run *target = w.runs; target < end; target++) {
        const selection rows = {&reader->functions, members + target->first, 0, target->count};
        selection missing = {&reader->functions, w.missing, 0, 0};
        for (const run *source = w.runs; source < end; source++) {
            const selection columns = {&reader->functions, members + source->first, 0, source->count};
            if (target->cell < l->owned_cells &&
                operator_near_block(reader->op, target->cell, source->cell, rows, columns,
                                    a + target->first + source->first * count, count))
                continue;
            for (int j = source->first; j < source->first + source->count; j++) {
                w.places[missing.count] = j;
                w.missing[missing.count++] = members[j];
            }
        }
        if (missing.count == 0) continue;
        integrator_fill(&reader->integrals, thread, rows, missing, DOUBLE, w.integrated);
        for (int j = 0; j < missing.count; j++)
            complex_copy(DOUBLE, rows.count, 1, a + target->first + w.places[j] * count, 0,
                         w.integrated + j * rows.count, 0);
    }
    absorb(reader, set, at, a);
}
