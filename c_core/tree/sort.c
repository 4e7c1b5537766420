/* Radix sort of curve elements, from the highest bits in which their keys differ. */
#include "tree/curve.h"

#include <string.h>

/* A pass sorts three levels of the tree, and its counts stay in the first cache. Few elements take fewer
   steps by insertion than a pass has buckets. */
enum { RADIX_BITS = 9, BUCKETS = 1 << RADIX_BITS, FEW = 48 };

static void insertion_sort(curve_element *elements, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const curve_element moved = elements[i];
        size_t j = i;
        for (; j > 0 && elements[j - 1].key > moved.key; j--) elements[j] = elements[j - 1];
        elements[j] = moved;
    }
}

static size_t bucket_of(const curve_element *element, int shift) {
    return (size_t)(element->key >> shift) & (BUCKETS - 1);
}

void curve_sort(curve_element *elements, curve_element *spare, size_t count) {
    if (count <= FEW) {
        insertion_sort(elements, count);
        return;
    }
    morton differences = 0;
    for (size_t i = 1; i < count; i++) differences |= elements[i].key ^ elements[0].key;
    if (differences == 0) return;
    const int shift = MAX(0, morton_top_bit(differences) + 1 - RADIX_BITS);
    size_t next[BUCKETS + 1] = {0};
    for (size_t i = 0; i < count; i++) next[bucket_of(&elements[i], shift) + 1]++;
    for (size_t b = 0; b < BUCKETS; b++) next[b + 1] += next[b];
    for (size_t i = 0; i < count; i++) spare[next[bucket_of(&elements[i], shift)]++] = elements[i];
    memcpy(elements, spare, count * sizeof *elements);
    for (size_t b = 0, first = 0; b < BUCKETS; first = next[b++])
        if (next[b] - first > 1) curve_sort(elements + first, spare, next[b] - first);
}
