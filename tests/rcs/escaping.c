/* Awkward names in JSON and XML. */
#include "rcs/escape.h"
#include "support/check.h"

#include <string.h>

static bool gives(void (*print)(output *, const char *), const char *text, const char *expected) {
    char written[256] = "";
    output o = {.name = "memory", .stream = fmemopen(written, sizeof written, "w")};
    print(&o, text);
    REQUIRE(output_close(&o));
    return strcmp(written, expected) == 0;
}

int main(void) {
    CHECK(gives(print_json_string, "a\"b\\c\n", "\"a\\u0022b\\u005cc\\u000a\""));
    CHECK(gives(print_json_string, "\xc3\xa9\xf0\x9f\x9b\xa9", "\"\\u00e9\\ud83d\\udee9\""));
    CHECK(gives(print_json_string, "\xe9t\xc0\xaf\xed\xa0\x80\xf0\x9f", "\"\\ufffdt\\ufffd\\ufffd\\ufffd\""));
    CHECK(gives(print_xml_text, "<a b='c'>&\"", "&#60;a b=&#39;c&#39;&#62;&#38;&#34;"));
    CHECK(gives(print_xml_text, "\x01\xff\xef\xbf\xbf\xce\xb8", "&#65533;&#65533;&#65533;&#952;"));
    return check_exit_status();
}
