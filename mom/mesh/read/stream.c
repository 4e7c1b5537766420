#include "mesh/read/stream.h"

#include <errno.h>
#include <string.h>

static acefmm_status read_stored(const stream *in, unsigned char *bytes, size_t room, size_t *count) {
    *count = fread(bytes, 1, room, in->file);
    if (in->is_pipe) in->expansion->stored += (int64_t)*count;
    if (!ferror(in->file)) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_FILE, "%s: cannot be read: %s", in->name, strerror(errno ? errno : EIO));
}

acefmm_status stream_count_unpacked(const stream *in, int64_t bytes) {
    expansion *e = in->expansion;
    e->unpacked += bytes;
    if ((e->unpacked - FREE_EXPANSION) / EXPANSION_RATIO <= e->stored) return ACEFMM_SUCCESS;
    return FAIL(
        ACEFMM_ERROR_MESH,
        "%s: it expands to more than %d times its size, which is the limit; if it is a mesh, store it "
        "without compression",
        in->name, EXPANSION_RATIO);
}

#ifdef ACEFMM_HAS_ZLIB

#define ZLIB_CONST
#include <zlib.h>

/* Added to the bits of zlib's window, it asks for gzip's header and checksum. */
enum { GZIP_FORMAT = 16 };

bool stream_can_unpack(void) {
    return true;
}

/* zlib's memory goes with the pool, so inflateEnd is not needed. */
static void *take_memory(void *owner, unsigned count, unsigned item_bytes) {
    return pool_take(owner, count, item_bytes);
}

static void leave_memory(void *owner, void *array) {
    (void)owner;
    (void)array;
}

static acefmm_status check_zlib(const stream *in, const z_stream *z, int code) {
    if (code == Z_OK || code == Z_STREAM_END) return ACEFMM_SUCCESS;
    if (code == Z_MEM_ERROR) return ACEFMM_ERROR_MEMORY;
    return FAIL(ACEFMM_ERROR_MESH, "%s: the compressed data is damaged: %s", in->name,
                z->msg ? z->msg : "its length is wrong");
}

acefmm_status stream_begin_gzip(stream *in, pool *owner, unsigned char *buffer, size_t room, size_t count) {
    TRY(NEW(owner, in->gzip, 1));
    *in->gzip = (z_stream){.next_in = buffer,
                           .avail_in = (uInt)count,
                           .zalloc = take_memory,
                           .zfree = leave_memory,
                           .opaque = owner};
    in->packed = buffer;
    in->packed_room = room;
    return check_zlib(in, in->gzip, inflateInit2(in->gzip, GZIP_FORMAT + MAX_WBITS));
}

/* Zeros may pad the file after a member. */
static acefmm_status unpack_some(stream *in) {
    z_stream *z = in->gzip;
    for (; !in->in_member && z->avail_in > 0 && *z->next_in == 0; z->avail_in--) z->next_in++;
    if (z->avail_in == 0) return ACEFMM_SUCCESS;
    const int code = inflate(z, Z_NO_FLUSH);
    in->in_member = code != Z_STREAM_END;
    return check_zlib(in, z, in->in_member ? code : inflateReset(z));
}

acefmm_status stream_read(stream *in, unsigned char *bytes, size_t room, size_t *count) {
    z_stream *z = in->gzip;
    if (!z) return read_stored(in, bytes, room, count);
    z->next_out = bytes;
    z->avail_out = (uInt)room;
    while (z->avail_out > 0) {
        if (z->avail_in == 0) {
            size_t stored = 0;
            TRY(read_stored(in, in->packed, in->packed_room, &stored));
            if (stored == 0 && in->in_member)
                return FAIL(ACEFMM_ERROR_MESH, "%s: the compressed data is cut short", in->name);
            if (stored == 0) break;
            z->next_in = in->packed;
            z->avail_in = (uInt)stored;
        }
        TRY(unpack_some(in));
    }
    *count = room - z->avail_out;
    return stream_count_unpacked(in, (int64_t)*count);
}

acefmm_status stream_unpack_block(const stream *in, const unsigned char *packed, size_t packed_count,
                                  unsigned char *bytes, size_t count) {
    SCRATCH(scratch);
    z_stream z = {.next_in = packed,
                  .avail_in = (uInt)packed_count,
                  .avail_out = (uInt)count,
                  .zalloc = take_memory,
                  .zfree = leave_memory,
                  .opaque = &scratch};
    z.next_out = bytes;
    TRY(check_zlib(in, &z, inflateInit(&z)));
    TRY(check_zlib(in, &z, inflate(&z, Z_FINISH)));
    return check_zlib(in, &z, z.total_out == count ? Z_OK : Z_BUF_ERROR);
}

#else

bool stream_can_unpack(void) {
    return false;
}

static acefmm_status refuse(const stream *in, const char *way_out) {
    return FAIL(
        ACEFMM_ERROR_MESH,
        "%s: it is compressed, and acefmm was built without zlib; %s, or install zlib1g-dev and build again",
        in->name, way_out);
}

acefmm_status stream_read(stream *in, unsigned char *bytes, size_t room, size_t *count) {
    return read_stored(in, bytes, room, count);
}

#define UNUSED __attribute__((unused))

acefmm_status stream_begin_gzip(stream *in, UNUSED pool *owner, UNUSED unsigned char *buffer,
                                UNUSED size_t room, UNUSED size_t count) {
    return refuse(in, "unpack it with gunzip");
}

acefmm_status stream_unpack_block(const stream *in, UNUSED const unsigned char *packed,
                                  UNUSED size_t packed_count, UNUSED unsigned char *bytes,
                                  UNUSED size_t count) {
    return refuse(in, "save it without compression");
}

#endif
