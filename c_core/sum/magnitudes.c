#include "sum/magnitudes.h"

/* A row is summed in so many stretches whatever the number of threads, so that the sum does not depend on it.
 */
enum { STRETCHES = 64, THREADED_LENGTH = 1 << 14 };

/* Numbers within this factor of 1 can be squared and summed as they are. */
static const double safe_range = 1e140;

static void add_row(const double *row, size_t length, double scale, int threads, double *largest,
                    double *squares) {
    double most[STRETCHES], sums[STRETCHES];
#pragma omp parallel for num_threads(threads) if (length > THREADED_LENGTH)
    for (size_t n = 0; n < STRETCHES; n++) {
        double high = 0, sum = 0;
#pragma omp simd reduction(max : high) reduction(+ : sum)
        for (size_t i = n * length / STRETCHES; i < (n + 1) * length / STRETCHES; i++) {
            high = MAX(fabs(row[i]), high); /* which drops NaN, so that all ranks scale alike */
            sum += square(scale * row[i]);
        }
        most[n] = high;
        sums[n] = sum;
    }
    for (int n = 0; n < STRETCHES; n++) {
        *largest = MAX(*largest, most[n]);
        *squares += sums[n];
    }
}

static double scale_for(double largest) {
    const bool is_safe = largest == 0 || (largest < safe_range && largest > 1 / safe_range);
    return is_safe ? 1 : largest > 1 ? 1 / square(safe_range) : square(safe_range);
}

/* Scales each field as its magnitude so far asks. *rescale says whether the new one asks for another scale.
 */
static acefmm_status measure_once(const batch *b, bool *rescale) {
    const plan *p = b->plan;
    const workspace *w = &p->work;
    team *t = &p->setting->team;
    const size_t results = result_count(b);
    double *largest = w->partial_sums, *squares = largest + results;
    for (size_t i = 0; i < 2 * results; i++) w->partial_sums[i] = 0;
    for (int of_inputs = 1; of_inputs >= 0; of_inputs--)
        for (size_t j = 0, width = batch_columns(b, of_inputs); j < width; j++) {
            const size_t i = w->columns[j].result;
            if (batch_uses(b, w->columns[j].field))
                add_row((of_inputs ? w->inputs : w->outputs) + j * p->stride, (size_t)p->layout->owned,
                        scale_for(w->magnitudes[i].largest), t->threads, &largest[i], &squares[i]);
        }
    TRY(team_reduce(t, REDUCE_MAX, largest, results));
    TRY(team_reduce(t, REDUCE_SUM, squares, results));
    *rescale = false;
    for (size_t i = 0; i < results; i++) {
        const double scale = scale_for(w->magnitudes[i].largest);
        *rescale |= scale != scale_for(largest[i]);
        w->magnitudes[i] = (magnitude){largest[i], sqrt(squares[i]) / scale};
    }
    return ACEFMM_SUCCESS;
}

acefmm_status magnitudes_measure(const batch *b) {
    bool rescale = false;
    TRY(measure_once(b, &rescale));
    return rescale ? measure_once(b, &rescale) : ACEFMM_SUCCESS;
}
