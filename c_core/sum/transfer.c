/* Between the caller's arrays and the plan's rows. */
#include "base/options.h"
#include "sum/batch.h"

#include <string.h>

static double *field_array(const acefmm_sum_fields *fields, int i) {
    double *array = NULL;
    memcpy(&array, (const char *)fields + FIELDS[i].offset, sizeof array);
    return array;
}

/* A field is in use if any rank gives it. */
static acefmm_status fields_in_use(setting *s, const acefmm_sum_fields *fields, int *used) {
    global_index given[FIELD_COUNT + 2];
    for (int i = 0; i < FIELD_COUNT; i++) given[i] = field_array(fields, i) != NULL;
    const global_index shape = 2 * (global_index)fields->vectors + (fields->interleaved != 0);
    given[FIELD_COUNT] = shape;
    given[FIELD_COUNT + 1] = -shape;
    TRY(team_reduce_indices(&s->team, REDUCE_MAX, given, COUNT_OF(given)));
    if (given[FIELD_COUNT] != -given[FIELD_COUNT + 1])
        return FAIL(ACEFMM_ERROR_ARGUMENT, "ranks disagree on the number of vectors or their layout");
    bool has_input = s->all_sources == 0, has_result = s->all_results == 0;
    for (int i = 0; i < FIELD_COUNT; i++) {
        if (!given[i]) continue;
        *used |= 1 << i;
        *(FIELDS[i].is_input ? &has_input : &has_result) = true;
        if (!field_array(fields, i) && (FIELDS[i].is_input ? s->sources : s->results.count) > 0)
            return FAIL(ACEFMM_ERROR_ARGUMENT, "ranks disagree on the fields: rank %d lacks '%s'",
                        s->team.rank, FIELDS[i].name);
    }
    if (has_input && has_result) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_ARGUMENT, "the sum was given no %s: all those arrays are null",
                has_input ? "array for results" : "strengths or other input");
}

acefmm_status fields_read(setting *s, const acefmm_sum_fields *given, acefmm_sum_fields *fields, batch *b) {
    *fields = (acefmm_sum_fields)ACEFMM_SUM_FIELDS_INIT;
    TRY(sized_struct_read(given, fields, sizeof *fields, "acefmm_sum_fields"));
    if (fields->vectors < 1)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the number of vectors is %d, but must be at least 1",
                    fields->vectors);
    *b = (batch){.fields = fields};
    TRY(fields_in_use(s, fields, &b->used));
    return form_read(&s->kernels[0], b->used, &b->form);
}

/* `entry` counts among the form's inputs or outputs. */
static column column_of(const batch *b, bool of_inputs, int kernel, int vector, int entry, int part) {
    const setting *s = b->plan->setting;
    int i = 0;
    while (FIELDS[i].is_input != of_inputs ||
           entry >= FIELDS[i].first[b->form.family] + FIELDS[i].entries[b->form.family])
        i++;
    const size_t points = (size_t)(of_inputs ? s->sources : s->results.count), parts = (size_t)b->form.parts;
    const size_t entries = (size_t)FIELDS[i].entries[b->form.family], vectors = (size_t)b->fields->vectors;
    const size_t e = (size_t)(entry - FIELDS[i].first[b->form.family]), v = (size_t)b->first + vector;
    const size_t start = kernel * vectors * points * entries +
                         (b->fields->interleaved ? e * vectors + v : v * points * entries + e);
    double *array = points > 0 ? field_array(b->fields, i) : NULL;
    return (column){.start = array ? array + start * parts + part : NULL,
                    .step = entries * parts * (b->fields->interleaved ? vectors : 1),
                    .field = i,
                    .vector = vector,
                    .result = result_number(b, kernel, vector, i)};
}

size_t batch_columns(const batch *b, bool of_inputs) {
    const int kernels = of_inputs ? 1 : b->plan->setting->kernel_count;
    const int entries = of_inputs ? form_inputs(b->form) : form_outputs(b->form);
    size_t count = 0;
    for (int kernel = 0; kernel < kernels; kernel++)
        for (int vector = 0; vector < b->vectors; vector++)
            for (int i = 0; i < entries * b->form.parts; i++)
                b->plan->work.columns[count++] =
                    column_of(b, of_inputs, kernel, vector, i / b->form.parts, i % b->form.parts);
    return count;
}

/* Bit patterns order magnitudes as their values do, with infinity and NaN on top. */
static int64_t magnitude_bits(double x) {
    int64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return bits & INT64_MAX;
}

