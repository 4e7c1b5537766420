#!/usr/bin/env bash
# Gmsh as a process, with scripts in its place: absent, crashing, endless, and outliving a killed run.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/../rcs/common.sh"

make_mesh sphere 0.5 0.3 sphere.msh
mkdir temporary
export ACEFMM_GMSH=$PWD/mock TMPDIR=$PWD/temporary
run=(sphere.msh --freq "$one_metre" --remesh 10 --check --save-mesh saved.msh)

mock() {
    printf '#!/bin/sh\n%s\n' "$1" >mock
    chmod +x mock
}

# A process that nobody has reaped yet has no command line.
is_clean() {
    ! compgen -G 'temporary/acefmm-*' >/dev/null && ! grep -qsa sleep "/proc/$(cat child)/cmdline"
}

# eventually COMMAND...
eventually() {
    for _ in {1..600}; do
        ! "$@" || return 0
        sleep 0.05
    done
    return 1
}

endless='env >environment; sleep 600 & echo $! >child.partial; mv child.partial child; wait'
mock "$endless"
ACEFMM_GMSH_SECONDS=1 fails 2 'Gmsh has not ended after 1 s' "${run[@]}"
eventually is_clean
(($(grep -cE '^(OMPI|PMIX)_' environment) == 0))
[[ ! -e saved.msh && ! -e saved.msh.partial ]]
((ranks == 1)) || exit 0

for signal in TERM KILL; do
    rm child
    acefmm-rcs "${run[@]}" 2>log &
    eventually test -e child
    kill "-$signal" $!
    wait $! 2>/dev/null || true
    eventually is_clean
done

mock 'echo last words; kill -KILL $$'
fails 2 'Gmsh crashed .*last words' "${run[@]}"
mock 'exit 0'
fails 2 'no sound mesh' "${run[@]}"
rm mock
fails 2 'needs Gmsh.*apt install gmsh.*ACEFMM_GMSH' "${run[@]}"
is_clean
