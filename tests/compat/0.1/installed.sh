#!/usr/bin/env bash
# installed.sh CMAKE BUILD: the files, CMake targets and pkg-config modules that a host's build names.
set -euo pipefail
trap 'echo "$0: failed at line $LINENO: $BASH_COMMAND ${name:-}" >&2' ERR
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"$1" --install "$2" --prefix "$work/prefix" >/dev/null

# The folder of the libraries is the system's choice.
lib=$(dirname "$(find "$work/prefix" -name libacefmm.so)")
for name in "$work/prefix"/{bin/acefmm-rcs,include/acefmm{.h,/{core,mesh,rwg,sum}.h,/fortran/acefmm.{mod,fi,f90}}} \
    "$lib"/libacefmm{,-fortran,-legacy,-fmm3d}.{so,so.0,a}; do
    [[ -s $name ]]
done
for name in acefmm{,-fortran,-legacy,-fmm3d}; do
    [[ "$(PKG_CONFIG_PATH=$lib/pkgconfig pkg-config --libs "$name >= 0.1") " == *"-l$name "* ]]
done

cat >"$work/CMakeLists.txt" <<'END'
cmake_minimum_required(VERSION 3.21)
project(host C)
find_package(acefmm 0.1 REQUIRED)
foreach(name acefmm fortran legacy fmm3d)
  if(NOT TARGET acefmm::${name} OR NOT TARGET acefmm::${name}_static)
    message(FATAL_ERROR "acefmm::${name} or its static twin is gone")
  endif()
endforeach()
END
"$1" -S "$work" -B "$work/build" "-Dacefmm_DIR=$lib/cmake/acefmm" >/dev/null
