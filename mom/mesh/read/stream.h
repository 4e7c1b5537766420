/* The bytes of a file, unpacked if it is compressed. Only stream.c knows zlib, which a build may lack. */
#ifndef MESH_READ_STREAM_H
#define MESH_READ_STREAM_H

#include "base/numbers.h"
#include "base/pool.h"

#include <stdio.h>

/* A small compressed file could otherwise hold the reader for long and fill the memory. The files of one mesh
   may expand to EXPANSION_RATIO times their size, and FREE_EXPANSION bytes more. Both are chosen: meshes
   shrink 2 to 15 times (compare them with `gzip -l`), and zlib can reach 1,032 times. */
enum { EXPANSION_RATIO = 200, FREE_EXPANSION = 16 << 20 };

/* Over a file and those that it includes. */
typedef struct expansion {
    int64_t stored, unpacked; /* bytes */
} expansion;

/* Set the first four fields and zero the rest. */
typedef struct stream {
    const char *name;
    FILE *file;
    expansion *expansion;
    bool is_pipe; /* so its bytes count as stored only once they are read */

    struct z_stream_s *gzip; /* null unless it is being unpacked */
    unsigned char *packed;
    size_t packed_room;
    bool in_member; /* a gzip file is any number of members, one after another */
} stream;

bool stream_can_unpack(void);

/* Gives fewer bytes than `room` only at the end. */
acefmm_status stream_read(stream *in, unsigned char *bytes, size_t room, size_t *count);

/* From now on the file is unpacked, from its start. The `count` bytes read so far are in `buffer`, which is
   used for the rest too. */
acefmm_status stream_begin_gzip(stream *in, pool *owner, unsigned char *buffer, size_t room, size_t count);

/* Counts bytes that are about to be unpacked, and refuses them if they pass the limit. */
acefmm_status stream_count_unpacked(const stream *in, int64_t bytes);

/* Unpacks a block in zlib's format from within the file, which must give exactly `count` bytes. */
acefmm_status stream_unpack_block(const stream *in, const unsigned char *packed, size_t packed_count,
                                  unsigned char *bytes, size_t count);

#endif