/* Fails if any of the first `points` of the columns is not finite. */
static acefmm_status name_bad_number(const batch *b, size_t width, local_index points) {
    for (const column *c = b->plan->work.columns; c < b->plan->work.columns + width; c++)
        for (local_index i = 0; i < points && c->start; i++)
            if (!isfinite(c->start[i * c->step]))
                return FAIL(
                    FIELDS[c->field].is_input ? ACEFMM_ERROR_ARGUMENT : ACEFMM_ERROR_LIMIT,
                    "'%s' is not finite (NaN or infinite) at point %d of vector %d (counting from 1) on rank "
                    "%d%s",
                    FIELDS[c->field].name, i + 1, b->first + c->vector + 1, b->plan->setting->team.rank,
                    FIELDS[c->field].is_input ? ""
                                              : ": the sum overflows, so rescale the points or strengths");
    return ACEFMM_SUCCESS;
}

static acefmm_status find_scales(batch *b, size_t width) {
    setting *s = b->plan->setting;
    const column *columns = b->plan->work.columns;
    global_index largest[MOST_VECTORS] = {0};
#pragma omp parallel for num_threads(s->team.threads) reduction(max : largest[:MOST_VECTORS])
    for (local_index first = 0; first < s->sources; first += COPY_BLOCK)
        for (const column *c = columns; c < columns + width; c++) {
            const local_index end = c->start ? MIN(first + COPY_BLOCK, s->sources) : first;
            int64_t most = largest[c->vector];
            for (local_index i = first; i < end; i++) most = MAX(most, magnitude_bits(c->start[i * c->step]));
            largest[c->vector] = most;
        }
    for (int v = 0; v < b->vectors; v++)
        if (largest[v] >= magnitude_bits(INFINITY)) return name_bad_number(b, width, s->sources);
    TRY(team_reduce_indices(&s->team, REDUCE_MAX, largest, (size_t)b->vectors));
    for (int v = 0; v < b->vectors; v++) {
        const int exponent = (int)(largest[v] >> 52) - 1023;
        b->scales[v] = ldexp(1, MAX(-1022, MIN(exponent, 1022)));
    }
    return ACEFMM_SUCCESS;
}

/* Collective. The columns have numbers for the elements `given`, and the others get zero. */
static void load_columns(const batch *b, size_t width, span given, double *rows) {
    const setting *s = b->plan->setting;
    const workspace *w = &b->plan->work;
#pragma omp parallel for num_threads(s->team.threads)
    for (local_index first = 0; first < s->elements; first += COPY_BLOCK)
        for (size_t j = 0; j < width; j++) {
            const column c = w->columns[j];
            const double factor = 1 / b->scales[c.vector];
            const local_index end = MIN(first + COPY_BLOCK, s->elements), count = c.start ? given.count : 0;
            for (local_index i = first, n = first - given.first; i < end; i++, n++)
                w->staged[i * width + j] = n >= 0 && n < count ? factor * c.start[n * c.step] : 0;
        }
    const layout *l = b->plan->layout;
    route_start(l->from_caller, w->staged, w->ordered, width * sizeof(double));
    route_finish(l->from_caller, w->ordered, width * sizeof(double));
    items_to_rows(w->ordered, width, (span){0, l->owned}, rows, b->plan->stride, s->team.threads);
}

acefmm_status batch_load(batch *b) {
    const size_t width = batch_columns(b, true);
    TRY(find_scales(b, width));
    load_columns(b, width, (span){0, b->plan->setting->sources}, b->plan->work.inputs);
    return ACEFMM_SUCCESS;
}

void batch_load_results(const batch *b) {
    load_columns(b, batch_columns(b, false), b->plan->setting->results, b->plan->work.outputs);
}

acefmm_status batch_store(const batch *b) {
    const setting *s = b->plan->setting;
    const workspace *w = &b->plan->work;
    const layout *l = b->plan->layout;
    const size_t width = batch_columns(b, false);
    rows_to_items(w->outputs, b->plan->stride, (span){0, l->owned}, w->ordered, width, s->team.threads);
    route_return(l->from_caller, w->ordered, w->staged, width * sizeof(double));
    const double *results = w->staged + s->results.first * width;
    int64_t largest = 0;
#pragma omp parallel for num_threads(s->team.threads) reduction(max : largest)
    for (local_index first = 0; first < s->results.count; first += COPY_BLOCK)
        for (size_t j = 0; j < width; j++) {
            const column c = w->columns[j];
            const double factor = b->scales[c.vector];
            const local_index end = c.start ? MIN(first + COPY_BLOCK, s->results.count) : first;
            for (local_index i = first; i < end; i++) {
                c.start[i * c.step] = factor * results[i * width + j];
                largest = MAX(largest, magnitude_bits(c.start[i * c.step]));
            }
        }
    return largest < magnitude_bits(INFINITY) ? ACEFMM_SUCCESS : name_bad_number(b, width, s->results.count);
}
