#include "scatter/entry_store.h"

#include <string.h>

/* A record of a solved wave begins with the solve's number, which is never as large as these. */
static const uint64_t entry_mark = UINT64_C(1) << 63, index_mark = (UINT64_C(1) << 63) + 1;

typedef struct record_head {
    uint64_t mark, bytes;
} record_head;

enum { WORD_BYTES = sizeof(uint64_t), FRAME_BYTES = sizeof(record_head) + WORD_BYTES };

/* The file is rewritten once it is so many times as long as what counts, and longer by so many bytes. Copying
   then adds at most a quarter to the writing, and a short run never copies. Chosen, not fitted. */
static const double most_growth = 5, least_waste = 8e6;

/* The contents of an index. */
typedef struct entry_index {
    uint64_t counts[JOURNAL_PARTS];
    record_place places[];
} entry_index;

/* Of words that lie `offset` bytes into a record. The record's checksum is the sum over its pieces, so it
   does not depend on how the ranks divide a vector. */
static uint64_t checksum_of(uint64_t offset, const void *data, size_t bytes) {
    const uint64_t golden_ratio = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t sum = 0, salt = (offset / WORD_BYTES + 1) * golden_ratio;
    for (size_t done = 0; done < bytes; done += WORD_BYTES, salt += golden_ratio) {
        uint64_t word = 0;
        memcpy(&word, (const char *)data + done, sizeof word);
        sum += hash64(word + salt);
    }
    return sum;
}

acefmm_status store_note_other(entry_store *s, uint64_t offset, uint64_t bytes) {
    file_stretch *last = s->other_count > 0 ? &s->others[s->other_count - 1] : NULL;
    if (last && last->offset + last->bytes == offset)
        last->bytes += bytes;
    else {
        TRY(GROW(&s->memory, s->others, s->other_capacity, s->other_count + 1));
        s->others[s->other_count++] = (file_stretch){offset, bytes};
    }
    s->needed_length = offset + bytes;
    return ACEFMM_SUCCESS;
}

/* ---- Entries ---- */

static record_place *place_of(const entry_store *s, journal_entry entry) {
    return (size_t)entry.number < s->parts[entry.part].count ? &s->parts[entry.part].places[entry.number]
                                                             : NULL;
}

size_t store_bytes(const entry_store *s, journal_entry entry) {
    const record_place *place = place_of(s, entry);
    return place ? place->bytes : 0;
}

acefmm_status store_begin_writing(entry_store *s, journal_entry entry, size_t bytes, entry_stream *stream) {
    const size_t count = MAX(s->parts[entry.part].count, (size_t)entry.number + 1);
    TRY(GROW(&s->memory, s->parts[entry.part].places, s->parts[entry.part].capacity, count));
    s->parts[entry.part].count = count;
    state_file_append(s->file, &(record_head){entry_mark, bytes}, sizeof(record_head));
    *stream = (entry_stream){.store = s, .place = &s->parts[entry.part].places[entry.number]};
    *stream->place = (record_place){s->file->length, bytes, 0};
    return ACEFMM_SUCCESS;
}

void store_write(entry_stream *stream, const void *data, size_t bytes) {
    stream->checksum += checksum_of(stream->done, data, bytes);
    stream->done += bytes;
    state_file_append(stream->store->file, data, bytes);
}

void store_end_writing(entry_stream *stream) {
    stream->place->checksum = stream->checksum;
    state_file_append(stream->store->file, &stream->checksum, WORD_BYTES);
}

entry_stream store_begin_reading(entry_store *s, journal_entry entry, size_t bytes) {
    record_place *place = place_of(s, entry);
    return (entry_stream){.store = s, .place = place, .has_failed = !place || place->bytes != bytes};
}

void store_read(entry_stream *stream, void *data, size_t bytes) {
    stream->has_failed =
        stream->has_failed ||
        !state_file_read(stream->store->file, stream->place->offset + stream->done, data, bytes);
    if (!stream->has_failed) stream->checksum += checksum_of(stream->done, data, bytes);
    stream->done += bytes;
}

bool store_end_reading(const entry_stream *stream) {
    return !stream->has_failed && stream->checksum == stream->place->checksum;
}

/* ---- Indices ---- */

static size_t index_entries(const entry_index *index) {
    size_t entries = 0;
    for (int p = 0; p < JOURNAL_PARTS; p++) entries += MIN(index->counts[p], INT32_MAX);
    return entries;
}

static size_t index_bytes(size_t entries) {
    return sizeof(entry_index) + entries * sizeof(record_place);
}

static void index_append(state_file *f, const entry_index *index) {
    const record_head head = {index_mark, index_bytes(index_entries(index))};
    const uint64_t checksum = checksum_of(0, index, head.bytes);
    state_file_append(f, &head, sizeof head);
    state_file_append(f, index, head.bytes);
    state_file_append(f, &checksum, sizeof checksum);
}

