#!/usr/bin/env bash
# Fails if a Markdown file among the arguments names, in backquotes, a file of the project that does not exist, or
# says "`name` in `file`" of a function that the file lacks.
set -euo pipefail

failed=0
# shellcheck disable=SC2016 # the backquotes are Markdown's
pattern='(`\w+`(, `\w+`)* in )?`(c_core|mom|fortran_iface|tests|examples|cmake|\.ci)/[-\w./]*[` ]'
while IFS=: read -r page line mention; do
    read -ra words <<<"$(tr -d '`,' <<<"${mention/ in / }")"
    path=${words[-1]}
    unset 'words[-1]'
    [[ $path == */NAME/ || -e $path ]] || { echo "$page:$line: there is no $path" >&2 && failed=1 && continue; }
    for name in "${words[@]}"; do
        grep -rqw "$name" "$path" || { echo "$page:$line: $path has no $name" >&2 && failed=1; }
    done
done < <(grep -HnoP "$pattern" "$@")
exit "$failed"
