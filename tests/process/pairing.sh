#!/usr/bin/env bash
# pairing.sh CMAKE CC: the build takes the ScaLAPACK of the MPI that it has found, and refuses another. All are mocks.
set -euo pipefail
cmake=$1
cc=$2
project=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)/pairing
work=$(mktemp -d)
trap 'cat "$work/said"; rm -rf "$work"' EXIT
cd "$work"

# mock NAME SONAME HEADER CONSTANT: an MPI in the folder NAME, and all/libscalapack-NAME.so for it.
mock() {
    mkdir -p "$1" all
    echo "$3" >"$1/mpi.h"
    echo "int $4; int MPI_Comm_create(int *c) { return *c; }" | "$cc" -xc - -shared -fPIC -Wl,-soname,"$2" -o "$1/libmpi.so"
    echo "extern int $4; int MPI_Comm_create(int *); int own_MPI_Comm_create(void) { return MPI_Comm_create(&$4); }" |
        "$cc" -xc - -shared -fPIC -L"$1" -lmpi -o "all/libscalapack-$1.so"
}
mock openmpi libmpi.so.40 '#define OPEN_MPI 1' ompi_mpi_comm_world
mock older libmpi.so.20 '#define OPEN_MPI 1' ompi_mpi_comm_world
mock mpich libmpi.so.12 '#define MPICH 1' world

# says TEXT MPI [SCALAPACK]: configuring says TEXT, and succeeds only if that begins with "paired".
says() {
    local verdict=paired
    "$cmake" -S "$project" -B build -DCMAKE_C_COMPILER="$cc" -DMPI="$work/$2" -DLIBRARIES="$work/all" \
        -DSCALAPACK_LIBRARY="${3:+$work/all/libscalapack-$3.so}" >said 2>&1 || verdict=
    grep -q "$1" said
    [[ ${1%% *} == paired && $verdict || ${1%% *} != paired && ! $verdict ]]
}
says 'paired with .*scalapack-openmpi' openmpi
says 'paired with .*scalapack-mpich' mpich
says 'paired with .*scalapack-older' older older
says 'was built for Open MPI' mpich openmpi
says 'was not built for Open MPI' openmpi mpich
says 'needs libmpi.so.40, not libmpi.so.20' older
