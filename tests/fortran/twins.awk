# Turns each BIND(C) type of c_types.f90 into the struct that it stands for, and a comparison with its twin.
BEGIN {
    c_type["integer(c_size_t)"] = "size_t"; c_type["integer(c_int)"] = "int"
    c_type["integer(c_int64_t)"] = "int64_t"; c_type["real(c_double)"] = "double"
    c_type["complex(c_double_complex)"] = "acefmm_complex"
    c_type["type(c_ptr)"] = c_type["type(c_funptr)"] = "void *"
    initial["acefmm_options"] = "ACEFMM_OPTIONS_INIT"
    initial["acefmm_solve_options"] = "ACEFMM_SOLVE_OPTIONS_INIT"
    initial["acefmm_mesh_options"] = "ACEFMM_MESH_OPTIONS_INIT"
    print "#include <acefmm/rwg.h>\n#include <acefmm/scatter.h>\n#include <acefmm/sum.h>\n#include <stdio.h>"
    print "#define KIND(x) _Generic(x, size_t: 1, int: 2, int64_t: 3, double: 4, acefmm_complex: 5, default: 6)"
    print "#define SAME(a, b) if ((a) != (b)) failed = printf(\"%s: %s differs from %s\\n\", type, #a, #b);"
    print "int main(void) { int failed = 0;"
}

$1 == "type," && $2 == "bind(c)" {
    twin = $4; sub(/^c_/, "acefmm_", twin)
    members = checks = zeros = ""
    next
}

twin && $1 == "end" {
    print "{ const char *type = \"" twin "\"; typedef " twin " twin; typedef struct {" members "} mirror;"
    print "mirror fortran; twin every_field = {" zeros "}, c = " (twin in initial ? initial[twin] : "every_field") ";"
    print checks "SAME(sizeof fortran, sizeof c) }"
    twin = ""; types++
}

twin {
    type = c_type[$1]
    sub(/.*:: /, ""); gsub(/_dp/, "")
    count = split($0, entities, ", ")
    for (i = 1; i <= count; i++) {
        split(entities[i], sides, " = ")
        name = declarator = sides[1]
        sub(/\(.*/, "", name); sub(/\(0:/, "[1 + ", declarator); sub(/\(/, "[", declarator)
        sub(/\)/, "]", declarator)
        members = members " " type " " declarator ";"
        zeros = zeros (name == declarator ? "0, " : "{0}, ")
        checks = checks "SAME(offsetof(mirror, " name "), offsetof(twin, " name ")) "
        checks = checks "SAME(sizeof fortran." name ", sizeof c." name ") "
        checks = checks "SAME(KIND(fortran." name "), KIND(c." name "))\n"
        if (name == "size" && sides[2] != "") checks = checks "SAME(" sides[2] ", sizeof c)\n"
        if (twin in initial) checks = checks "SAME(" sides[2] ", c." name (name == declarator ? "" : "[0]") ")\n"
    }
}

END { print "printf(\"" types " types compared\\n\"); return failed || " (types == 0) "; }" }
