#include "rcs/wording.h"

#include <string.h>

/* A phrase stands before any shorter one that it contains. */
static const char *const replacements[][2] = {
    {"`frequencies` are in Hz", "--freq has its unit, as in 3.5GHz"},
    {"`frequencies`", "--freq"},
    {"`check_only`", "--check"},
    {"`unit`", "--unit"},
    {"`max_edge`", "--max-edge"},
    {"`remesh`", "--remesh"},
    {"`no_join`", "--no-join"},
    {"`formulation`", "--formulation"},
    {"`solver`", "--solver"},
    {"`tolerance`", "--tolerance"},
    {"`residual`", "--residual"},
    {"`max_iterations`", "--max-iterations"},
    {"`restart`", "--restart"},
    {"`resume`", "--resume"},
};

static bool starts_with(const char *text, const char *start) {
    return start && *start && strncmp(text, start, strlen(start)) == 0;
}

/* What stands for the beginning of `text`: `length` bytes of the result, for `used` bytes of the text. */
static const char *next_piece(const acefmm_scatter_problem *p, const char *text, size_t *length,
                              size_t *used) {
    const char *const names[] = {p->checkpoint, p->path};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (starts_with(text, names[i]) && strchr(names[i], '`')) {
            *length = *used = strlen(names[i]);
            return text;
        }
    for (size_t i = 0; i < COUNT_OF(replacements); i++)
        if (starts_with(text, replacements[i][0])) {
            *used = strlen(replacements[i][0]);
            *length = strlen(replacements[i][1]);
            return replacements[i][1];
        }
    *length = *used = 1;
    return text;
}

wording wording_of(const acefmm_scatter_problem *problem, const char *message) {
    wording w = {""};
    for (size_t end = 0, length = 0, used = 0; *message; end += length, message += used) {
        const char *piece = next_piece(problem, message, &length, &used);
        if (end + length >= sizeof w.text) break;
        memcpy(w.text + end, piece, length);
    }
    return w;
}
