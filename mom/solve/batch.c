#include "solve/batch.h"

enum { ENTRY_HEAD, ENTRY_RESIDUALS, ENTRY_NORMS, ENTRY_WEIGHTS, BATCH_ENTRIES };

typedef struct batch_head {
    int32_t is_compressed, size, done, band;
} batch_head;

static journal_entry small_entry(int number) {
    return (journal_entry){JOURNAL_BATCH, number};
}

static size_t weight_bytes(const batch *b) {
    return (size_t)b->count * GMRES_WIDEST_BLOCK * sizeof *b->weights;
}

/* The right-hand sides of a plain batch are excited again, but a second compression could differ. */
static int kept_vectors(const batch *b) {
    return b->is_compressed ? b->size : b->done;
}

acefmm_status batch_find(const solve_journal *journal, batch *found) {
    batch_head h = {0};
    TRY(journal->read(journal->context, small_entry(ENTRY_HEAD), &h, sizeof h));
    const int count = journal->saved_columns;
    if (h.done < 0 || h.band < 1 || h.size > MIN(count, GMRES_WIDEST_BLOCK) ||
        (int64_t)h.done + h.band > h.size || (!h.is_compressed && h.size != count))
        return FAIL(ACEFMM_ERROR_FILE, "the checkpoint holds an impossible solve: run without `resume`");
    *found = (batch){.journal = journal,
                     .count = count,
                     .size = h.size,
                     .done = h.done,
                     .band = h.band,
                     .is_compressed = h.is_compressed != 0,
                     .is_saved = true,
                     .has_saved_block = true,
                     .saved_done = h.done};
    return ACEFMM_SUCCESS;
}

acefmm_status batch_restore(batch *b) {
    SCRATCH(scratch);
    const solve_journal *j = b->journal;
    const size_t real_column_bytes = (size_t)b->count * sizeof(double);
    double complex *work = NULL;
    TRY(j->read(j->context, small_entry(ENTRY_RESIDUALS), b->residuals, real_column_bytes));
    if (b->is_compressed) {
        TRY(j->read(j->context, small_entry(ENTRY_NORMS), b->norms, real_column_bytes));
        TRY(j->read(j->context, small_entry(ENTRY_WEIGHTS), b->weights, weight_bytes(b)));
        TRY(subspace_grow(b->v, b->size));
        TRY(NEW(&scratch, work, b->v->rows));
    }
    for (int i = 0; i < kept_vectors(b); i++) {
        TRY(j->read_vector(j->context, (journal_entry){JOURNAL_VECTORS, i}, DOUBLE,
                           b->is_compressed ? work : b->x + i * b->rows));
        if (b->is_compressed) subspace_write(b->v, i, 1, work);
    }
    return ACEFMM_SUCCESS;
}

int batch_unsaved_vectors(const batch *b) {
    return b->is_saved ? b->done - b->saved_done : kept_vectors(b);
}

static acefmm_status save_small_arrays(const batch *b) {
    const solve_journal *j = b->journal;
    const size_t real_column_bytes = (size_t)b->count * sizeof(double);
    const batch_head head = {b->is_compressed, b->size, b->done, b->band};
    if (!b->is_saved) TRY(j->describe(j->context, b->first, b->count));
    TRY(j->write(j->context, small_entry(ENTRY_HEAD), &head, sizeof head));
    TRY(j->write(j->context, small_entry(ENTRY_RESIDUALS), b->residuals, real_column_bytes));
    if (b->is_saved || !b->is_compressed) return ACEFMM_SUCCESS;
    TRY(j->write(j->context, small_entry(ENTRY_NORMS), b->norms, real_column_bytes));
    return j->write(j->context, small_entry(ENTRY_WEIGHTS), b->weights, weight_bytes(b));
}

acefmm_status batch_save(batch *b, double complex *work, int counts[JOURNAL_PARTS]) {
    const solve_journal *j = b->journal;
    counts[JOURNAL_COLUMNS] = 1;
    counts[JOURNAL_BATCH] = b->is_compressed ? BATCH_ENTRIES : ENTRY_NORMS;
    counts[JOURNAL_VECTORS] = kept_vectors(b);
    if (b->is_saved && b->saved_done == b->done) return ACEFMM_SUCCESS;
    TRY(save_small_arrays(b));
    for (int i = b->saved_done; i < b->saved_done + batch_unsaved_vectors(b); i++) {
        if (b->is_compressed) subspace_read(b->v, i, work);
        TRY(j->write_vector(j->context, (journal_entry){JOURNAL_VECTORS, i}, DOUBLE,
                            b->is_compressed ? work : b->x + i * b->rows));
    }
    b->is_saved = true;
    b->saved_done = b->done;
    return ACEFMM_SUCCESS;
}

acefmm_status batch_end(const batch *b) {
    return b->is_saved ? b->journal->clear(b->journal->context) : ACEFMM_SUCCESS;
}
