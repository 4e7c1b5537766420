#!/usr/bin/env bash
# check-nan.sh FILE...: fails on the usual ways of writing a check that passes when a result is NaN. It knows an
# error by its name and a real bound by its literal, so that counts and geometry raise no alarm.
set -euo pipefail
files=("$@")
status=0

# forbid ADVICE PATTERN
forbid() {
    grep -HniE "$2" "${files[@]}" >&2 || return 0
    echo "Each line above would pass on NaN: $1." >&2
    status=1
}

error='[a-z_>.-]*(worst|error|residual|misfit)[a-z_]*(\[[a-z]*\])?'
maximum='(fmaxf?|max|maxval) *\('
forbid "gather errors with worst_of, or in Fortran test them with all()" \
    "$error = $maximum|check_below\(('[^']*', *)?$maximum|if \(.* > $error\) $error ="
forbid "state what must hold, with CHECK_BELOW" 'CHECK\(!\([^()]* [<>]=? '
forbid "write if (.not. error <= bound)" \
    '^ *if \((abs|norm2|maxval|sqrt|error|residual).*(>|\.g[te]\.).*[0-9](\.|[ed]-)[0-9].*\) *(error )?stop'
exit "$status"
