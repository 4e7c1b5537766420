#!/usr/bin/env bash
# check-snippets.sh PAGE...: a fenced block after `<!-- from PATH -->` must be consecutive lines of that file,
# apart from their indentation, and every block of C, Fortran or CMake must be so marked.
set -euo pipefail

awk '
function complain(text) {
    print FILENAME ":" start ": " text >"/dev/stderr"
    failed = 1
}

function unindented(line) {
    sub(/^[ \t]+/, "", line)
    return line "\n"
}

function check_excerpt(whole, line) {
    if (origin !~ /^(examples|tests)\//) return complain(origin " is not under examples/ or tests/")
    whole = "\n"
    while ((getline line <origin) > 0) whole = whole unindented(line)
    close(origin)
    if (block == "" || !index(whole, "\n" block)) complain("this block is not an excerpt of " origin)
}

inside && /^ *```/ {
    if (origin != "") check_excerpt()
    inside = 0
    origin = ""
    next
}
inside {
    block = block unindented($0)
    next
}
/^ *```/ {
    inside = 1
    start = FNR
    block = ""
    if (origin == "" && tolower($0) ~ /``` *(cmake|c|h|cpp|c\+\+|f|f77|f90|fortran.*) *$/)
        complain("this block needs a line <!-- from PATH --> before it")
    next
}
/^ *<!-- from [^ ]+ -->$/ {
    origin = $3
    start = FNR
    next
}
NF && origin != "" {
    complain("no block follows this mark")
    origin = ""
}
END { exit failed }' "$@"
