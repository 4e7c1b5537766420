/* The groups of triangles as text, for comparing. */
#ifndef MESH_TESTS_LABELS_H
#define MESH_TESTS_LABELS_H

#include "common.h"
#include "mesh/groups.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LABEL_BYTES = GROUP_NAME_LIMIT + 32, LABELS_BYTES = 4096 };

static inline int compare_labels(const void *a, const void *b) {
    return strcmp(a, b);
}

/* In sorted order, such as "<=5><lid=7>[core=3]": square brackets are for volumes. Lasts until the next call.
 */
static inline const char *labels_of(const mesh *m, local_index triangle) {
    static char text[LABELS_BYTES];
    char labels[TRIANGLE_GROUP_LIMIT][LABEL_BYTES];
    local_index found[TRIANGLE_GROUP_LIMIT];
    const int count = mesh_triangle_groups(m, triangle, found);
    for (int i = 0; i < count; i++) {
        const mesh_group group = m->groups->list[found[i]];
        const char *brackets = group.is_volume ? "[]" : "<>";
        char number[24] = "";
        if (group.number != NO_GROUP_NUMBER) (void)snprintf(number, sizeof number, "=%" PRId64, group.number);
        (void)snprintf(labels[i], LABEL_BYTES, "%c%s%s%c", brackets[0], mesh_group_name(m, found[i]), number,
                       brackets[1]);
    }
    qsort(labels, (size_t)count, LABEL_BYTES, compare_labels);
    char *end = text;
    *end = '\0';
    for (int i = 0; i < count && end + LABEL_BYTES < text + LABELS_BYTES; i++) end = stpcpy(end, labels[i]);
    return text;
}

/* The labels that a triangle with this centroid should have. */
typedef const char *label_rule(const double centre[3], const void *context);

/* Reports the first triangle that breaks the rule, with what it has. */
static inline void check_labels(const mesh *m, label_rule *rule, const void *context, const char *name) {
    check_that(!m->groups_fault, m->groups_fault ? m->groups_fault : "no fault", name, 0);
    for (local_index t = 0; t < m->triangle_count; t++) {
        double centre[3];
        for (int a = 0; a < 3; a++)
            centre[a] = (mesh_corner(m, t, 0)[a] + mesh_corner(m, t, 1)[a] + mesh_corner(m, t, 2)[a]) / 3;
        if (strcmp(labels_of(m, t), rule(centre, context)) == 0) continue;
        check_that(false, labels_of(m, t), name, t);
        return;
    }
}

#endif
