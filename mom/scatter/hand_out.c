#include "scatter/hand_out.h"

#include <string.h>

/* A rank that wants no copy must still take part in the broadcast, and needs room for one piece of it. A
   megabyte is small beside any operator, and long enough for a message's latency not to count. */
enum { PIECE_BYTES = 1 << 20 };

acefmm_status hand_out(team *t, int root, const void *source, void *copy, size_t bytes) {
    SCRATCH(scratch);
    const bool is_root = t->rank == root;
    global_index is_wanted = !is_root && copy;
    if (is_root && copy && copy != source) memcpy(copy, source, bytes);
    TRY(team_reduce_indices(t, REDUCE_MAX, &is_wanted, 1));
    if (!is_wanted) return ACEFMM_SUCCESS;
    char *whole = is_root ? (char *)source : copy, *piece = NULL;
    if (!whole) TRY(NEW(&scratch, piece, MIN(bytes, PIECE_BYTES)));
    for (size_t done = 0; done < bytes; done += PIECE_BYTES)
        TRY(team_broadcast(t, root, whole ? whole + done : piece, MIN(bytes - done, PIECE_BYTES)));
    return ACEFMM_SUCCESS;
}
