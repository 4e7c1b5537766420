#!/usr/bin/env bash
# Reads the project's file names on standard input. Fails on a stray name at the top level, and on an #include
# that points to a higher layer.
set -euo pipefail

awk '
function complain(text) {
    print text >"/dev/stderr"
    failed = 1
}

# The layer of a file of the libraries, from its path.
function layer_of_file(path, parts) {
    split(path, parts, "/")
    if (parts[1] == "fortran_iface") return layer["fortran_iface"]
    return layer[parts[2] == "include" ? parts[1] "-public" : parts[2]]
}

# The same from the name in an #include.
function layer_of_header(name, parts) {
    if (("c_core/include/" name) in is_file) return layer["c_core-public"]
    if (("mom/include/" name) in is_file) return layer["mom-public"]
    if (("tests/" name) in is_file || name ~ /\.\./) return layers + 1
    split(name, parts, "/")
    return parts[1] in layer ? layer[parts[1]] : 0
}

function check_includes(path, own, line, number, quoted) {
    own = layer_of_file(path)
    if (!own) return complain(path ": its folder is not among the layers in .ci/check-layout.sh")
    while ((getline line <path) > 0) {
        number++
        if (line !~ /^ *# *include/) continue
        split(line, quoted, /["<>]/)
        if (layer_of_header(quoted[2]) > own) complain(path ":" number ": " quoted[2] " lies in a higher layer")
    }
    close(path)
}

BEGIN {
    layers = split("c_core-public base kernels tree ace engine sum " \
                   "mom-public mesh integrals operator system solve scatter api rcs fortran_iface", names)
    for (i = 1; i <= layers; i++) layer[names[i]] = i
    layer["mlfma"] = layer["ace"]
    layer["relink"] = layer["fortran_iface"]
}

{ is_file[$0] }

!/^(\.|(c_core|fortran_iface|mom|tests|examples|docs|cmake)\/|(CMakeLists\.txt|README\.md|LICENSE)$)/ {
    complain($0 ": does not belong at the top level")
}

END {
    for (path in is_file)
        if (path ~ /^(c_core|mom|fortran_iface)\/.*\.[ch]$/) check_includes(path)
    exit failed
}'
