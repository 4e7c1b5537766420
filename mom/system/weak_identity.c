#include "system/weak_identity.h"

#include "mesh/index_set.h"
#include "operator/basis/rwg.h"
#include "system/fan_defect.h"

#include <string.h>

/* M loses this share of the defect. The published share is a quarter, of a defect that is about a third
   larger than that of the fans. Half would leave no identity for the roughest currents, and GMRES slows on
   the way there. Fitted with tests/bench/rcs/formulations.sh. */
static const double defect_share = 0.39;

enum { CORNERS = 4 }; /* of a function: its ends, then its tips */

typedef struct fan {
    const double *node;
    local_index count; /* of its functions; zero if it is left out */
    size_t first_member, first_value;
} fan;

struct weak_identity {
    function_list functions;
    local_index (*fans_of)[CORNERS]; /* [function]; -1 for a corner without a fan */
    fan *fans;
    local_index fan_count;
    local_index *members;
    float *defects;
    local_index *places; /* [thread][function]: its row in the block in hand, plus one */
};

static const double *corner_of(const rwg_function *f, int corner) {
    return corner < 2 ? f->ends[corner] : f->winding[corner - 2] ? f->tips[corner - 2] : NULL;
}

static double mfie_weight(const weak_identity *w, local_index function) {
    return crealf(function_at(w->functions, function)->weights[0].m);
}

static item_key key_of_node(const double node[3]) {
    item_key key;
    memcpy(&key, node, sizeof key);
    return key;
}

static item_key key_of_fan(const void *fans, local_index i) {
    return key_of_node(((const fan *)fans)[i].node);
}

/* Makes a fan at each corner of those among the first `rows` functions that test the MFIE. */
static acefmm_status open_fans(pool *owner, local_index rows, index_set *known, weak_identity *w) {
    size_t room = 0;
    TRY(GROW(owner, w->fans, room, 1));
    for (local_index i = 0; i < rows; i++)
        for (int c = 0; c < CORNERS && mfie_weight(w, i) != 0; c++) {
            local_index first = 0;
            TRY(GROW(owner, w->fans, room, (size_t)w->fan_count + 1));
            known->items = w->fans;
            w->fans[w->fan_count] = (fan){.node = corner_of(function_at(w->functions, i), c)};
            if (w->fans[w->fan_count].node) TRY(index_set_add(known, w->fan_count, &first));
            w->fan_count += w->fans[w->fan_count].node && first == w->fan_count;
        }
    return ACEFMM_SUCCESS;
}

static acefmm_status find_fans(pool *owner, local_index rows, weak_identity *w) {
    SCRATCH(scratch);
    index_set known = {.owner = &scratch, .key_of = key_of_fan};
    TRY(index_set_reserve(&known, (size_t)rows / 2));
    TRY(open_fans(owner, rows, &known, w));
    TRY(NEW(owner, w->fans_of, w->functions.count));
    for (local_index i = 0; i < w->functions.count; i++)
        for (int c = 0; c < CORNERS; c++) {
            const double *node = corner_of(function_at(w->functions, i), c);
            const local_index found = node ? index_set_find(&known, key_of_node(node)) : -1;
            w->fans_of[i][c] = found;
            if (found >= 0) w->fans[found].count++;
        }
    return ACEFMM_SUCCESS;
}

/* Each fan's defect vanishes for smooth currents by itself, so one that is too large can be left out. */
static acefmm_status list_members(pool *owner, weak_identity *w) {
    size_t members = 0, values = 0;
    for (local_index i = 0; i < w->functions.count; i++)
        for (local_index *f = w->fans_of[i]; f < w->fans_of[i] + CORNERS; f++)
            if (*f >= 0 && w->fans[*f].count > MOST_FAN_FUNCTIONS) *f = -1;
    for (fan *f = w->fans; f < w->fans + w->fan_count; f++) {
        const size_t count = f->count > MOST_FAN_FUNCTIONS ? 0 : (size_t)f->count;
        *f = (fan){f->node, 0, members, values};
        members += count;
        values += count * count;
    }
    TRY(NEW(owner, w->members, members));
    for (local_index i = 0; i < w->functions.count; i++)
        for (const local_index *f = w->fans_of[i]; f < w->fans_of[i] + CORNERS; f++)
            if (*f >= 0) w->members[w->fans[*f].first_member + (size_t)w->fans[*f].count++] = i;
    return NEW(owner, w->defects, values);
}

