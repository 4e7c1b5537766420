#!/usr/bin/env bash
# Reads the project's file names on standard input. Fails on a stray name at the top level, and on an #include that
# breaks the layers of docs/architecture.md.
set -euo pipefail

awk '
# From the ground up. A folder may include its own layer and the lower ones, but not a folder that stands beside it.
function set_layers() {
    layer("c_core/include")
    layer("c_core/base")
    layer("c_core/kernels")
    layer("c_core/tree")
    layer("c_core/ace")
    layer("c_core/mlfma")
    layer("c_core/engine")
    layer("c_core/engine/pass")
    layer("c_core/engine/plan")
    layer("c_core/engine/scheme" scheme_folders)
    layer("c_core/sum")
    layer("mom/include")
    layer("mom/mesh")
    layer("mom/mesh/read mom/mesh/repair mom/mesh/write")
    layer("mom/mesh/mesher")
    layer("mom/mesh/remesh")
    layer("mom/mesh/cad")
    layer("mom/mesh/prepare")
    layer("mom/integrals")
    layer("mom/operator/basis")
    layer("mom/operator/leaves mom/operator/near")
    layer("mom/operator")
    layer("mom/system")
    layer("mom/solve")
    layer("mom/scatter")
    layer("mom/api")
    layer("mom/rcs fortran_iface")
}

# Some of what lies below is closed too. Returns the reason, or nothing.
function why_closed(path, header) {
    if (path ~ /^mom\/rcs\// && header !~ /^(mom\/rcs|(mom|c_core)\/include)\//)
        return "the command is a client of the public headers alone"
    if (header ~ /^c_core\/(ace|mlfma)\// && header != "c_core/ace/moments.h" &&
        path !~ /^c_core\/(ace|mlfma|engine\/scheme\/[^\/]+)\//)
        return "only a scheme may know its mathematics"
    if (header ~ /^c_core\/engine\// && header != "c_core/engine/engine.h" && path !~ /^c_core\/engine\//)
        return "clients know the engine by engine.h alone"
    if (path ~ /^c_core\/engine\/scheme\// && header ~ /^c_core\/engine\/pass\//)
        return "a scheme knows the passes by scheme.h alone"
    if (path ~ /^mom\/solve\// && header ~ /^(mom\/operator|c_core\/engine)\//)
        return "the solvers see only a linear map and blocks of entries"
    if (header == "mom/operator/near/storage.h" && path !~ /^mom\/operator\/near\//)
        return "the near matrix is opaque"
    return ""
}

function complain(text) {
    print text >"/dev/stderr"
    failed = 1
}

function layer(folders, names, name) {
    layers++
    split(folders, names)
    for (name in names) height[names[name]] = layers
}

# The nearest folder around a file that is a layer, or nothing.
function folder_of(path) {
    while (sub(/\/[^\/]*$/, "", path))
        if (path in height) return path
    return ""
}

# The file of the project that an #include names, or nothing.
function resolve(path, name, roots, root) {
    sub(/[^\/]*$/, "", path)
    split(path " c_core/ c_core/include/ mom/ mom/include/ fortran_iface/ tests/", roots)
    for (root in roots)
        if ((roots[root] name) in is_file) return roots[root] name
    return ""
}

function why_wrong(path, name, header, own, other) {
    if (name ~ /\.\./) return "an #include starts from the top of c_core, mom or fortran_iface"
    if (!(header = resolve(path, name))) return ""
    own = folder_of(path)
    other = folder_of(header)
    if (!other || height[other] > height[own]) return "it lies in a higher layer"
    if (other != own && height[other] == height[own]) return "its folder stands beside this one"
    return why_closed(path, header)
}

function check_source(path, line, number, quoted, reason, scheme) {
    if (!folder_of(path)) return complain(path ": its folder is not among the layers in .ci/check-layout.sh")
    while ((getline line <path) > 0) {
        number++
        for (scheme in schemes)
            if (path ~ /^c_core\/engine\/(plan|pass)\// && index(line, scheme))
                complain(path ":" number ": the planner and the passes may not name the scheme " scheme)
        if (line !~ /^ *# *include/) continue
        split(line, quoted, /["<>]/)
        if ((reason = why_wrong(path, quoted[2]))) complain(path ":" number ": may not include " quoted[2] ": " reason)
    }
    close(path)
}

{ is_file[$0] }

/^c_core\/engine\/scheme\/[^\/]+\// {
    split($0, parts, "/")
    if (!(parts[4] in schemes)) scheme_folders = scheme_folders " c_core/engine/scheme/" parts[4]
    schemes[parts[4]]
}

!/^(\.|(c_core|fortran_iface|mom|tests|examples|docs|cmake)\/|(CMakeLists\.txt|README\.md|LICENSE)$)/ {
    complain($0 ": does not belong at the top level")
}

END {
    set_layers()
    for (path in is_file)
        if (path ~ /^(c_core|mom|fortran_iface)\/.*\.[ch]$/) check_source(path)
    exit failed
}'
