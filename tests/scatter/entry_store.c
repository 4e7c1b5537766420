/* The store of an unfinished solve: the file stays short, and wherever it is cut, it holds one whole commit.
 */
#include "scatter/entry_store.h"
#include "support/check.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

enum { WORDS = 40000, ROUNDS = 40 };

static char name[] = "entry-store-XXXXXX";
static uint64_t words[WORDS];
static const journal_entry fixed = {JOURNAL_VECTORS, 0}, changing = {JOURNAL_BASIS, 0};

/* In uneven pieces, and read in one. */
static void put(entry_store *s, journal_entry entry, uint64_t seed) {
    entry_stream stream = {0};
    for (size_t i = 0; i < WORDS; i++) words[i] = seed + i;
    REQUIRE(store_begin_writing(s, entry, sizeof words, &stream));
    store_write(&stream, words, 3 * sizeof *words);
    store_write(&stream, words + 3, sizeof words - 3 * sizeof *words);
    store_end_writing(&stream);
}

static bool holds(entry_store *s, journal_entry entry, uint64_t seed) {
    entry_stream stream = store_begin_reading(s, entry, sizeof words);
    store_read(&stream, words, sizeof words);
    return store_end_reading(&stream) && words[0] == seed && words[WORDS - 1] == seed + WORDS - 1;
}

/* Each round's number follows its commit, as a solved wave would. */
static void write_rounds(entry_store *s) {
    const int counts[JOURNAL_PARTS] = {[JOURNAL_VECTORS] = 1, [JOURNAL_BASIS] = 1};
    put(s, fixed, 0);
    for (uint64_t round = 1; round <= ROUNDS; round++) {
        put(s, changing, round);
        REQUIRE(store_commit(s, counts, false));
        state_file_append(s->file, &round, sizeof round);
        CHECK(state_file_flush(s->file) == 0);
        REQUIRE(store_note_other(s, s->file->length - sizeof round, sizeof round));
        CHECK(holds(s, fixed, 0) && holds(s, changing, round));
    }
    CHECK(s->file->length < ROUNDS * sizeof words / 2);
}

/* Returns the number of the last round, and checks that none before it is missing. */
static uint64_t reopen(entry_store *s) {
    uint64_t rounds = 0;
    state_file_close(s->file);
    pool_release(&s->memory);
    *s = (entry_store){.file = s->file};
    CHECK(state_file_open(s->file, name, true) == 0);
    for (uint64_t offset = 0, bytes = 1, word = 0; bytes > 0; offset += bytes) {
        bytes = sizeof word;
        if (state_file_read(s->file, offset, &word, sizeof word) && word == rounds + 1) {
            rounds++;
            REQUIRE(store_note_other(s, offset, bytes));
        } else
            REQUIRE(store_scan(s, offset, &bytes));
    }
    return rounds;
}

int main(void) {
    static state_file file, rival;
    entry_store s = {.file = &file};
    CHECK(close(mkstemp(name)) == 0 && state_file_open(&file, name, false) == 0);
    write_rounds(&s);
    CHECK(state_file_open(&rival, name, true) == EWOULDBLOCK);
    CHECK(state_file_open(&rival, ".", false) == EINVAL);

    put(&s, changing, 0);
    CHECK(state_file_flush(&file) == 0);
    CHECK(reopen(&s) == ROUNDS && holds(&s, fixed, 0) && holds(&s, changing, ROUNDS));
    CHECK(state_file_cut(&file, s.needed_length - sizeof(uint64_t) - 1) == 0);
    CHECK(reopen(&s) == ROUNDS - 1 && holds(&s, changing, ROUNDS - 1));

    REQUIRE(store_commit(&s, (const int[JOURNAL_PARTS]){0}, true));
    CHECK(reopen(&s) == ROUNDS - 1 && file.length < sizeof words && store_bytes(&s, fixed) == 0);
    state_file_close(&file);
    pool_release(&s.memory);
    CHECK(unlink(name) == 0);
    return check_exit_status();
}
