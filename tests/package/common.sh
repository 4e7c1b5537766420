# shellcheck shell=bash
# What the package tests share. They work in a temporary folder.
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=cmake/bootstrap.sh
source "$here/../../cmake/bootstrap.sh"
allow_mpirun
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
set -E
trap 'echo "failed: $BASH_COMMAND" >&2' ERR
CC=${CC:-gcc}
FC=${FC:-gfortran}

# use_from_cmake LANGUAGE CMAKE OPTION...
use_from_cmake() {
    cmake -S "$here/consumer" -B "$work/$1" -DLANGUAGE="$1" "${@:2}"
    build_targets "$work/$1"
    ctest --test-dir "$work/$1" --output-on-failure --no-tests=error
}

# shellcheck disable=SC2046 # pkg-config prints several words
use_from_pkg_config() (
    export PKG_CONFIG_PATH=$1
    cp "$here"/consumer/{host.c,host.f90,relinked.F90} "$work"
    cd "$work" || exit
    "$FC" host.f90 $(pkg-config --cflags --libs acefmm-fortran)
    ./a.out
    mpirun -n 2 ./a.out
    "$FC" -DFMM3D_RELEASE=1 relinked.F90 $(pkg-config --libs acefmm-legacy)
    ./a.out
    "$FC" -DFMM3D_RELEASE=2 relinked.F90 $(pkg-config --libs acefmm-fmm3d)
    ./a.out
    "$CC" host.c $(pkg-config --cflags --libs acefmm)
    ./a.out
    "$CC" host.c $(pkg-config --cflags --libs --static acefmm | sed 's/-lacefmm/-l:libacefmm.a/')
    ./a.out
)

use_command() {
    printf '%s\n' OFF '4 4 0' '0 0 0' '1 0 0' '0 1 0' '0 0 1' '3 0 2 1' '3 0 1 3' '3 0 3 2' '3 1 2 3' >"$work/body.off"
    "$1" "$work/body.off" --freq 10MHz --theta 0,90 -o "$work/rcs.csv"
    grep -q rcs_vv_dbsm "$work/rcs.csv"
    (($(wc -l <"$work/rcs.csv") == 3))
}

# use_installed PREFIX: in every way that is promised.
use_installed() {
    use_command "$1/bin/acefmm-rcs"
    use_from_pkg_config "$(dirname "$(find "$1" -name acefmm.pc)")"
    use_from_cmake C -DCMAKE_PREFIX_PATH="$1"
    use_from_cmake Fortran -DCMAKE_PREFIX_PATH="$1"
}