/* The first `rows` functions get their whole rows, provided that all which touch them are there too. */
static acefmm_status build(pool *owner, int threads, function_list functions, local_index rows,
                           weak_identity *w) {
    *w = (weak_identity){.functions = functions};
    TRY(find_fans(owner, rows, w));
    TRY(list_members(owner, w));
#pragma omp parallel for num_threads(threads)
    for (local_index i = 0; i < w->fan_count; i++) {
        const fan *f = &w->fans[i];
        fan_defect(f->node, (function_list){functions.functions, w->members + f->first_member, f->count},
                   w->defects + f->first_value);
    }
    return ACEFMM_SUCCESS;
}

/* Lists a row of the defect, which is also a column, times a factor. Functions recur in it. */
static int list_defect(const weak_identity *w, local_index function, double factor, sparse_entry *entries) {
    int count = 0;
    for (int c = 0; c < CORNERS; c++) {
        if (w->fans_of[function][c] < 0) continue;
        const fan *f = &w->fans[w->fans_of[function][c]];
        const local_index *members = w->members + f->first_member;
        const float *row = w->defects + f->first_value;
        for (const local_index *m = members; *m != function; m++) row += f->count;
        for (local_index j = 0; j < f->count; j++)
            entries[count++] = (sparse_entry){members[j], factor * row[j]};
    }
    return count;
}

static int list_row(const void *context, local_index row, sparse_entry *entries) {
    const double weight = mfie_weight(context, row);
    return weight == 0 ? 0 : list_defect(context, row, -defect_share * weight, entries);
}

acefmm_status weak_identity_fill_near(mom_operator *op) {
    SCRATCH(scratch);
    function_set by_column;
    weak_identity w;
    TRY(near_fetch_functions(operator_near(op), &scratch, &by_column));
    TRY(build(&scratch, operator_team(op)->threads, rwg_function_list(by_column), operator_layout(op)->owned,
              &w));
    return near_integrate(operator_near(op), &by_column,
                          &(sparse_rows){&w, CORNERS * MOST_FAN_FUNCTIONS, list_row});
}

acefmm_status weak_identity_create(pool *owner, int threads, function_list functions,
                                   weak_identity **created) {
    TRY(NEW(owner, *created, 1));
    TRY(build(owner, threads, functions, functions.count, *created));
    return NEW(owner, (*created)->places, (size_t)threads * (size_t)functions.count);
}

/* Blocks of a dense matrix have few columns and many rows, so it goes by columns. */
void weak_identity_add_to_block(const weak_identity *w, int thread, unknown_list rows, unknown_list columns,
                                precision stored, void *block, size_t leading) {
    local_index *places = w->places + (size_t)thread * (size_t)w->functions.count;
    sparse_entry entries[CORNERS * MOST_FAN_FUNCTIONS];
    for (local_index i = 0; i < rows.count; i++) places[unknown_at(rows, i)] = i + 1;
    for (local_index j = 0; j < columns.count; j++) {
        const int count = list_defect(w, unknown_at(columns, j), -defect_share, entries);
        for (const sparse_entry *e = entries; e < entries + count; e++) {
            if (places[e->index] == 0) continue;
            const size_t at = 2 * ((size_t)places[e->index] - 1 + (size_t)j * leading);
            real_set(stored, block, at, real_get(stored, block, at) + mfie_weight(w, e->index) * e->value);
        }
    }
    for (local_index i = 0; i < rows.count; i++) places[unknown_at(rows, i)] = 0;
}
