/* The entries of a solve's journal (solve/journal.h), as records of the state file. Rank 0 alone uses it.

   A record is a head, its contents and their checksum. An entry is never overwritten: a new record is
   appended, and a commit appends an index of the records that count. So a file that is cut off anywhere still
   holds the state of its last whole index. Records that no longer count go when the file is rewritten. */
#ifndef SCATTER_ENTRY_STORE_H
#define SCATTER_ENTRY_STORE_H

#include "base/pool.h"
#include "scatter/state_file.h"
#include "solve/journal.h"

typedef struct record_place {
    uint64_t offset, bytes, checksum; /* of the contents */
} record_place;

typedef struct file_stretch {
    uint64_t offset, bytes;
} file_stretch;

/* A zeroed one is empty, but for `file`. */
typedef struct entry_store {
    state_file *file;
    pool memory;
    struct {
        record_place *places;
        size_t count, capacity;
    } parts[JOURNAL_PARTS];
    bool has_commit;        /* that covers anything */
    uint64_t needed_length; /* of the file: up to the last index, or the last of the others */

    /* Where the file holds other things than the store's records. */
    file_stretch *others;
    size_t other_count, other_capacity;
} entry_store;

/* Says that these bytes, which follow all that the store knows of, must outlive a rewriting. */
acefmm_status store_note_other(entry_store *s, uint64_t offset, uint64_t bytes);

/* Reads the record at `offset` of a file that is being opened. Sets `*bytes` to its length, or to zero unless
   it is a whole and sound record of the store. */
acefmm_status store_scan(entry_store *s, uint64_t offset, uint64_t *bytes);

/* One entry on its way to or from the file, in pieces that are whole words of 8 bytes. */
typedef struct entry_stream {
    entry_store *store;
    record_place *place;
    uint64_t done, checksum;
    bool has_failed;
} entry_stream;

/* A failure to write shows in the file's next flush. */
acefmm_status store_begin_writing(entry_store *s, journal_entry entry, size_t bytes, entry_stream *stream);
void store_write(entry_stream *stream, const void *data, size_t bytes);
void store_end_writing(entry_stream *stream);

/* Zero if there is no such entry. */
size_t store_bytes(const entry_store *s, journal_entry entry);

/* The end says whether there was such an entry, of that length and undamaged. */
entry_stream store_begin_reading(entry_store *s, journal_entry entry, size_t bytes);
void store_read(entry_stream *stream, void *data, size_t bytes);
bool store_end_reading(const entry_stream *stream);

/* As in solve/journal.h. Rewrites the file if most of it no longer counts, or if the caller `needs_room`. */
acefmm_status store_commit(entry_store *s, const int counts[JOURNAL_PARTS], bool needs_room);

#endif
