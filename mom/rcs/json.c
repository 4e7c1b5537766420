#include "rcs/json.h"

#include "rcs/escape.h"

#include <math.h>

static void begin_value(json *j, const char *key) {
    if (j->depth > 0) output_print(j->file, "%s\n%*s", j->after_value ? "," : "", 2 * j->depth, "");
    if (key) output_print(j->file, "\"%s\": ", key);
    j->after_value = true;
}

void json_open(json *j, const char *key, char bracket) {
    begin_value(j, key);
    output_print(j->file, "%c", bracket);
    j->depth++;
    j->after_value = false;
}

void json_close(json *j, char bracket) {
    j->depth--;
    if (j->after_value) output_print(j->file, "\n%*s", 2 * j->depth, "");
    output_print(j->file, "%c%s", bracket, j->depth == 0 ? "\n" : "");
    j->after_value = true;
}

void json_number(json *j, const char *key, double value) {
    begin_value(j, key);
    if (!isfinite(value))
        output_print(j->file, "null");
    else if (value == floor(value) && fabs(value) < 0x1p53)
        output_print(j->file, "%.0f", value);
    else
        output_print(j->file, "%.12g", value);
}

void json_flag(json *j, const char *key, bool value) {
    begin_value(j, key);
    output_print(j->file, "%s", value ? "true" : "false");
}

void json_text(json *j, const char *key, const char *text) {
    begin_value(j, key);
    print_json_string(j->file, text);
}