/* The index ends at the `length` of the file. */
static acefmm_status index_adopt(entry_store *s, const entry_index *index, uint64_t length) {
    const record_place *next = index->places;
    for (int p = 0; p < JOURNAL_PARTS; p++) {
        TRY(GROW(&s->memory, s->parts[p].places, s->parts[p].capacity, index->counts[p]));
        s->parts[p].count = index->counts[p];
        for (size_t i = 0; i < index->counts[p]; i++) s->parts[p].places[i] = *next++;
    }
    s->has_commit = next > index->places;
    s->needed_length = length;
    return ACEFMM_SUCCESS;
}

static bool is_sound(entry_store *s, record_place *place) {
    char piece[STATE_BUFFER_BYTES];
    entry_stream stream = {.store = s, .place = place};
    stream.has_failed = !state_file_read(s->file, place->offset + place->bytes, &place->checksum, WORD_BYTES);
    while (stream.done < place->bytes && !stream.has_failed)
        store_read(&stream, piece, MIN(sizeof piece, place->bytes - stream.done));
    return store_end_reading(&stream);
}

acefmm_status store_scan(entry_store *s, uint64_t offset, uint64_t *bytes) {
    SCRATCH(scratch);
    record_head head = {0};
    *bytes = 0;
    if (!state_file_read(s->file, offset, &head, sizeof head) ||
        (head.mark != entry_mark && head.mark != index_mark) || head.bytes % WORD_BYTES != 0 ||
        head.bytes > s->file->length)
        return ACEFMM_SUCCESS;
    record_place place = {offset + sizeof head, head.bytes, 0};
    if (!is_sound(s, &place)) return ACEFMM_SUCCESS;
    if (head.mark == index_mark) {
        entry_index *index = NULL;
        TRY(NEW_BYTES(&scratch, index, MAX(head.bytes, sizeof *index), 1));
        if (!state_file_read(s->file, place.offset, index, head.bytes) ||
            index_bytes(index_entries(index)) != head.bytes)
            return ACEFMM_SUCCESS;
        TRY(index_adopt(s, index, offset + head.bytes + FRAME_BYTES));
    }
    *bytes = head.bytes + FRAME_BYTES;
    return ACEFMM_SUCCESS;
}

static uint64_t other_bytes(const entry_store *s) {
    uint64_t bytes = 0;
    for (size_t i = 0; i < s->other_count; i++) bytes += s->others[i].bytes;
    return bytes;
}

/* If this fails, the old file serves on. */
static acefmm_status rewrite(entry_store *s, entry_index *index) {
    state_file next;
    state_file_begin_successor(s->file, &next);
    for (size_t i = 0; i < s->other_count; i++)
        state_file_copy(&next, s->file, s->others[i].offset, s->others[i].bytes);
    for (record_place *p = index->places, *end = p + index_entries(index); p < end; p++) {
        const uint64_t moved = next.length + sizeof(record_head);
        state_file_copy(&next, s->file, p->offset - sizeof(record_head), p->bytes + FRAME_BYTES);
        p->offset = moved;
    }
    index_append(&next, index);
    if (state_file_succeed(s->file, &next) != 0) return ACEFMM_SUCCESS;
    const uint64_t others = other_bytes(s);
    s->other_count = 0;
    TRY(store_note_other(s, 0, others));
    return index_adopt(s, index, s->file->length);
}

acefmm_status store_commit(entry_store *s, const int counts[JOURNAL_PARTS], bool needs_room) {
    SCRATCH(scratch);
    entry_index *index = NULL;
    size_t entries = 0;
    double counting = (double)other_bytes(s);
    for (int p = 0; p < JOURNAL_PARTS; p++) entries += (size_t)counts[p];
    TRY(NEW_BYTES(&scratch, index, index_bytes(entries), 1));
    record_place *next = index->places;
    for (int p = 0; p < JOURNAL_PARTS; p++) {
        index->counts[p] = MIN((size_t)counts[p], s->parts[p].count);
        for (size_t i = 0; i < index->counts[p]; i++, next++) {
            *next = s->parts[p].places[i];
            counting += (double)(next->bytes + FRAME_BYTES);
        }
    }
    if (needs_room) return rewrite(s, index);
    if (entries > 0 || s->has_commit) {
        index_append(s->file, index);
        if (state_file_flush(s->file) != 0) return ACEFMM_SUCCESS;
        TRY(index_adopt(s, index, s->file->length));
    }
    return (double)s->file->length > most_growth * counting + least_waste ? rewrite(s, index)
                                                                          : ACEFMM_SUCCESS;
}
