#include "scatter/run_memory.h"

#include "scatter/far_field.h"
#include "solve/sweep.h"

/* A rank may take this many shares of its node's memory, since others may need less than theirs. Chosen. */
enum { MOST_SHARES = 2 };

/* Of a function, while currents_observe sends both its halves to their triangles: 28 bytes, a rank's number,
   and two copies on the way. */
static const double sent_current_bytes = 2 * (28 + 4 + 2 * 28);

static double result_bytes(const scatter_request *r) {
    return (double)request_solves(r) * (double)request_directions(r) * sizeof(scattering_matrix);
}

/* The pages of the results take memory only once they are written, so those of one solve come after it. */
static bool has_one_solve(const scatter_request *r) {
    return request_solves(r) == 1;
}

double run_memory_kept(const scatter_run *run, bool is_first_rank) {
    const scatter_request *r = &run->request;
    const double currents = (double)r->problem.kept_currents * request_columns(r) *
                            run->body.facts.triangles * sizeof(float complex[3]) / run->team.size;
    return (double)pool_bytes(&run->memory) + currents +
           (is_first_rank && !has_one_solve(r) ? result_bytes(r) : 0);
}

/* Every rank holds the far fields of a chunk in all directions. */
double run_memory_observing(const scatter_run *run, bool is_first_rank, local_index rows) {
    const scatter_request *r = &run->request;
    const int columns = MIN(SWEEP_CHUNK, request_waves(r) * request_columns(r));
    const double chunk = request_waves(r) > 1 ? (double)rows * columns * sizeof(double complex) : 0;
    const double fields = (double)request_directions(r) * columns * sizeof(double complex[2]);
    const double radiating = r->problem.monostatic ? 0 : far_field_bytes(&r->observed, rows, columns);
    const double results = is_first_rank && has_one_solve(r) ? result_bytes(r) : 0;
    const double currents = r->problem.kept_currents > 0 ? rows * sent_current_bytes : 0;
    return chunk + fmax(fields + fmax(radiating, results), results + currents);
}

double run_memory_ceiling(const scatter_run *run) {
    return MIN(MOST_SHARES, run->team.ranks_on_node) * run->machine.memory;
}
