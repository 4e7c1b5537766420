/* A binary array of a VTK XML file. It is its count of bytes and then those. A compressed one is the count of
   its blocks, their unpacked size, that of the last if it is shorter, the packed size of each, and then the
   blocks. */
#include "mesh/read/vtk.h"

/* Of a block, packed or not; zlib counts in 32 bits. */
#define BLOCK_LIMIT INT32_MAX

typedef struct decoder {
    source *s;
    vtk_encoding encoding;
    int64_t position;
    uint32_t bits; /* from base64, of which the lowest `bit_count` are unused */
    int bit_count;
} decoder;

typedef struct byte_list {
    unsigned char *bytes;
    size_t count, room;
} byte_list;

static int base64_digit(int64_t c) {
    if (c >= 'A' && c <= 'Z') return (int)c - 'A';
    if (c >= 'a' && c <= 'z') return (int)c - 'a' + 26;
    if (c >= '0' && c <= '9') return (int)c - '0' + 52;
    return c == '+' ? 62 : c == '/' ? 63 : -1;
}

/* Writers encode the header with the data or apart from it, so padding may come in the middle. */
static acefmm_status next_byte(decoder *d, unsigned char *byte) {
    while (d->bit_count < 8) {
        const int64_t c = source_next_character(d->s);
        const int digit = base64_digit(c);
        d->position++;
        if (c == END_OF_FILE) return source_ends_early(d->s, "the rest of an array");
        if (d->encoding.raw || digit >= 0) {
            const int width = d->encoding.raw ? 8 : 6;
            d->bits = d->bits << width | (uint32_t)(d->encoding.raw ? c : digit);
            d->bit_count += width;
        } else if (c == '=') {
            d->bit_count = 0;
        } else if (c > ' ') {
            return DAMAGE(d->s, "the base64 of an array is damaged, or shorter than its header says");
        }
    }
    d->bit_count -= 8;
    *byte = (unsigned char)(d->bits >> d->bit_count);
    return ACEFMM_SUCCESS;
}

static acefmm_status read_size(decoder *d, int64_t limit, int64_t *size) {
    unsigned char bytes[sizeof(int64_t)] = {0};
    for (size_t i = 0; i < value_bytes(d->encoding.header_type); i++) TRY(next_byte(d, &bytes[i]));
    const double value = value_decode(bytes, d->encoding.header_type, d->encoding.big_endian);
    if (value < 0 || value > (double)limit)
        return DAMAGE(d->s, "the header of an array gives the size %.0f, which is too large", fabs(value));
    *size = (int64_t)value;
    return ACEFMM_SUCCESS;
}

static acefmm_status read_bytes(decoder *d, int64_t count, pool *owner, byte_list *list) {
    TRY(value_check_count(d->s, "bytes", count));
    for (list->count = 0; list->count < (size_t)count; list->count++) {
        if (list->count == list->room) TRY(GROW(owner, list->bytes, list->room, list->count + 1));
        TRY(next_byte(d, &list->bytes[list->count]));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status unpack_blocks(decoder *d, pool *owner, byte_list *data) {
    int64_t blocks = 0, block_bytes = 0, last_bytes = 0, *sizes = NULL;
    size_t size_room = 0;
    byte_list packed = {0};
    TRY(read_size(d, BLOCK_LIMIT, &blocks));
    TRY(read_size(d, BLOCK_LIMIT, &block_bytes));
    TRY(read_size(d, BLOCK_LIMIT, &last_bytes));
    for (int64_t i = 0; i < blocks; i++) {
        TRY(GROW(owner, sizes, size_room, i + 1));
        TRY(read_size(d, BLOCK_LIMIT, &sizes[i]));
    }
    for (int64_t i = 0; i < blocks; i++) {
        const size_t count = (size_t)(i + 1 == blocks && last_bytes > 0 ? last_bytes : block_bytes);
        TRY(read_bytes(d, sizes[i], owner, &packed));
        TRY(stream_count_unpacked(d->s->input, (int64_t)count));
        TRY(GROW(owner, data->bytes, data->room, data->count + count));
        TRY(stream_unpack_block(d->s->input, packed.bytes, packed.count, data->bytes + data->count, count));
        data->count += count;
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_data(decoder *d, pool *owner, byte_list *data) {
    int64_t count = 0;
    if (d->encoding.compressed) return unpack_blocks(d, owner, data);
    TRY(read_size(d, INT64_MAX / 2, &count));
    return read_bytes(d, count, owner, data);
}

acefmm_status vtk_decode_array(source *s, vtk_encoding encoding, value_type type, pool *owner,
                               number_list *list, int64_t *position) {
    SCRATCH(scratch);
    decoder d = {.s = s, .encoding = encoding};
    byte_list data = {0};
    const acefmm_status status = read_data(&d, &scratch, &data);
    *position += d.position;
    TRY(status);
    const size_t width = value_bytes(type), count = data.count / width;
    TRY(GROW(owner, list->values, list->room, count));
    for (list->count = 0; list->count < count; list->count++)
        list->values[list->count] = value_decode(data.bytes + list->count * width, type, encoding.big_endian);
    return ACEFMM_SUCCESS;
}
